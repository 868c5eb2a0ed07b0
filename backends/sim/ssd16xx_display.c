/* SPDX-License-Identifier: MIT */
#include "backends/sim/ssd16xx_display.h"

#include <string.h>

#include "backends/sim/glass.h"
#include "backends/sim/ssd16xx_ram.h"

enum {
    FRAME_US = 20000,
    RAM_BW = 0,
    RAM_RED = 1,
    OPTION_READ_AS_ZERO = 0x4,
    OPTION_INVERT = 0x8,
    SOURCE_RANGE_BITS = 0xc0,
    GATE_ORDER_BITS = 0x06, /* GD and SM */

    /* The SSD1683's waveform: a table for VCOM, then one for each kind of pixel. */
    TABLE_GROUP_BYTES = 7,
    COLOUR_TABLE_BYTES = 56,
    MONO_TABLE_BYTES = 42,
};

/* No datasheet shows an OTP waveform, so this is what drivers rely on it to do. */
static void predict_otp(const struct sim_chip *chip, struct sim_effect *effect)
{
    static const uint8_t greys[] = {EPD_INK_WHITE, EPD_INK_LIGHT_GREY, EPD_INK_DARK_GREY,
                                    EPD_INK_BLACK};
    const unsigned third_ink = epd_sim_third_ink(chip->panel);
    enum epd_mode_id mode = epd_sim_otp_waveform(chip->panel, chip->ssd.lut_temperature);

    /* Most films of three inks have only the one waveform, and drivers ask for it in mode 2 too. */
    if ((chip->ssd.stages & SSD_STAGE_MODE_2) && !chip->panel->otp.always_full &&
        (third_ink == SIM_NO_INK || epd_panel_offers(chip->panel, EPD_MODE_PARTIAL)))
        mode = EPD_MODE_PARTIAL;
    for (size_t c = 0; c < EPD_LUT_CLASSES; c++) {
        const unsigned new_ink = c % 2 ? EPD_INK_WHITE : EPD_INK_BLACK;
        if (mode == EPD_MODE_GRAY4)
            epd_sim_paint(effect, c, greys[c]);
        else if (mode == EPD_MODE_PARTIAL && c / 2 == c % 2)
            epd_sim_leave(effect, c, new_ink);
        else if (mode != EPD_MODE_PARTIAL && c / 2 && third_ink != SIM_NO_INK)
            epd_sim_paint(effect, c, third_ink);
        else
            epd_sim_paint(effect, c, new_ink);
    }
    effect->duration_us = chip->panel->modes[mode].typical_us;
}

/* Decodes the host's waveform for one class, and returns that class's place in `lut`. */
static size_t decode(const struct sim_chip *chip, size_t pixel_class, struct epd_lut *lut)
{
    static const uint8_t colour_tables[] = {3, 2, 1, 1}, mono_tables[] = {4, 3, 2, 1};
    if (epd_lut_decode(chip->ssd.lut, chip->controller->lut_bytes, lut))
        return pixel_class;
    const bool mono = chip->ssd.stages & SSD_STAGE_MODE_2;
    const size_t size = mono ? MONO_TABLE_BYTES : COLOUR_TABLE_BYTES;
    epd_lut_decode_table(chip->ssd.lut + size * (mono ? mono_tables : colour_tables)[pixel_class],
                         size, TABLE_GROUP_BYTES, lut);
    return 0;
}

static void predict_host(struct sim_chip *chip, struct sim_effect *effect)
{
    const struct sim_ssd_registers *ssd = &chip->ssd;
    const unsigned third_ink = epd_sim_third_ink(chip->panel);
    struct sim_push pushes[EPD_LUT_CLASSES];
    for (size_t c = 0; c < EPD_LUT_CLASSES; c++) {
        struct epd_lut lut;
        const size_t lut_class = decode(chip, c, &lut);
        pushes[c] = epd_sim_push(&lut, lut_class);
        epd_sim_time_waveform(effect, &lut, ssd->narrow_gate_lines ? FRAME_US / 2 : FRAME_US);
        if (ssd->red_analog && epd_sim_reddens(&lut, lut_class))
            epd_sim_paint(effect, c, third_ink);
        else
            epd_sim_leave(effect, c, SIM_NO_INK);
    }
    if (ssd->red_pass)
        return;

    uint8_t meant[] = {EPD_INK_BLACK, EPD_INK_WHITE, EPD_INK_BLACK, EPD_INK_WHITE};
    if (epd_sim_moves_third_ink(chip->panel, pushes)) {
        epd_sim_trust_waveform(chip, SSD_WRITE_LUT, ssd->lut, sizeof ssd->lut);
        meant[2] = meant[3] = (uint8_t)third_ink;
    } else if (chip->controller->two_passes) { /* the second covers what the first leaves of red */
        meant[2] = meant[3] = SIM_NO_INK;
    }
    epd_sim_apply_pushes(effect, chip->panel, pushes, meant);
}

