/* SPDX-License-Identifier: MIT */
#include "lib/controller/commands.h"

enum { OPCODE_COUNT = 256 };

static const char *const ssd_names[OPCODE_COUNT] = {
    [SSD_DRIVER_OUTPUT] = "gate count and scan direction",
    [SSD_GATE_VOLTAGE] = "gate voltage",
    [SSD_SOURCE_VOLTAGE] = "source voltage",
    [SSD_RED_ANALOG_MODE] = "analog mode for red",
    [SSD_SOFT_START] = "booster soft start",
    [SSD_DEEP_SLEEP] = "deep sleep",
    [SSD_ENTRY_MODE] = "data entry mode",
    [SSD_SOFT_RESET] = "software reset",
    [SSD_DETECT_HIGH_VOLTAGE] = "test the high voltage",
    [SSD_DETECT_SUPPLY] = "test the supply",
    [SSD_TEMPERATURE_SENSOR] = "temperature sensor",
    [SSD_WRITE_TEMPERATURE] = "write temperature",
    [SSD_READ_TEMPERATURE] = "temperature",
    [SSD_ACTIVATE] = "run the update stages",
    [SSD_RAM_OPTIONS] = "RAM options",
    [SSD_UPDATE_STAGES] = "choose update stages",
    [SSD_WRITE_BW_RAM] = "write BW RAM",
    [SSD_WRITE_RED_RAM] = "write red or old-picture RAM",
    [SSD_READ_RAM] = "RAM",
    [SSD_VCOM] = "VCOM voltage",
    [SSD_READ_OTP_REGISTERS] = "VCOM and waveform revision",
    [SSD_READ_STATUS] = "status",
    [SSD_WRITE_LUT] = "write waveform",
    [SSD_DISPLAY_OPTIONS] = "display options",
    [SSD_DUMMY_LINE_PERIOD] = "dummy line period",
    [SSD_GATE_LINE_WIDTH] = "gate line width",
    [SSD_BORDER] = "border waveform",
    [SSD_LUT_END_OPTION] = "waveform end option",
    [SSD_READ_RAM_OPTION] = "RAM to read",
    [SSD_X_WINDOW] = "RAM X window",
    [SSD_Y_WINDOW] = "RAM Y window",
    [SSD_X_COUNTER] = "RAM X counter",
    [SSD_Y_COUNTER] = "RAM Y counter",
    [SSD_ANALOG_BLOCK] = "analog block control",
    [SSD_RED_PASS] = "red display control",
    [SSD_DIGITAL_BLOCK] = "digital block control",
    [SSD_NO_OPERATION] = "no operation",
};

static const char *const uc_names[OPCODE_COUNT] = {
    [UC_PANEL_SETTING] = "panel setting",
    [UC_POWER_SETTING] = "power setting",
    [UC_POWER_OFF] = "power off",
    [UC_POWER_OFF_SEQUENCE] = "power-off sequence",
    [UC_POWER_ON] = "power on",
    [UC_SOFT_START] = "booster soft start",
    [UC_DEEP_SLEEP] = "deep sleep",
    [UC_WRITE_RAM_1] = "write RAM",
    [UC_REFRESH] = "refresh",
    [UC_WRITE_RAM_2] = "write second RAM",
    [UC_DUAL_SPI] = "dual SPI",
    [UC_AUTO_SEQUENCE] = "automatic sequence",
    [UC_FRAME_RATE] = "frame rate",
    [UC_READ_TEMPERATURE] = "temperature",
    [UC_TEMPERATURE_SENSOR] = "temperature sensor",
    [UC_DATA_INTERVAL] = "border, data polarity and interval",
    [UC_READ_LOW_POWER] = "supply voltage",
    [UC_GATE_TIMING] = "gate and source timing",
    [UC_RESOLUTION] = "resolution",
    [UC_FIRST_LINES] = "first source and gate",
    [UC_READ_REVISION] = "revision",
    [UC_READ_STATUS] = "status",
    [UC_VCOM] = "VCOM voltage",
    [UC_CHOOSE_CHIP] = "choose a controller",
    [UC_CASCADE] = "cascade and temperature source",
    [UC_POWER_SAVING] = "power saving",
};

static bool is_ssd(const struct epd_controller *controller)
{
    return controller->commands == EPD_COMMANDS_SSD16XX;
}

bool epd_command_writes_window(const struct epd_controller *controller, uint8_t opcode)
{
    return controller->window_command == UC_REFRESH_WINDOW &&
           (opcode == UC_WRITE_WINDOW_1 || opcode == UC_WRITE_WINDOW_2);
}

/* The commands whose meaning depends on the chip. */
static const char *special_uc_name(const struct epd_controller *controller, uint8_t opcode)
{
    const bool colour = controller->commands == EPD_COMMANDS_COLOUR;
    const uint8_t window = controller->window_command;
    if (controller->lut_group_bytes && opcode >= UC_FIRST_TABLE && opcode <= UC_LAST_TABLE)
        return "write waveform table";
    if (epd_command_writes_window(controller, opcode))
        return "write a window of RAM";
    if (window && opcode == window)
        return window == UC_REFRESH_WINDOW ? "refresh a window" : "window";
    if (window == UC_WINDOW && (opcode == UC_ENTER_WINDOW || opcode == UC_LEAVE_WINDOW))
        return opcode == UC_ENTER_WINDOW ? "keep to the window" : "leave the window";
    if (opcode == (colour ? UC_COLOUR_FORCE_TEMPERATURE : UC_FORCE_TEMPERATURE))
        return "claim a temperature";
    return NULL;
}

static const char *known_name(const struct epd_controller *controller, uint8_t opcode)
{
    if (is_ssd(controller))
        return ssd_names[opcode] ? ssd_names[opcode] : ssd_names[opcode & ~SSD_SECOND_CHIP];
    const char *name = special_uc_name(controller, opcode);
    return name ? name : uc_names[opcode];
}

const char *epd_command_name(const struct epd_controller *controller, uint8_t opcode)
{
    if (epd_command_programs_otp(controller, opcode))
        return "program OTP";
    const char *name = known_name(controller, opcode);
    return name ? name : "vendor setting";
}

bool epd_command_programs_otp(const struct epd_controller *controller, uint8_t opcode)
{
    const int ssd = opcode & ~SSD_SECOND_CHIP;
    if (is_ssd(controller))
        return ssd == SSD_PROGRAM_INITIAL_CODE || ssd == SSD_PROGRAM_VCOM ||
               ssd == SSD_PROGRAM_WAVEFORM || ssd == SSD_PROGRAM_SELECTION ||
               ssd == SSD_PROGRAM_MODE;
    if (opcode == UC_COLOUR_PROGRAM_MODE || opcode == UC_COLOUR_PROGRAM)
        return controller->commands == EPD_COMMANDS_COLOUR &&
               controller->window_command != UC_WINDOW;
    return opcode == UC_PROGRAM_MODE || opcode == UC_PROGRAM;
}
