/* SPDX-License-Identifier: MIT */
/* The one thing that is wanted from EXIF data: which way up the picture is. */
#ifndef EPD_EXIF_H
#define EPD_EXIF_H

#include "converters/decode/geometry.h"

/* What JPEG puts before the data, and some writers of other formats too. */
#define EPD_EXIF_PREFIX "Exif\0"

/* What shows the picture upright. Data that is damaged or silent leaves it as it is. */
struct epd_orientation epd_exif_orientation(const uint8_t *exif, size_t size);

#endif
