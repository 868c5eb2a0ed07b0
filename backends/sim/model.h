/* SPDX-License-Identifier: MIT */
/* The simulator's insides: what all controllers share, and what each family adds. */
#ifndef EPD_SIM_MODEL_H
#define EPD_SIM_MODEL_H

#include "backends/sim/sim.h"

enum {
    SIM_MAX_PARAMETERS = 256,
    SIM_ANY_LENGTH = -1, /* the model ignores the command */
    SIM_RAM_DATA = -2,
    SIM_NO_REPLY = -1,
    SIM_UNWRITTEN = 0x100, /* in a RAM cell */

    /* Round figures near what drivers have measured; datasheets give none. */
    SIM_BRIEF_BUSY_US = 10000,
    SIM_POWER_SWITCH_US = 100000,
};

struct sim_span {
    uint32_t start, end;
};

struct ssd_registers {
    uint8_t entry_mode, ram_options, stages;
    uint32_t gates;
    bool gates_backward, ping_pong, red_pass, red_analog;
    struct sim_span x_window, y_window; /* x in bytes */
    uint32_t x, y;
    uint8_t addressing_set; /* a bit for each of the five commands that has come since reset */
    enum { SSD_LUT_NONE, SSD_LUT_OTP, SSD_LUT_HOST } lut_source;
    uint8_t lut[SIM_MAX_PARAMETERS];
};

struct uc_registers {
    uint8_t panel_setting, polarity;
    uint32_t sources, gates;
    bool has_host_lut;
};

struct epd_sim {
    const struct epd_panel *panel;
    const struct epd_controller *chip;
    const struct sim_model *model;
    epd_sim_listener *listener;
    void *context;

    struct epd_frame *glass;
    struct epd_sim_status status;
    bool touched;

    /* A byte or SIM_UNWRITTEN in each cell. */
    uint16_t *ram[2];
    size_t ram_row_bytes, ram_rows;

    /* The command under way */
    enum { SIM_NO_COMMAND, SIM_TAKING, SIM_IGNORING } command_state;
    uint8_t opcode;
    uint8_t parameters[SIM_MAX_PARAMETERS];
    size_t count; /* bytes written or read since the opcode */

    struct ssd_registers ssd;
    struct uc_registers uc;
};

struct sim_model {
    void (*reset_registers)(struct epd_sim *sim);

    /* How many parameters the current command takes, or SIM_ANY_LENGTH or SIM_RAM_DATA. */
    int (*parameter_count)(const struct epd_sim *sim);

    /* Called once the command has them all. */
    void (*execute)(struct epd_sim *sim);

    /* Byte number sim->count of a RAM write. False, after a complaint, drops the rest. */
    bool (*write_ram)(struct epd_sim *sim, uint8_t byte);

    /* Byte number sim->count of the answer, or SIM_NO_REPLY. */
    int (*reply)(const struct epd_sim *sim);
};

extern const struct sim_model epd_sim_ssd16xx;
extern const struct sim_model epd_sim_uc81xx;

void epd_sim_fault(struct epd_sim *sim, const char *format, ...) EPD_PRINTF(2, 3);
void epd_sim_warn(struct epd_sim *sim, const char *format, ...) EPD_PRINTF(2, 3);
void epd_sim_start_refresh(struct epd_sim *sim, uint32_t duration_us);
void epd_sim_sleep(struct epd_sim *sim, uint8_t code, bool keeps_ram);

/* Complains, and returns false, unless that corner of the RAM has been written. */
bool epd_sim_check_written(struct epd_sim *sim, size_t ram, uint8_t opcode);

/* The bits of one source's pixel in a RAM row. */
unsigned epd_sim_pixel(const struct epd_sim *sim, size_t ram, size_t source, size_t row);
bool epd_sim_has_red(const struct epd_sim *sim);

/* ssd16xx_display.c: drives the glass from the RAMs. */
void epd_sim_ssd16xx_display(struct epd_sim *sim);

#endif
