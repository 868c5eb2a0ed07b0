/* SPDX-License-Identifier: MIT */
#include "backends/sitting/pictures.h"

#include "converters/output/png_writer.h"
#include "converters/output/preview.h"
#include "lib/base/file.h"

static const char *glass_output(const struct epd_sitting *sitting)
{
    return sitting->backend->ops->glass ? sitting->backend->bench.output : NULL;
}

bool epd_sitting_check_files(const struct epd_sitting *sitting, struct epd_error *error)
{
    const char *output = glass_output(sitting);
    return (!sitting->preview || epd_file_check_writable(sitting->preview, error)) &&
           (!output || !epd_names_folder(output) || epd_make_folder(output, error));
}

static bool add_glass(struct epd_sitting *sitting, const struct epd_frame *glass, const char *path,
                      struct epd_error *error)
{
    struct epd_buffer png = {0};
    const bool done = epd_png_of_frame(glass, &png, error) &&
                      epd_outputs_add(&sitting->outputs, path, &png, error);
    epd_buffer_release(&png);
    return done;
}

bool epd_sitting_keep_glass(struct epd_sitting *sitting, struct epd_error *error)
{
    const char *folder = glass_output(sitting);
    if (!folder || !epd_names_folder(folder))
        return true;
    struct epd_backend *backend = sitting->backend;
    struct epd_buffer path = {0};
    epd_path_append_folder(&path, folder);
    epd_buffer_printf(&path, "glass-%03zu.png", ++backend->glasses_kept);
    const bool done =
        epd_buffer_check(&path, error) &&
        add_glass(sitting, backend->ops->glass(backend->state), epd_buffer_text(&path), error);
    epd_buffer_release(&path);
    return done;
}

static bool add_preview(struct epd_sitting *sitting, struct epd_error *error)
{
    struct epd_buffer png = {0};
    const bool done = epd_preview_png(sitting->coming.picture,
                                      &epd_panel_mode(sitting->panel)->palette, &png, error) &&
                      epd_outputs_add(&sitting->outputs, sitting->preview, &png, error);
    epd_buffer_release(&png);
    return done;
}

bool epd_sitting_write_files(struct epd_sitting *sitting, struct epd_error *error)
{
    const char *output = glass_output(sitting);
    return (!output || epd_names_folder(output) ||
            add_glass(sitting, sitting->backend->glass, output, error)) &&
           (!sitting->preview || add_preview(sitting, error)) &&
           epd_outputs_deliver(&sitting->outputs, error);
}
