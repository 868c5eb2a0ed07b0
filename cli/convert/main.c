/* SPDX-License-Identifier: MIT */
/* epd-convert: images to a panel's RAM bytes. */
#include <stdlib.h>
#include <string.h>

#include "cli/common.h"
#include "converters/png_writer.h"
#include "lib/file.h"
#include "lib/panel.h"

static const struct cli_option output_options[] = {
    {"output", 'o', CLI_OWN, "FILE", "a .png, or else the RAM bytes"},
    {"size", 0, CLI_CONVERTER, "WxH|source", "an icon or sprite rather than a whole screen"},
    {"jobs", 'j', CLI_CONVERTER, "N", "threads; the bytes never depend on it"},
    {0},
};

static const struct cli_group groups[] = {
    {"Common", cli_panel_option},
    {NULL, output_options},
    {"Picture", cli_picture_options},
    {"Tone", cli_tone_options},
    {"Panel", cli_drive_options},
    {"Information", cli_query_options},
    {0},
};

static const struct cli_program program = {
    .name = "epd-convert",
    .synopsis = "Usage: epd-convert -p PANEL [options] IMAGE -o OUT\n",
    .groups = groups,
    .epilogue = "",
};

static bool encode(const struct epd_panel *panel, const struct epd_frame *frame, const char *path,
                   struct epd_buffer *bytes, struct epd_error *error)
{
    const char *extension = strrchr(path, '.');
    if (extension && strcmp(extension, ".png") == 0)
        return epd_png_of_frame(frame, bytes, error);
    uint8_t *ram = epd_buffer_extend(bytes, epd_panel_ram_size(panel));
    return ram ? epd_panel_pack(panel, frame, ram, error) : epd_fail_memory(error);
}

static bool convert(const struct cli_arguments *arguments, struct epd_error *error)
{
    const char *output = cli_value(arguments, "output");
    if (!output || arguments->operand_count != 1)
        return epd_fail(error, EPD_ERROR_USAGE, "give one image and -o FILE");
    struct epd_panel *panel = cli_open_panel(arguments, NULL, error);
    struct epd_converter *converter = panel ? cli_new_converter(arguments, error) : NULL;
    struct epd_frame *frame =
        converter ? epd_convert_file(converter, panel, arguments->operands[0], error) : NULL;
    struct epd_buffer bytes = {0};
    const bool done = frame && encode(panel, frame, output, &bytes, error) &&
                      epd_file_write(output, &bytes, error);
    epd_buffer_release(&bytes);
    epd_frame_free(frame);
    epd_converter_free(converter);
    epd_panel_free(panel);
    return done;
}

int main(int argc, char **argv)
{
    return cli_main(&program, convert, argc, argv);
}
