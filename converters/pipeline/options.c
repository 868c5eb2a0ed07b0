/* SPDX-License-Identifier: MIT */
/* The converter's options, from their command-line spellings. */
#include "converters/pipeline/options.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lib/base/portable.h"
#include "lib/base/value.h"

enum { MAX_JOBS = 256, MAX_WORD_BYTES = 64 };

#define MIN_GAMMA 0.1
#define MAX_TONE_FACTOR 10.0

/* May leave the converter half changed: it is given a copy. */
typedef bool setter(struct epd_converter *converter, const char *value, struct epd_error *error);

static bool set_rotate(struct epd_converter *converter, const char *value, struct epd_error *error)
{
    static const char *const names[] = {"0", "90", "180", "270", "auto", "-90", "-180", "-270"};
    static const enum epd_rotate turns[] = {EPD_ROTATE_0,   EPD_ROTATE_90,   EPD_ROTATE_180,
                                            EPD_ROTATE_270, EPD_ROTATE_AUTO, EPD_ROTATE_270,
                                            EPD_ROTATE_180, EPD_ROTATE_90};
    size_t index;
    if (!epd_parse_choice(value, names, EPD_COUNT(names), &index, error))
        return false;
    converter->framing.rotate = turns[index];
    return true;
}

static bool set_flip(struct epd_converter *converter, const char *value, struct epd_error *error)
{
    static const char *const names[] = {"horizontal", "vertical", "none", "h", "v"};
    static const enum epd_flip flips[] = {EPD_FLIP_HORIZONTAL, EPD_FLIP_VERTICAL, EPD_FLIP_NONE,
                                          EPD_FLIP_HORIZONTAL, EPD_FLIP_VERTICAL};
    size_t index;
    if (!epd_parse_choice(value, names, EPD_COUNT(names), &index, error))
        return false;
    converter->framing.flip = flips[index];
    return true;
}

static bool set_fit(struct epd_converter *converter, const char *value, struct epd_error *error)
{
    static const char *const names[] = {
        [EPD_FIT_CONTAIN] = "contain",
        [EPD_FIT_COVER] = "cover",
        [EPD_FIT_STRETCH] = "stretch",
        [EPD_FIT_NONE] = "none",
    };
    size_t index;
    if (!epd_parse_choice(value, names, EPD_COUNT(names), &index, error))
        return false;
    converter->framing.fit = (enum epd_fit)index;
    return true;
}

static bool set_align(struct epd_converter *converter, const char *value, struct epd_error *error)
{
    static const char *const names[] = {"centre",      "center",      "top",      "bottom",
                                        "left",        "right",       "top-left", "top-right",
                                        "bottom-left", "bottom-right"};
    static const char *const sides[EPD_SIDE_COUNT] = {"top", "right", "bottom", "left"};
    size_t index;
    if (!epd_parse_choice(value, names, EPD_COUNT(names), &index, error))
        return false;
    for (size_t side = 0; side < EPD_SIDE_COUNT; side++)
        converter->framing.edges[side].aligned = strstr(names[index], sides[side]) != NULL;
    return true;
}

/*
 * Reads whole numbers up to `max`, with one of `separators` after another between them. Returns how
 * many, or 0 if the text holds anything else.
 */
static size_t scan_numbers(const char *text, const char *separators, uint32_t max,
                           uint32_t *numbers)
{
    for (size_t count = 0; isdigit((unsigned char)*text); text++) {
        char *end;
        const unsigned long number = strtoul(text, &end, 10);
        if (number > max)
            break;
        numbers[count++] = (uint32_t)number;
        text = end;
        if (*text == '\0')
            return count;
        if (tolower((unsigned char)*text) != separators[count - 1])
            break;
    }
    return 0;
}

static bool set_margin(struct epd_converter *converter, const char *value, struct epd_error *error)
{
    uint32_t margins[EPD_SIDE_COUNT];
    const size_t count = scan_numbers(value, ",,,", EPD_MAX_FRAME_SIDE, margins);
    if (count != 1 && count != EPD_SIDE_COUNT)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "'%.80s' is not a margin; write one number of pixels, or four as "
                        "TOP,RIGHT,BOTTOM,LEFT, each from 0 to %d",
                        value, EPD_MAX_FRAME_SIDE);
    for (size_t side = 0; side < EPD_SIDE_COUNT; side++)
        converter->framing.edges[side].margin = margins[side % count];
    return true;
}

