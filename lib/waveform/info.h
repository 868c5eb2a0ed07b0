/* SPDX-License-Identifier: MIT */
/* What a waveform does, for people. */
#ifndef EPD_WAVEFORM_INFO_H
#define EPD_WAVEFORM_INFO_H

#include "lib/waveform/waveform.h"

/* 0 for a layout that is not decoded. */
uint32_t epd_waveform_duration_us(const struct epd_waveform *waveform);

/* Appends its origin, phases, duration and net charge, as lines. */
void epd_waveform_describe(const struct epd_waveform *waveform, struct epd_buffer *text);

#endif
