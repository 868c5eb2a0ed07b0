/* SPDX-License-Identifier: MIT */
#include "converters/job/batch.h"

#include <stdlib.h>

#include "converters/job/contents.h"
#include "converters/job/crew.h"
#include "converters/job/naming.h"
#include "converters/job/remarks.h"
#include "converters/job/way_back.h"
#include "lib/base/file.h"

struct batch {
    const struct epd_run *run;
    uint32_t threads_per_image;
    size_t failures;
    struct epd_error *last_failure;
};

static bool has_own_outputs(const struct epd_run *run)
{
    return run->count > 1 && (run->to_folder || !run->output);
}

static bool take_frame(const struct epd_run *run, size_t index, struct epd_error *error)
{
    const struct epd_job_input *input = epd_job_input(run->job, index);
    const bool whole_screen = run->job->player || run->recipe.format == EPD_FILE_SCRIPT;
    if (whole_screen ? !epd_panel_check_frame(run->job->panel, input->frame, error)
                     : !epd_frame_check_inks(input->frame, &run->items[index].palette, error)) {
        epd_error_prefix(error, "%s", input->path);
        return false;
    }
    run->assets[index].frame = epd_frame_copy(input->frame, error);
    return run->assets[index].frame != NULL;
}

static bool load(const struct batch *batch, size_t index, struct epd_error *error)
{
    const struct epd_run *run = batch->run;
    if (run->reads_back)
        return epd_run_read_back(run, index, error);
    run->items[index].palette = *run->recipe.packing.palette;
    if (epd_job_input(run->job, index)->frame)
        return take_frame(run, index, error);

    struct epd_conversion conversion = {0};
    const struct epd_image_source source = {.path = run->assets[index].path};
    const bool done =
        epd_pipeline_run(run->pipeline, &source, batch->threads_per_image, &conversion, error);
    run->items[index].remarks = conversion.remarks;
    run->assets[index].frame = done ? conversion.frame : NULL;
    return done;
}

/* An image can name further files, which no output may replace either. */
static bool make_files(const struct epd_run *run, size_t first, size_t count,
                       struct epd_outputs *outputs, struct epd_error *error)
{
    bool read_further_files = false;
    for (size_t i = first; i < first + count; i++)
        read_further_files = read_further_files || run->items[i].remarks.files.size > 0;
    return (!read_further_files || epd_run_check_collisions(run, first, count, error)) &&
           epd_run_make_files(run, first, count, outputs, error);
}

static bool deliver(const struct epd_run *run, struct epd_outputs *outputs, struct epd_error *error)
{
    outputs->keep_unchanged = run->job->keep_unchanged;
    outputs->capture = run->capture;
    return epd_outputs_deliver(outputs, error);
}

static void make_item(void *context, size_t index)
{
    const struct batch *batch = context;
    const struct epd_run *run = batch->run;
    struct epd_item *item = &run->items[index];
    struct epd_error error;
    item->failed = !load(batch, index, &error);
    if (has_own_outputs(run)) {
        item->failed = item->failed || !make_files(run, index, 1, &item->outputs, &error);
        epd_frame_free(run->assets[index].frame);
        run->assets[index].frame = NULL;
    }
    item->error = item->failed ? malloc(sizeof error) : NULL;
    if (item->error)
        *item->error = error;
}

static void take_item(void *context, size_t index)
{
    struct batch *batch = context;
    const struct epd_run *run = batch->run;
    const struct epd_audience *audience = &run->job->audience;
    struct epd_item *item = &run->items[index];
    struct epd_error *error = batch->last_failure;
    epd_tell_remarks(audience, &item->remarks);
    if (!item->failed && deliver(run, &item->outputs, error))
        return;
    if (item->error)
        *error = *item->error;
    else if (item->failed)
        epd_error_set(error, EPD_ERROR_MEMORY, "%s: out of memory", run->assets[index].path);
    batch->failures++;
    if (run->count > 1)
        epd_tell(audience, (struct epd_event){.kind = EPD_EVENT_FAILURE, .text = error->message});
}

static bool convert_all(const struct epd_run *run, struct epd_error *error)
{
    const uint32_t jobs = run->job->converter->jobs;
    const uint32_t workers = (uint32_t)EPD_MIN(jobs, run->count);
    struct batch batch = {run, jobs / workers, 0, error};
    epd_crew_run(&(struct epd_crew_work){&batch, run->count, make_item, take_item}, workers);
    if (batch.failures > 0 && run->count > 1)
        epd_error_set(error, EPD_ERROR_DATA, "%zu of %zu images failed%s", batch.failures,
                      run->count, has_own_outputs(run) ? "" : ", so nothing was written");
    return batch.failures == 0;
}

static bool make_folders(const struct epd_run *run, struct epd_error *error)
{
    if ((run->to_folder && !epd_make_folder(run->output, error)) ||
        (run->preview_to_folder && !epd_make_folder(run->preview, error)))
        return false;
    /* Only now can two spellings of a new folder be seen to be one. */
    return !run->preview_to_folder || epd_run_check_collisions(run, 0, run->count, error);
}

static bool make_pipeline(struct epd_run *run, struct epd_error *error)
{
    const struct epd_job *job = run->job;
    run->pipeline = epd_pipeline_new(job->converter, job->panel->width, job->panel->height,
                                     run->recipe.packing.palette, error);
    return run->pipeline != NULL;
}

bool epd_run_batch(struct epd_run *run, struct epd_error *error)
{
    if ((!run->reads_back && !make_pipeline(run, error)) || !make_folders(run, error))
        return false;
    const bool converted = convert_all(run, error);
    if (!converted && !has_own_outputs(run))
        return false;

    /* The images that did convert have new files, whose dependencies make must know. */
    struct epd_outputs outputs = {0};
    const bool delivered =
        epd_run_make_depfile(run, &outputs, error) &&
        (has_own_outputs(run) || make_files(run, 0, run->count, &outputs, error)) &&
        deliver(run, &outputs, error);
    epd_outputs_release(&outputs);
    return delivered && converted;
}
