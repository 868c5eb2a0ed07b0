/* SPDX-License-Identifier: MIT */
/* The FTDI chip: its vendor requests, and MPSSE opcodes turned into pin edges (AN_108). */
#include <string.h>

#include "tests/virtual/rig.h"

enum request {
    REQUEST_RESET = 0x00,
    REQUEST_FLOW_CONTROL = 0x02,
    REQUEST_BAUD_RATE = 0x03,
    REQUEST_EVENT_CHARACTER = 0x06,
    REQUEST_ERROR_CHARACTER = 0x07,
    REQUEST_SET_LATENCY = 0x09,
    REQUEST_BIT_MODE = 0x0b,
};

enum {
    FLUSH_FROM_HOST = 1,
    FLUSH_TO_HOST = 2,
    MODE_MPSSE = 2,
    FIFO_BYTES = 1024,
    PACKET_BYTES = 512,
    SCK_MASK = 0x01,
    SDA_OUT_MASK = 0x02,
    SDA_IN_MASK = 0x04,
};

static void set_bit_mode(struct rig *rig, unsigned mode)
{
    struct chip *chip = &rig->chip;
    *chip = (struct chip){.mpsse = mode == MODE_MPSSE,
                          .divide_by_5 = true,
                          .stalled = chip->stalled && rig->settings.stall_for_good,
                          .replies = chip->replies};
    bus_release(rig);
    /* What an earlier program left unread: pin samples, and even its own synchronisation. */
    static const uint8_t stale[] = {0x00, 0xfa, 0xaa, 0xfa, 0xab, 0xff, 0x5a};
    if (chip->mpsse && rig->settings.stale_input)
        epd_buffer_append(&chip->replies, stale, sizeof stale);
}

int chip_control(struct rig *rig, uint8_t request, uint16_t value, uint16_t index)
{
    if ((index & 0xff) != rig->settings.port)
        violation(rig, "request %02x is for port %d, not %d", request, index & 0xff,
                  rig->settings.port);
    switch (request) {
    case REQUEST_RESET:
        if (value != FLUSH_FROM_HOST)
            epd_buffer_truncate(&rig->chip.replies, 0);
        if (value != FLUSH_TO_HOST)
            rig->chip.stalled_bytes = 0;
        return 0;
    case REQUEST_BIT_MODE:
        set_bit_mode(rig, value >> 8);
        return 0;
    case REQUEST_FLOW_CONTROL:
    case REQUEST_BAUD_RATE:
    case REQUEST_EVENT_CHARACTER:
    case REQUEST_ERROR_CHARACTER:
    case REQUEST_SET_LATENCY:
        return 0;
    default:
        violation(rig, "unknown vendor request %02x", request);
        return -1;
    }
}

static void answer(struct rig *rig, uint8_t byte)
{
    epd_buffer_append_byte(&rig->chip.replies, byte);
    if (rig->chip.replies.size > FIFO_BYTES)
        violation(rig, "more replies than the FIFO holds; a real chip would deadlock");
}

static void set_pin(struct rig *rig, uint16_t mask, bool high)
{
    struct chip *chip = &rig->chip;
    chip->values = high ? chip->values | mask : chip->values & (uint16_t)~mask;
    bus_drive(rig, chip->values, chip->directions);
}

/* One pulse; returns what D2 held just after the rising edge. */
static bool pulse_clock(struct rig *rig)
{
    const struct chip *chip = &rig->chip;
    const uint64_t half_ps =
        EPD_DIV_ROUND_UP((chip->divisor + UINT64_C(1)) * (chip->divide_by_5 ? 5 : 1) * 1000000, 60);
    if (chip->values & SCK_MASK)
        violation(rig, "SCK idles high, which is not SPI mode 0");
    rig->bus.now_ps += half_ps;
    set_pin(rig, SCK_MASK, true);
    const bool sample = rig->bus.answering || !(chip->directions & SDA_OUT_MASK)
                            ? bus_sense(rig) & SDA_IN_MASK
                            : chip->values & SDA_OUT_MASK;
    rig->bus.now_ps += half_ps;
    set_pin(rig, SCK_MASK, false);
    return sample;
}

static void shift_out(struct rig *rig, uint8_t byte, unsigned bits)
{
    for (unsigned i = 0; i < bits; i++) {
        set_pin(rig, SDA_OUT_MASK, byte << i & 0x80);
        pulse_clock(rig);
    }
}

static uint8_t shift_in(struct rig *rig, size_t bits)
{
    unsigned byte = 0;
    for (size_t i = 0; i < bits; i++)
        byte = byte << 1 | pulse_clock(rig);
    return (uint8_t)byte;
}

