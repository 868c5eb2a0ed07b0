/* SPDX-License-Identifier: MIT */
/* epd-convert: images to the bytes that a panel or its library takes, and back. */
#include <stdlib.h>

#include "cli/convert/convert.h"

static void tear_down(struct convert *convert)
{
    for (size_t i = 0; convert->assets && convert->items && i < convert->count; i++) {
        epd_frame_free(convert->assets[i].frame);
        free(convert->items[i].error);
        for (size_t file = 0; file < CONVERT_FILE_COUNT; file++)
            free(convert->items[i].paths[file]);
    }
    free(convert->items);
    free(convert->assets);
    epd_buffer_release(&convert->bytecode);
    epd_buffer_release(&convert->options_text);
    epd_pipeline_free(convert->pipeline);
    epd_converter_free(convert->converter);
    epd_panel_free(convert->panel);
}

static bool run(const struct cli_arguments *arguments, struct epd_error *error)
{
    struct convert convert = {.arguments = arguments};
    const bool done = convert_read_request(&convert, error) && convert_plan(&convert, error) &&
                      convert_run(&convert, error);
    tear_down(&convert);
    return done;
}

int main(int argc, char **argv)
{
    return cli_main(&convert_program, run, argc, argv);
}
