/* SPDX-License-Identifier: MIT */
/* What an SSD16xx's display stage does to the glass. */
#include "backends/sim/model.h"
#include "lib/waveform/lut.h"

enum {
    UNDRIVEN = -1,
    FRAME_US = 20000,
    RAM_BW = 0,
    RAM_RED = 1,
    OPTION_READ_AS_ZERO = 0x4,
    OPTION_INVERT = 0x8,

    /* Frames towards white, after the last towards black, that stop short at each grey. */
    DARK_GREY_FRAMES = 2,
    LIGHT_GREY_FRAMES = 4,
};

/* The ink that each class of pixel ends up with, or UNDRIVEN. */
struct outcome {
    int inks[EPD_LUT_CLASSES];
    uint32_t duration_us;
};

/* A rough film: the last push towards black saturates it, and white builds up frame by frame. */
static int ink_after(const struct epd_lut *lut, size_t pixel_class)
{
    bool blackened = false;
    uint32_t white_frames = 0;
    for (const struct epd_lut_group *group = lut->groups; group < lut->groups + EPD_LUT_MAX_GROUPS;
         group++) {
        for (size_t step = 0; step < (size_t)group->runs * EPD_LUT_MAX_PHASES; step++) {
            const struct epd_lut_phase *phase = &group->phases[step % EPD_LUT_MAX_PHASES];
            if (phase->frames && phase->levels[pixel_class] == EPD_LEVEL_VSH1) {
                blackened = true;
                white_frames = 0;
            } else if (phase->levels[pixel_class] == EPD_LEVEL_VSL) {
                white_frames += phase->frames;
            }
        }
    }
    if (white_frames == 0)
        return blackened ? EPD_INK_BLACK : UNDRIVEN;
    if (!blackened || white_frames > LIGHT_GREY_FRAMES)
        return EPD_INK_WHITE;
    return white_frames > DARK_GREY_FRAMES ? EPD_INK_LIGHT_GREY : EPD_INK_DARK_GREY;
}

/* No datasheet shows an OTP waveform, so this is what drivers rely on it to do. */
static struct outcome otp_outcome(const struct epd_sim *sim)
{
    const struct epd_mode *modes = sim->panel->modes;
    if (epd_sim_has_red(sim))
        return (struct outcome){{EPD_INK_BLACK, EPD_INK_WHITE, EPD_INK_RED, EPD_INK_RED},
                                modes[EPD_MODE_FULL].typical_us};
    if (sim->ssd.stages & SSD_STAGE_MODE_2)
        return (struct outcome){{UNDRIVEN, EPD_INK_WHITE, EPD_INK_BLACK, UNDRIVEN},
                                modes[EPD_MODE_PARTIAL].typical_us};
    return (struct outcome){{EPD_INK_BLACK, EPD_INK_WHITE, EPD_INK_BLACK, EPD_INK_WHITE},
                            modes[EPD_MODE_FULL].typical_us};
}

static struct outcome predict(struct epd_sim *sim)
{
    struct outcome outcome = otp_outcome(sim);
    struct epd_lut lut;
    if (sim->ssd.lut_source != SSD_LUT_HOST)
        return outcome;
    if (!epd_lut_decode(sim->ssd.lut, sim->chip->lut_bytes, &lut)) {
        epd_sim_warn(sim, "the %u-byte waveform is not decoded; it is taken to act as OTP's does",
                     sim->chip->lut_bytes);
        return outcome;
    }
    outcome.duration_us =
        (uint32_t)EPD_MIN((uint64_t)epd_lut_frames(&lut) * FRAME_US, EPD_SIM_FOREVER_US - 1);
    for (size_t c = 0; c < EPD_LUT_CLASSES; c++) {
        /* In the red pass, a long push at the low voltage brings up the red pigment. */
        const bool reddens = epd_lut_frames_at(&lut, c, EPD_LEVEL_VSH1) > epd_lut_frames(&lut) / 2;
        if (sim->ssd.red_pass)
            outcome.inks[c] = reddens && sim->ssd.red_analog ? EPD_INK_RED : UNDRIVEN;
        else
            outcome.inks[c] = ink_after(&lut, c);
    }
    return outcome;
}

