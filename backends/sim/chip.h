/* SPDX-License-Identifier: MIT */
/* What all controllers share: the framing of commands, BUSY, sleep, two RAMs, and complaining. */
#ifndef EPD_SIM_CHIP_H
#define EPD_SIM_CHIP_H

#include "backends/sim/registers.h"
#include "backends/sim/status.h"
#include "lib/panel/panel.h"

enum {
    SIM_RAM_COUNT = 2,
    SIM_WRITTEN = 0x100,  /* in a RAM cell, beside its byte */
    SIM_IN_DOUBT = 0x200, /* also: it may hold the other RAM's byte instead */
    SIM_ENDLESS = INT32_MAX,
    SIM_ROOM_TEMPERATURE_C = 25,

    /* Round figures near what drivers have measured; datasheets give none. */
    SIM_BRIEF_BUSY_US = 10000,
    SIM_POWER_SWITCH_US = 100000,
};

struct sim_chip;

enum sim_command_flag {
    SIM_ABSENT = 0x01,     /* from this controller */
    SIM_ANY_TIME = 0x02,   /* also while busy */
    SIM_SENT_EARLY = 0x04, /* drivers send it without waiting for BUSY, though not in a refresh */
    SIM_SENT_TWICE = 0x08, /* drivers send it again in its own refresh */
    SIM_SENT_SHORT = 0x10, /* drivers leave out its last byte */
};

static inline unsigned epd_sim_only_if(bool present)
{
    return present ? 0 : SIM_ABSENT;
}

struct sim_command {
    uint8_t opcode;
    unsigned least, most; /* bytes of data */
    unsigned flags;
    void (*execute)(struct sim_chip *chip);            /* once it has the least */
    void (*take)(struct sim_chip *chip, uint8_t byte); /* each byte after those */
    uint8_t (*reply)(struct sim_chip *chip);           /* byte number chip->replies of the answer */
};

struct sim_family {
    /* Called before the chip wakes. */
    void (*reset)(struct sim_chip *chip);

    /* Finds chip->opcode. */
    struct sim_command (*command)(const struct sim_chip *chip);
};

/* What the controllers of one panel have in common. */
struct sim_module {
    const struct epd_panel *panel;
    struct epd_frame *glass;
    struct sim_chip *chips;
    size_t chip_count;
    unsigned defects;
    bool touched;
    epd_sim_listener *listener;
    void *context;
    char said[4 * EPD_MESSAGE_SIZE]; /* the complaints since the last reset or refresh */
};

struct sim_chip {
    struct sim_module *module;
    const struct epd_panel *panel;
    const struct epd_controller *controller;
    const struct sim_family *family;

    struct epd_sim_status status;
    bool host_paused;         /* since BUSY went active */
    bool sent[UINT8_MAX + 1]; /* each opcode, since the last reset */

    uint16_t *ram[SIM_RAM_COUNT];
    size_t depths[SIM_RAM_COUNT]; /* bits a pixel */
    size_t ram_row_bytes, ram_rows;
    size_t last_written_ram;

    /* The command under way */
    enum { SIM_NO_COMMAND, SIM_TAKING, SIM_IGNORING } state;
    uint8_t opcode;
    struct sim_command command;
    uint8_t parameters[SIM_MAX_PARAMETERS]; /* zero where none has come */
    size_t count, replies;                  /* bytes written and read before this one */

    struct sim_ssd_registers ssd;
    struct sim_uc_registers uc;
};

void epd_sim_chip_reset(struct sim_chip *chip);
void epd_sim_chip_command(struct sim_chip *chip, uint8_t opcode);
void epd_sim_chip_data(struct sim_chip *chip, const uint8_t *bytes, size_t size);
void epd_sim_chip_end_command(struct sim_chip *chip);

/* The row for chip->opcode. Failing that, one that does nothing, and warns unless it is `inert`. */
struct sim_command epd_sim_find_command(const struct sim_chip *chip,
                                        const struct sim_command *commands, size_t count,
                                        const uint8_t *inert, size_t inert_count);

void epd_sim_go_busy(struct sim_chip *chip, uint32_t duration_us);
void epd_sim_start_refresh(struct sim_chip *chip, uint32_t duration_us);
void epd_sim_sleep(struct sim_chip *chip, bool keeps_ram);

/* After a refresh at which the RAMs may have changed places: doubts `ram` where they differ. */
void epd_sim_doubt_ram(struct sim_chip *chip, size_t ram);

/* A fault also drops the rest of the command's data. */
void epd_sim_fault(struct sim_chip *chip, const char *format, ...) EPD_PRINTF(2, 3);
void epd_sim_warn(struct sim_chip *chip, const char *format, ...) EPD_PRINTF(2, 3);

/*
 * For bits that must suit the way the glass is wired, which only the panel's own sequences show:
 * warns unless `value` is what they send in that byte of the command, or 0 if they send none.
 */
void epd_sim_check_wiring(struct sim_chip *chip, uint8_t opcode, size_t index, unsigned mask,
                          unsigned value);

/* The `take` of a command that has only such bits. */
void epd_sim_take_wiring(struct sim_chip *chip, uint8_t byte);

/* For a waveform whose effect is not worked out: warns unless the panel's own files hold it. */
void epd_sim_trust_waveform(struct sim_chip *chip, uint8_t opcode, const uint8_t *bytes,
                            size_t size);

#endif
