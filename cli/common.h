/* SPDX-License-Identifier: MIT */
/* What both programs do alike: their shared options, their questions and their messages. */
#ifndef CLI_COMMON_H
#define CLI_COMMON_H

#include "cli/arguments.h"

enum cli_exit { CLI_EXIT_DONE, CLI_EXIT_BAD_DATA, CLI_EXIT_BAD_USAGE, CLI_EXIT_DEVICE_FAULT };

extern const struct cli_option cli_panel_option[];
extern const struct cli_option cli_picture_options[];
extern const struct cli_option cli_tone_options[];
extern const struct cli_option cli_drive_options[];
extern const struct cli_option cli_query_options[];

/* The program's real work. It returns false with `error` set, or with it empty once reported. */
typedef bool cli_job(const struct cli_arguments *arguments, struct epd_error *error);

/* Parses, answers --help and its like or else runs the job, and reports. Returns the exit status.
 */
int cli_main(const struct cli_program *program, cli_job *job, int argc, char **argv);

/* Each line of `text` to standard error, after the program's name. */
void cli_say(const struct cli_arguments *arguments, const char *text);

/* The panel of -p, else $EPD_PANEL, else `fallback` (may be NULL), with its options applied. */
struct epd_panel *cli_open_panel(const struct cli_arguments *arguments, const char *fallback,
                                 struct epd_error *error);
struct epd_converter *cli_new_converter(const struct cli_arguments *arguments,
                                        struct epd_error *error);

/* Puts the option's name before the message. */
#define cli_fail_option(error, name) (epd_error_prefix(error, "--%s", name), false)

/* Fails if `path` leads to standard output and that is a terminal. */
bool cli_check_binary_output(const char *path, struct epd_error *error);

#endif
