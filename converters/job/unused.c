/* SPDX-License-Identifier: MIT */
#include "converters/job/unused.h"

#include <string.h>

#include "lib/base/path.h"

static bool has_only_frames(const struct epd_run *run)
{
    for (size_t i = 0; i < run->count; i++)
        if (!epd_job_input(run->job, i)->frame)
            return false;
    return true;
}

static bool is_among(const char *name, const char *const *names)
{
    while (*names && strcmp(name, *names) != 0)
        names++;
    return *names != NULL;
}

#define AMONG(name, ...) is_among(name, (const char *const[]){__VA_ARGS__, NULL})

/* Ends the sentence "--NAME has no effect ...", or is NULL if it has one. */
static const char *excuse_for(const struct epd_run *run, const struct epd_setting *setting)
{
    const struct epd_job *job = run->job;
    const struct epd_file_traits *traits = epd_file_traits(run->recipe.format);
    const char *name = setting->name;
    const bool is_script = run->output && run->recipe.format == EPD_FILE_SCRIPT;
    if (setting->owner == EPD_FOR_CONVERTER && !AMONG(name, "jobs") && has_only_frames(run))
        return "on a frame";
    if (AMONG(name, "format") && !run->output)
        return "without -o";
    if (AMONG(name, "target") && !run->reads_back && (traits->is_picture || !run->output))
        return "on a picture file";
    if (AMONG(name, "name") && !run->reads_back && !traits->names_assets &&
        !(run->to_folder && epd_is_standard_input(epd_job_input(job, 0)->path)))
        return "on a file without names in it";
    if (AMONG(name, "lut", "border") && !is_script && !job->player)
        return "without commands, which only a script and --player have";
    if (AMONG(name, "full-every") && !(is_script && job->panel->mode == EPD_MODE_PARTIAL))
        return "but on a script with --mode partial";
    const bool is_ram = run->reads_back
                            ? job->target == EPD_TARGET_RAM
                            : !traits->is_picture && run->recipe.packing.target == EPD_TARGET_RAM;
    if (AMONG(name, "entry-mode") && !is_ram)
        return "but on the bytes of --target ram";
    if (AMONG(name, "inks", "dot-gain") && (run->reads_back || has_only_frames(run)) &&
        !run->preview)
        return "where nothing is dithered or previewed";
    return NULL;
}

bool epd_run_check_unused(const struct epd_run *run, struct epd_error *error)
{
    const struct epd_setting *setting;
    for (size_t i = 0; (setting = epd_job_setting(run->job, i)); i++) {
        const char *excuse = excuse_for(run, setting);
        if (!excuse)
            continue;
        epd_error_set(error, EPD_ERROR_USAGE, "--%s has no effect %s; leave it out", setting->name,
                      excuse);
        if (!run->job->warns_of_unused)
            return false;
        epd_tell_note(&run->job->audience, "%s", error->message);
    }
    return true;
}
