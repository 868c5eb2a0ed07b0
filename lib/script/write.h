/* SPDX-License-Identifier: MIT */
/* Scripts to their text form. */
#ifndef EPD_SCRIPT_WRITE_H
#define EPD_SCRIPT_WRITE_H

#include "lib/script/script.h"

enum { EPD_SCRIPT_HEADER_LINES = 2, EPD_DURATION_TEXT_SIZE = 16 };

void epd_script_write_header_for(const char *panel_name, uint32_t version, struct epd_buffer *text);
void epd_script_write_step(const struct epd_step *step, const uint8_t *data,
                           const struct epd_controller *controller, struct epd_buffer *text);
void epd_script_write(const struct epd_script *script, const struct epd_controller *controller,
                      struct epd_buffer *text);

/* How many lines epd_script_write_step() gives the step. */
uint32_t epd_step_line_count(const struct epd_step *step);

/* 200us, 10ms or 2s: the largest unit that is exact. Returns `text`. */
const char *epd_duration_text(uint32_t microseconds, char text[EPD_DURATION_TEXT_SIZE]);

#endif
