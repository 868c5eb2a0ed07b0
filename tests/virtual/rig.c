/* SPDX-License-Identifier: MIT */
#include "tests/virtual/rig.h"

#include <fcntl.h>
#include <inttypes.h>
#include <linux/capability.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/virtual/shim.h"

/* A wait that never ends uses the processor, since its sleeps take no time. */
enum { RIG_FAILED = 98, MAX_MESSAGES = 5, CHILD_CPU_LIMIT_S = 120 };

#define SETTING(name)                          \
    {                                          \
#name, offsetof(struct settings, name) \
    }

static const struct {
    const char *name;
    size_t offset;
} setting_names[] = {
    SETTING(cs),
    SETTING(cs2),
    SETTING(dc),
    SETTING(busy),
    SETTING(res),
    SETTING(pwr),
    SETTING(three_wire),
    SETTING(sda_unjoined),
    SETTING(dc_unused),
    SETTING(busy_level),
    SETTING(busy_lag_us),
    SETTING(refresh_polls),
    SETTING(dead_booster),
    SETTING(low_supply),
    SETTING(garbled_reply),
    SETTING(signal),
    SETTING(signal_again_at),
    SETTING(real_time),
    SETTING(no_permission),
    SETTING(in_use),
    SETTING(unplug_at),
    SETTING(glitch_at),
    SETTING(chip),
    SETTING(adapters),
    SETTING(no_serial),
    SETTING(port),
    SETTING(pin_write_ns),
    SETTING(short_reads),
    SETTING(stale_input),
    SETTING(deaf_writes),
    SETTING(stall_at),
    SETTING(stall_for_good),
    SETTING(pi),
    SETTING(inky),
    SETTING(kernel_selects),
    SETTING(old_kernel),
    SETTING(no_spi),
    SETTING(no_i2c),
    SETTING(no_edges),
    SETTING(bufsiz),
    SETTING(left_mode),
    SETTING(keeps_outputs),
    SETTING(overloaded),
    SETTING(break_at),
};

struct rig rig = {
    .settings = {.cs = 3,
                 .cs2 = 9,
                 .dc = 4,
                 .busy = 5,
                 .res = 6,
                 .pwr = 7,
                 .busy_level = -1,
                 .refresh_polls = 3,
                 .garbled_reply = -1,
                 .chip = 0x6014,
                 .adapters = 1,
                 .port = 1,
                 .pin_write_ns = 50,
                 .pi = 4,
                 .kernel_selects = 2,
                 .bufsiz = 4096},
};

