/* SPDX-License-Identifier: MIT */
/* Names of files and folders. "-" is standard input or output. */
#ifndef EPD_PATH_H
#define EPD_PATH_H

#include "lib/base/buffer.h"

/* The name to show in a message about an input. */
const char *epd_input_name(const char *path);
const char *epd_path_basename(const char *path);
bool epd_is_standard_input(const char *path);
bool epd_is_standard_output(const char *path);

/* With its dot; the path's end if it has none. */
const char *epd_extension_of(const char *path);

/* In any case. */
bool epd_has_extension(const char *path, const char *extension);

/* Whether it ends in a slash, or is a folder already. */
bool epd_names_folder(const char *path);

/* Appends the folder's name, ready for a file's name to follow. */
void epd_path_append_folder(struct epd_buffer *path, const char *folder);

#endif
