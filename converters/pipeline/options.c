/* SPDX-License-Identifier: MIT */
/* The converter's options, from their command-line spellings. */
#include "converters/pipeline/convert.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "lib/base/value.h"

enum { MAX_JOBS = 256, MAX_MAP_ENTRY_BYTES = 64 };

#define MIN_GAMMA 0.1
#define MAX_TONE_FACTOR 10.0

/* May leave the converter half changed: it is given a copy. */
typedef bool setter(struct epd_converter *converter, const char *value, struct epd_error *error);

static bool set_rotate(struct epd_converter *converter, const char *value, struct epd_error *error)
{
    static const char *const names[] = {
        [EPD_ROTATE_0] = "0",     [EPD_ROTATE_90] = "90",     [EPD_ROTATE_180] = "180",
        [EPD_ROTATE_270] = "270", [EPD_ROTATE_AUTO] = "auto",
    };
    size_t index;
    if (!epd_parse_choice(value, names, EPD_COUNT(names), &index, error))
        return false;
    converter->rotate = (enum epd_rotate)index;
    return true;
}

static bool set_flip(struct epd_converter *converter, const char *value, struct epd_error *error)
{
    static const char *const names[] = {
        [EPD_FLIP_NONE] = "none",
        [EPD_FLIP_HORIZONTAL] = "h",
        [EPD_FLIP_VERTICAL] = "v",
    };
    size_t index;
    if (!epd_parse_choice(value, names, EPD_COUNT(names), &index, error))
        return false;
    converter->flip = (enum epd_flip)index;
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
    converter->fit = (enum epd_fit)index;
    return true;
}

static bool set_background(struct epd_converter *converter, const char *value,
                           struct epd_error *error)
{
    return epd_rgb_parse(value, &converter->background, error);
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
    char entry[MAX_MAP_ENTRY_BYTES] = "";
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

static uint32_t processors_available(void)
{
    cpu_set_t allowed;
    const long count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : sysconf(_SC_NPROCESSORS_ONLN);
    return (uint32_t)EPD_MIN(EPD_MAX(count, 1), MAX_JOBS);
}

struct epd_converter *epd_converter_new(struct epd_error *error)
{
    struct epd_converter *converter = epd_alloc(1, sizeof *converter, error);
    if (!converter)
        return NULL;
    *converter = (struct epd_converter){
        .rotate = EPD_ROTATE_AUTO,
        .flip = EPD_FLIP_NONE,
        .fit = EPD_FIT_CONTAIN,
        .background = epd_ink_nominal(EPD_INK_WHITE),
        .sizing = EPD_SIZE_SCREEN,
        .jobs = processors_available(),
        .halftone = {EPD_DITHER_AUTO, .gamma = 1, .brightness = 1, .contrast = 1, .saturation = 1},
    };
    return converter;
}

void epd_converter_free(struct epd_converter *converter)
{
    free(converter);
}
