/* SPDX-License-Identifier: MIT */
#include "backends/sim/uc81xx_display.h"

#include <string.h>

#include "backends/sim/glass.h"
#include "backends/sim/uc81xx_ram.h"

enum panel_setting_bit {
    SETTING_HOST_LUT = 0x20,    /* UC81xx */
    SETTING_BLACK_WHITE = 0x10, /* UC81xx; else black, white and red */
    SETTING_GATES_UP = 0x08,
    SETTING_SOURCES_RIGHT = 0x04,
};

enum {
    POLARITY_WHITE_IS_1 = 0x1, /* DDX[0]; on the colour chips, codes not complemented */
    POLARITY_RED_IS_0 = 0x2,   /* DDX[1]; in black and white, no old picture is needed */
    FRAME_US = 10000,
    NONE = SIM_NO_INK,
};

/* The commands that load each table, by what the table is for. */
enum table {
    NO_TABLE,
    WHITE_TO_WHITE = 0x21,
    BLACK_TO_WHITE = 0x22,
    WHITE_TO_BLACK = 0x23,
    BLACK_TO_BLACK = 0x24,

    TO_RED = 0x22,
    TO_WHITE = 0x23,
    TO_BLACK = 0x24,

    /* IL0376F */
    GREY_WHITE = 0x21,
    GREY_BLACK = 0x22,
    GREY_1 = 0x23,
    GREY_2 = 0x24,
    RED_PASS_0 = 0x26,
    RED_PASS_1 = 0x27,
};

/* What the controller makes of a class of pixel. */
struct choice {
    enum table table;
    unsigned ink;   /* that the class stands for */
    bool unchanged; /* the old picture has the same ink */
};

static enum epd_mode_id otp_waveform(const struct sim_chip *chip)
{
    return epd_sim_otp_waveform(chip->panel,
                                chip->uc.temperature_forced ? chip->uc.temperature : SIM_MEASURED);
}

static size_t ink_count(const struct sim_chip *chip)
{
    return chip->panel->modes[EPD_MODE_FULL].palette.count;
}

/* On a film with fewer inks than codes, the drivers' codes are the only ones that are known. */
static unsigned colour_ink(const struct sim_chip *chip, size_t code)
{
    enum { K = EPD_INK_BLACK, W = EPD_INK_WHITE, Y = EPD_INK_YELLOW, R = EPD_INK_RED };
    static const uint8_t spectra[8] = {K, W, Y, R, NONE, EPD_INK_BLUE, EPD_INK_GREEN, NONE};
    static const uint8_t acep[8] = {K, W, EPD_INK_GREEN, EPD_INK_BLUE, R, Y, EPD_INK_ORANGE, NONE};
    const size_t inks = ink_count(chip);
    const size_t flip = chip->uc.polarity & POLARITY_WHITE_IS_1 ? 0 : 3;
    if (code >= 8)
        return NONE;
    if (inks > 4)
        return (inks == 7 ? acep : spectra)[code];
    code ^= flip;
    if (chip->controller->bits_per_pixel == 2) /* with two inks, the high bit is the old picture */
        return spectra[inks == 2 ? code % 2 : code];
    if (code == 4)
        return epd_sim_third_ink(chip->panel);
    return code == 0 ? K : code == 3 ? W : NONE;
}

static void predict_colour(const struct sim_chip *chip, struct sim_effect *effect)
{
    for (size_t code = 0; code < 1U << chip->controller->bits_per_pixel; code++)
        epd_sim_paint(effect, code, colour_ink(chip, code));
    effect->duration_us = chip->panel->modes[otp_waveform(chip)].typical_us;
}

static bool is_black_and_white(const struct sim_chip *chip)
{
    return chip->controller->two_tables || (chip->uc.panel_setting & SETTING_BLACK_WHITE);
}

/* In black and white the first RAM is the old picture; with red, the second RAM is the red. */
static struct choice choose(const struct sim_chip *chip, size_t pixel_class)
{
    const bool white_bit = chip->uc.polarity & POLARITY_WHITE_IS_1;
    const bool ddx_1 = chip->uc.polarity & POLARITY_RED_IS_0;
    const bool first = pixel_class % 2, second = pixel_class / 2;
    if (!is_black_and_white(chip) && second != ddx_1)
        return (struct choice){.table = TO_RED, .ink = epd_sim_third_ink(chip->panel)};

