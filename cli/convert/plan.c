/* SPDX-License-Identifier: MIT */
#include <string.h>

#include "cli/collisions.h"
#include "cli/convert/convert.h"
#include "lib/base/file.h"

static bool is_stream(const char *path)
{
    return strcmp(path, "-") == 0;
}

/* `folder`, then `length` characters of `stem`, then `extension`. */
static bool make_path(char **path, const char *folder, const char *stem, size_t length,
                      const char *extension, struct epd_error *error)
{
    const bool needs_slash = *folder && folder[strlen(folder) - 1] != '/';
    *path = epd_alloc(strlen(folder) + needs_slash + length + strlen(extension) + 1, 1, error);
    if (!*path)
        return false;
    char *end = stpcpy(stpcpy(*path, folder), needs_slash ? "/" : "");
    stpcpy(mempcpy(end, stem, length), extension);
    return true;
}

/* A module has to be named like an identifier, or it cannot be imported. */
static bool path_in_folder(char **path, const char *folder, const struct epd_asset *asset,
                           enum epd_file_format format, struct epd_error *error)
{
    const bool by_name = format == EPD_FILE_PYTHON || is_stream(asset->path);
    const char *stem = by_name ? asset->name.text : epd_path_basename(asset->path);
    return make_path(path, folder, stem, epd_stem_length(stem), epd_file_traits(format)->extension,
                     error);
}

static bool plan_shared_files(const struct convert *convert, char **paths, struct epd_error *error)
{
    const char *output = convert->output;
    const size_t stem_end = (size_t)(epd_path_extension(output) - output);
    paths[CONVERT_MAIN] = epd_strdup(output, error);
    return paths[CONVERT_MAIN] &&
           (convert->recipe.format != EPD_FILE_C || !epd_path_is_c_source(output) ||
            make_path(&paths[CONVERT_HEADER], "", output, stem_end, ".h", error));
}

static bool plan_files(const struct convert *convert, size_t index, struct epd_error *error)
{
    const struct epd_asset *asset = &convert->assets[index];
    char **paths = convert->items[index].paths;
    if (convert->to_folder ? !path_in_folder(&paths[CONVERT_MAIN], convert->output, asset,
                                             convert->recipe.format, error)
                           : index == 0 && !plan_shared_files(convert, paths, error))
        return false;
    if (convert->preview_to_folder)
        return path_in_folder(&paths[CONVERT_PREVIEW], convert->preview, asset, EPD_FILE_PNG,
                              error);
    if (convert->preview)
        paths[CONVERT_PREVIEW] = epd_strdup(convert->preview, error);
    return !convert->preview || paths[CONVERT_PREVIEW];
}

/* Standard input has no name, so it takes the output's if it has that file to itself. */
static struct epd_identifier name_of(const struct convert *convert, const char *path)
{
    if (is_stream(path))
        path = convert->count == 1 && !convert->to_folder ? convert->output : "";
    return convert->recipe.format == EPD_FILE_PYTHON ? epd_identifier_of_module(path)
                                                     : epd_identifier_of_file(path);
}

static bool name_assets(struct convert *convert, struct epd_error *error)
{
    const char *output = convert->output;
    const bool named = epd_file_traits(convert->recipe.format)->names_assets;
    size_t streams = 0;
    for (size_t i = 0; i < convert->count; i++) {
        const char *path = convert->arguments->operands[i];
        convert->assets[i].path = path;
        if (named || is_stream(path))
            convert->assets[i].name = name_of(convert, path);
        streams += is_stream(path);
    }
    if (streams > 1)
        return epd_fail(error, EPD_ERROR_USAGE, "standard input holds one image; name - once");

    const bool indexed = convert->count > 1 && !convert->to_folder;
    if (indexed)
        convert->index_name =
            epd_identifier_of_file(epd_is_standard_output(output) ? "images" : output);
    const char *given = convert->reads_back ? NULL : cli_value(convert->arguments, "name");
    if (given && convert->count > 1 && !indexed)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "--name: the files in a folder are each named after their image");
    return !given ||
           epd_identifier_parse(given, indexed ? &convert->index_name : &convert->assets->name,
                                error) ||
           cli_fail_option(error, "name");
}

bool convert_check_collisions(const struct convert *convert, struct epd_error *error)
{
    struct cli_survey survey = {0};
    for (size_t i = 0; i < convert->count; i++) {
        char *const *paths = convert->items[i].paths;
        const char *input = epd_input_name(convert->assets[i].path);
        cli_survey_output(&survey, paths[CONVERT_MAIN], convert->to_folder ? input : "the output");
        cli_survey_output(&survey, paths[CONVERT_HEADER], "the header");
        cli_survey_output(&survey, paths[CONVERT_PREVIEW],
                          convert->count > 1 ? input : "the preview");
    }
    cli_survey_output(&survey, convert->depfile, "the depfile");
    for (size_t i = 0; i < convert->count; i++)
        cli_survey_input(&survey, convert->assets[i].path);
    return cli_survey_finish(&survey, convert->panel, error);
}

struct epd_document convert_document(const struct convert *convert, size_t first, size_t count)
{
    const char *header = convert->items[first].paths[CONVERT_HEADER];
    return (struct epd_document){
        .recipe = &convert->recipe,
        .assets = convert->assets + first,
        .asset_count = count,
        .name = count > 1 ? convert->index_name : convert->assets[first].name,
        .header_name = header ? epd_path_basename(header) : NULL,
    };
}

bool convert_plan(struct convert *convert, struct epd_error *error)
{
    convert->assets = epd_alloc(convert->count, sizeof *convert->assets, error);
    convert->items = epd_alloc(convert->count, sizeof *convert->items, error);
    if (!convert->assets || !convert->items || !name_assets(convert, error))
        return false;
    for (size_t i = 0; i < convert->count; i++)
        if (!plan_files(convert, i, error))
            return false;
    convert->panel_file_count = epd_panel_files(convert->panel, convert->panel_files);

    /* Headers in a folder are checked too: of two with one guard, the second would be skipped. */
    const struct epd_document all = convert_document(convert, 0, convert->count);
    return convert_check_collisions(convert, error) && epd_document_check_names(&all, error);
}
