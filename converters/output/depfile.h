/* SPDX-License-Identifier: MIT */
/* Dependencies in the syntax of make, which CMake and Ninja read too. */
#ifndef EPD_DEPFILE_H
#define EPD_DEPFILE_H

#include "lib/base/buffer.h"

struct epd_paths {
    const char *const *at;
    size_t count;
};

/* "TARGETS: INPUTS SHARED". NULL and "-" are no files, and are left out. */
void epd_depfile_add_rule(struct epd_paths targets, struct epd_paths inputs,
                          struct epd_paths shared, struct epd_buffer *text);

/* An empty rule for each input, so that one that is later removed does not stop the build. */
void epd_depfile_add_inputs(struct epd_paths inputs, struct epd_buffer *text);

#endif