    const bool white = (is_black_and_white(chip) ? second : first) == white_bit;
    struct choice choice = {.table = white ? TO_WHITE : TO_BLACK,
                            .ink = white ? EPD_INK_WHITE : EPD_INK_BLACK};
    if (chip->controller->two_tables) { /* here DDX[1] turns the comparison on, not off */
        choice.unchanged = ddx_1 && first == second;
        choice.table = choice.unchanged ? NO_TABLE : choice.table;
    } else if (is_black_and_white(chip)) {
        choice.unchanged = !ddx_1 && first == second;
        choice.table = choice.unchanged ? (white ? WHITE_TO_WHITE : BLACK_TO_BLACK)
                                        : (white ? BLACK_TO_WHITE : WHITE_TO_BLACK);

        /* Under DDX=00 a driver may put the new picture in the first RAM, with 1 for white. */
        if (choice.unchanged && !white_bit && chip->last_written_ram == 0)
            choice.ink = first ? EPD_INK_WHITE : EPD_INK_BLACK;
    }
    return choice;
}

/* No datasheet shows an OTP waveform, so this is what drivers rely on it to do. */
static void predict_otp(const struct sim_chip *chip, struct sim_effect *effect)
{
    const enum epd_mode_id mode = otp_waveform(chip);
    for (size_t c = 0; c < EPD_LUT_CLASSES; c++) {
        const struct choice choice = choose(chip, c);
        if (choice.table == NO_TABLE || (mode == EPD_MODE_PARTIAL && choice.unchanged))
            epd_sim_leave(effect, c, choice.ink);
        else if (mode == EPD_MODE_GRAY4 && is_black_and_white(chip) && !choice.unchanged)
            epd_sim_paint(effect, c,
                          choice.ink == EPD_INK_WHITE ? EPD_INK_LIGHT_GREY : EPD_INK_DARK_GREY);
        else
            epd_sim_paint(effect, c, choice.ink);
    }
    effect->duration_us = chip->panel->modes[mode].typical_us;
}

static const uint8_t *table_bytes(const struct sim_chip *chip, enum table table)
{
    static const uint8_t empty[SIM_TABLE_BYTES];
    return table == NO_TABLE ? empty : chip->uc.tables[table - UC_FIRST_TABLE];
}

/* Also times the effect by the table. */
static bool decode(struct sim_chip *chip, enum table table, struct sim_effect *effect,
                   struct epd_lut *lut)
{
    epd_lut_decode_table(table_bytes(chip, table), SIM_TABLE_BYTES,
                         chip->controller->lut_group_bytes, lut);
    epd_sim_time_waveform(effect, lut, FRAME_US);
    if (table == NO_TABLE || chip->sent[table])
        return true;
    epd_sim_fault(chip,
                  "refresh without a waveform: it takes the host's, and command %02x was not sent",
                  table);
    return false;
}

static bool apply_tables(struct sim_chip *chip, const struct choice *choices,
                         struct sim_effect *effect)
{
    struct sim_push pushes[EPD_LUT_CLASSES];
    uint8_t meant[EPD_LUT_CLASSES];
    for (size_t c = 0; c < EPD_LUT_CLASSES; c++) {
        struct epd_lut lut;
        if (!decode(chip, choices[c].table, effect, &lut))
            return false;
        pushes[c] = epd_sim_push(&lut, 0);
        meant[c] = (uint8_t)choices[c].ink;
    }
    for (size_t c = 0; c < EPD_LUT_CLASSES && epd_sim_moves_third_ink(chip->panel, pushes); c++)
        epd_sim_trust_waveform(chip, (uint8_t)choices[c].table, table_bytes(chip, choices[c].table),
                               SIM_TABLE_BYTES);
    epd_sim_apply_pushes(effect, chip->panel, pushes, meant);
    return true;
}

static bool predict_host(struct sim_chip *chip, struct sim_effect *effect)
{
    struct choice choices[EPD_LUT_CLASSES];
    for (size_t c = 0; c < EPD_LUT_CLASSES; c++)
        choices[c] = choose(chip, c);
    return apply_tables(chip, choices, effect);
}

