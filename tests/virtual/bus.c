/* SPDX-License-Identifier: MIT */
/* The panel's side of the pins: timing checks on every edge, and SPI words for the simulator. */
#include <signal.h>
#include <string.h>

#include "tests/virtual/rig.h"

enum {
    PULLED_UP = 0x7fff, /* C7 alone is pulled down */
    SCK = 0,
    SDA_OUT = 1,
    SDA_IN = 2,
    PS_PER_NS = 1000,
    RESET_LOW_NS = 200000,
    BRIEF_POLLS = 1,
    FIRST_SIGNAL_POLL = 2
};

/* The last row, from the GDEM0122T61 and GDEM133T91 datasheets, serves all other chips. */
static const struct timing timings[] = {
    {"IL3895", 250, 100, 100, 120, 60, 0, 50, 15, 150, 150},
    {"SSD1675A", 50, 25, 25, 20, 20, 100, 10, 40, 0, 0},
    {"SSD2677", 50, 25, 25, 60, 65, 100, 30, 30, 40, 40},
    {NULL, 50, 25, 25, 60, 65, 100, 10, 40, 0, 0},
};

enum { READ_CYCLE_NS = 400, READ_CS_SETUP_NS = 100, READ_CS_HIGH_NS = 250 };

void bus_init(struct rig *rig)
{
    const struct timing *timing = timings;
    while (timing->controller && strcmp(timing->controller, rig->panel->controller->name) != 0)
        timing++;
    rig->bus = (struct bus){.timing = timing,
                            .now_ps = UINT64_C(1000000000),
                            .levels = PULLED_UP,
                            .fastest_write_ps = UINT64_MAX,
                            .log = fopen("wire.txt", "w")};
}

static bool is_high(uint16_t levels, int pin)
{
    return pin >= 0 && (levels >> pin & 1);
}

static void require(struct rig *rig, const char *interval, uint64_t actual_ps, int minimum_ns)
{
    if (actual_ps < (uint64_t)minimum_ns * PS_PER_NS)
        violation(rig, "%s is %.1f ns, under %d", interval, (double)actual_ps / PS_PER_NS,
                  minimum_ns);
}

/* The FT232H's clock may be a tenth out of balance. */
static uint64_t worst_half(uint64_t picoseconds)
{
    return picoseconds * 9 / 10;
}

static bool panel_listens(const struct rig *rig)
{
    const struct settings *settings = &rig->settings;
    const bool powered = settings->pwr < 0 || is_high(rig->bus.levels, settings->pwr);
    return powered && settings->cs >= 0 && !is_high(rig->bus.levels, settings->cs);
}

static void begin_answer(struct rig *rig)
{
    struct bus *bus = &rig->bus;
    bus->answering = true;
    require(rig, "a read's CS# setup", bus->first_setup_ps, READ_CS_SETUP_NS);
    require(rig, "CS# high before a read", bus->gap_ps, READ_CS_HIGH_NS);
}

static void take_word(struct rig *rig, bool is_data, uint8_t byte)
{
    struct bus *bus = &rig->bus;
    bus->spi_bytes++;
    fprintf(bus->log, is_data ? " %02x" : "\ncmd %02x", byte);
    if (is_data)
        epd_sim_data(rig->sim, &byte, 1);
    else
        epd_sim_command(rig->sim, byte);
    bus->command_asks = !is_data && epd_sim_has_reply(rig->sim);
    bus->fastest_write_ps = EPD_MIN(bus->fastest_write_ps, bus->shortest_cycle_ps);
}

static void take_bit(struct rig *rig)
{
    struct bus *bus = &rig->bus;
    const bool three_wire = rig->settings.three_wire;
    const bool bit = is_high(bus->levels, SDA_OUT);
    if (three_wire && bus->command_asks && bit) {
        begin_answer(rig);
        return;
    }
    bus->command_asks = false;
    bus->word = bus->word << 1 | bit;
    if (++bus->bits % (three_wire ? 9 : 8) == 0)
        take_word(rig, three_wire ? bus->word >> 8 & 1 : is_high(bus->levels, rig->settings.dc),
                  (uint8_t)bus->word);
}

static void clock_rises(struct rig *rig)
{
    struct bus *bus = &rig->bus;
    const struct timing *timing = bus->timing;
    if (bus->bits == 0) {
        bus->first_setup_ps = bus->now_ps - bus->select_ps;
        require(rig, "CS# setup", bus->first_setup_ps, timing->cs_setup);
    } else {
        bus->shortest_cycle_ps = EPD_MIN(bus->shortest_cycle_ps, bus->now_ps - bus->rise_ps);
        require(rig, "the clock cycle", bus->now_ps - bus->rise_ps, timing->cycle);
        require(rig, "SCK low", worst_half(bus->now_ps - bus->fall_ps), timing->low);
    }
    require(rig, "data setup", worst_half(bus->now_ps - bus->sda_ps), timing->data_setup);
    require(rig, "D/C# setup", bus->now_ps - bus->dc_ps, timing->dc_setup);
    if (rig->settings.three_wire && is_high(bus->levels, rig->settings.dc))
        violation(rig, "D/C# is high in 3-wire mode");
    bus->rise_ps = bus->now_ps;

    if (!bus->answering) {
        take_bit(rig);
        return;
    }
    require(rig, "a read's clock cycle", bus->shortest_cycle_ps, READ_CYCLE_NS);
    bus->answer =
        bus->answer_bits++ % 8 == 0 ? epd_sim_read(rig->sim) : (uint8_t)(bus->answer << 1);
}

