/* SPDX-License-Identifier: MIT */
/* Converting the images across cores. Nothing that the user sees depends on who took which. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "cli/convert/convert.h"

struct batch {
    const struct convert *convert;
    uint32_t threads_per_image;
    atomic_size_t next;
};

static bool load(const struct batch *batch, size_t index, struct epd_error *error)
{
    const struct convert *convert = batch->convert;
    struct epd_asset *asset = &convert->assets[index];
    if (convert->reads_back) {
        asset->frame = convert_read_back(convert, asset->path, error);
        return asset->frame != NULL;
    }
    struct epd_conversion conversion;
    if (!epd_pipeline_run(convert->pipeline, &(struct epd_image_source){.path = asset->path},
                          batch->threads_per_image, &conversion, error))
        return false;
    asset->frame = conversion.frame;
    convert->items[index].turned = conversion.turned;
    return true;
}

static bool has_own_outputs(const struct convert *convert)
{
    return convert->to_folder && convert->count > 1;
}

static void convert_one(const struct batch *batch, size_t index)
{
    const struct convert *convert = batch->convert;
    struct convert_item *item = &convert->items[index];
    struct epd_error error;
    item->failed = !load(batch, index, &error);
    if (has_own_outputs(convert)) {
        item->failed = item->failed || !convert_deliver(convert, index, 1, false, &error);
        epd_frame_free(convert->assets[index].frame);
        convert->assets[index].frame = NULL;
    }
    item->error = item->failed ? malloc(sizeof error) : NULL;
    if (item->error)
        *item->error = error;
}

static void *work(void *context)
{
    struct batch *batch = context;
    for (size_t index; (index = atomic_fetch_add(&batch->next, 1)) < batch->convert->count;)
        convert_one(batch, index);
    return NULL;
}

/* Threads that cannot be had leave more to the others. */
static void convert_all(const struct convert *convert)
{
    const uint32_t jobs = convert->converter->jobs;
    const uint32_t workers = (uint32_t)EPD_MIN(jobs, convert->count);
    struct batch batch = {convert, jobs / workers, 0};
    pthread_t *threads = workers > 1 ? calloc(workers - 1, sizeof *threads) : NULL;
    size_t started = 0;
    while (threads && started < workers - 1 &&
           pthread_create(&threads[started], NULL, work, &batch) == 0)
        started++;
    work(&batch);
    while (started > 0)
        pthread_join(threads[--started], NULL);
    free(threads);
}

/* Says each failure, in the order of the images, and sums them up. */
static bool report(const struct convert *convert, struct epd_error *error)
{
    size_t failures = 0;
    for (size_t i = 0; i < convert->count; i++) {
        const struct convert_item *item = &convert->items[i];
        if (!item->failed)
            continue;
        failures++;
        if (item->error)
            *error = *item->error;
        else
            epd_error_set(error, EPD_ERROR_MEMORY, "%s: out of memory", convert->assets[i].path);
        if (convert->count == 1)
            return false;
        cli_say(convert->arguments, error->message);
    }
    if (failures == 0)
        return true;
    epd_error_set(error, EPD_ERROR_DATA, "%zu of %zu images failed", failures, convert->count);
    if (!convert->to_folder)
        epd_error_append(error, ", so nothing was written");
    return false;
}

static bool make_folders(const struct convert *convert, struct epd_error *error)
{
    if ((convert->to_folder && !convert_make_folder(convert->output, error)) ||
        (convert->preview_to_folder && !convert_make_folder(convert->preview, error)))
        return false;
    /* Only now can two spellings of a new folder be seen to be one. */
    return !convert->preview_to_folder || convert_check_collisions(convert, error);
}

bool convert_run(struct convert *convert, struct epd_error *error)
{
    const struct epd_panel *panel = convert->panel;
    convert->pipeline = epd_pipeline_new(convert->converter, panel->width, panel->height,
                                         convert->recipe.packing.palette, error);
    if (!convert->pipeline || !make_folders(convert, error))
        return false;
    convert_all(convert);
    const bool converted = report(convert, error);
    if (!has_own_outputs(convert))
        return converted && convert_deliver(convert, 0, convert->count, convert->depfile, error);

    /* The images that did convert have new files, whose dependencies make must know. */
    return (!convert->depfile || convert_deliver(convert, 0, 0, true, error)) && converted;
}
