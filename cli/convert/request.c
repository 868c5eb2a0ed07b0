/* SPDX-License-Identifier: MIT */
#include <string.h>
#include <sys/stat.h>

#include "cli/convert/convert.h"
#include "converters/output/bytecode.h"
#include "lib/base/file.h"
#include "lib/base/value.h"

static bool is_folder(const char *path)
{
    struct stat status;
    return path[strlen(path) - 1] == '/' ||
           (strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode));
}

static bool refuse(struct epd_error *error, const char *message)
{
    return epd_fail(error, EPD_ERROR_USAGE, "%s", message);
}

static bool read_paths(struct convert *convert, struct epd_error *error)
{
    static const char *const options[] = {"output", "preview", "depfile"};
    const char **const paths[] = {&convert->output, &convert->preview, &convert->depfile};
    for (size_t i = 0; i < EPD_COUNT(options); i++) {
        *paths[i] = cli_value(convert->arguments, options[i]);
        if (*paths[i] && !**paths[i])
            return epd_fail(error, EPD_ERROR_USAGE, "--%s: the name is empty", options[i]);
    }
    convert->count = convert->arguments->operand_count;
    if (convert->count == 0)
        return refuse(error, "no image named; see epd-convert --help");
    if (!convert->output)
        return refuse(error, "no output named; give -o FILE, -o DIR/, or -o - for standard output");
    convert->to_folder = is_folder(convert->output);
    convert->preview_to_folder = convert->preview && is_folder(convert->preview);
    convert->keep_unchanged = cli_value(convert->arguments, "keep-unchanged");
    if (convert->preview && !convert->preview_to_folder && convert->count > 1)
        return refuse(error, "--preview: several images need a folder; end its name with /");
    if (convert->depfile && epd_is_standard_output(convert->output))
        return refuse(error, "--depfile needs an output that make can name; give -o FILE");
    return true;
}

/* For a folder or a stream, which has no extension. */
static enum epd_file_format usual_format(const struct convert *convert, enum epd_target target)
{
    if (convert->reads_back)
        return EPD_FILE_PNG;
    if (target == EPD_TARGET_MICROPYTHON)
        return EPD_FILE_PYTHON;
    const bool plain = target == EPD_TARGET_RAM && !cli_value(convert->arguments, "player");
    return plain ? EPD_FILE_BIN : EPD_FILE_C;
}

static bool choose_format(struct convert *convert, enum epd_target target, struct epd_error *error)
{
    const char *name = cli_value(convert->arguments, "format");
    enum epd_file_format *format = &convert->recipe.format;
    if (name)
        return epd_file_format_parse(name, format, error) || cli_fail_option(error, "format");
    *format = usual_format(convert, target);
    return convert->to_folder || !*epd_path_extension(convert->output) ||
           epd_file_format_of_path(convert->output, format) ||
           epd_fail(error, EPD_ERROR_USAGE,
                    "%s: the extension names no format; use .bin, .h, .c, .hex, .png, .epd, .py or "
                    ".xbm, or give -f",
                    convert->output);
}

static bool choose_packing(struct convert *convert, struct epd_error *error)
{
    const char *name = cli_value(convert->arguments, "target");
    enum epd_target asked = EPD_TARGET_RAM;
    if (name && !epd_target_parse(name, &asked, error))
        return cli_fail_option(error, "target");
    if (!choose_format(convert, asked, error))
        return false;
    const enum epd_file_format format = convert->recipe.format;
    enum epd_target target = asked;
    if (epd_file_format_target(format, &target) && name && target != asked)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "the %s format is for the %s target only; leave out --target %s",
                        epd_file_traits(format)->name, epd_target_name(target), name);
    if (target == EPD_TARGET_MICROPYTHON && format == EPD_FILE_C)
        return refuse(error, "MicroPython cannot import C; write a .py or a .bin");
    return epd_packing_init(&convert->recipe.packing, target, convert->panel, error);
}

static bool check_format(struct convert *convert, struct epd_error *error)
{
    struct epd_recipe *recipe = &convert->recipe;
    const struct epd_file_traits *traits = epd_file_traits(recipe->format);
    const char *address = cli_value(convert->arguments, "address");
    if (convert->reads_back && recipe->format != EPD_FILE_PNG)
        return epd_fail(error, EPD_ERROR_DATA,
                        "%s: taken for an array, which can only be turned into a PNG; write that "
                        "and convert it, or give --from image",
                        epd_input_name(convert->arguments->operands[0]));
    if (convert->count > 1 && !convert->to_folder && !traits->holds_several)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "a %s file holds one image, and %zu are named; give -o DIR/", traits->name,
                        convert->count);
    if (recipe->format == EPD_FILE_SCRIPT && convert->converter->sizing != EPD_SIZE_SCREEN)
        return refuse(error, "a script shows a whole screen; leave out --size");
    if (recipe->format == EPD_FILE_XBM && recipe->packing.layout.plane_count > 1)
        return refuse(error, "an XBM file cannot hold red; --target xbm -o FILE.h gives two masks");
    if (address && recipe->format != EPD_FILE_IHEX)
        return refuse(error, "--address is for Intel HEX; write a .hex, or give -f ihex");
    if (address && !epd_parse_uint(address, 0, UINT32_MAX, &recipe->address, error))
        return cli_fail_option(error, "address");
    return (!traits->binary || cli_check_binary_output(convert->output, error)) &&
           (!convert->preview || cli_check_binary_output(convert->preview, error));
}

static bool make_bytecode(struct convert *convert, struct epd_error *error)
{
    struct epd_recipe *recipe = &convert->recipe;
    recipe->compress = cli_value(convert->arguments, "compress");
    if (!cli_value(convert->arguments, "player"))
        return !recipe->compress || refuse(error, "--compress needs --player, which undoes it");
    if (recipe->format != EPD_FILE_C)
        return refuse(error, "--player writes C; name a .h or a .c");
    if (recipe->packing.target != EPD_TARGET_RAM)
        return refuse(error, "--player takes the place of a library; leave out --target");
    if (convert->converter->sizing != EPD_SIZE_SCREEN)
        return refuse(error, "the player shows a whole screen; leave out --size");
    recipe->bytecode = &convert->bytecode;
    return epd_bytecode_compile(convert->panel, recipe->compress, &convert->bytecode, error);
}

bool convert_read_request(struct convert *convert, struct epd_error *error)
{
    if (!read_paths(convert, error) || !convert_sort_inputs(convert, error))
        return false;
    convert->panel = cli_open_panel(convert->arguments, NULL, error);
    convert->converter = convert->panel ? cli_new_converter(convert->arguments, error) : NULL;
    return convert->converter && choose_packing(convert, error) && check_format(convert, error) &&
           make_bytecode(convert, error) && convert_record_options(convert, error);
}