static void set_port(struct rig *rig, unsigned shift, uint8_t values, uint8_t directions)
{
    struct chip *chip = &rig->chip;
    const unsigned others = 0xff00U >> shift;
    chip->values = (uint16_t)((chip->values & others) | (unsigned)values << shift);
    chip->directions = (uint16_t)((chip->directions & others) | (unsigned)directions << shift);
    bus_drive(rig, chip->values, chip->directions);
    rig->bus.now_ps += rig->settings.pin_write_ns * UINT64_C(1000);
}

static size_t argument_count(uint8_t opcode)
{
    static const uint8_t take_two[] = {0x11, 0x13, 0x20, 0x80, 0x82, 0x86, 0x8f};
    return memchr(take_two, opcode, sizeof take_two) ? 2 : opcode == 0x8e;
}

static void reject(struct rig *rig, uint8_t opcode)
{
    const bool is_synchronisation = opcode == 0xaa || opcode == 0xab;
    if (!is_synchronisation)
        violation(rig, "unknown MPSSE opcode %02x", opcode);
    answer(rig, 0xfa);
    answer(rig, opcode);
}

static void execute(struct rig *rig, uint8_t opcode, uint8_t first, uint8_t second)
{
    struct chip *chip = &rig->chip;
    const size_t count = first + second * 256U + 1;
    if (rig->settings.chip == 4232 && (opcode == 0x82 || opcode == 0x83))
        violation(rig, "the FT4232H has no ACBUS");
    switch (opcode) {
    case 0x11: /* bytes out */
        chip->payload_left = count;
        break;
    case 0x13: /* bits out */
        shift_out(rig, second, first + 1U);
        break;
    case 0x20: /* bytes in */
        for (size_t i = 0; i < count; i++)
            answer(rig, shift_in(rig, 8));
        break;
    case 0x80: /* set ADBUS, ACBUS */
    case 0x82:
        set_port(rig, opcode == 0x82 ? 8 : 0, first, second);
        break;
    case 0x81: /* read ADBUS, ACBUS */
    case 0x83:
        answer(rig, (uint8_t)(bus_sense(rig) >> (opcode == 0x83 ? 8 : 0)));
        chip->sampled = true;
        break;
    case 0x86:
        chip->divisor = (uint16_t)(count - 1);
        break;
    case 0x8a: /* divide by 5 off, on */
    case 0x8b:
        chip->divide_by_5 = opcode == 0x8b;
        break;
    case 0x8e: /* clocks without data */
    case 0x8f:
        shift_in(rig, opcode == 0x8e ? first + 1U : count * 8);
        break;
    case 0x85: /* loopback off, send replies, three-phase off, adaptive off */
    case 0x87:
    case 0x8d:
    case 0x97:
        break;
    default:
        reject(rig, opcode);
    }
}

static void take_byte(struct rig *rig, uint8_t byte)
{
    struct chip *chip = &rig->chip;
    if (chip->payload_left > 0) {
        chip->payload_left--;
        shift_out(rig, byte, 8);
        return;
    }
    chip->command[chip->command_size++] = byte;
    if (chip->command_size > argument_count(chip->command[0])) {
        chip->command_size = 0;
        execute(rig, chip->command[0], chip->command[1], chip->command[2]);
    }
}

bool chip_write(struct rig *rig, const uint8_t *bytes, size_t size)
{
    struct chip *chip = &rig->chip;
    if (chip->stalled) {
        chip->stalled_bytes += size;
        return chip->stalled_bytes <= FIFO_BYTES;
    }
    if (!chip->mpsse) {
        violation(rig, "%zu bytes were written to the serial port", size);
        return true;
    }
    if (chip->writes_ignored < rig->settings.deaf_writes) {
        chip->writes_ignored++;
        return true;
    }
    chip->sampled = false;
    for (size_t i = 0; i < size; i++)
        take_byte(rig, bytes[i]);
    if (chip->sampled)
        bus_polled(rig);
    return true;
}

size_t chip_read(struct rig *rig, uint8_t *packet, size_t capacity)
{
    struct chip *chip = &rig->chip;
    size_t count = EPD_MIN(chip->replies.size, EPD_MIN(capacity, PACKET_BYTES) - 2);
    if (rig->settings.short_reads)
        count = chip->reads++ % 3 == 2 ? EPD_MIN(count, 1) : 0;
    packet[0] = 0x32; /* every packet starts with the modem status */
    packet[1] = 0x60;
    if (count == 0) {
        g_usleep(rig->settings.short_reads ? 100 : 1000); /* the latency timer */
        return 2;
    }
    memcpy(packet + 2, chip->replies.data, count);
    memmove(chip->replies.data, chip->replies.data + count, chip->replies.size - count);
    epd_buffer_truncate(&chip->replies, chip->replies.size - count);
    return count + 2;
}
