/* SPDX-License-Identifier: MIT */
/*
 * A rough film, with lightness from 0 to 1: each driven frame takes it a fixed share of the way to
 * black or to white. The figures are not measured; they are round ones under which the waveforms
 * that drivers send give the inks that those drivers expect.
 */
#include "backends/sim/film.h"

#include "backends/sim/registers.h"
#include "backends/sim/status.h"

static const double KEPT_BY_A_FRAME = 0.8;
static const double KEPT_BY_A_LOW_FRAME = 0.93;
static const double FORGOTTEN = 0.1;  /* a push that keeps less does not depend on the past */
static const double GREY_STEP = 0.08; /* the least that tells two of four greys apart */
static const double UNMOVED = 0.25;   /* a pixel that moves less keeps its ink */
static const double HALFWAY_MARGIN = 0.15;

static const struct sim_push NO_PUSH = {1, 0, false};

unsigned epd_sim_third_ink(const struct epd_panel *panel)
{
    const struct epd_palette *palette = &panel->modes[EPD_MODE_FULL].palette;
    return palette->count == 3 ? (unsigned)palette->inks[2] : SIM_NO_INK;
}

void epd_sim_paint(struct sim_effect *effect, size_t pixel_class, unsigned ink)
{
    for (unsigned before = 0; before < EPD_INK_COUNT; before++)
        effect->outcomes[pixel_class][before] = (uint8_t)(ink == SIM_NO_INK ? before | ink : ink);
}

/* An update in black and white is expected to leave a colour standing. */
static uint8_t kept_ink(unsigned ink, unsigned meant)
{
    const bool is_colour = ink == EPD_INK_RED || ink == EPD_INK_YELLOW;
    return (uint8_t)(ink == meant || is_colour || meant == SIM_NO_INK ? ink : ink | SIM_STALE);
}

void epd_sim_leave(struct sim_effect *effect, size_t pixel_class, unsigned meant)
{
    for (unsigned before = 0; before < EPD_INK_COUNT; before++)
        effect->outcomes[pixel_class][before] = kept_ink(before, meant);
}

static struct sim_push then(struct sim_push first, struct sim_push second)
{
    return (struct sim_push){first.kept * second.kept, first.added * second.kept + second.added,
                             first.uses_low || second.uses_low};
}

static struct sim_push repeated(struct sim_push push, uint32_t runs)
{
    struct sim_push all = NO_PUSH;
    for (uint32_t i = 0; i < runs; i++)
        all = then(all, push);
    return all;
}

static struct sim_push phase_push(const struct epd_lut_phase *phase, size_t lut_class)
{
    const struct sim_push frames[] = {
        [EPD_LEVEL_VSS] = NO_PUSH,
        [EPD_LEVEL_VSH1] = {KEPT_BY_A_FRAME, 0, false},
        [EPD_LEVEL_VSL] = {KEPT_BY_A_FRAME, 1 - KEPT_BY_A_FRAME, false},
        [EPD_LEVEL_VSH2] = {KEPT_BY_A_LOW_FRAME, 0, true},
    };
    return repeated(frames[phase->levels[lut_class]], phase->frames);
}

struct sim_push epd_sim_push(const struct epd_lut *lut, size_t lut_class)
{
    struct sim_push push = NO_PUSH;
    for (size_t g = 0; g < EPD_LUT_MAX_GROUPS; g++) {
        const struct epd_lut_group *group = &lut->groups[g];
        struct sim_push run = NO_PUSH;
        for (size_t p = 0; p < EPD_LUT_MAX_PHASES; p += 2) {
            const struct sim_push pair = then(phase_push(&group->phases[p], lut_class),
                                              phase_push(&group->phases[p + 1], lut_class));
            run = then(run, repeated(pair, group->pair_runs[p / 2]));
        }
        push = then(push, repeated(run, group->runs));
    }
    return push;
}

bool epd_sim_reddens(const struct epd_lut *lut, size_t lut_class)
{
    return epd_lut_frames_at(lut, lut_class, EPD_LEVEL_VSH1) > epd_lut_frames(lut) / 2;
}

