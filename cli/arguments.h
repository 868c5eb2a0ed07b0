/* SPDX-License-Identifier: MIT */
/* A program's options as tables, from which both the parser and --help are made. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "lib/base/buffer.h"

/* Who takes an option: the program itself, or a library object under the option's long name. */
enum cli_route { CLI_OWN, CLI_PANEL, CLI_CONVERTER, CLI_BACKEND, CLI_SITTING };

struct cli_option {
    const char *name; /* NULL ends a table */
    char letter;
    enum cli_route route;
    const char *value; /* NULL for a flag; in [brackets] if it may be left out */
    const char *help;  /* wrapped when it is shown */
};

struct cli_group {
    const char *title; /* NULL to go on under the last one */
    const struct cli_option *options;
};

struct cli_program {
    const char *name;
    const char *synopsis;
    const struct cli_group *groups; /* ended by NULL options */
    const char *epilogue;
};

struct cli_setting {
    const struct cli_option *option;
    const char *value; /* "yes" for a flag, "" for a value left out */
};

struct cli_arguments {
    const struct cli_program *program;
    struct cli_setting *settings; /* in the order given */
    size_t setting_count;
    char *const *operands;
    size_t operand_count;
};

/* Release the arguments either way. */
bool cli_parse(struct cli_arguments *arguments, const struct cli_program *program, int argc,
               char **argv, struct epd_error *error);
void cli_release(struct cli_arguments *arguments);

/* The option's last value, or NULL if it was not given. */
const char *cli_value(const struct cli_arguments *arguments, const char *name);

void cli_write_help(const struct cli_program *program, struct epd_buffer *text);

#endif
