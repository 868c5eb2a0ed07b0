/* SPDX-License-Identifier: MIT */
#include "backends/sim/uc81xx_ram.h"

#include "backends/sim/glass.h"

enum { BOX_NUMBER_BITS = 0x1ff, WINDOW_IS_ON = 0x01, SOURCES_IN_BANK = 8 };

static uint32_t next_number(const uint8_t **bytes, size_t size)
{
    const uint8_t *at = *bytes;
    *bytes += size;
    return size == 2 ? at[0] * 256U + at[1] : at[0];
}

void epd_sim_uc81xx_set_resolution(struct sim_chip *chip)
{
    const struct epd_controller *controller = chip->controller;
    const uint8_t *bytes = chip->parameters;
    chip->uc.sources = next_number(&bytes, controller->x_address_bytes) / controller->rows_per_gate;
    chip->uc.gates = next_number(&bytes, controller->y_address_bytes) * controller->rows_per_gate;
}

bool epd_sim_uc81xx_check_resolution(struct sim_chip *chip)
{
    const struct sim_uc_registers *uc = &chip->uc;
    const struct epd_controller *controller = chip->controller;
    const bool fills_chip =
        uc->sources == controller->max_sources && uc->gates == controller->max_gates;
    if (!chip->sent[UC_RESOLUTION] && !fills_chip && !chip->panel->otp.has_resolution)
        epd_sim_warn(chip, "no command 61 since the reset; OTP is taken to hold the resolution");
    const bool fits = uc->sources >= epd_sim_source_end(chip) &&
                      uc->sources * chip->depths[0] <= chip->ram_row_bytes * 8 &&
                      uc->sources * controller->bits_per_pixel % 8 == 0 &&
                      uc->gates >= chip->panel->height && uc->gates <= chip->ram_rows;
    if (!fits)
        epd_sim_fault(chip,
                      "the resolution is %ux%u, but the glass is %ux%u; set it with command 61",
                      uc->sources, uc->gates, epd_sim_source_end(chip), chip->panel->height);
    return fits;
}

/* The low bits of X do not count: a window is of whole banks, or on colour chips of whole bytes. */
void epd_sim_uc81xx_set_window(struct sim_chip *chip)
{
    const bool colour = chip->opcode == UC_COLOUR_WINDOW;
    const uint32_t low_bits =
        (colour ? 8U / chip->controller->bits_per_pixel : SOURCES_IN_BANK) - 1;
    const uint8_t *bytes = chip->parameters;
    const uint32_t left = next_number(&bytes, chip->controller->x_address_bytes) & ~low_bits;
    const uint32_t right = next_number(&bytes, chip->controller->x_address_bytes) | low_bits;
    const uint32_t top = next_number(&bytes, chip->controller->y_address_bytes);
    const uint32_t bottom = next_number(&bytes, chip->controller->y_address_bytes);
    if (left > right || top > bottom) {
        epd_sim_fault(chip, "the window from %u,%u to %u,%u ends before it starts", left, top,
                      right, bottom);
        return;
    }
    chip->uc.window = (struct epd_rect){left, top, right - left + 1, bottom - top + 1};
    if (colour)
        chip->uc.partial = *bytes & WINDOW_IS_ON;
}

struct epd_rect epd_sim_uc81xx_area(const struct sim_chip *chip)
{
    const struct sim_uc_registers *uc = &chip->uc;
    return uc->partial ? uc->window : (struct epd_rect){0, 0, uc->sources, uc->gates};
}

struct epd_rect epd_sim_uc81xx_box(const struct sim_chip *chip)
{
    const uint32_t banks = BOX_NUMBER_BITS & ~(SOURCES_IN_BANK - 1U);
    const uint8_t *bytes = chip->parameters;
    struct epd_rect box;
    box.x = next_number(&bytes, 2) & banks;
    box.y = next_number(&bytes, 2) & BOX_NUMBER_BITS;
    box.width = next_number(&bytes, 2) & banks;
    box.height = next_number(&bytes, 2) & BOX_NUMBER_BITS;
    return box;
}

/* Drivers end windows below the last line, and send nothing for that part. */
static void begin_write(struct sim_chip *chip, size_t depth)
{
    struct sim_uc_registers *uc = &chip->uc;
    const struct epd_rect area =
        chip->command.least ? epd_sim_uc81xx_box(chip) : epd_sim_uc81xx_area(chip);
    if (!epd_sim_uc81xx_check_resolution(chip))
        return;
    if (area.width == 0)
        epd_sim_fault(chip, "command %02x has no window to write to; set one first", chip->opcode);
    else if (area.x + area.width > uc->sources || area.y >= uc->gates)
        epd_sim_fault(chip, "the window of %ux%u at %u,%u is outside the resolution of %ux%u",
                      area.width, area.height, area.x, area.y, uc->sources, uc->gates);
    else
        uc->written = (struct epd_rect){(uint32_t)(area.x * depth / 8), area.y,
                                        (uint32_t)EPD_DIV_ROUND_UP(area.width * depth, 8),
                                        EPD_MIN(area.height, uc->gates - area.y)};
}

/* Both drivers of the chips that command A2 chooses send twice what the RAM holds. */
static void overrun(struct sim_chip *chip, size_t size)
{
    const bool forgiven = chip->panel->glass.pair == EPD_PAIR_COMMAND;
    (forgiven ? epd_sim_warn : epd_sim_fault)(
        chip, "RAM overrun: command %02x sends more than the picture's %zu bytes", chip->opcode,
        size);
    chip->state = SIM_IGNORING;
}

void epd_sim_uc81xx_write(struct sim_chip *chip, uint8_t byte)
{
    const struct epd_rect *area = &chip->uc.written;
    const size_t ram = chip->opcode == UC_WRITE_RAM_2 || chip->opcode == UC_WRITE_WINDOW_2;
    const uint32_t index = (uint32_t)(chip->count - chip->command.least);
    if (index == 0)
        begin_write(chip, chip->depths[ram]);
    chip->last_written_ram = ram;
    if (chip->state != SIM_TAKING)
        return;
    if (index == area->width * area->height) {
        overrun(chip, index);
        return;
    }
    const size_t line = area->y + index / area->width;
    chip->ram[ram][line * chip->ram_row_bytes + area->x + index % area->width] = SIM_WRITTEN | byte;
}
