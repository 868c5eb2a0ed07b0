/* SPDX-License-Identifier: MIT */
#include "backends/sim/glass.h"

/* The RAM columns that are both driven and wired, and where they land in a row of the glass. */
struct columns {
    size_t first, end;
    ptrdiff_t x, step;
};

struct tally {
    size_t stale, halfway, without_ink;
};

static uint32_t wired_sources(const struct sim_chip *chip)
{
    return chip->panel->width / (uint32_t)chip->module->chip_count;
}

uint32_t epd_sim_source_end(const struct sim_chip *chip)
{
    return chip->panel->glass.source_offset + wired_sources(chip);
}

/* Two chips behind one select are mounted back to back: each starts at the outer edge. */
static ptrdiff_t x_of_column(const struct sim_chip *chip, const struct sim_scan *scan,
                             size_t column)
{
    const struct epd_glass *wiring = &chip->panel->glass;
    const ptrdiff_t last_x = (ptrdiff_t)chip->panel->width - 1;
    ptrdiff_t x = (ptrdiff_t)column;
    if (scan->sources_backward)
        x = (ptrdiff_t)scan->sources - 1 - x;
    x -= (ptrdiff_t)wiring->source_offset;
    if (chip != chip->module->chips)
        x = wiring->pair == EPD_PAIR_CHIP_SELECTS ? x + (ptrdiff_t)wired_sources(chip) : last_x - x;
    return wiring->mirror_columns ? last_x - x : x;
}

static struct columns driven_columns(const struct sim_chip *chip, const struct sim_scan *scan)
{
    const size_t first_wired = scan->sources_backward ? scan->sources - epd_sim_source_end(chip)
                                                      : chip->panel->glass.source_offset;
    const size_t first = EPD_MAX(first_wired, scan->area.x);
    const size_t end = EPD_MIN(first_wired + wired_sources(chip), scan->area.x + scan->area.width);
    const ptrdiff_t x = x_of_column(chip, scan, first);
    return (struct columns){first, EPD_MAX(first, end), x, x_of_column(chip, scan, first + 1) - x};
}

static size_t y_of_gate(const struct epd_panel *panel, size_t gate)
{
    const size_t last = panel->height - 1;
    const size_t turn = panel->glass.mirror_rows ? last - gate : gate;
    if (panel->glass.interleave == EPD_INTERLEAVE_NONE)
        return turn;
    const bool from_top = (turn % 2 == 0) == (panel->glass.interleave == EPD_INTERLEAVE_FROM_TOP);
    return from_top ? turn / 2 : last - turn / 2;
}

/* False if the gate is not driven. */
static bool line_of_gate(const struct sim_scan *scan, size_t gate, size_t *line)
{
    *line = scan->gates_backward ? scan->gates - 1 - gate : gate;
    return *line >= scan->area.y && *line - scan->area.y < scan->area.height;
}

static bool ram_matters(const struct sim_chip *chip, const struct sim_scan *scan,
                        const struct sim_effect *effect, size_t ram)
{
    const size_t first_codes = (size_t)1 << chip->depths[0];
    const size_t mask = ram == 0 ? first_codes - 1 : first_codes;
    for (size_t c = 0; c < first_codes * scan->ram_count; c++)
        for (size_t before = 0; before < EPD_INK_COUNT; before++)
            if ((effect->outcomes[c][before] ^ effect->outcomes[c & ~mask][before]) & SIM_INK_BITS)
                return true;
    return false;
}

static bool check_written(struct sim_chip *chip, const struct sim_scan *scan, size_t ram)
{
    const struct columns columns = driven_columns(chip, scan);
    const size_t first = columns.first * chip->depths[ram] / 8;
    const size_t end = EPD_DIV_ROUND_UP(columns.end * chip->depths[ram], 8);
    size_t missing = 0, in_doubt = 0, total = 0, line;
    for (size_t gate = 0; gate < chip->panel->height && columns.end > columns.first; gate++) {
        if (!line_of_gate(scan, gate, &line))
            continue;
        total += end - first;
        const uint16_t *cells = chip->ram[ram] + line * chip->ram_row_bytes;
        for (size_t i = first; i < end; i++) {
            missing += !(cells[i] & SIM_WRITTEN);
            in_doubt += (cells[i] & SIM_IN_DOUBT) != 0;
        }
    }
    if (missing)
        epd_sim_fault(chip,
                      "refresh with %zu of %zu bytes of RAM %02x unwritten; they show as noise",
                      missing, total, scan->opcodes[ram]);
    else if (in_doubt)
        epd_sim_warn(chip,
                     "%zu bytes of RAM %02x date from before the last refresh, at which the RAMs "
                     "may or may not have changed places; write them again",
                     in_doubt, scan->opcodes[ram]);
    return missing == 0;
}

static void drive_line(const struct sim_chip *chip, const struct sim_scan *scan,
                       const struct sim_effect *effect, size_t line, uint8_t *row,
                       struct tally *tally)
{
    const struct columns columns = driven_columns(chip, scan);
    const uint16_t *first = chip->ram[0] + line * chip->ram_row_bytes;
    const uint16_t *second = chip->ram[1] + line * chip->ram_row_bytes;
    const size_t depth = chip->depths[0];
    const unsigned code_mask = (1U << depth) - 1;
    const unsigned second_mask = scan->ram_count > 1;
    ptrdiff_t x = columns.x;
    for (size_t column = columns.first; column < columns.end; column++, x += columns.step) {
        const size_t bit = column * depth;
        const unsigned code = (unsigned)first[bit / 8] >> (8 - depth - bit % 8) & code_mask;
        const unsigned above = (unsigned)second[column / 8] >> (7 - column % 8) & second_mask;
        const uint8_t outcome = effect->outcomes[above << depth | code][row[x]];
        row[x] = outcome & SIM_INK_BITS;
        if (outcome > SIM_INK_BITS) {
            tally->stale += (outcome & SIM_STALE) != 0;
            tally->halfway += (outcome & SIM_HALFWAY) != 0;
            tally->without_ink += (outcome & SIM_NO_INK) != 0;
        }
    }
}

void epd_sim_drive_glass(struct sim_chip *chip, const struct sim_scan *scan,
                         const struct sim_effect *effect)
{
    for (size_t ram = 0; ram < scan->ram_count; ram++)
        if (ram_matters(chip, scan, effect, ram) && !check_written(chip, scan, ram))
            return;
    if (chip->module->defects & EPD_SIM_DEAD_BOOSTER)
        return;

    struct epd_frame *glass = chip->module->glass;
    struct tally tally = {0};
    size_t line;
    for (size_t gate = 0; gate < glass->height; gate++)
        if (line_of_gate(scan, gate, &line))
            drive_line(chip, scan, effect, line,
                       glass->inks + y_of_gate(chip->panel, gate) * glass->width, &tally);
    if (tally.without_ink)
        epd_sim_fault(chip, "%zu pixels have a code for which this glass has no ink",
                      tally.without_ink);
    if (tally.stale)
        epd_sim_warn(chip,
                     "%zu pixels keep the wrong ink, since RAM %02x is not the picture that was on "
                     "the glass, or the waveform does not drive them",
                     tally.stale, scan->opcodes[scan->old_ram]);
    if (tally.halfway)
        epd_sim_warn(chip,
                     "the waveform leaves %zu pixels between black and white; they are drawn in "
                     "the nearer",
                     tally.halfway);
}
