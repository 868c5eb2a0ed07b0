/* SPDX-License-Identifier: MIT */
#include "lib/controller/reply.h"

#include <string.h>

#include "lib/controller/commands.h"

enum { UC_SUPPLY_NORMAL = 0x01 };

static bool is_ssd(const struct epd_controller *controller)
{
    return controller->commands == EPD_COMMANDS_SSD16XX;
}

bool epd_reply_comes_late(const struct epd_controller *controller, uint8_t opcode)
{
    return !is_ssd(controller) && (opcode == UC_READ_TEMPERATURE || opcode == UC_READ_LOW_POWER);
}

bool epd_reply_is_all(struct epd_reply reply, uint8_t byte)
{
    for (size_t i = 0; i < reply.size; i++)
        if (reply.bytes[i] != byte)
            return false;
    return true;
}

bool epd_reply_shows_low_supply(const struct epd_controller *controller, struct epd_reply reply)
{
    return !is_ssd(controller) && reply.opcode == UC_READ_LOW_POWER &&
           !(reply.bytes[0] & UC_SUPPLY_NORMAL);
}

bool epd_reply_celsius(const struct epd_controller *controller, struct epd_reply reply,
                       int *celsius)
{
    *celsius = reply.bytes[0] - (reply.bytes[0] > INT8_MAX ? UINT8_MAX + 1 : 0);
    return reply.opcode == (is_ssd(controller) ? SSD_READ_TEMPERATURE : UC_READ_TEMPERATURE);
}

bool epd_reply_shows_other_chip(const struct epd_controller *controller, struct epd_reply reply)
{
    if (controller->id_size == 0)
        return false;
    if (is_ssd(controller))
        return reply.opcode == SSD_READ_STATUS &&
               (reply.bytes[0] & SSD_STATUS_CHIP_ID) != controller->id[0];
    return reply.opcode == UC_READ_REVISION &&
           memcmp(reply.bytes, controller->id, EPD_MIN(reply.size, controller->id_size)) != 0;
}

void epd_reply_write(const struct epd_controller *controller, struct epd_reply reply, bool driven,
                     struct epd_buffer *text)
{
    epd_buffer_printf(text, "%s (%02x):", epd_command_name(controller, reply.opcode), reply.opcode);
    if (!driven) {
        epd_buffer_append_text(text, " cannot read");
        return;
    }
    for (size_t i = 0; i < reply.size; i++)
        epd_buffer_printf(text, " %02x", reply.bytes[i]);
    const uint8_t first = reply.bytes[0];
    int celsius;
    if (is_ssd(controller) && reply.opcode == SSD_READ_STATUS)
        epd_buffer_printf(text, " (chip ID %d, %s)", first & SSD_STATUS_CHIP_ID,
                          first & SSD_STATUS_BUSY ? "busy" : "idle");
    else if (epd_reply_celsius(controller, reply, &celsius))
        epd_buffer_printf(text, " (%d C)", celsius);
    else if (!is_ssd(controller) && reply.opcode == UC_READ_LOW_POWER)
        epd_buffer_printf(text, " (%s)",
                          epd_reply_shows_low_supply(controller, reply) ? "too low" : "normal");
}