static unsigned ram_options(const struct epd_sim *sim, size_t ram)
{
    return sim->ssd.ram_options >> (ram == RAM_RED ? 4 : 0) & 0xfU;
}

static unsigned ram_bit(const struct epd_sim *sim, size_t ram, size_t source, size_t row)
{
    if (ram_options(sim, ram) & OPTION_READ_AS_ZERO)
        return 0;
    return epd_sim_pixel(sim, ram, source, row) ^ (ram_options(sim, ram) & OPTION_INVERT ? 1U : 0U);
}

static bool check_ram(struct epd_sim *sim, const struct outcome *outcome)
{
    const int *inks = outcome->inks;
    const bool red_ram_matters = inks[0] != inks[2] || inks[1] != inks[3] || epd_sim_has_red(sim);
    return ((ram_options(sim, RAM_BW) & OPTION_READ_AS_ZERO) ||
            epd_sim_check_written(sim, RAM_BW, SSD_WRITE_BW_RAM)) &&
           (!red_ram_matters || (ram_options(sim, RAM_RED) & OPTION_READ_AS_ZERO) ||
            epd_sim_check_written(sim, RAM_RED, SSD_WRITE_RED_RAM));
}

static bool check_readiness(struct epd_sim *sim)
{
    const struct ssd_registers *ssd = &sim->ssd;
    const uint32_t height = sim->glass->height;
    if (!sim->status.high_voltage)
        epd_sim_fault(sim,
                      "refresh without power: stages %02x never turn the analog supply on (40)",
                      ssd->stages);
    else if (ssd->lut_source == SSD_LUT_NONE)
        epd_sim_fault(sim, "refresh without a waveform; %s",
                      sim->chip->needs_host_lut
                          ? "send one with command 32, and leave out stage 10, since this OTP is "
                            "not known to hold one"
                          : "load OTP's with stage 10, or send one with command 32");
    else if (ssd->gates < height || (ssd->gates_backward && ssd->gates != height))
        epd_sim_fault(sim, "command 01 drives %u gates, but the glass has %u", ssd->gates, height);
    else
        return true;
    return false;
}

static void drive_glass(struct epd_sim *sim, const struct outcome *outcome)
{
    struct epd_frame *glass = sim->glass;
    size_t left_wrong = 0;
    for (size_t gate = 0; gate < glass->height; gate++) {
        const size_t row = sim->ssd.gates_backward ? sim->ssd.gates - 1 - gate : gate;
        for (size_t source = 0; source < glass->width; source++) {
            uint8_t *pixel = &glass->inks[gate * glass->width + source];
            const unsigned bw = ram_bit(sim, RAM_BW, source, row);
            const int ink = outcome->inks[2 * ram_bit(sim, RAM_RED, source, row) + bw];
            if (ink != UNDRIVEN)
                *pixel = (uint8_t)ink;
            else
                left_wrong += *pixel != (bw ? EPD_INK_WHITE : EPD_INK_BLACK);
        }
    }
    if (left_wrong && !epd_sim_has_red(sim))
        epd_sim_warn(sim,
                     "%zu pixels keep the wrong ink, since RAM 26 is not the picture that was "
                     "on the glass",
                     left_wrong);
}

void epd_sim_ssd16xx_display(struct epd_sim *sim)
{
    if (!check_readiness(sim))
        return;
    const struct outcome outcome = predict(sim);
    epd_sim_start_refresh(sim, outcome.duration_us);
    if (check_ram(sim, &outcome))
        drive_glass(sim, &outcome);

    if (sim->chip->two_passes || (sim->ssd.ping_pong && (sim->ssd.stages & SSD_STAGE_MODE_2))) {
        uint16_t *was_bw = sim->ram[RAM_BW];
        sim->ram[RAM_BW] = sim->ram[RAM_RED];
        sim->ram[RAM_RED] = was_bw;
    }
}
