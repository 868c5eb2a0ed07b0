/* SPDX-License-Identifier: MIT */
/* Reading whole files and replacing them atomically. "-" is standard input or output. */
#ifndef EPD_FILE_H
#define EPD_FILE_H

#include "lib/base/buffer.h"

/* The name to show in a message about an input. */
const char *epd_input_name(const char *path);
const char *epd_path_basename(const char *path);
bool epd_is_standard_output(const char *path);

/* Appends the file to `contents`; a file over `limit_bytes` is an error. */
bool epd_file_read(const char *path, size_t limit_bytes, struct epd_buffer *contents,
                   struct epd_error *error);

/*
 * New contents, written beside their destination but not yet in its place. Staging every output of
 * a job before committing any keeps the old set whole when the disk fills up.
 */
struct epd_staged_file {
    struct epd_buffer destination; /* with symbolic links followed */
    struct epd_buffer temporary;   /* empty when there is nothing to commit */
};

/* A pipe or a device cannot be replaced, so it is written at once. Fails if `contents` has. */
bool epd_file_stage(struct epd_staged_file *staged, const char *path,
                    const struct epd_buffer *contents, struct epd_error *error);

/* Each ends the staging. Discarding again, or discarding {0}, is harmless. */
bool epd_file_commit(struct epd_staged_file *staged, struct epd_error *error);
void epd_file_discard(struct epd_staged_file *staged);

/* Stages and commits. */
bool epd_file_write(const char *path, const struct epd_buffer *contents, struct epd_error *error);

#endif
