/* SPDX-License-Identifier: MIT */
#include <string.h>

#include "cli/convert/convert.h"

static bool kind_of(const struct convert *convert, const char *path, enum epd_input_kind *kind,
                    struct epd_error *error)
{
    const char *name = cli_value(convert->arguments, "from");
    *kind = epd_input_kind_of_path(path);
    return !name || epd_input_kind_parse(name, kind, error) || cli_fail_option(error, "from");
}

/* The point is to see what the bytes hold, so nothing is done to the picture. */
static bool check_options(const struct cli_arguments *arguments, struct epd_error *error)
{
    for (size_t i = 0; i < arguments->setting_count; i++) {
        const struct cli_option *option = arguments->settings[i].option;
        if (option->route == CLI_CONVERTER && strcmp(option->name, "size") != 0 &&
            strcmp(option->name, "jobs") != 0)
            return epd_fail(error, EPD_ERROR_USAGE,
                            "--%s is for images, and an array is shown as it is; leave it out",
                            option->name);
    }
    return true;
}

bool convert_sort_inputs(struct convert *convert, struct epd_error *error)
{
    /* Among images, a stray .txt is one more file that cannot be decoded, and the batch goes on. */
    convert->reads_back = true;
    for (size_t i = 0; convert->reads_back && i < convert->count; i++) {
        enum epd_input_kind kind;
        if (!kind_of(convert, convert->arguments->operands[i], &kind, error))
            return false;
        convert->reads_back = kind != EPD_INPUT_IMAGE;
    }
    return !convert->reads_back || check_options(convert->arguments, error);
}

/* An .xbm or a .py is for its own target, unless another is asked for. */
static bool packing_of(const struct convert *convert, const char *path, struct epd_packing *packing,
                       struct epd_error *error)
{
    enum epd_target target = convert->recipe.packing.target;
    enum epd_file_format format;
    if (!cli_value(convert->arguments, "target") && epd_file_format_of_path(path, &format))
        epd_file_format_target(format, &target);
    if (epd_packing_init(packing, target, convert->panel, error))
        return true;
    epd_error_prefix(error, "%s", path);
    return false;
}

struct epd_frame *convert_read_back(const struct convert *convert, const char *path,
                                    struct epd_error *error)
{
    const struct epd_converter *converter = convert->converter;
    const bool sized = converter->sizing == EPD_SIZE_GIVEN;
    struct epd_packing packing;
    struct epd_readback readback = {
        .packing = &packing,
        .name = cli_value(convert->arguments, "name"),
        .width = sized ? converter->width : 0,
        .height = sized ? converter->height : 0,
    };
    if (!kind_of(convert, path, &readback.kind, error) ||
        !packing_of(convert, path, &packing, error))
        return NULL;
    return epd_read_back_file(&readback, path, error);
}
