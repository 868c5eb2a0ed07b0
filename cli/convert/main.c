/* SPDX-License-Identifier: MIT */
/* epd-convert: images to the bytes that a panel or its library takes, and back. */
#include <string.h>

#include "cli/convert/options.h"
#include "cli/messages.h"
#include "cli/panel.h"
#include "cli/program.h"

static void hear(void *arguments, const struct epd_event *event)
{
    if (event->kind == EPD_EVENT_NOTE || event->kind == EPD_EVENT_FAILURE)
        cli_say(arguments, event->text);
}

static bool set_options(struct epd_job *job, const struct cli_arguments *arguments,
                        struct epd_error *error)
{
    const char *panel = cli_panel_name(arguments);
    if (panel && !epd_job_set(job, "panel", panel, error)) {
        cli_list_matches(arguments, panel, error);
        return false;
    }
    for (size_t i = 0; i < arguments->setting_count; i++) {
        const struct cli_setting *setting = &arguments->settings[i];
        const char *name = setting->option->name;
        if (strcmp(name, "panel") != 0 && !epd_job_set(job, name, setting->value, error))
            return epd_fail_option(error, name);
    }
    return epd_job_set(job, "unused", "warn", error);
}

static bool run(const struct cli_arguments *arguments, struct epd_error *error)
{
    struct epd_job *job = epd_job_new(error);
    if (!job)
        return false;
    epd_job_listen(job, hear, (void *)arguments);
    bool done = set_options(job, arguments, error);
    for (size_t i = 0; done && i < arguments->operand_count; i++)
        done = epd_job_add_file(job, arguments->operands[i], error);
    done = done && epd_job_run(job, error);
    epd_job_free(job);
    return done;
}

int main(int argc, char **argv)
{
    return cli_main(&convert_program, run, argc, argv);
}
