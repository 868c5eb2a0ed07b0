/* SPDX-License-Identifier: MIT */
#include "lib/controller/border.h"

enum {
    SSD_NOT_A_CLASS = 0xc0, /* a fixed level, VCOM or floating */
    SSD_FOLLOW_RED = 0x04,
    SSD_CLASS = 0x03,

    UC_FLOATING = 0x80, /* a bit of its own, where DDX is in the lowest two */
    UC_TABLE = 0x03,

    COLOUR_CODE_SHIFT = 5,
};

uint8_t epd_border_command(const struct epd_controller *controller)
{
    return controller->commands == EPD_COMMANDS_SSD16XX ? SSD_BORDER : UC_DATA_INTERVAL;
}

static unsigned class_byte(const struct epd_controller *controller, const struct epd_layout *layout,
                           enum epd_ink ink, unsigned byte)
{
    byte &= ~(unsigned)(SSD_NOT_A_CLASS | SSD_CLASS);
    if (controller->border == EPD_BORDER_CLASS_FOLLOW && ink > EPD_INK_WHITE)
        byte |= SSD_FOLLOW_RED;
    for (size_t plane = 0; plane < layout->plane_count; plane++)
        byte |= (unsigned)layout->planes[plane].codes[ink] << plane;
    return byte;
}

/* VBD or BDV in the UC8151, UC8176 and UC8179 datasheets; their order turns round with DDX[0]. */
static unsigned table_byte(const struct epd_controller *controller, bool three_inks,
                           enum epd_ink ink, unsigned byte)
{
    unsigned table = EPD_MIN((unsigned)ink, EPD_INK_WHITE + 1U) + !three_inks;
    if (!(byte >> controller->polarity_shift & 1))
        table = UC_TABLE - table;
    const unsigned shift = controller->polarity_shift ? 6 : 4;
    return (byte & ~(UC_FLOATING | (unsigned)UC_TABLE << shift)) | table << shift;
}

uint8_t epd_border_byte(const struct epd_controller *controller, const struct epd_layout *layout,
                        bool three_inks, enum epd_ink ink, uint8_t byte)
{
    if (controller->border == EPD_BORDER_CODE)
        return (uint8_t)(layout->planes[0].codes[ink] << COLOUR_CODE_SHIFT |
                         byte % (1 << COLOUR_CODE_SHIFT));
    return (uint8_t)(controller->border == EPD_BORDER_TABLE
                         ? table_byte(controller, three_inks, ink, byte)
                         : class_byte(controller, layout, ink, byte));
}