/* The IL0376F: four greys from the first RAM, then a pass for red from the second. */
static bool predict_two_passes(struct sim_chip *chip, struct sim_effect *effect)
{
    static const enum table greys[] = {GREY_BLACK, GREY_1, GREY_2, GREY_WHITE};
    const bool plain = chip->uc.polarity & POLARITY_WHITE_IS_1;
    struct choice choices[EPD_LUT_CLASSES];
    for (size_t c = 0; c < EPD_LUT_CLASSES; c++)
        choices[c] = (struct choice){.table = greys[plain ? c : 3 - c],
                                     .ink = (c >= 2) == plain ? EPD_INK_WHITE : EPD_INK_BLACK};
    if (!apply_tables(chip, choices, effect))
        return false;
    memcpy(effect->outcomes + EPD_LUT_CLASSES, effect->outcomes,
           EPD_LUT_CLASSES * sizeof *effect->outcomes);
    for (size_t c = 0; c < (size_t)2 * EPD_LUT_CLASSES && !is_black_and_white(chip); c++) {
        struct epd_lut lut;
        if (!decode(chip, (c >= EPD_LUT_CLASSES) == plain ? RED_PASS_1 : RED_PASS_0, effect, &lut))
            return false;
        if (epd_sim_reddens(&lut, 0))
            epd_sim_paint(effect, c, epd_sim_third_ink(chip->panel));
    }
    return true;
}

static bool predict(struct sim_chip *chip, struct sim_effect *effect)
{
    const struct epd_controller *controller = chip->controller;
    if (controller->commands == EPD_COMMANDS_COLOUR)
        predict_colour(chip, effect);
    else if (controller->doubles_first_ram)
        return predict_two_passes(chip, effect);
    else if ((chip->uc.panel_setting & SETTING_HOST_LUT) && controller->lut_group_bytes)
        return predict_host(chip, effect);
    else
        predict_otp(chip, effect);
    return true;
}

static void copy_new_to_old(struct sim_chip *chip, struct epd_rect area)
{
    const size_t first = EPD_MIN(area.x / 8, chip->ram_row_bytes);
    const size_t end = EPD_MIN((area.x + area.width) / 8, chip->ram_row_bytes);
    for (size_t y = area.y; y < EPD_MIN(area.y + area.height, chip->ram_rows); y++)
        for (size_t at = y * chip->ram_row_bytes + first; at < y * chip->ram_row_bytes + end; at++)
            chip->ram[0][at] = chip->ram[1][at] & (SIM_WRITTEN | UINT8_MAX);
}

/* Behind one chip select, the first controller's booster supplies both. */
static bool has_power(const struct sim_chip *chip)
{
    return chip->status.high_voltage || (chip->panel->glass.pair == EPD_PAIR_COMMAND &&
                                         chip->module->chips->status.high_voltage);
}

static void doubt_registers(struct sim_chip *chip)
{
    const struct sim_uc_registers *uc = &chip->uc;
    if (uc->partial && chip->status.refreshes > 1 && !chip->sent[UC_WRITE_RAM_1])
        epd_sim_warn(chip, "an update follows a reset without command 10; no datasheet says that "
                           "the RAM outlasts a reset, but it is taken to");
    if (ink_count(chip) > 4 && !(uc->polarity & POLARITY_WHITE_IS_1))
        epd_sim_warn(chip, "what DDX=0 in command 50 does to six or seven inks is not modelled");
    for (size_t i = 0; i < sizeof uc->first_lines; i++)
        epd_sim_check_wiring(chip, UC_FIRST_LINES, i, UINT8_MAX, uc->first_lines[i]);
}

void epd_sim_uc81xx_display(struct sim_chip *chip, struct epd_rect area)
{
    if (!has_power(chip)) {
        epd_sim_fault(chip, "refresh without power; send command 04 and wait first");
        return;
    }
    const struct sim_uc_registers *uc = &chip->uc;
    const struct sim_scan scan = {
        .sources = uc->sources,
        .gates = uc->gates,
        .sources_backward = !(uc->panel_setting & SETTING_SOURCES_RIGHT),
        .gates_backward = !(uc->panel_setting & SETTING_GATES_UP),
        .area = area,
        .opcodes = {UC_WRITE_RAM_1, UC_WRITE_RAM_2},
        .ram_count = chip->controller->commands == EPD_COMMANDS_COLOUR ? 1 : 2,
    };
    struct sim_effect effect = {0};
    const bool predicted = predict(chip, &effect);
    epd_sim_start_refresh(chip, effect.duration_us);
    if (!predicted || !epd_sim_uc81xx_check_resolution(chip))
        return;
    if (area.width == 0)
        epd_sim_fault(chip, "the refresh has no window; set one first");
    doubt_registers(chip);
    epd_sim_drive_glass(chip, &scan, &effect);
    if (!uc->copies_new_to_old || !is_black_and_white(chip))
        return;
    /* Drivers show that the new picture becomes the old, but write the new one again. */
    if (chip->controller->copies_new_to_old)
        epd_sim_doubt_ram(chip, 1);
    copy_new_to_old(chip, area);
}
