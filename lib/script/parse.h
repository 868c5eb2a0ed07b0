/* SPDX-License-Identifier: MIT */
/* Scripts from their text form. */
#ifndef EPD_SCRIPT_PARSE_H
#define EPD_SCRIPT_PARSE_H

#include "lib/script/script.h"

bool epd_script_is_step_word(const char *word);

/* Adds the step that `word` and the rest of the reader's line describe. */
bool epd_script_parse_step(struct epd_script *script, struct epd_reader *reader, const char *word,
                           struct epd_error *error);
struct epd_script *epd_script_parse(const struct epd_source *source, struct epd_error *error);

#endif
