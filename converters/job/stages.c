/* SPDX-License-Identifier: MIT */
/* A job's run, stage by stage. */
#include <stdlib.h>

#include "converters/job/batch.h"
#include "converters/job/naming.h"
#include "converters/job/request.h"

static void release(struct epd_run *run)
{
    for (size_t i = 0; run->assets && run->items && i < run->count; i++) {
        struct epd_item *item = &run->items[i];
        epd_frame_free(run->assets[i].frame);
        epd_remarks_release(&item->remarks);
        epd_outputs_release(&item->outputs);
        free(item->error);
        for (size_t file = 0; file < EPD_ITEM_FILE_COUNT; file++)
            free(item->paths[file]);
    }
    free(run->items);
    free(run->assets);
    epd_buffer_release(&run->bytecode);
    epd_buffer_release(&run->options_text);
    epd_pipeline_free(run->pipeline);
}

static bool run_job(struct epd_job *job, struct epd_buffer *capture, struct epd_error *error)
{
    struct epd_run run = {.job = job, .capture = capture};
    const bool done = epd_run_read_request(&run, error) && epd_run_name_files(&run, error) &&
                      epd_run_batch(&run, error);
    release(&run);
    return done;
}

bool epd_job_run(struct epd_job *job, struct epd_error *error)
{
    return run_job(job, NULL, error);
}

void *epd_job_capture(struct epd_job *job, size_t *size, struct epd_error *error)
{
    struct epd_buffer bytes = {0};
    if (!run_job(job, &bytes, error)) {
        epd_buffer_release(&bytes);
        return NULL;
    }
    *size = bytes.size;
    return epd_buffer_take(&bytes, error);
}
