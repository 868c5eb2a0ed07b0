/* SPDX-License-Identifier: MIT */
#include "backends/sim/ssd16xx_ram.h"

enum { FILL_FIRST_BIT = 0x80, FILL_LEAST_STEP = 8 };

static uint32_t address(const struct sim_chip *chip, size_t index, size_t width_bytes)
{
    const uint8_t *bytes = chip->parameters + index * width_bytes;
    return width_bytes == 2 ? bytes[0] + bytes[1] * 256U : bytes[0];
}

static uint32_t x_address(const struct sim_chip *chip, size_t index)
{
    const bool in_pixels = chip->controller->x_address_bytes == 2;
    return in_pixels ? address(chip, index, 2) / 8 : address(chip, index, 1);
}

static uint32_t y_address(const struct sim_chip *chip, size_t index)
{
    return address(chip, index, chip->controller->y_address_bytes);
}

void epd_sim_ssd16xx_set_gates(struct sim_chip *chip)
{
    chip->ssd.geometry.gates = y_address(chip, 0) + 1;
    chip->ssd.geometry.scan = chip->parameters[chip->controller->y_address_bytes];
}

static void set_window(struct sim_axis *axis, uint32_t start, uint32_t end)
{
    axis->start = start;
    axis->end = end;
}

static void set_counter(struct sim_axis *axis, uint32_t counter)
{
    axis->counter = axis->counter_as_set = counter;
    axis->lost = false;
}

void epd_sim_ssd16xx_set_address(struct sim_chip *chip)
{
    struct sim_ssd_geometry *geometry = &chip->ssd.geometry;
    if (chip->opcode == SSD_ENTRY_MODE)
        geometry->entry_mode = chip->parameters[0];
    else if (chip->opcode == SSD_X_WINDOW)
        set_window(&geometry->x, x_address(chip, 0), x_address(chip, 1));
    else if (chip->opcode == SSD_Y_WINDOW)
        set_window(&geometry->y, y_address(chip, 0), y_address(chip, 1));
    else if (chip->opcode == SSD_X_COUNTER)
        set_counter(&geometry->x, x_address(chip, 0));
    else if (chip->opcode == SSD_Y_COUNTER)
        set_counter(&geometry->y, y_address(chip, 0));
    else
        chip->ssd.ram_to_read = chip->parameters[0] & 1;
}

static bool is_inside(const struct sim_axis *axis)
{
    return axis->counter >= EPD_MIN(axis->start, axis->end) &&
           axis->counter <= EPD_MAX(axis->start, axis->end);
}

static size_t length_of(const struct sim_axis *axis)
{
    return EPD_MAX(axis->start, axis->end) - EPD_MIN(axis->start, axis->end) + 1U;
}

static bool runs_against(const struct sim_axis *axis, bool counts_up)
{
    return counts_up ? axis->start > axis->end : axis->start < axis->end;
}

bool epd_sim_ssd16xx_has_window(const struct sim_chip *chip)
{
    const struct sim_ssd_geometry *geometry = &chip->ssd.geometry;
    return !runs_against(&geometry->x, geometry->entry_mode & SSD_ENTRY_X_UP) &&
           !runs_against(&geometry->y, geometry->entry_mode & SSD_ENTRY_Y_UP);
}

static void check_window(struct sim_chip *chip, char name, const struct sim_axis *axis,
                         unsigned up_bit)
{
    const uint8_t entry_mode = chip->ssd.geometry.entry_mode;
    if (runs_against(axis, entry_mode & up_bit))
        epd_sim_fault(chip, "the %c window runs from %u to %u, but entry mode %u counts %c %s",
                      name, axis->start, axis->end, entry_mode, name,
                      entry_mode & up_bit ? "up" : "down");
    else if (!is_inside(axis))
        epd_sim_warn(chip, "the %c counter starts outside its window", name);
}

/* A driver writes one RAM and then the other, in a window taller than either picture. */
static void rewind_counters(struct sim_chip *chip)
{
    struct sim_axis *x = &chip->ssd.geometry.x, *y = &chip->ssd.geometry.y;
    if (x->counter != x->counter_as_set || y->counter != y->counter_as_set)
        epd_sim_warn(chip,
                     "command %02x follows the other RAM's data without 4e and 4f; it is taken "
                     "to start where they last put the counters",
                     chip->opcode);
    set_counter(x, x->counter_as_set);
    set_counter(y, y->counter_as_set);
}

static void begin_access(struct sim_chip *chip, size_t ram)
{
    if (ram != chip->last_written_ram)
        rewind_counters(chip);
    chip->last_written_ram = ram;
    const bool *sent = chip->sent;
    if (!sent[SSD_ENTRY_MODE] || !sent[SSD_X_WINDOW] || !sent[SSD_Y_WINDOW] ||
        !sent[SSD_X_COUNTER] || !sent[SSD_Y_COUNTER])
        epd_sim_warn(chip, "RAM is written without commands 11, 44, 45, 4e and 4f since the reset; "
                           "the datasheets disagree on their defaults");
    check_window(chip, 'X', &chip->ssd.geometry.x, SSD_ENTRY_X_UP);
    check_window(chip, 'Y', &chip->ssd.geometry.y, SSD_ENTRY_Y_UP);
    chip->ssd.wrapped_at = 0;
}

