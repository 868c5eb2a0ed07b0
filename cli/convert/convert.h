/* SPDX-License-Identifier: MIT */
/* One run of epd-convert, shared between its parts. */
#ifndef CLI_CONVERT_H
#define CLI_CONVERT_H

#include "cli/common.h"
#include "converters/output/depfile.h"
#include "converters/output/output.h"
#include "converters/pipeline/convert.h"
#include "converters/readback/readback.h"

enum convert_file { CONVERT_MAIN, CONVERT_HEADER, CONVERT_PREVIEW, CONVERT_FILE_COUNT };

/* One image, and the files that are its own. */
struct convert_item {
    char *paths[CONVERT_FILE_COUNT]; /* NULL for each that it does not have */
    enum epd_rotate turned;
    bool failed;
    struct epd_error *error; /* NULL if there was not even memory for that */
};

struct convert {
    const struct cli_arguments *arguments;
    const char *output, *preview, *depfile; /* as given */
    bool to_folder, preview_to_folder, keep_unchanged;
    bool reads_back; /* the inputs are arrays, not images */

    struct epd_panel *panel;
    struct epd_converter *converter;
    struct epd_pipeline *pipeline;
    struct epd_recipe recipe;
    struct epd_buffer options_text, bytecode;

    /* Without a folder, the first item has the main file and the header for all. */
    size_t count;
    struct epd_asset *assets;
    struct convert_item *items;
    struct epd_identifier index_name;

    const char *panel_files[EPD_MAX_PANEL_FILES];
    size_t panel_file_count;
};

extern const struct cli_program convert_program;

/* ---- request.c: the options, checked against each other ---- */

bool convert_read_request(struct convert *convert, struct epd_error *error);

/* ---- record.c ---- */

/* For a header's comment: the options that shape the bytes, without any machine's folders. */
bool convert_record_options(struct convert *convert, struct epd_error *error);

/* ---- plan.c: the name of every asset and output ---- */

bool convert_plan(struct convert *convert, struct epd_error *error);

/* The output that holds `count` images from `first` on. */
struct epd_document convert_document(const struct convert *convert, size_t first, size_t count);

/* Fails if two outputs are one file, or an output is an input. */
bool convert_check_collisions(const struct convert *convert, struct epd_error *error);

/* ---- way_back.c ---- */

/* Tells arrays from images. Fails on options that an array cannot follow. */
bool convert_sort_inputs(struct convert *convert, struct epd_error *error);

/* For the caller to free. */
struct epd_frame *convert_read_back(const struct convert *convert, const char *path,
                                    struct epd_error *error);

/* ---- batch.c ---- */

bool convert_run(struct convert *convert, struct epd_error *error);

/* ---- delivery.c ---- */

bool convert_make_folder(const char *path, struct epd_error *error);

/* Replaces the files of `count` items, and the depfile if asked: all of them, or none. */
bool convert_deliver(const struct convert *convert, size_t first, size_t count, bool with_depfile,
                     struct epd_error *error);

#endif
