/* SPDX-License-Identifier: MIT */
#include "converters/output/names.h"

#include <stdlib.h>
#include <string.h>

#include "converters/output/arrays.h"
#include "lib/base/path.h"

#define INDEX_OWNER "the index"

struct symbol {
    const char *spelling; /* set once all are added, and the buffer stays where it is */
    const char *owner;
};

struct symbols {
    struct epd_buffer spellings; /* each with its NUL */
    struct epd_buffer list;      /* struct symbol */
};

static void add(struct symbols *symbols, const char *pattern, const struct epd_identifier *name,
                const char *owner)
{
    const struct symbol symbol = {NULL, owner};
    epd_identifier_expand(pattern, name, &symbols->spellings);
    epd_buffer_append_byte(&symbols->spellings, '\0');
    epd_buffer_append(&symbols->list, &symbol, sizeof symbol);
}

static void add_assets(struct symbols *symbols, const struct epd_document *document)
{
    const struct epd_arrays arrays = epd_arrays_named(document->recipe);
    for (size_t i = 0; i < document->asset_count; i++) {
        const struct epd_asset *asset = &document->assets[i];
        const char *owner = epd_input_name(asset->path);
        add(symbols, "^_WIDTH", &asset->name, owner);
        add(symbols, "^_HEIGHT", &asset->name, owner);
        for (size_t plane = 0; plane < arrays.count; plane++)
            add(symbols, arrays.at[plane].pattern, &asset->name, owner);
        if (document->recipe->packing.target == EPD_TARGET_LVGL)
            add(symbols, "@", &asset->name, owner);
        if (document->recipe->format == EPD_FILE_PYTHON && arrays.count == 1)
            add(symbols, "@_framebuffer", &asset->name, owner);
    }
}

static void add_index(struct symbols *symbols, const struct epd_document *document)
{
    add(symbols, "@", &document->name, INDEX_OWNER);
    if (document->recipe->format != EPD_FILE_C)
        return;
    add(symbols, "^_COUNT", &document->name, INDEX_OWNER);
    if (document->recipe->bytecode)
        add(symbols, "@_script", &document->name, INDEX_OWNER);
    struct epd_buffer pattern = {0};
    epd_identifier_expand("^_", &document->name, &pattern);
    epd_buffer_append_byte(&pattern, '^');
    for (size_t i = 0; i < document->asset_count; i++)
        add(symbols, epd_buffer_text(&pattern), &document->assets[i].name, INDEX_OWNER);
    symbols->list.failed = symbols->list.failed || pattern.failed;
    epd_buffer_release(&pattern);
}

static int compare(const void *left, const void *right)
{
    const char *a = ((const struct symbol *)left)->spelling;
    const char *b = ((const struct symbol *)right)->spelling;
    const int order = strcmp(a, b);
    return order ? order : (a > b) - (a < b);
}

static bool check_distinct(struct symbols *symbols, struct epd_error *error)
{
    if (!epd_buffer_check(&symbols->spellings, error) || !epd_buffer_check(&symbols->list, error))
        return false;
    struct symbol *list = (struct symbol *)symbols->list.data;
    const size_t count = symbols->list.size / sizeof *list;
    const char *spelling = epd_buffer_text(&symbols->spellings);
    for (size_t i = 0; i < count; i++, spelling += strlen(spelling) + 1)
        list[i].spelling = spelling;
    if (count > 1)
        qsort(list, count, sizeof *list, compare);
    for (size_t i = 1; i < count; i++)
        if (strcmp(list[i - 1].spelling, list[i].spelling) == 0)
            return epd_fail(error, EPD_ERROR_USAGE, "%s and %s would both define %s; rename %s",
                            list[i - 1].owner, list[i].owner, list[i].spelling,
                            strcmp(list[i].owner, INDEX_OWNER) == 0
                                ? "the image, or give the index another --name"
                                : "one of them");
    return true;
}

bool epd_check_source_names(const struct epd_document *document, struct epd_error *error)
{
    struct symbols symbols = {0};
    add_assets(&symbols, document);
    if (document->asset_count > 1 && document->name.text[0])
        add_index(&symbols, document);
    const bool distinct = check_distinct(&symbols, error);
    epd_buffer_release(&symbols.spellings);
    epd_buffer_release(&symbols.list);
    return distinct;
}
