/* SPDX-License-Identifier: MIT */
#include "converters/readback/fit.h"

#include "converters/decode/remarks.h"
#include "converters/readback/image2lcd.h"

static size_t row_bytes(const struct epd_fitting *fitting, const struct epd_clue *clue)
{
    if (fitting->indexed)
        return epd_indexed_row_bytes(fitting->indexed, clue->width);
    if (clue->bits_per_pixel == EPD_IMAGE2LCD_COLOUR_BITS)
        return clue->width;
    return epd_packing_row_bytes(fitting->packing, clue->width, clue->height);
}

static size_t bytes_taken(const struct epd_fitting *fitting, const struct epd_clue *clue)
{
    const bool planes = !fitting->indexed && clue->bits_per_pixel != EPD_IMAGE2LCD_COLOUR_BITS;
    return row_bytes(fitting, clue) * clue->height *
           (planes ? fitting->packing->layout.plane_count : 1);
}

static bool has_other_depth(const struct epd_fitting *fitting, const struct epd_clue *clue)
{
    return clue->bits_per_pixel && clue->bits_per_pixel != EPD_IMAGE2LCD_COLOUR_BITS &&
           clue->bits_per_pixel != fitting->packing->layout.bits_per_pixel;
}

static bool fits(const struct epd_fitting *fitting, const struct epd_clue *clue)
{
    return clue->width && !has_other_depth(fitting, clue) &&
           bytes_taken(fitting, clue) == fitting->size;
}

static const struct epd_clue *given_size(const struct epd_fitting *fitting)
{
    const struct epd_clue *given = &fitting->clues.of[EPD_CLUE_GIVEN];
    return given->width ? given : NULL;
}

const struct epd_clue *epd_fit(const struct epd_fitting *fitting)
{
    for (size_t kind = 0; kind < (given_size(fitting) ? 1 : EPD_CLUE_KINDS); kind++)
        if (fits(fitting, &fitting->clues.of[kind]))
            return &fitting->clues.of[kind];
    return NULL;
}

static bool is_trusted(const struct epd_fitting *fitting, const struct epd_clue *clue)
{
    return clue < &fitting->clues.of[EPD_CLUE_COMMENT];
}

void epd_fit_note_doubts(const struct epd_fitting *fitting, const char *file_name,
                         struct epd_buffer *notes)
{
    const struct epd_clue *chosen = epd_fit(fitting);
    for (size_t kind = 0; kind < EPD_CLUE_KINDS; kind++) {
        const struct epd_clue *clue = &fitting->clues.of[kind];
        if (clue->width && clue < chosen && is_trusted(fitting, clue))
            epd_remark(notes, "%s: read as %ux%u, from %s, since it does not fit the %ux%u of %s",
                       file_name, chosen->width, chosen->height, chosen->place, clue->width,
                       clue->height, clue->place);
        else if (!is_trusted(fitting, chosen) && fits(fitting, clue) &&
                 clue->height != chosen->height)
            epd_remark(notes, "%s: read as %ux%u, from %s; for the size of %s, give --size %ux%u",
                       file_name, chosen->width, chosen->height, chosen->place, clue->place,
                       clue->width, clue->height);
    }
}

/* Appends a remedy, if the clue comes near enough to suggest one. */
static bool suggest(const struct epd_fitting *fitting, const struct epd_clue *clue,
                    struct epd_error *error)
{
    const struct epd_clue sideways = {.width = clue->height, .height = clue->width};
    if (!clue->width)
        return false;
    if (has_other_depth(fitting, clue))
        epd_error_append(error, "; %s has %u bit%s a pixel: choose a panel or --mode that has too",
                         clue->place, clue->bits_per_pixel, clue->bits_per_pixel > 1 ? "s" : "");
    else if (fits(fitting, &sideways))
        epd_error_append(error, "; it may lie on its side: try --size %ux%u", sideways.width,
                         sideways.height);
    else if (fitting->size == row_bytes(fitting, clue) * clue->height)
        epd_error_append(
            error,
            "; at %ux%u that is one plane of two: give both, or name a black and white "
            "panel and its --size",
            clue->width, clue->height);
    else
        return false;
    return true;
}

void epd_fit_explain(const struct epd_fitting *fitting, struct epd_error *error)
{
    const struct epd_packing *packing = fitting->packing;
    const struct epd_clue *clues = fitting->clues.of, *given = given_size(fitting);
    const struct epd_clue *usual = given ? given : &clues[EPD_CLUE_PANEL];
    epd_error_set(error, EPD_ERROR_DATA, "%zu bytes, but %ux%u for the %s and target %s takes %zu",
                  fitting->size, usual->width, usual->height, packing->panel->name,
                  epd_target_name(packing->target), bytes_taken(fitting, usual));
    const struct epd_clue *best = clues;
    while (!best->width)
        best++;
    if (best != usual && !has_other_depth(fitting, best))
        epd_error_append(error, ", and the %ux%u of %s takes %zu", best->width, best->height,
                         best->place, bytes_taken(fitting, best));
    for (size_t kind = 0; kind < (given ? 1 : EPD_CLUE_KINDS); kind++)
        if (suggest(fitting, &clues[kind], error))
            return;
    epd_error_append(error, "; check the panel and --target, or give its --size");
}
