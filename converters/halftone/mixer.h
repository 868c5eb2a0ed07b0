/* SPDX-License-Identifier: MIT */
/*
 * Colours to mixes of inks. A mix has a lane for each enum epd_ink, holding the share of the area
 * that the ink should cover. Dithering works on these shares, so every error can be paid back and
 * an ink with no share in a pixel is never put there.
 */
#ifndef EPD_MIXER_H
#define EPD_MIXER_H

#include "converters/colour/gamut.h"
#include "converters/halftone/rows.h"

/* What the shares of every mix add up to, exactly. */
enum { EPD_WHOLE_MIX = 1 << 14 };

/* Works out colours as pictures first need them. Threads may share one. */
struct epd_mixer;

struct epd_mixer *epd_mixer_new(const struct epd_palette *palette, struct epd_error *error);
void epd_mixer_free(struct epd_mixer *mixer);

/* Fills mixes[start] to mixes[end - 1], and on to a multiple of BYTE_LANES, which `start` is. */
void epd_mixer_mix(struct epd_mixer *mixer, const struct epd_row *row, size_t start, size_t end,
                   word_lanes *mixes);

#endif
