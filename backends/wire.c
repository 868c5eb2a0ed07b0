/* SPDX-License-Identifier: MIT */
#include "backends/wire.h"

/* The strictest figure among the datasheets, for each interval. */
enum {
    SETUP_NS = 150, /* of CS# and D/C#, before the first clock */
    HOLD_NS = 150,  /* after the last */
    DESELECT_NS = 250,
    READ_CLOCK_HZ = 2500000,

    /* Longer than the datasheets' 200 us, and too short to cut the supply on a Waveshare HAT. */
    RESET_LOW_US = 2000,
    RESET_RECOVERY_US = 10000,

    NINE_BIT_BATCH_WORDS = 4096,
};

static uint16_t divisor_for(uint32_t hertz)
{
    return (uint16_t)(EPD_DIV_ROUND_UP(EPD_BASE_CLOCK_HZ, EPD_MAX(hertz, EPD_MIN_CLOCK_HZ)) - 1);
}

bool epd_wire_init(struct epd_wire *wire, const struct epd_bench *bench,
                   const struct epd_wire_sink *sink, void *context, struct epd_error *error)
{
    if (!bench->three_wire && !bench->pins.masks[EPD_SIGNAL_DC])
        return epd_fail(error, EPD_ERROR_USAGE, "dc=none needs --three-wire");
    const uint32_t limit_hz = bench->panel->max_clock_hz;
    const uint32_t hertz = bench->speed_hz ? EPD_MIN(bench->speed_hz, limit_hz) : limit_hz;
    if (bench->speed_hz > limit_hz)
        epd_bench_notice(bench, "the %s's timing allows %g MHz at most, so that is used",
                         bench->panel->name, limit_hz / 1e6);
    *wire = (struct epd_wire){.sink = sink,
                              .context = context,
                              .three_wire = bench->three_wire,
                              .write_divisor = divisor_for(hertz),
                              .read_divisor = divisor_for(EPD_MIN(hertz, READ_CLOCK_HZ))};
    return true;
}

static void hold(const struct epd_wire *wire, struct epd_lines lines, uint32_t nanoseconds)
{
    lines.data = lines.data && !wire->three_wire; /* D/C# must stay low in 3-wire mode */
    wire->sink->set_lines(wire->context, lines, EPD_DIV_ROUND_UP(nanoseconds, EPD_PIN_WRITE_NS));
}

static void deselect(const struct epd_wire *wire, struct epd_lines lines)
{
    hold(wire, lines, HOLD_NS);
    lines.selected = false;
    hold(wire, lines, DESELECT_NS);
}

void epd_wire_idle(const struct epd_wire *wire)
{
    wire->sink->set_divisor(wire->context, wire->write_divisor);
    hold(wire, (struct epd_lines){0}, DESELECT_NS);
}

void epd_wire_reset(const struct epd_wire *wire)
{
    hold(wire, (struct epd_lines){.in_reset = true}, EPD_PIN_WRITE_NS);
    wire->sink->pause(wire->context, RESET_LOW_US);
    hold(wire, (struct epd_lines){0}, EPD_PIN_WRITE_NS);
    wire->sink->pause(wire->context, RESET_RECOVERY_US);
}

/* Each byte with its D/C bit in front, packed with no spare clock. */
static void write_nine_bit_words(const struct epd_wire *wire, bool is_data, const uint8_t *bytes,
                                 size_t size)
{
    for (size_t done = 0; done < size; done += NINE_BIT_BATCH_WORDS) {
        const size_t words = EPD_MIN(size - done, NINE_BIT_BATCH_WORDS);
        uint8_t packed[NINE_BIT_BATCH_WORDS * 9 / 8 + 1] = {0};
        for (size_t i = 0; i < words; i++) {
            const size_t bit = i * 9;
            const unsigned word = (is_data ? 0x100U : 0) | bytes[done + i];
            const unsigned placed = word << (7 - bit % 8);
            packed[bit / 8] |= (uint8_t)(placed >> 8);
            packed[bit / 8 + 1] |= (uint8_t)placed;
        }
        wire->sink->write_bits(wire->context, packed, words * 9);
    }
}

static void select_and_write(const struct epd_wire *wire, bool is_data, const uint8_t *bytes,
                             size_t size)
{
    hold(wire, (struct epd_lines){.selected = true, .data = is_data}, SETUP_NS);
    if (wire->three_wire)
        write_nine_bit_words(wire, is_data, bytes, size);
    else
        wire->sink->write_bits(wire->context, bytes, size * 8);
}

void epd_wire_write(const struct epd_wire *wire, const struct epd_step *step, const uint8_t *data)
{
    if (step->kind == EPD_STEP_COMMAND) {
        select_and_write(wire, false, &step->opcode, 1);
        deselect(wire, (struct epd_lines){.selected = true});
    }
    if (step->size > 0) {
        select_and_write(wire, true, data, step->size);
        deselect(wire, (struct epd_lines){.selected = true, .data = true});
    }
}

void epd_wire_ask(const struct epd_wire *wire, uint8_t opcode)
{
    wire->sink->set_divisor(wire->context, wire->read_divisor);
    select_and_write(wire, false, &opcode, 1);
    /*
     * SDA is let go before anything can make the panel drive it. It is raised first, so that the
     * pull-up only has to keep it there for the D/C bit of a 3-wire read.
     */
    hold(wire, (struct epd_lines){.selected = true, .sda_high = true}, EPD_PIN_WRITE_NS);
    hold(wire, (struct epd_lines){.selected = true, .sda_released = true}, HOLD_NS);
}

void epd_wire_take_reply(const struct epd_wire *wire, size_t count)
{
    const struct epd_lines reading = {.selected = true, .data = true, .sda_released = true};
    hold(wire, reading, SETUP_NS);
    if (wire->three_wire)
        wire->sink->clock_one_bit(wire->context);
    wire->sink->read_bytes(wire->context, count);
    deselect(wire, reading);
    epd_wire_idle(wire);
}
