/* SPDX-License-Identifier: MIT */
#include "converters/job/contents.h"

#include "converters/job/naming.h"
#include "converters/job/ownership.h"
#include "converters/output/depfile.h"
#include "converters/output/preview.h"

static bool make_document(const struct epd_run *run, size_t first, size_t count,
                          struct epd_outputs *outputs, struct epd_error *error)
{
    const char *path = run->items[first].paths[EPD_ITEM_MAIN];
    const char *header_path = run->items[first].paths[EPD_ITEM_HEADER];
    if ((header_path && !epd_check_is_ours(header_path, EPD_FILE_C, error)) ||
        (run->to_folder && !epd_check_is_ours(path, run->recipe.format, error)))
        return false;

    /* Each array may have been for a panel of its own. */
    struct epd_recipe recipe = run->recipe;
    if (run->reads_back)
        recipe.packing.palette = &run->items[first].palette;
    struct epd_document document = epd_run_document(run, first, count);
    document.recipe = &recipe;
    struct epd_buffer contents = {0}, header = {0};
    const bool done = epd_document_write(&document, &contents, &header, error) &&
                      (!header_path || epd_outputs_add(outputs, header_path, &header, error)) &&
                      epd_outputs_add(outputs, path, &contents, error);
    epd_buffer_release(&contents);
    epd_buffer_release(&header);
    return done;
}

static bool make_preview(const struct epd_run *run, size_t index, struct epd_outputs *outputs,
                         struct epd_error *error)
{
    const struct epd_item *item = &run->items[index];
    struct epd_buffer png = {0};
    const char *path = item->paths[EPD_ITEM_PREVIEW];
    const bool done = (!run->preview_to_folder || epd_check_is_ours(path, EPD_FILE_PNG, error)) &&
                      epd_preview_png(run->assets[index].frame, &item->palette, &png, error) &&
                      epd_outputs_add(outputs, path, &png, error);
    epd_buffer_release(&png);
    return done;
}

bool epd_run_make_files(const struct epd_run *run, size_t first, size_t count,
                        struct epd_outputs *outputs, struct epd_error *error)
{
    for (size_t i = first; run->preview && i < first + count; i++)
        if (!make_preview(run, i, outputs, error))
            return false;
    return !run->output || make_document(run, first, count, outputs, error);
}

/* `list` is an array of strings. */
static struct epd_paths list_inputs(const struct epd_run *run, size_t first, size_t count,
                                    struct epd_buffer *list)
{
    epd_buffer_truncate(list, 0);
    for (size_t i = first; i < first + count; i++) {
        if (!epd_job_input(run->job, i)->frame)
            epd_buffer_append(list, &run->assets[i].path, sizeof(const char *));
        for (const char *path = NULL;
             (path = epd_remark_after(&run->items[i].remarks.files, path));)
            epd_buffer_append(list, &path, sizeof path);
    }
    return (struct epd_paths){(const char *const *)list->data, list->size / sizeof(const char *)};
}

/* Beside an output, previews are left out: Ninja refuses a target that its rule does not declare.
 */
static struct epd_paths targets_of(const struct epd_run *run, size_t index)
{
    return (struct epd_paths){(const char *const *)run->items[index].paths,
                              run->output ? EPD_ITEM_PREVIEW : EPD_ITEM_FILE_COUNT};
}

bool epd_run_make_depfile(const struct epd_run *run, struct epd_outputs *outputs,
                          struct epd_error *error)
{
    if (!run->depfile)
        return true;
    const struct epd_paths panel_files = {run->panel_files, run->panel_file_count};
    const size_t per_rule = run->output && !run->to_folder ? run->count : 1;
    struct epd_buffer text = {0}, list = {0};
    for (size_t i = 0; i < run->count; i += per_rule)
        epd_depfile_add_rule(targets_of(run, i), list_inputs(run, i, per_rule, &list), panel_files,
                             &text);
    epd_depfile_add_inputs(list_inputs(run, 0, run->count, &list), &text);
    epd_depfile_add_inputs(panel_files, &text);
    const bool done =
        epd_buffer_check(&list, error) && epd_outputs_add(outputs, run->depfile, &text, error);
    epd_buffer_release(&list);
    epd_buffer_release(&text);
    return done;
}