static bool set_crop(struct epd_converter *converter, const char *value, struct epd_error *error)
{
    enum { WIDTH, HEIGHT, X, Y, PARTS };
    uint32_t parts[PARTS] = {0};
    const size_t count = scan_numbers(value, "x++", EPD_MAX_IMAGE_SIDE, parts);
    if ((count != X && count != PARTS) || parts[WIDTH] == 0 || parts[HEIGHT] == 0)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "'%.80s' is not a part of a picture; write WIDTHxHEIGHT+LEFT+TOP in its "
                        "pixels, like 400x300+20+0",
                        value);
    converter->framing.crop = (struct epd_rect){parts[X], parts[Y], parts[WIDTH], parts[HEIGHT]};
    return true;
}

static bool set_invert(struct epd_converter *converter, const char *value, struct epd_error *error)
{
    return epd_parse_yes_no(value, &converter->invert, error);
}

static bool set_background(struct epd_converter *converter, const char *value,
                           struct epd_error *error)
{
    converter->has_background = true;
    return epd_rgb_parse(value, &converter->background, error);
}

static bool add_layer(struct epd_converter *converter, enum epd_ink ink, const char *path,
                      struct epd_error *error)
{
    if (converter->layer_count == EPD_MAX_LAYERS)
        return epd_fail(error, EPD_ERROR_USAGE, "there can be at most %d layers", EPD_MAX_LAYERS);
    char *copy = epd_strdup(path, error);
    if (copy)
        converter->layers[converter->layer_count++] = (struct epd_layer){ink, copy};
    return copy != NULL;
}

static bool set_layer(struct epd_converter *converter, const char *value, struct epd_error *error)
{
    char name[MAX_WORD_BYTES] = "";
    const size_t length = strcspn(value, "=");
    if (length >= sizeof name || value[length] == '\0' || value[length + 1] == '\0')
        return epd_fail(error, EPD_ERROR_USAGE,
                        "'%.80s' is not INK=FILE; write it like red=red.bmp", value);
    const char *path = value + length + 1;
    if (strcmp(path, "-") == 0)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "a layer is read again for each picture, so it cannot be standard input; "
                        "name a file");
    memcpy(name, value, length);
    enum epd_ink ink;
    return epd_ink_parse(name, &ink, error) && add_layer(converter, ink, path, error);
}

static bool set_dither(struct epd_converter *converter, const char *value, struct epd_error *error)
{
    static const char *const names[] = {
        [EPD_DITHER_AUTO] = "auto",
        [EPD_DITHER_NONE] = "none",
        [EPD_DITHER_FLOYD_STEINBERG] = "floyd-steinberg",
        [EPD_DITHER_ATKINSON] = "atkinson",
        [EPD_DITHER_STUCKI] = "stucki",
        [EPD_DITHER_JARVIS] = "jarvis",
        [EPD_DITHER_SIERRA] = "sierra",
        [EPD_DITHER_BURKES] = "burkes",
        [EPD_DITHER_BAYER] = "bayer",
        [EPD_DITHER_BLUE_NOISE] = "blue-noise",
        [EPD_DITHER_BEST] = "best",
    };
    size_t index;
    if (!epd_parse_choice(value, names, EPD_COUNT(names), &index, error))
        return false;
    converter->halftone.dither = (enum epd_dither)index;
    return true;
}

static bool parse_forced_colour(const char *text, size_t length, struct epd_forced_colour *forced,
                                struct epd_error *error)
{
    char entry[MAX_WORD_BYTES] = "";
    memcpy(entry, text, EPD_MIN(length, sizeof entry - 1));
    char *equals = strchr(entry, '=');
    if (!equals || length >= sizeof entry)
        return epd_fail(error, EPD_ERROR_USAGE, "'%s' is not COLOUR=INK; write it like ff8800=red",
                        entry);
    *equals = '\0';
    return epd_rgb_parse(entry, &forced->colour, error) &&
           epd_ink_parse(equals + 1, &forced->ink, error);
}

/* A colour that is named again takes the later ink. */
static bool force_colour(struct epd_halftone_options *options, struct epd_forced_colour forced,
                         struct epd_error *error)
{
    size_t place = 0;
    while (place < options->forced_count &&
           memcmp(&options->forced[place].colour, &forced.colour, sizeof forced.colour) != 0)
        place++;
    if (place == EPD_MAX_FORCED_COLOURS)
        return epd_fail(error, EPD_ERROR_USAGE, "at most %d colours can be mapped",
                        EPD_MAX_FORCED_COLOURS);
    options->forced[place] = forced;
    options->forced_count = EPD_MAX(options->forced_count, place + 1);
    return true;
}

static bool set_map(struct epd_converter *converter, const char *value, struct epd_error *error)
{
    for (;;) {
        const size_t length = strcspn(value, ",");
        struct epd_forced_colour forced;
        if (!parse_forced_colour(value, length, &forced, error) ||
            !force_colour(&converter->halftone, forced, error))
            return false;
        if (value[length] == '\0')
            return true;
        value += length + 1;
    }
}