static void select_changes(struct rig *rig)
{
    struct bus *bus = &rig->bus;
    if (!is_high(bus->levels, rig->settings.cs)) {
        bus->gap_ps = bus->now_ps - bus->deselect_ps;
        require(rig, "CS# high", bus->gap_ps, bus->timing->cs_high);
        bus->select_ps = bus->now_ps;
    } else {
        if (bus->bits > 0)
            require(rig, "CS# hold", bus->now_ps - bus->fall_ps, bus->timing->cs_hold);
        if (bus->bits % (rig->settings.three_wire ? 9 : 8) != 0)
            violation(rig, "CS# rises in the middle of a word, after %zu bits", bus->bits);
        bus->deselect_ps = bus->now_ps;
    }
    bus->bits = bus->answer_bits = 0;
    bus->answering = bus->command_asks = false;
    bus->shortest_cycle_ps = UINT64_MAX;
}

static void reset_changes(struct rig *rig)
{
    struct bus *bus = &rig->bus;
    if (!is_high(bus->levels, rig->settings.res)) {
        bus->reset_ps = bus->now_ps;
        bus->reset_transfer = rig->transfers;
        return;
    }
    /* Between USB transfers any time may pass, so only a pulse within one has a length. */
    const bool timed_on_chip = bus->reset_transfer == rig->transfers;
    bus->reset_low_ps = timed_on_chip ? bus->now_ps - bus->reset_ps : 0;
    if (timed_on_chip)
        require(rig, "the reset pulse", bus->reset_low_ps, RESET_LOW_NS);
    fputs("\nreset", bus->log);
    epd_sim_reset(rig->sim);
    bus->polls = 0;
}

static void data_lines_change(struct rig *rig, uint16_t changed)
{
    struct bus *bus = &rig->bus;
    const bool clocked = panel_listens(rig) && bus->bits > 0;
    if (is_high(changed, SDA_OUT)) {
        if (clocked)
            require(rig, "data hold", worst_half(bus->now_ps - bus->rise_ps),
                    bus->timing->data_hold);
        bus->sda_ps = bus->now_ps;
    }
    if (is_high(changed, rig->settings.dc)) {
        require(rig, "D/C# hold", bus->now_ps - bus->rise_ps, bus->timing->dc_hold);
        bus->dc_ps = bus->now_ps;
        if (clocked && bus->command_asks && !rig->settings.three_wire)
            begin_answer(rig);
    }
}

void bus_drive(struct rig *rig, uint16_t values, uint16_t outputs)
{
    struct bus *bus = &rig->bus;
    const uint16_t levels = (values & outputs) | (PULLED_UP & (uint16_t)~outputs);
    const uint16_t changed = levels ^ bus->levels;
    bus->levels = levels;
    bus->outputs = outputs;

    if (is_high(changed, rig->settings.cs))
        select_changes(rig);
    if (is_high(changed, rig->settings.res))
        reset_changes(rig);
    data_lines_change(rig, changed);
    if (is_high(changed, SCK) && panel_listens(rig) && is_high(levels, SCK)) {
        clock_rises(rig);
    } else if (is_high(changed, SCK) && panel_listens(rig)) {
        require(rig, "SCK high", worst_half(bus->now_ps - bus->rise_ps), bus->timing->high);
        bus->fall_ps = bus->now_ps;
    }
    if (bus->answering && is_high(outputs, SDA_OUT))
        violation(rig, "contention: the adapter and the panel both drive SDA");
    if (is_high(outputs, SDA_IN) || is_high(outputs, rig->settings.busy))
        violation(rig, "contention: the adapter drives D2 or BUSY");
}

void bus_release(struct rig *rig)
{
    rig->bus.bits = 0;
    rig->bus.now_ps += UINT64_C(1000000) * PS_PER_NS;
    bus_drive(rig, 0, 0);
}

uint16_t bus_sense(struct rig *rig)
{
    const struct settings *settings = &rig->settings;
    const struct bus *bus = &rig->bus;
    unsigned levels = bus->levels | 1U << settings->busy;
    const bool sda = bus->answering ? bus->answer >> 7 : is_high(bus->levels, SDA_OUT);
    if (!settings->sda_unjoined && !sda)
        levels &= ~(1U << SDA_IN);
    const bool busy = epd_sim_status(rig->sim).busy_us > 0;
    if (settings->busy_level >= 0 ? settings->busy_level == 0 : busy != rig->panel->busy_high)
        levels &= ~(1U << settings->busy);
    return (uint16_t)levels;
}

void bus_polled(struct rig *rig)
{
    const struct settings *settings = &rig->settings;
    const struct epd_sim_status status = epd_sim_status(rig->sim);
    rig->bus.polls = status.busy_us > 0 ? rig->bus.polls + 1 : 0;
    const int due_at = rig->signals_sent == 0 ? FIRST_SIGNAL_POLL : settings->signal_again_at;
    if (settings->signal && status.refreshing && rig->signals_sent < 2 &&
        rig->bus.polls == due_at) {
        kill(rig->child, settings->signal);
        rig->signals_sent++;
    }
    if (rig->bus.polls >= (status.refreshing ? settings->refresh_polls : BRIEF_POLLS)) {
        epd_sim_elapse(rig->sim, status.busy_us);
        rig->bus.polls = 0;
    }
}
