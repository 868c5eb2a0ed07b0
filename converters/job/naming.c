/* SPDX-License-Identifier: MIT */
#include "converters/job/naming.h"

#include "lib/base/path.h"
#include "lib/base/survey.h"

/* `folder` (may be NULL), then `stem` with another extension. */
static bool make_path(char **path, const char *folder, const char *stem, const char *extension,
                      struct epd_error *error)
{
    struct epd_buffer text = {0};
    if (folder)
        epd_path_append_folder(&text, folder);
    epd_buffer_printf(&text, "%.*s%s", (int)(epd_extension_of(stem) - stem), stem, extension);
    *path = epd_buffer_take(&text, error);
    return *path != NULL;
}

/* A module has to be named like an identifier, or it cannot be imported. */
static bool path_in_folder(char **path, const char *folder, const struct epd_asset *asset,
                           enum epd_file_format format, struct epd_error *error)
{
    const bool by_name = format == EPD_FILE_PYTHON || epd_is_standard_input(asset->path);
    return make_path(path, folder, by_name ? asset->name.text : epd_path_basename(asset->path),
                     epd_file_traits(format)->extension, error);
}

static bool name_shared_files(const struct epd_run *run, char **paths, struct epd_error *error)
{
    return epd_replace_text(&paths[EPD_ITEM_MAIN], run->output, error) &&
           (run->recipe.format != EPD_FILE_C || !epd_path_is_c_source(run->output) ||
            make_path(&paths[EPD_ITEM_HEADER], NULL, run->output, ".h", error));
}

static bool name_files(const struct epd_run *run, size_t index, struct epd_error *error)
{
    const struct epd_asset *asset = &run->assets[index];
    char **paths = run->items[index].paths;
    if (run->to_folder
            ? !path_in_folder(&paths[EPD_ITEM_MAIN], run->output, asset, run->recipe.format, error)
            : run->output && index == 0 && !name_shared_files(run, paths, error))
        return false;
    if (run->preview_to_folder)
        return path_in_folder(&paths[EPD_ITEM_PREVIEW], run->preview, asset, EPD_FILE_PNG, error);
    return !run->preview || epd_replace_text(&paths[EPD_ITEM_PREVIEW], run->preview, error);
}

/* Standard input has no name, so it takes the output's if it has that file to itself. */
static struct epd_identifier name_of(const struct epd_run *run, const char *path)
{
    if (epd_is_standard_input(path))
        path = run->count == 1 && run->output && !run->to_folder ? run->output : "";
    return run->recipe.format == EPD_FILE_PYTHON ? epd_identifier_of_module(path)
                                                 : epd_identifier_of_file(path);
}

static bool name_assets(struct epd_run *run, struct epd_error *error)
{
    const bool named = epd_file_traits(run->recipe.format)->names_assets;
    size_t streams = 0;
    for (size_t i = 0; i < run->count; i++) {
        const char *path = epd_job_input(run->job, i)->path;
        run->assets[i].path = path;
        if (named || epd_is_standard_input(path))
            run->assets[i].name = name_of(run, path);
        streams += epd_is_standard_input(path);
    }
    if (streams > 1)
        return epd_fail(error, EPD_ERROR_USAGE, "standard input holds one image; name - once");

    const bool indexed = run->count > 1 && run->output && !run->to_folder;
    if (indexed)
        run->index_name =
            epd_identifier_of_file(epd_is_standard_output(run->output) ? "images" : run->output);
    const char *given = run->reads_back ? NULL : epd_job_option(run->job, "name");
    if (given && run->count > 1 && !indexed)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "--name: the files in a folder are each named after their image");
    return !given ||
           epd_identifier_parse(given, indexed ? &run->index_name : &run->assets->name, error) ||
           epd_fail_option(error, "name");
}

static void survey_inputs(const struct epd_run *run, size_t first, size_t count,
                          struct epd_survey *survey)
{
    for (size_t i = first; i < first + count; i++) {
        const struct epd_buffer *further = &run->items[i].remarks.files;
        if (!epd_job_input(run->job, i)->frame)
            epd_survey_input(survey, run->assets[i].path);
        for (const char *path = NULL; (path = epd_remark_after(further, path));)
            epd_survey_input(survey, path);
    }
    for (size_t i = 0; i < run->job->converter->layer_count; i++)
        epd_survey_input(survey, run->job->converter->layers[i].path);
    for (size_t i = 0; i < run->panel_file_count; i++)
        epd_survey_input(survey, run->panel_files[i]);
}

bool epd_run_check_collisions(const struct epd_run *run, size_t first, size_t count,
                              struct epd_error *error)
{
    struct epd_survey survey = {0};
    for (size_t i = first; i < first + count; i++) {
        char *const *paths = run->items[i].paths;
        const char *input = epd_input_name(run->assets[i].path);
        epd_survey_output(&survey, paths[EPD_ITEM_MAIN], run->to_folder ? input : "the output");
        epd_survey_output(&survey, paths[EPD_ITEM_HEADER], "the header");
        epd_survey_output(&survey, paths[EPD_ITEM_PREVIEW], run->count > 1 ? input : "the preview");
    }
    epd_survey_output(&survey, run->depfile, "the depfile");
    survey_inputs(run, first, count, &survey);
    return epd_survey_finish(&survey, error);
}

struct epd_document epd_run_document(const struct epd_run *run, size_t first, size_t count)
{
    const char *header = run->items[first].paths[EPD_ITEM_HEADER];
    return (struct epd_document){
        .recipe = &run->recipe,
        .assets = run->assets + first,
        .asset_count = count,
        .name = count > 1 ? run->index_name : run->assets[first].name,
        .header_name = header ? epd_path_basename(header) : NULL,
    };
}

bool epd_run_name_files(struct epd_run *run, struct epd_error *error)
{
    run->assets = epd_alloc(run->count, sizeof *run->assets, error);
    run->items = epd_alloc(run->count, sizeof *run->items, error);
    if (!run->assets || !run->items || !name_assets(run, error))
        return false;
    for (size_t i = 0; i < run->count; i++)
        if (!name_files(run, i, error))
            return false;

    /* Headers in a folder are checked too: of two with one guard, the second would be skipped. */
    const struct epd_document all = epd_run_document(run, 0, run->count);
    return epd_run_check_collisions(run, 0, run->count, error) &&
           epd_document_check_names(&all, error);
}