static bool set_gamma(struct epd_converter *converter, const char *value, struct epd_error *error)
{
    return epd_parse_real(value, MIN_GAMMA, MAX_TONE_FACTOR, &converter->halftone.gamma, error);
}

static bool set_brightness(struct epd_converter *converter, const char *value,
                           struct epd_error *error)
{
    return epd_parse_real(value, 0, MAX_TONE_FACTOR, &converter->halftone.brightness, error);
}

static bool set_contrast(struct epd_converter *converter, const char *value,
                         struct epd_error *error)
{
    return epd_parse_real(value, 0, MAX_TONE_FACTOR, &converter->halftone.contrast, error);
}

static bool set_saturation(struct epd_converter *converter, const char *value,
                           struct epd_error *error)
{
    return epd_parse_real(value, 0, MAX_TONE_FACTOR, &converter->halftone.saturation, error);
}

static bool set_size(struct epd_converter *converter, const char *value, struct epd_error *error)
{
    converter->sizing = strcasecmp(value, "source") == 0 ? EPD_SIZE_SOURCE : EPD_SIZE_GIVEN;
    if (converter->sizing == EPD_SIZE_SOURCE ||
        epd_parse_size(value, EPD_MAX_FRAME_SIDE, &converter->width, &converter->height, error))
        return true;
    epd_error_append(error, ", or the word source");
    return false;
}

static bool set_jobs(struct epd_converter *converter, const char *value, struct epd_error *error)
{
    return epd_parse_uint(value, 1, MAX_JOBS, &converter->jobs, error);
}

static const struct {
    const char *name;
    setter *set;
} options[] = {
    {"rotate", set_rotate},     {"flip", set_flip},
    {"fit", set_fit},           {"background", set_background},
    {"dither", set_dither},     {"map", set_map},
    {"gamma", set_gamma},       {"brightness", set_brightness},
    {"contrast", set_contrast}, {"saturation", set_saturation},
    {"size", set_size},         {"jobs", set_jobs},
    {"invert", set_invert},     {"crop", set_crop},
    {"align", set_align},       {"margin", set_margin},
    {"layer", set_layer},
};

bool epd_converter_set(struct epd_converter *converter, const char *option, const char *value,
                       struct epd_error *error)
{
    const char *names[EPD_COUNT(options)];
    for (size_t i = 0; i < EPD_COUNT(options); i++)
        names[i] = options[i].name;
    size_t index;
    struct epd_converter changed = *converter;
    if (!epd_parse_choice(option, names, EPD_COUNT(names), &index, error) ||
        !options[index].set(&changed, value, error))
        return false;
    *converter = changed;
    return true;
}

struct epd_converter *epd_converter_new(struct epd_error *error)
{
    struct epd_converter *converter = epd_alloc(1, sizeof *converter, error);
    if (!converter)
        return NULL;
    *converter = (struct epd_converter){
        .framing = {.flip = EPD_FLIP_NONE, .rotate = EPD_ROTATE_AUTO, .fit = EPD_FIT_CONTAIN},
        .sizing = EPD_SIZE_SCREEN,
        .jobs = EPD_MIN(epd_processor_count(), MAX_JOBS),
        .halftone = {EPD_DITHER_AUTO, .gamma = 1, .brightness = 1, .contrast = 1, .saturation = 1},
    };
    return converter;
}

struct epd_converter *epd_converter_copy(const struct epd_converter *converter,
                                         struct epd_error *error)
{
    struct epd_converter *copy = epd_alloc(1, sizeof *copy, error);
    if (!copy)
        return NULL;
    *copy = *converter;
    copy->layer_count = 0;
    for (size_t i = 0; i < converter->layer_count; i++) {
        if (!add_layer(copy, converter->layers[i].ink, converter->layers[i].path, error)) {
            epd_converter_free(copy);
            return NULL;
        }
    }
    return copy;
}

void epd_converter_free(struct epd_converter *converter)
{
    for (size_t i = 0; converter && i < converter->layer_count; i++)
        free(converter->layers[i].path);
    free(converter);
}

struct epd_framing epd_converter_framing(const struct epd_converter *converter,
                                         struct epd_size screen)
{
    struct epd_framing framing = converter->framing;
    if (converter->sizing == EPD_SIZE_SCREEN)
        framing.frame = screen;
    else if (framing.rotate == EPD_ROTATE_AUTO)
        framing.rotate = EPD_ROTATE_0;
    if (converter->sizing == EPD_SIZE_GIVEN)
        framing.frame = (struct epd_size){converter->width, converter->height};
    return framing;
}

struct epd_rgb epd_converter_background(const struct epd_converter *converter)
{
    if (converter->has_background)
        return converter->background;
    return epd_ink_nominal(converter->invert ? EPD_INK_BLACK : EPD_INK_WHITE);
}