static double distance(double a, double b)
{
    return a > b ? a - b : b - a;
}

/* Real films differ too much for greys to be absolute: four distinct ends are ranked. */
static bool paint_greys(struct sim_effect *effect, const struct sim_push *pushes)
{
    static const uint8_t ranked[] = {EPD_INK_BLACK, EPD_INK_DARK_GREY, EPD_INK_LIGHT_GREY,
                                     EPD_INK_WHITE};
    for (size_t c = 0; c < EPD_LUT_CLASSES; c++) {
        size_t rank = 0;
        for (size_t other = 0; other < EPD_LUT_CLASSES; other++) {
            if (other != c && distance(pushes[other].added, pushes[c].added) < GREY_STEP)
                return false;
            rank += pushes[other].added < pushes[c].added;
        }
        if (pushes[c].kept > FORGOTTEN)
            return false;
        epd_sim_paint(effect, c, ranked[rank]);
    }
    return true;
}

static double lightness(unsigned ink)
{
    if (ink == EPD_INK_BLACK || ink == EPD_INK_WHITE)
        return ink == EPD_INK_WHITE;
    return ink == EPD_INK_LIGHT_GREY || ink == EPD_INK_YELLOW ? 2 / 3.0 : 1 / 3.0;
}

static uint8_t outcome_of(struct sim_push push, unsigned before, unsigned meant)
{
    const double after = push.kept * lightness(before) + push.added;
    const unsigned nearest = after > 0.5 ? EPD_INK_WHITE : EPD_INK_BLACK;
    if (push.kept > FORGOTTEN && distance(after, lightness(before)) < UNMOVED)
        return kept_ink(before, meant);
    if (distance(after, 0.5) < HALFWAY_MARGIN && meant != SIM_NO_INK)
        return (uint8_t)(nearest | SIM_HALFWAY);
    return push.kept > FORGOTTEN ? kept_ink(nearest, meant) : (uint8_t)nearest;
}

bool epd_sim_moves_third_ink(const struct epd_panel *panel,
                             const struct sim_push pushes[EPD_LUT_CLASSES])
{
    bool uses_low = false;
    for (size_t c = 0; c < EPD_LUT_CLASSES; c++)
        uses_low = uses_low || pushes[c].uses_low;
    return uses_low && epd_sim_third_ink(panel) != SIM_NO_INK;
}

void epd_sim_apply_pushes(struct sim_effect *effect, const struct epd_panel *panel,
                          const struct sim_push pushes[EPD_LUT_CLASSES],
                          const uint8_t meant[EPD_LUT_CLASSES])
{
    const bool trusted = epd_sim_moves_third_ink(panel, pushes);
    if (!trusted && paint_greys(effect, pushes))
        return;
    for (size_t c = 0; c < EPD_LUT_CLASSES; c++) {
        for (unsigned before = 0; before < EPD_INK_COUNT; before++)
            effect->outcomes[c][before] = outcome_of(pushes[c], before, meant[c]);
        if (trusted && pushes[c].kept <= FORGOTTEN)
            epd_sim_paint(effect, c, meant[c]);
    }
}

void epd_sim_time_waveform(struct sim_effect *effect, const struct epd_lut *lut, uint32_t frame_us)
{
    const uint64_t duration_us = (uint64_t)epd_lut_frames(lut) * frame_us;
    if (duration_us > effect->duration_us)
        effect->duration_us = (uint32_t)EPD_MIN(duration_us, EPD_SIM_FOREVER_US - 1);
}

enum epd_mode_id epd_sim_otp_waveform(const struct epd_panel *panel, int temperature)
{
    if (temperature == SIM_MEASURED)
        return EPD_MODE_FULL;
    if (temperature && temperature == panel->otp.gray4_temperature)
        return EPD_MODE_GRAY4;
    if (temperature && temperature == panel->otp.partial_temperature)
        return EPD_MODE_PARTIAL;
    return epd_panel_offers(panel, EPD_MODE_FAST) ? EPD_MODE_FAST : EPD_MODE_FULL;
}