static size_t bit_as_read(const struct sim_chip *chip, size_t ram, size_t bit)
{
    const unsigned options = (unsigned)chip->ssd.geometry.ram_options >> (ram == RAM_RED ? 4 : 0);
    if (options & OPTION_READ_AS_ZERO)
        return 0;
    return options & OPTION_INVERT ? !bit : bit;
}

static struct sim_effect predict(struct sim_chip *chip)
{
    struct sim_effect plain = {0};
    if (chip->ssd.lut_source == SIM_LUT_HOST)
        predict_host(chip, &plain);
    else
        predict_otp(chip, &plain);
    struct sim_effect effect = plain;
    for (size_t c = 0; c < EPD_LUT_CLASSES; c++) {
        const size_t read =
            2 * bit_as_read(chip, RAM_RED, c / 2) + bit_as_read(chip, RAM_BW, c % 2);
        memcpy(effect.outcomes[c], plain.outcomes[read], sizeof effect.outcomes[c]);
    }
    return effect;
}

static bool check_readiness(struct sim_chip *chip)
{
    const struct sim_ssd_registers *ssd = &chip->ssd;
    const uint32_t gates = ssd->geometry.gates;
    if (!chip->status.high_voltage)
        epd_sim_fault(chip,
                      "refresh without power: stages %02x never turn the analog supply on (40)",
                      ssd->stages);
    else if (ssd->lut_source == SIM_LUT_NONE)
        epd_sim_fault(chip, "refresh without a waveform; %s",
                      chip->controller->needs_host_lut
                          ? "send one with command 32, and leave out stage 10, since this OTP is "
                            "not known to hold one"
                          : "load OTP's with stage 10, or send one with command 32");
    else if (gates < chip->panel->height ||
             ((ssd->geometry.scan & SSD_GATES_BACKWARD) && gates > chip->ram_rows))
        epd_sim_fault(chip, "command 01 drives %u gates, but the glass has %u", gates,
                      chip->panel->height);
    else
        return true;
    return false;
}

static void doubt_geometry(struct sim_chip *chip)
{
    const struct sim_ssd_geometry *geometry = &chip->ssd.geometry;
    const bool old_scan = geometry->scan && !chip->sent[SSD_DRIVER_OUTPUT];
    if (old_scan || (geometry->ram_options && !chip->sent[SSD_RAM_OPTIONS]))
        epd_sim_warn(chip,
                     "command %02x dates from before the reset pulse, and is taken to hold; send "
                     "it again",
                     old_scan ? SSD_DRIVER_OUTPUT : SSD_RAM_OPTIONS);
    if (!epd_sim_ssd16xx_has_window(chip))
        epd_sim_warn(chip, "refresh with a window that runs against the entry mode; the window is "
                           "taken not to matter");
    epd_sim_check_wiring(chip, SSD_DRIVER_OUTPUT, chip->controller->y_address_bytes,
                         GATE_ORDER_BITS, geometry->scan);
    epd_sim_check_wiring(chip, SSD_RAM_OPTIONS, 1, SOURCE_RANGE_BITS, geometry->source_range);
}

void epd_sim_ssd16xx_display(struct sim_chip *chip)
{
    if (!check_readiness(chip))
        return;
    const struct sim_ssd_registers *ssd = &chip->ssd;
    const struct sim_effect effect = predict(chip);
    const struct sim_scan scan = {
        .gates = ssd->geometry.gates,
        .gates_backward = ssd->geometry.scan & SSD_GATES_BACKWARD,
        .area = {0, 0, chip->controller->max_sources, (uint32_t)chip->ram_rows},
        .opcodes = {SSD_WRITE_BW_RAM, SSD_WRITE_RED_RAM},
        .ram_count = SIM_RAM_COUNT,
        .old_ram = RAM_RED,
    };
    epd_sim_start_refresh(chip, effect.duration_us);
    doubt_geometry(chip);
    epd_sim_drive_glass(chip, &scan, &effect);

    if (chip->controller->two_passes || chip->controller->hides_old_ram ||
        (ssd->ping_pong && (ssd->stages & SSD_STAGE_MODE_2))) {
        uint16_t *was_bw = chip->ram[RAM_BW];
        chip->ram[RAM_BW] = chip->ram[RAM_RED];
        chip->ram[RAM_RED] = was_bw;
    }
    /* OTP can turn ping-pong on, and sources disagree on whether it swaps or copies. */
    if ((ssd->stages & SSD_STAGE_MODE_2) && chip->controller->ping_pong_byte)
        epd_sim_doubt_ram(chip, RAM_BW);
}
