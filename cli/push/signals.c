/* SPDX-License-Identifier: MIT */
/* Ctrl-C and its like, which must not leave a panel at high voltage. */
#include <poll.h>
#include <signal.h>
#include <unistd.h>

#include "backends/ft232h/clock.h"
#include "backends/runner.h"
#include "cli/push/push.h"

enum { ECHO_US = 80000 };

static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};

static struct epd_backend *volatile interruptible;
static volatile sig_atomic_t caught;
static _Atomic uint64_t caught_at_us;

static void on_signal(int number)
{
    /* Only a person's second Ctrl-C forces an exit, not the copy that timeout(1) passes on. */
    if (caught && number == SIGINT && epd_now_us() - caught_at_us > ECHO_US) {
        signal(SIGINT, SIG_DFL);
        raise(SIGINT);
    }
    if (caught)
        return;
    caught_at_us = epd_now_us();
    caught = number;
    if (!interruptible)
        return;
    epd_backend_interrupt(interruptible); /* NOLINT(bugprone-signal-handler): one atomic store */

    static const char notice[] =
        "\nepd-push: stopping once the panel is safe; Ctrl-C again leaves at once\n";
    if (interruptible->ops->drives_hardware && write(STDERR_FILENO, notice, sizeof notice - 1) < 0)
        return;
}

void push_catch_signals(struct epd_backend *backend)
{
    interruptible = backend;
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < EPD_COUNT(stop_signals); i++) {
        struct sigaction old;
        sigaction(stop_signals[i], NULL, &old);
        if (stop_signals[i] != SIGHUP || old.sa_handler != SIG_IGN) /* nohup is honoured */
            sigaction(stop_signals[i], &action, NULL);
    }
    /* Nor may a closed pipe end the program in mid-refresh. */
    if (backend->ops->drives_hardware)
        signal(SIGPIPE, SIG_IGN);
}

bool push_open(struct push *push, struct epd_error *error)
{
    sigset_t all;
    sigset_t usual;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &usual);
    const bool done = epd_backend_open(push->backend, push->panel, error);
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    return done;
}

bool push_run(struct epd_backend *backend, const struct epd_script *script, bool last,
              struct epd_error *error)
{
    sigset_t job_control;
    sigset_t usual;
    sigemptyset(&job_control);
    if (backend->ops->drives_hardware) {
        sigaddset(&job_control, SIGTSTP);
        sigaddset(&job_control, SIGTTOU);
    }
    pthread_sigmask(SIG_BLOCK, &job_control, &usual);
    const bool done = epd_backend_run(backend, script, last, error);
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    return done;
}

void push_release_signals(void)
{
    interruptible = NULL;
}

int push_caught_signal(void)
{
    return caught;
}

bool push_await_input(int fd, int timeout_ms)
{
    /* Blocked until ppoll() sleeps, so that none slips in between the test and the sleep. */
    sigset_t blocked;
    sigset_t usual;
    sigemptyset(&blocked);
    for (size_t i = 0; i < EPD_COUNT(stop_signals); i++)
        sigaddset(&blocked, stop_signals[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &usual);

    struct pollfd input = {.fd = fd, .events = POLLIN};
    const struct timespec timeout = {timeout_ms / 1000, timeout_ms % 1000 * 1000000L};
    const bool ready = !caught && ppoll(&input, 1, timeout_ms < 0 ? NULL : &timeout, &usual) > 0;
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    return ready;
}
