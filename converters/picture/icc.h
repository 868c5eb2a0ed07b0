/* SPDX-License-Identifier: MIT */
/* From the colours of an image's ICC profile or colour codes to sRGB, through Little CMS. */
#ifndef EPD_ICC_H
#define EPD_ICC_H

#include "converters/decode/decoder.h"

struct epd_icc_transform;

/*
 * Sets `transform` to NULL if the image is sRGB, and also, as viewers do, if its profile is
 * unusable. Fails only for lack of memory.
 */
bool epd_icc_transform_new(const struct epd_decoder *decoder, struct epd_icc_transform **transform,
                           struct epd_error *error);

/* Writes three bytes a pixel; alpha is skipped. */
void epd_icc_transform_row(const struct epd_icc_transform *transform, const uint8_t *row,
                           uint8_t *rgb, uint32_t width);
void epd_icc_transform_free(struct epd_icc_transform *transform);

#endif
