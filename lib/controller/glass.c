/* SPDX-License-Identifier: MIT */
#include "lib/controller/glass.h"

size_t epd_glass_share(const struct epd_glass *glass, uint32_t row_bytes, struct epd_rect window,
                       struct epd_share shares[EPD_MAX_CHIPS])
{
    if (glass->pair == EPD_PAIR_NONE) {
        shares[0] = (struct epd_share){.area = window};
        return 1;
    }
    size_t count = 0;
    for (size_t chip = 0; chip < EPD_MAX_CHIPS; chip++) {
        const bool right = (chip == 1) != glass->mirror_columns;
        const uint32_t first = right ? row_bytes / 2 : 0;
        const uint32_t start = EPD_MAX(window.x, first);
        const uint32_t end = EPD_MIN(window.x + window.width, first + (row_bytes + 1) / 2);
        if (start < end)
            shares[count++] =
                (struct epd_share){.second = chip == 1,
                                   .from_right = glass->pair == EPD_PAIR_CASCADE && right,
                                   .area = {start, window.y, end - start, window.height},
                                   .first_byte = first};
    }
    return count;
}
