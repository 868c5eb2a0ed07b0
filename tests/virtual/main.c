/* SPDX-License-Identifier: MIT */
/*
 *     umockdev-wrapper virtual-ft232h PANEL [SETTING=NUMBER]... -- COMMAND...
 *
 * Runs the command with the virtual adapter as the only USB device, and exits as it does. Leaves
 * wire.txt (what the panel received), glass.png and report.txt in the current folder.
 */
#include <inttypes.h>
#include <linux/capability.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/virtual/rig.h"

enum { RIG_FAILED = 98, MAX_MESSAGES = 5, CHILD_DEADLINE_S = 60 };

#define SETTING(name)                          \
    {                                          \
#name, offsetof(struct settings, name) \
    }

static const struct {
    const char *name;
    size_t offset;
} setting_names[] = {
    SETTING(chip),
    SETTING(adapters),
    SETTING(no_serial),
    SETTING(no_permission),
    SETTING(in_use),
    SETTING(port),
    SETTING(cs),
    SETTING(dc),
    SETTING(busy),
    SETTING(res),
    SETTING(pwr),
    SETTING(three_wire),
    SETTING(sda_unjoined),
    SETTING(busy_level),
    SETTING(refresh_polls),
    SETTING(short_reads),
    SETTING(stale_input),
    SETTING(deaf_writes),
    SETTING(unplug_at),
    SETTING(glitch_at),
    SETTING(stall_at),
    SETTING(stall_for_good),
    SETTING(signal),
    SETTING(signal_again_at),
    SETTING(pin_write_ns),
};

/* The child may still be talking to it while this program ends. */
static struct rig the_rig = {
    .settings = {.chip = 232,
                 .adapters = 1,
                 .port = 1,
                 .cs = 3,
                 .dc = 4,
                 .busy = 5,
                 .res = 6,
                 .pwr = 7,
                 .busy_level = -1,
                 .pin_write_ns = 50,
                 .refresh_polls = 3},
    .claimed_adapter = -1,
    .serial_driver_bound = true,
};

void violation(struct rig *rig, const char *format, ...)
{
    if (rig->violations++ >= MAX_MESSAGES)
        return;
    va_list arguments;
    va_start(arguments, format);
    fputs("virtual-ft232h: VIOLATION: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

static void hear(void *context, bool fault, const char *text)
{
    struct rig *rig = context;
    if (fault && rig->faults++ < MAX_MESSAGES)
        fprintf(stderr, "virtual-ft232h: panel: %s\n", text);
}

static _Noreturn void give_up(const char *cause)
{
    fprintf(stderr, "virtual-ft232h: %s\n", cause);
    _exit(RIG_FAILED);
}

static void apply_setting(struct settings *settings, const char *argument)
{
    const size_t length = strcspn(argument, "=");
    for (size_t i = 0; argument[length] && i < EPD_COUNT(setting_names); i++) {
        if (strlen(setting_names[i].name) == length &&
            strncmp(argument, setting_names[i].name, length) == 0) {
            *(int *)((char *)settings + setting_names[i].offset) = atoi(argument + length + 1);
            return;
        }
    }
    give_up("unknown setting");
}

static int run_child(struct rig *rig, char **command)
{
    g_mutex_lock(&rig->lock);
    rig->child = fork();
    if (rig->child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (rig->settings.no_permission) /* so that the node's mode binds root too */
            prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE);
        if (rig->settings.signal == SIGTSTP) /* as a shell does, or the signal would be dropped */
            setpgid(0, 0);
        alarm(CHILD_DEADLINE_S);
        execvp(command[0], command);
        _exit(RIG_FAILED);
    }
    g_mutex_unlock(&rig->lock);
    int status;
    if (rig->child < 0 || waitpid(rig->child, &status, WUNTRACED) < 0)
        give_up("cannot run the command");
    if (WIFSTOPPED(status)) /* it is never resumed, and dies with this program */
        return 128 + WSTOPSIG(status);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static void write_report(struct rig *rig)
{
    epd_sim_end(rig->sim);
    const struct epd_sim_status status = epd_sim_status(rig->sim);
    const struct bus *bus = &rig->bus;
    struct epd_error error;
    FILE *report = fopen("report.txt", "w");
    if (!report || !epd_frame_save_png(epd_sim_glass(rig->sim), "glass.png", &error))
        give_up("cannot write the report");
    fprintf(report, "\nviolations=%d\nfaults=%d\nasleep=%d\nhigh_voltage=%d\nrefreshes=%u\n",
            rig->violations, rig->faults, status.asleep, status.high_voltage, status.refreshes);
    fprintf(report, "transfers=%d\npoll_transfers=%d\nout_bytes=%d\nspi_bytes=%zu\n",
            rig->transfers, rig->poll_transfers, rig->out_bytes, bus->spi_bytes);
    fprintf(report, "clock_ns=%" PRIu64 "\nreset_low_us=%" PRIu64 "\n",
            bus->fastest_write_ps / 1000, bus->reset_low_ps / 1000000);
    fprintf(report, "claimed_adapter=%d\nserial_driver_bound=%d\nmpsse=%d\noutputs=%d\n",
            rig->claimed_adapter, rig->serial_driver_bound, rig->chip.mpsse, bus->outputs);
    fclose(report);
    fputc('\n', bus->log);
    fclose(bus->log);
}

int main(int argc, char **argv)
{
    struct rig *rig = &the_rig;
    int at = 2;
    for (; at < argc && strcmp(argv[at], "--") != 0; at++)
        apply_setting(&rig->settings, argv[at]);
    if (at + 1 >= argc)
        give_up("usage: PANEL [SETTING=NUMBER]... -- COMMAND...");

    struct epd_error error;
    rig->panel = epd_panel_open(argv[1], &error);
    rig->sim = rig->panel ? epd_sim_new(rig->panel, hear, rig, &error) : NULL;
    if (!rig->sim)
        give_up(error.message);
    bus_init(rig);

    UMockdevTestbed *testbed = umockdev_testbed_new();
    if (!umockdev_in_mock_environment())
        give_up("not under umockdev-wrapper, so the command would see real devices");
    for (int i = 0; i < rig->settings.adapters; i++)
        usbfs_add_adapter(rig, testbed, i);

    const int status = run_child(rig, argv + at + 1);
    g_mutex_lock(&rig->lock);
    write_report(rig);
    g_mutex_unlock(&rig->lock);
    g_object_unref(testbed);
    _exit(status); /* umockdev's own leaks are not ours to report */
}