/* Drivers set windows beyond the RAM, and counters beyond the window, but never go on from there.
 */
static void check_counter(struct sim_chip *chip, char name, const struct sim_axis *axis,
                          size_t ram_size)
{
    if (axis->lost || (axis->counter >= ram_size && !is_inside(axis)))
        epd_sim_fault(chip, "the %c counter is at %u, outside the window from %u to %u", name,
                      axis->counter, axis->start, axis->end);
    else if (axis->counter >= ram_size)
        epd_sim_fault(chip, "the %c window reaches %u, but the RAM ends at %zu", name,
                      EPD_MAX(axis->start, axis->end), ram_size - 1);
}

static void check_wrap(struct sim_chip *chip, size_t index)
{
    const struct sim_ssd_geometry *geometry = &chip->ssd.geometry;
    if (index >= length_of(&geometry->x) * length_of(&geometry->y))
        epd_sim_fault(chip, "RAM overrun: command %02x sends more than the window's %zu bytes",
                      chip->opcode, index);
    else if (index == chip->ssd.wrapped_at)
        epd_sim_warn(chip,
                     "command %02x starts inside the window and runs past its end; it is taken to "
                     "wrap, which shifts the picture",
                     chip->opcode);
}

/* Moves one place towards the window's end, and says whether it wrapped instead. */
static bool step(struct sim_axis *axis)
{
    axis->lost = !is_inside(axis);
    if (axis->counter == axis->end) {
        axis->counter = axis->start;
        return true;
    }
    if (!axis->lost)
        axis->counter = axis->counter < axis->end ? axis->counter + 1 : axis->counter - 1;
    return false;
}

/* The cell for byte number `index` of a write or read, or NULL after a fault. */
static uint16_t *next_cell(struct sim_chip *chip, size_t ram, size_t index)
{
    struct sim_axis *x = &chip->ssd.geometry.x, *y = &chip->ssd.geometry.y;
    if (index == 0)
        begin_access(chip, ram);
    if (chip->ssd.wrapped_at)
        check_wrap(chip, index);
    if (chip->state == SIM_TAKING) {
        check_counter(chip, 'X', x, chip->ram_row_bytes);
        check_counter(chip, 'Y', y, chip->ram_rows);
    }
    if (chip->state != SIM_TAKING)
        return NULL;
    uint16_t *cell = &chip->ram[ram][y->counter * chip->ram_row_bytes + x->counter];
    const bool y_first = chip->ssd.geometry.entry_mode & SSD_ENTRY_Y_FIRST;
    if (step(y_first ? y : x) && step(y_first ? x : y))
        chip->ssd.wrapped_at = index + 1;
    return cell;
}

/* The bits are laid down in the direction in which X counts. */
static uint8_t in_counting_order(const struct sim_chip *chip, uint8_t byte)
{
    if (chip->ssd.geometry.entry_mode & SSD_ENTRY_X_UP)
        return byte;
    unsigned reversed = 0;
    for (unsigned bit = 0; bit < 8; bit++)
        reversed = reversed << 1 | ((unsigned)byte >> bit & 1);
    return (uint8_t)reversed;
}

void epd_sim_ssd16xx_write(struct sim_chip *chip, uint8_t byte)
{
    uint16_t *cell = next_cell(chip, chip->opcode == SSD_WRITE_RED_RAM, chip->count);
    if (cell)
        *cell = SIM_WRITTEN | in_counting_order(chip, byte);
}

/* The first byte is a dummy. */
uint8_t epd_sim_ssd16xx_read(struct sim_chip *chip)
{
    const uint16_t *cell =
        chip->replies ? next_cell(chip, chip->ssd.ram_to_read, chip->replies - 1) : NULL;
    return cell ? in_counting_order(chip, (uint8_t)*cell) : 0;
}

/* A chequer over the whole RAM, whose largest squares cover it. */
void epd_sim_ssd16xx_fill(struct sim_chip *chip)
{
    const unsigned pattern = chip->parameters[0];
    const size_t step_rows = (size_t)FILL_LEAST_STEP << (pattern >> 4 & 7);
    const size_t step_bytes = (size_t)FILL_LEAST_STEP / 8 << (pattern & 7);
    uint16_t *cell = chip->ram[chip->opcode == SIM_FILL_RED_RAM];
    for (size_t y = 0; y < chip->ram_rows; y++) {
        for (size_t x = 0; x < chip->ram_row_bytes; x++) {
            const bool like_first = (y / step_rows + x / step_bytes) % 2 == 0;
            *cell++ = SIM_WRITTEN | (like_first == (bool)(pattern & FILL_FIRST_BIT) ? 0xff : 0);
        }
    }
    epd_sim_go_busy(chip, SIM_BRIEF_BUSY_US);
}
