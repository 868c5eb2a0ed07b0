/* SPDX-License-Identifier: MIT */
#include "converters/output/variant.h"

#include <stdio.h>
#include <string.h>

#include "lib/base/value.h"

enum { HIGHEST_CODE = 15, LONGEST_ITEM = 31 };

static bool is_coded(const struct epd_variant *variant, enum epd_ink ink)
{
    return variant->coded_inks >> ink & 1;
}

static bool set_rows(struct epd_variant *variant, const char *value, struct epd_error *error)
{
    static const char *const names[] = {"down", "up"};
    size_t index;
    if (!epd_parse_choice(value, names, EPD_COUNT(names), &index, error))
        return false;
    variant->rows = index == 0 ? EPD_ROWS_DOWN : EPD_ROWS_UP;
    return true;
}

static bool add_code(struct epd_variant *variant, const char *text, size_t length,
                     struct epd_error *error)
{
    char item[LONGEST_ITEM + 1];
    snprintf(item, sizeof item, "%.*s", (int)EPD_MIN(length, LONGEST_ITEM), text);
    char *equals = strchr(item, '=');
    if (!equals || length > LONGEST_ITEM)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "'%s' is not INK=N; give a list such as black=1,red=0", item);
    *equals = '\0';
    enum epd_ink ink;
    uint32_t code;
    if (!epd_ink_parse(item, &ink, error) ||
        !epd_parse_uint(equals + 1, 0, HIGHEST_CODE, &code, error))
        return false;
    if (is_coded(variant, ink))
        return epd_fail(error, EPD_ERROR_USAGE, "%s is named twice", epd_ink_name(ink));
    variant->coded_inks |= (uint16_t)(1U << ink);
    variant->codes[ink] = (uint8_t)code;
    return true;
}

static bool set_codes(struct epd_variant *variant, const char *list, struct epd_error *error)
{
    struct epd_variant changed = {.rows = variant->rows};
    do {
        const size_t length = strcspn(list, ",");
        if (!add_code(&changed, list, length, error))
            return false;
        list += length;
    } while (*list++);
    *variant = changed;
    return true;
}

bool epd_variant_set(struct epd_variant *variant, const char *name, const char *value,
                     struct epd_error *error)
{
    if (strcmp(name, "rows") == 0)
        return set_rows(variant, value, error);
    if (strcmp(name, "codes") == 0)
        return set_codes(variant, value, error);
    return epd_fail(error, EPD_ERROR_USAGE, "'%.80s' is no option of a layout", name);
}

bool epd_variant_is_set(const struct epd_variant *variant)
{
    return variant->rows != EPD_ROWS_AS_TARGET || variant->coded_inks;
}

/* Of two planes, the second marks the third ink, or the high bit of a grey. */
static struct epd_plane_format *plane_of(struct epd_layout *layout, enum epd_ink ink)
{
    const bool first = ink == EPD_INK_BLACK || ink == EPD_INK_WHITE || ink == EPD_INK_LIGHT_GREY;
    return &layout->planes[first ? 0 : layout->plane_count - 1];
}

/* In a plane of one bit, the other inks have to follow. */
static void recode(struct epd_layout *layout, enum epd_ink ink, uint8_t code)
{
    uint8_t *codes = plane_of(layout, ink)->codes;
    const bool flipped = layout->bits_per_pixel == 1 && codes[ink] != code;
    for (size_t i = 0; flipped && i < EPD_INK_COUNT; i++)
        codes[i] ^= 1;
    codes[ink] = code;
}

static bool fail_clash(enum epd_ink ink, enum epd_ink other, struct epd_error *error)
{
    return epd_fail(error, EPD_ERROR_USAGE, "%s and %s would look the same; give each its own code",
                    epd_ink_name(other), epd_ink_name(ink));
}

static bool check_codes(struct epd_packing *packing, const struct epd_variant *variant,
                        struct epd_error *error)
{
    struct epd_layout *layout = &packing->layout;
    const uint8_t *first = layout->planes[0].codes;
    const uint8_t *last = layout->planes[layout->plane_count - 1].codes;
    for (size_t i = 0; i < packing->palette->count; i++) {
        const enum epd_ink ink = packing->palette->inks[i];
        if (is_coded(variant, ink) && plane_of(layout, ink)->codes[ink] != variant->codes[ink])
            return epd_fail(error, EPD_ERROR_USAGE,
                            "%s=%u goes against another ink of its plane; name one ink of each",
                            epd_ink_name(ink), variant->codes[ink]);
        for (const enum epd_ink *other = packing->palette->inks; *other != ink; other++)
            if (first[*other] == first[ink] && last[*other] == last[ink])
                return fail_clash(ink, *other, error);
    }
    return true;
}

static bool apply_codes(struct epd_packing *packing, const struct epd_variant *variant,
                        struct epd_error *error)
{
    const unsigned highest = (1U << packing->layout.bits_per_pixel) - 1;
    if (packing->target == EPD_TARGET_LVGL)
        return epd_fail(error, EPD_ERROR_USAGE, "an LVGL image has its own palette; leave it out");
    for (enum epd_ink ink = EPD_INK_BLACK; (size_t)ink < EPD_INK_COUNT; ink++) {
        if (!is_coded(variant, ink))
            continue;
        if (epd_palette_find(packing->palette, ink) < 0)
            return epd_fail(error, EPD_ERROR_USAGE, "the %s has no %s in this mode",
                            packing->panel->name, epd_ink_name(ink));
        if (variant->codes[ink] > highest)
            return epd_fail(error, EPD_ERROR_USAGE, "%s=%u is too large; the codes here end at %u",
                            epd_ink_name(ink), variant->codes[ink], highest);
        recode(&packing->layout, ink, variant->codes[ink]);
    }
    return check_codes(packing, variant, error);
}

bool epd_packing_vary(struct epd_packing *packing, const struct epd_variant *variant,
                      struct epd_error *error)
{
    const struct epd_layout usual = packing->layout;
    if (variant->coded_inks && !apply_codes(packing, variant, error)) {
        epd_error_prefix(error, "--codes");
        return false;
    }
    const bool reversed =
        variant->rows == (epd_packing_rows_run_down(packing) ? EPD_ROWS_UP : EPD_ROWS_DOWN);
    if (reversed)
        packing->order.entry_mode ^= SSD_ENTRY_Y_UP;
    packing->varied =
        reversed || memcmp(usual.planes, packing->layout.planes, sizeof usual.planes) != 0;
    return true;
}
