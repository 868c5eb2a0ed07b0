/* SPDX-License-Identifier: MIT */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/convert/convert.h"
#include "converters/output/png_writer.h"
#include "lib/base/file.h"

struct delivery {
    const struct convert *convert;
    struct epd_staged_file *staged;
    size_t staged_count;
};

bool convert_make_folder(const char *path, struct epd_error *error)
{
    char *folder = epd_strdup(path, error);
    bool made = folder != NULL;
    for (size_t end = 1; made && path[end - 1]; end++) {
        if (path[end] != '/' && path[end] != '\0')
            continue;
        folder[end] = '\0';
        struct stat status;
        made = mkdir(folder, 0777) == 0 ||
               (stat(folder, &status) == 0 && S_ISDIR(status.st_mode)) ||
               epd_fail(error, EPD_ERROR_DATA, "%s: cannot make the folder: %s; check the path",
                        folder, strerror(errno));
        folder[end] = path[end];
    }
    free(folder);
    return made;
}

/* A file that cannot be read counts as changed. */
static bool is_unchanged(const char *path, const struct epd_buffer *contents)
{
    struct stat status;
    if (epd_is_standard_output(path) || stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        (size_t)status.st_size != contents->size)
        return false;
    struct epd_buffer old = {0};
    struct epd_error ignored;
    const bool same = epd_file_read(path, contents->size, &old, &ignored) &&
                      old.size == contents->size && memcmp(old.data, contents->data, old.size) == 0;
    epd_buffer_release(&old);
    return same;
}

static bool stage(struct delivery *delivery, const char *path, const struct epd_buffer *contents,
                  struct epd_error *error)
{
    if (!epd_buffer_check(contents, error))
        return false;
    if (!path || (delivery->convert->keep_unchanged && is_unchanged(path, contents)))
        return true;
    return epd_file_stage(&delivery->staged[delivery->staged_count++], path, contents, error);
}

static bool stage_document(struct delivery *delivery, size_t first, size_t count,
                           struct epd_error *error)
{
    char *const *paths = delivery->convert->items[first].paths;
    const struct epd_document document = convert_document(delivery->convert, first, count);
    struct epd_buffer contents = {0}, header = {0};
    const bool done = epd_document_write(&document, &contents, &header, error) &&
                      stage(delivery, paths[CONVERT_HEADER], &header, error) &&
                      stage(delivery, paths[CONVERT_MAIN], &contents, error);
    epd_buffer_release(&contents);
    epd_buffer_release(&header);
    return done;
}

static bool stage_preview(struct delivery *delivery, size_t index, struct epd_error *error)
{
    const struct convert *convert = delivery->convert;
    const struct convert_item *item = &convert->items[index];
    const struct epd_conversion conversion = {convert->assets[index].frame, item->turned};
    struct epd_buffer png = {0};
    const bool done = epd_png_preview(&conversion, convert->recipe.packing.palette, &png, error) &&
                      stage(delivery, item->paths[CONVERT_PREVIEW], &png, error);
    epd_buffer_release(&png);
    return done;
}

static bool stage_depfile(struct delivery *delivery, struct epd_error *error)
{
    const struct convert *convert = delivery->convert;
    const char *const *images = (const char *const *)convert->arguments->operands;
    const struct epd_paths panel_files = {convert->panel_files, convert->panel_file_count};
    const size_t per_rule = convert->to_folder ? 1 : convert->count;
    struct epd_buffer text = {0};
    for (size_t i = 0; i < convert->count; i += per_rule) {
        /* Previews are left out: Ninja refuses a target that its rule does not declare. */
        const struct epd_paths targets = {(const char *const *)convert->items[i].paths,
                                          CONVERT_PREVIEW};
        epd_depfile_add_rule(targets, (struct epd_paths){images + i, per_rule}, panel_files, &text);
    }
    epd_depfile_add_inputs((struct epd_paths){images, convert->count}, &text);
    epd_depfile_add_inputs(panel_files, &text);
    const bool done = stage(delivery, convert->depfile, &text, error);
    epd_buffer_release(&text);
    return done;
}

bool convert_deliver(const struct convert *convert, size_t first, size_t count, bool with_depfile,
                     struct epd_error *error)
{
    struct delivery delivery = {
        .convert = convert,
        .staged = epd_alloc(count + CONVERT_FILE_COUNT, sizeof *delivery.staged, error),
    };
    sigset_t usual;
    epd_hold_stop_signals(&usual);
    /* The main file comes last. If it is a stream, nothing can then fail after it is written. */
    bool done = delivery.staged && (!with_depfile || stage_depfile(&delivery, error));
    for (size_t i = 0; done && convert->preview && i < count; i++)
        done = stage_preview(&delivery, first + i, error);
    done = done && (count == 0 || stage_document(&delivery, first, count, error));

    for (size_t i = 0; i < delivery.staged_count; i++) {
        done = done && epd_file_commit(&delivery.staged[i], error);
        epd_file_discard(&delivery.staged[i]);
    }
    epd_restore_signals(&usual);
    free(delivery.staged);
    return done;
}
