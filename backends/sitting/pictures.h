/* SPDX-License-Identifier: MIT */
/* The picture files of a play: the preview, and the simulated glass. */
#ifndef EPD_SITTING_PICTURES_H
#define EPD_SITTING_PICTURES_H

#include "backends/sitting/sitting.h"

/* Finds a wrong path before anything is sent. */
bool epd_sitting_check_files(const struct epd_sitting *sitting, struct epd_error *error);

/* After each picture: keeps the glass as it is now, if the output is a folder. */
bool epd_sitting_keep_glass(struct epd_sitting *sitting, struct epd_error *error);

/* After a good play. */
bool epd_sitting_write_files(struct epd_sitting *sitting, struct epd_error *error);

#endif