void violation(const char *format, ...)
{
    if (rig.violations++ >= MAX_MESSAGES)
        return;
    va_list arguments;
    va_start(arguments, format);
    fputs("rig: VIOLATION: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

static void hear(void *context, bool fault, const char *text)
{
    (void)context;
    if (fault && rig.faults++ < MAX_MESSAGES)
        fprintf(stderr, "rig: panel: %s\n", text);
}

static _Noreturn void give_up(const char *cause)
{
    fprintf(stderr, "rig: %s\n", cause);
    _exit(RIG_FAILED);
}

static void apply_setting(const char *argument)
{
    const size_t length = strcspn(argument, "=");
    for (size_t i = 0; argument[length] && i < EPD_COUNT(setting_names); i++) {
        if (strlen(setting_names[i].name) == length &&
            strncmp(argument, setting_names[i].name, length) == 0) {
            *(int *)((char *)&rig.settings + setting_names[i].offset) =
                (int)strtol(argument + length + 1, NULL, 0);
            return;
        }
    }
    give_up("unknown setting");
}

static void preload_shim(void)
{
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *folder = g_path_get_dirname(program);
    g_autofree char *preload =
        g_strdup_printf("%s/virtual-shim.so:%s", folder, g_getenv("LD_PRELOAD"));
    g_setenv("LD_PRELOAD", preload, TRUE);
}

static void make_clock(void)
{
    static uint64_t unshared_us;
    rig.clock_us = &unshared_us;
    if (rig.settings.real_time)
        return;
    g_autofree char *root = umockdev_testbed_get_root_dir(rig.testbed);
    g_autofree char *path = g_strconcat(root, SHIM_CLOCK_FILE, NULL);
    const int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (fd < 0 || ftruncate(fd, sizeof *rig.clock_us) != 0)
        give_up("cannot make the clock");
    rig.clock_us = mmap(NULL, sizeof *rig.clock_us, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (rig.clock_us == MAP_FAILED)
        give_up("cannot map the clock");
}

char **rig_begin(int argc, char **argv)
{
    int at = 2;
    for (; at < argc && strcmp(argv[at], "--") != 0; at++)
        apply_setting(argv[at]);
    if (at + 1 >= argc)
        give_up("usage: PANEL [SETTING=NUMBER]... -- COMMAND...");

    struct epd_error error;
    rig.panel = epd_panel_open(argv[1], &error);
    rig.sim = rig.panel ? epd_sim_new(rig.panel, hear, NULL, &error) : NULL;
    if (!rig.sim)
        give_up(error.message);
    epd_sim_set_defects(rig.sim, (rig.settings.dead_booster ? EPD_SIM_DEAD_BOOSTER : 0) |
                                     (rig.settings.low_supply ? EPD_SIM_LOW_SUPPLY : 0));
    if (epd_panel_chip_selects(rig.panel) == 1)
        rig.settings.cs2 = -1;

    if (!g_getenv("LD_PRELOAD"))
        give_up("run this under umockdev-wrapper");
    preload_shim();
    rig.testbed = umockdev_testbed_new();
    if (!umockdev_in_mock_environment())
        give_up("not under umockdev-wrapper, so the command would see real devices");
    make_clock();
    return argv + at + 1;
}

UMockdevIoctlBase *rig_add_node(const char *record, const char *node, bool forbidden)
{
    UMockdevIoctlBase *handler = umockdev_ioctl_base_new();
    g_autofree char *root = umockdev_testbed_get_root_dir(rig.testbed);
    g_autofree char *file = g_strconcat(root, node, NULL);
    if (!umockdev_testbed_add_from_string(rig.testbed, record, NULL) ||
        !umockdev_testbed_attach_ioctl(rig.testbed, node, handler, NULL) ||
        (forbidden && chmod(file, 0) != 0))
        give_up("cannot add a device");
    return handler;
}

static uint32_t follow_clock(void)
{
    const uint64_t slept_us = *rig.clock_us - rig.followed_us;
    rig.followed_us += slept_us;
    return (uint32_t)EPD_MIN(slept_us, UINT32_MAX - 1);
}

uint32_t rig_enter(void)
{
    g_mutex_lock(&rig.lock);
    return follow_clock();
}

gboolean rig_leave(UMockdevIoctlClient *client, int result)
{
    g_mutex_unlock(&rig.lock);
    umockdev_ioctl_client_complete(client, result < 0 ? -1 : result, result < 0 ? -result : 0);
    return TRUE;
}

static _Noreturn void become(char **command)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (rig.settings.no_permission) /* so that the node's mode binds root too */
        prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE);
    if (rig.settings.signal == SIGTSTP) /* as a shell does, or the signal would be dropped */
        setpgid(0, 0);
    setrlimit(RLIMIT_CPU, &(struct rlimit){CHILD_CPU_LIMIT_S, CHILD_CPU_LIMIT_S});
    execvp(command[0], command);
    _exit(RIG_FAILED);
}

int rig_run(char **command)
{
    g_mutex_lock(&rig.lock);
    rig.child = fork();
    if (rig.child == 0)
        become(command);
    g_mutex_unlock(&rig.lock);
    int status;
    if (rig.child < 0 || waitpid(rig.child, &status, WUNTRACED) < 0)
        give_up("cannot run the command");

    epd_sim_elapse(rig.sim, rig_enter());
    rig.report = fopen("report.txt", "w");
    if (!rig.report)
        give_up("cannot write the report");
    fputc('\n', rig.report);
    if (WIFSTOPPED(status)) /* it is never resumed, and dies with this program */
        return 128 + WSTOPSIG(status);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void rig_end(int status)
{
    epd_sim_end(rig.sim);
    const struct epd_sim_status panel = epd_sim_status(rig.sim);
    fprintf(rig.report, "violations=%d\nfaults=%d\nasleep=%d\nhigh_voltage=%d\nrefreshes=%u\n",
            rig.violations, rig.faults, panel.asleep, panel.high_voltage, panel.refreshes);
    fprintf(rig.report, "slept_ms=%" PRIu64 "\n", *rig.clock_us / 1000);
    fclose(rig.report);
    struct epd_error error;
    if (!epd_frame_save_png(epd_sim_glass(rig.sim), "glass.png", &error))
        give_up(error.message);
    g_mutex_unlock(&rig.lock);
    g_object_unref(rig.testbed);
    _exit(status); /* umockdev's own leaks are not ours to report */
}
