/* SPDX-License-Identifier: MIT */
#include "lib/waveform/info.h"

#include <string.h>

#include "lib/waveform/lut.h"

enum { USUAL_FRAME_RATE_HZ = 50 };

#define ROW_LABEL "    %-20s"

static void describe_phases(const struct epd_lut *lut, struct epd_buffer *text)
{
    static const char *const level_names[] = {".", "VSH", "VSL", "VSH2"};
    epd_buffer_printf(text, ROW_LABEL "  RAM 26,24 =\n" ROW_LABEL "%6s%6s%6s%6s\n", "",
                      "phase  frames  runs", "0,0", "0,1", "1,0", "1,1");
    for (size_t g = 0; g < EPD_LUT_MAX_GROUPS; g++) {
        for (size_t p = 0; p < EPD_LUT_MAX_PHASES; p++) {
            const struct epd_lut_phase *phase = &lut->groups[g].phases[p];
            if (phase->frames == 0)
                continue;
            const struct epd_lut_group *group = &lut->groups[g];
            const uint32_t runs = group->runs * group->pair_runs[p / 2];
            const char letter = (char)('A' + p);
            epd_buffer_printf(text, "   %2zu%c%11u%6u ", g, letter, phase->frames, runs);
            for (size_t c = 0; c < EPD_LUT_CLASSES; c++)
                epd_buffer_printf(text, "%6s", level_names[phase->levels[c]]);
            epd_buffer_append_byte(text, '\n');
        }
    }
}

/* In frames rather than coulombs: the voltages differ from one waveform to the next. */
static int net_frames(const struct epd_lut *lut, size_t pixel_class)
{
    return (int)epd_lut_frames_at(lut, pixel_class, EPD_LEVEL_VSH1) -
           (int)epd_lut_frames_at(lut, pixel_class, EPD_LEVEL_VSL);
}

static void describe_charge(const struct epd_lut *lut, struct epd_buffer *text)
{
    epd_buffer_printf(text, ROW_LABEL, "net VSH-VSL frames");
    uint32_t second_level_frames = 0;
    for (size_t c = 0; c < EPD_LUT_CLASSES; c++) {
        epd_buffer_printf(text, "%+6d", net_frames(lut, c));
        second_level_frames += epd_lut_frames_at(lut, c, EPD_LEVEL_VSH2);
    }
    if (second_level_frames) {
        epd_buffer_printf(text, "\n" ROW_LABEL, "VSH2 frames");
        for (size_t c = 0; c < EPD_LUT_CLASSES; c++)
            epd_buffer_printf(text, "%+6d", (int)epd_lut_frames_at(lut, c, EPD_LEVEL_VSH2));
    }
    epd_buffer_append_byte(text, '\n');
}

static bool decode(const struct epd_waveform *waveform, struct epd_lut *lut)
{
    return epd_lut_decode(waveform->steps.bytes.data + waveform->lut_offset, waveform->lut_bytes,
                          lut);
}

/* False if the step is not one of a UC81xx's tables. */
static bool decode_table(const struct epd_waveform *waveform, size_t index, struct epd_lut *lut)
{
    const struct epd_step *step = epd_script_step(&waveform->steps, index);
    if (!epd_waveform_is_table(waveform, step->opcode))
        return false;
    epd_lut_decode_table(epd_script_data(&waveform->steps, step), step->size, waveform->group_bytes,
                         lut);
    return true;
}

static void describe_tables(const struct epd_waveform *waveform, struct epd_buffer *text)
{
    epd_buffer_append_text(text, "    table  frames  net VSH-VSL frames\n");
    struct epd_lut lut;
    for (size_t i = 0; i < epd_script_length(&waveform->steps); i++)
        if (decode_table(waveform, i, &lut))
            epd_buffer_printf(text, "    %02x%11u%+7d\n",
                              epd_script_step(&waveform->steps, i)->opcode, epd_lut_frames(&lut),
                              net_frames(&lut, 0));
}

static uint32_t frame_rate_hz(const struct epd_waveform *waveform)
{
    return waveform->frame_rate_hz ? waveform->frame_rate_hz : USUAL_FRAME_RATE_HZ;
}

uint32_t epd_waveform_duration_us(const struct epd_waveform *waveform)
{
    struct epd_lut lut;
    uint64_t frames = decode(waveform, &lut) ? epd_lut_frames(&lut) : 0;
    for (size_t i = 0; i < epd_script_length(&waveform->steps); i++)
        if (decode_table(waveform, i, &lut))
            frames = EPD_MAX(frames, epd_lut_frames(&lut));
    return (uint32_t)EPD_MIN(frames * 1000000 / frame_rate_hz(waveform), UINT32_MAX);
}

void epd_waveform_describe(const struct epd_waveform *waveform, struct epd_buffer *text)
{
    for (const char *line = epd_buffer_text(&waveform->origin); *line;) {
        const size_t length = strcspn(line, "\n") + 1;
        epd_buffer_printf(text, "    %.*s", (int)length, line);
        line += length;
    }
    if (waveform->group_bytes) {
        describe_tables(waveform, text);
        return;
    }
    struct epd_lut lut;
    if (!decode(waveform, &lut)) {
        epd_buffer_printf(text, "    %u-byte layout, which is not decoded\n", waveform->lut_bytes);
        return;
    }
    const uint32_t frames = epd_lut_frames(&lut);
    const uint32_t rate_hz = frame_rate_hz(waveform);
    epd_buffer_printf(text, "    %u-byte layout, %u frames, %.2f s at %u Hz%s\n",
                      waveform->lut_bytes, frames, (double)frames / rate_hz, rate_hz,
                      waveform->frame_rate_hz ? "" : " (assumed)");
    describe_phases(&lut, text);
    describe_charge(&lut, text);
}
