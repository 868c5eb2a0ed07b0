/* SPDX-License-Identifier: MIT */
/* The panel, family and waveform files that embed.sh builds into the library. */
#ifndef EPD_BUILTIN_H
#define EPD_BUILTIN_H

#include "lib/base/text.h"

#define EPD_PANEL_SUFFIX ".panel"
#define EPD_FAMILY_SUFFIX ".family"
#define EPD_WAVEFORM_SUFFIX ".lut"

/* Sorted by file name, and ended by a NULL name. */
extern const struct epd_source epd_builtin_files[];

/* The next file with that suffix; pass NULL for the first. */
const struct epd_source *epd_builtin_next(const struct epd_source *previous, const char *suffix);

/* The file `name` + `suffix`, in any case, or NULL. */
const struct epd_source *epd_builtin_find(const char *name, const char *suffix);

/* Appends the names of all files with that suffix to the message. */
void epd_builtin_list(const char *suffix, struct epd_error *error);

/* Whether a user who gave this, and matched nothing built in, meant a file. */
bool epd_looks_like_path(const char *name, const char *suffix);

#endif
