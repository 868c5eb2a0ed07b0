/* SPDX-License-Identifier: MIT */
/* What most suites need: a scratch folder, the built programs, files and seeded randomness. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <criterion/criterion.h>
#include <string.h>

#include "lib/base/buffer.h"
#include "lib/frame/frame.h"

/* Only a guard against hangs: no test may come near it on a slow, busy or emulated machine. */
enum { HANG_SECONDS = 1800 };

/*
 * A suite whose tests each run in an empty folder of their own, with the built programs first on
 * PATH, $SOURCE_DIR set to the checkout and $BUILD_DIR to the build folder. A program that links
 * the library is compiled with `${CC:-gcc} $INSTRUMENT`.
 */
#define SCRATCH_SUITE(name) \
    TestSuite(name, .init = enter_scratch, .fini = leave_scratch, .timeout = HANG_SECONDS)
void enter_scratch(void);
void leave_scratch(void);

/* For a test that needs this machine's programs or plug-ins to be for the build's processor. */
void skip_if_emulated(void);

/* The texts stay valid until the test ends. */
struct outcome {
    int status; /* 128 + the signal, if one ended the command */
    const char *out;
    const char *err;
};

/* Runs a shell command. run_ok() also asserts that it exits 0, and returns its output. */
struct outcome run(const char *format, ...) EPD_PRINTF(1, 2);
const char *run_ok(const char *format, ...) EPD_PRINTF(1, 2);

void assert_contains(const char *text, const char *part);

/* Asserts the exit status, and that standard error holds `message`. */
void assert_fails(struct outcome outcome, int status, const char *message);

/* Valid until the test ends. */
const struct epd_buffer *read_file(const char *path);
const char *read_text(const char *path);
void write_file(const char *path, const void *bytes, size_t size);
void write_text(const char *path, const char *text);

uint32_t random_below(uint64_t *seed, uint32_t limit);

/* For the caller to free. */
struct epd_frame *random_frame(uint64_t *seed, uint32_t width, uint32_t height,
                               const struct epd_palette *palette);
void assert_frames_equal(const struct epd_frame *actual, const struct epd_frame *expected);

/* PNG files in nominal colours, through libpng alone. */
void write_frame_png(const char *path, const struct epd_frame *frame);
struct epd_frame *read_frame_png(const char *path);
void assert_png_shows(const char *path, const struct epd_frame *expected);

#endif
