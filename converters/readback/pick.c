/* SPDX-License-Identifier: MIT */
#include "converters/readback/pick.h"

#include <string.h>

#include "converters/output/packbits.h"
#include "converters/player/epd_player.h"

enum { MOST_NAMES_SHOWN = 8 };

/* The length of what is left of the first `length` characters without `ending`. */
static size_t without(const char *name, size_t length, const char *ending)
{
    const size_t cut = strlen(ending);
    return length > cut && strncmp(name + length - cut, ending, cut) == 0 ? length - cut : length;
}

static bool has_ending(const struct epd_listed_array *array, const char *ending)
{
    const size_t length = strlen(array->name.text);
    return without(array->name.text, length, ending) < length;
}

bool epd_array_looks_compressed(const struct epd_listed_array *array)
{
    return has_ending(array, EPD_PACKBITS_SUFFIX);
}

/* Which plane the name ends in, or -1; `length` is cut down to the picture's own name. */
static int plane_of(const struct epd_listed_array *array, const struct epd_layout *layout,
                    size_t *length)
{
    const char *name = array->name.text;
    *length = without(name, strlen(name), EPD_PACKBITS_SUFFIX);
    for (int plane = 0; layout->plane_count > 1 && plane < layout->plane_count; plane++) {
        const size_t rest = without(name, *length, layout->planes[plane].name);
        if (rest < *length && name[rest - 1] == '_') {
            *length = rest - 1;
            return plane;
        }
    }
    *length = without(name, without(name, *length, "_map"), "_bits");
    return -1;
}

static bool is_named(const struct epd_listed_array *array, const struct epd_layout *layout,
                     const char *name)
{
    size_t length;
    plane_of(array, layout, &length);
    return strcmp(array->name.text, name) == 0 ||
           (strlen(name) == length && strncmp(array->name.text, name, length) == 0);
}

/* The player's script is no picture. It comes after them, where a picture may have any name. */
static size_t count_without_script(const struct epd_listing *listing)
{
    const size_t count = epd_listing_count(listing);
    const struct epd_listed_array *last = count > 1 ? epd_listing_array(listing, count - 1) : NULL;
    return count - (last && has_ending(last, "_script") && last->size > 0 &&
                    listing->bytes.data[last->offset] == EPD_BYTECODE_VERSION);
}

static bool fail_choice(const struct epd_listing *listing, const char *name, size_t matches,
                        struct epd_error *error)
{
    const size_t count = count_without_script(listing);
    if (count == 0)
        return epd_fail(error, EPD_ERROR_DATA,
                        "no array of bytes found; if it only declares one, give the file that "
                        "defines it");
    if (matches == 0)
        epd_error_set(error, EPD_ERROR_USAGE, "no array is named '%.80s'", name);
    else
        epd_error_set(error, EPD_ERROR_USAGE, "%zu arrays are too many for one picture", matches);
    epd_error_append(error, "; choose with --name from");
    for (size_t i = 0; i < EPD_MIN(count, MOST_NAMES_SHOWN); i++)
        epd_error_append(error, "%s %s", i ? "," : "", epd_listing_array(listing, i)->name.text);
    if (count > MOST_NAMES_SHOWN)
        epd_error_append(error, " and %zu more", count - MOST_NAMES_SHOWN);
    return false;
}

/* Planes are taken in the order of the file, unless their names say otherwise. */
static void order_planes(struct epd_listed_picture *picture, const struct epd_layout *layout)
{
    size_t length;
    const struct epd_listed_array *first = picture->arrays[0];
    if (picture->count == EPD_MAX_PLANES && plane_of(first, layout, &length) == 1 &&
        plane_of(picture->arrays[1], layout, &length) != 1) {
        picture->arrays[0] = picture->arrays[1];
        picture->arrays[1] = first;
    }
}

bool epd_listing_pick(const struct epd_listing *listing, const struct epd_layout *layout,
                      const char *name, struct epd_listed_picture *picture, struct epd_error *error)
{
    *picture = (struct epd_listed_picture){0};
    const size_t count = name ? epd_listing_count(listing) : count_without_script(listing);
    size_t matches = 0;
    for (size_t i = 0; i < count; i++) {
        const struct epd_listed_array *array = epd_listing_array(listing, i);
        if ((!name || is_named(array, layout, name)) && matches++ < layout->plane_count)
            picture->arrays[picture->count++] = array;
    }
    if (matches == 0 || matches > picture->count)
        return fail_choice(listing, name, matches, error);
    order_planes(picture, layout);
    for (size_t i = 0; i < picture->count; i++)
        if (picture->arrays[i]->fault_line)
            return epd_fail(error, EPD_ERROR_DATA,
                            "line %u: '%s' is not a byte; only numbers from 0 to 255 can be read",
                            picture->arrays[i]->fault_line, picture->arrays[i]->fault);
    return true;
}
