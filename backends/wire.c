/* SPDX-License-Identifier: MIT */
#include "backends/wire.h"

#include "backends/nine_bit.h"

/* The strictest figure among the datasheets, for each interval. */
enum {
    SETUP_NS = 150, /* of CS# and D/C#, before the first clock */
    HOLD_NS = 150,  /* after the last */
    DESELECT_NS = 250,
};

static uint16_t divisor_for(uint32_t hertz)
{
    return (uint16_t)(EPD_DIV_ROUND_UP(EPD_BASE_CLOCK_HZ, EPD_MAX(hertz, EPD_MIN_CLOCK_HZ)) - 1);
}

bool epd_wire_init(struct epd_wire *wire, const struct epd_bench *bench,
                   const struct epd_wire_sink *sink, void *context, struct epd_error *error)
{
    const uint32_t hertz = epd_bench_clock_hz(bench);
    *wire = (struct epd_wire){.bench = bench,
                              .sink = sink,
                              .context = context,
                              .write_divisor = divisor_for(hertz),
                              .read_divisor = divisor_for(EPD_MIN(hertz, EPD_READ_CLOCK_HZ))};
    return epd_bench_pins(bench, epd_adapter_wiring(epd_panel_chip_selects(bench->panel) > 1),
                          EPD_PINS_ADAPTER, &wire->pins, error);
}

static void hold(const struct epd_wire *wire, struct epd_lines lines, uint32_t nanoseconds)
{
    lines.data = lines.data && !wire->bench->three_wire; /* D/C# must stay low in 3-wire mode */
    wire->sink->set_lines(wire->context, lines, EPD_DIV_ROUND_UP(nanoseconds, EPD_PIN_WRITE_NS));
}

static void deselect(const struct epd_wire *wire, struct epd_lines lines)
{
    lines.chips = 0;
    hold(wire, lines, DESELECT_NS);
}

void epd_wire_idle(const struct epd_wire *wire)
{
    wire->sink->set_divisor(wire->context, wire->write_divisor);
    deselect(wire, (struct epd_lines){0});
}

void epd_wire_reset(const struct epd_wire *wire, const struct epd_step *step)
{
    hold(wire, (struct epd_lines){.in_reset = true}, EPD_PIN_WRITE_NS);
    wire->sink->pause(wire->context, epd_step_reset_us(step));
    hold(wire, (struct epd_lines){0}, EPD_PIN_WRITE_NS);
    wire->sink->pause(wire->context, EPD_RESET_RECOVERY_US);
}

static void select_and_write(const struct epd_wire *wire, struct epd_lines lines,
                             const uint8_t *bytes, size_t size)
{
    hold(wire, lines, SETUP_NS);
    if (!wire->bench->three_wire) {
        wire->sink->write_bits(wire->context, bytes, size * 8);
        return;
    }
    for (size_t done = 0; done < size; done += EPD_NINE_BIT_BATCH_WORDS) {
        uint8_t packed[EPD_NINE_BIT_BATCH_BYTES];
        const size_t count = EPD_MIN(size - done, EPD_NINE_BIT_BATCH_WORDS);
        wire->sink->write_bits(wire->context, packed,
                               epd_nine_bit_pack(lines.data, bytes + done, count, packed));
    }
}

void epd_wire_write(const struct epd_wire *wire, const struct epd_cue *cue)
{
    struct epd_lines lines = {.chips = cue->chips};
    if (cue->step.kind == EPD_STEP_COMMAND) {
        select_and_write(wire, lines, &cue->step.opcode, 1);
        hold(wire, lines, HOLD_NS);
        if (cue->step.size == 0 || !epd_bench_holds_select(wire->bench))
            deselect(wire, lines);
    }
    lines.data = true;
    const size_t burst = wire->bench->panel->controller->selects_each_byte ? 1 : cue->step.size;
    for (size_t done = 0; done < cue->step.size; done += burst) {
        select_and_write(wire, lines, cue->data + done, burst);
        hold(wire, lines, HOLD_NS);
        deselect(wire, lines);
    }
}

/*
 * SDA is let go before anything can make the panel drive it. It is raised first, so that the
 * pull-up only has to keep it there for the D/C bit of a 3-wire read.
 */
static void release_sda(const struct epd_wire *wire, unsigned chips)
{
    hold(wire, (struct epd_lines){.chips = chips, .sda_high = true}, EPD_PIN_WRITE_NS);
    hold(wire, (struct epd_lines){.chips = chips, .sda_released = true}, HOLD_NS);
}

void epd_wire_ask(const struct epd_wire *wire, const struct epd_cue *cue)
{
    wire->sink->set_divisor(wire->context, wire->read_divisor);
    select_and_write(wire, (struct epd_lines){.chips = cue->chips}, &cue->step.opcode, 1);
    release_sda(wire, cue->chips);
}

void epd_wire_take_reply(const struct epd_wire *wire, const struct epd_cue *cue)
{
    const struct epd_lines reading = {.chips = cue->chips, .data = true, .sda_released = true};
    const bool three_wire = wire->bench->three_wire;

    /* An SSD16xx takes one D/C bit for its whole reply; the others take one for each byte. */
    const bool is_ssd = wire->bench->panel->controller->commands == EPD_COMMANDS_SSD16XX;
    const size_t run = three_wire && !is_ssd ? 1 : cue->step.size;
    hold(wire, reading, SETUP_NS);
    for (size_t done = 0; done < cue->step.size; done += run) {
        if (done > 0)
            release_sda(wire, cue->chips);
        if (three_wire)
            wire->sink->clock_one_bit(wire->context);
        wire->sink->read_bytes(wire->context, run);
        hold(wire, reading, HOLD_NS);
    }
    deselect(wire, reading);
    epd_wire_idle(wire);
}
