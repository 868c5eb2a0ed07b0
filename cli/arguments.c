/* SPDX-License-Identifier: MIT */
#include "cli/arguments.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/nearest.h"

enum { MAX_OPTIONS = 64, FIRST_LONG_CODE = 256, HELP_COLUMN = 27, HELP_WIDTH = 80 };
enum { MAX_TYPED_LENGTH = 63, CHARACTERS_PER_SLIP = 3 };

/* The tables, in the form that getopt_long() takes. */
struct grammar {
    const struct cli_option *options[MAX_OPTIONS];
    struct option longs[MAX_OPTIONS + 1];
    struct option elders[MAX_OPTIONS + 1];
    char letters[2 * MAX_OPTIONS + 2];
    size_t count;
};

static bool value_is_optional(const struct cli_option *option)
{
    return option->value && option->value[0] == '[';
}

/* These came after the first release, and do not get in the way of its abbreviations. */
static bool is_newcomer(const char *name)
{
    static const char *const names[] = {"align",  "board", "border", "codes", "crop", "dot-gain",
                                        "invert", "layer", "margin", "rows",  "state"};
    for (size_t i = 0; i < EPD_COUNT(names); i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

static void build_grammar(const struct cli_program *program, struct grammar *grammar)
{
    struct option *elder = grammar->elders;
    char *letter = grammar->letters;
    *letter++ = ':'; /* tells a missing value from an unknown option */
    for (const struct cli_group *group = program->groups; group->options; group++) {
        for (const struct cli_option *option = group->options;
             option->name && grammar->count < MAX_OPTIONS; option++) {
            const int takes = !option->value              ? no_argument
                              : value_is_optional(option) ? optional_argument
                                                          : required_argument;
            const int code =
                option->letter ? option->letter : FIRST_LONG_CODE + (int)grammar->count;
            grammar->longs[grammar->count] = (struct option){option->name, takes, NULL, code};
            if (!is_newcomer(option->name))
                *elder++ = grammar->longs[grammar->count];
            grammar->options[grammar->count++] = option;
            if (option->letter)
                *letter++ = option->letter;
            if (option->letter && option->value)
                *letter++ = ':';
        }
    }
}

static const struct cli_option *option_with_code(const struct grammar *grammar, int code)
{
    for (size_t i = 0; i < grammar->count; i++)
        if (grammar->longs[i].val == code)
            return grammar->options[i];
    return NULL;
}

/* The options that begin as `word` does, or else those that it is the least misspelt for. */
static void suggest(const struct grammar *grammar, const char *word, struct epd_error *error)
{
    char typed[MAX_TYPED_LENGTH + 1];
    word += strspn(word, "-");
    snprintf(typed, sizeof typed, "%.*s", (int)strcspn(word, "="), word);
    size_t distances[MAX_OPTIONS];
    size_t least = (strlen(typed) + 1) / CHARACTERS_PER_SLIP;
    for (size_t i = 0; i < grammar->count; i++) {
        const char *name = grammar->longs[i].name;
        const size_t shared = EPD_MIN(strlen(name), strlen(typed));
        distances[i] = strncmp(name, typed, shared) == 0 ? 0 : epd_edit_distance(typed, name);
        least = EPD_MIN(least, distances[i]);
    }
    const char *lead = "; try";
    for (size_t i = 0; i < grammar->count; i++) {
        if (distances[i] != least)
            continue;
        epd_error_append(error, "%s --%s", lead, grammar->longs[i].name);
        lead = " or";
    }
}

static bool fail_option(const struct cli_program *program, const struct grammar *grammar,
                        const char *word, struct epd_error *error)
{
    const struct cli_option *option = option_with_code(grammar, optopt);
    if (option && option->value)
        epd_error_set(error, EPD_ERROR_USAGE, "--%s needs a value: %s", option->name,
                      option->value);
    else if (option)
        epd_error_set(error, EPD_ERROR_USAGE, "--%s takes no value", option->name);
    else if (optopt)
        epd_error_set(error, EPD_ERROR_USAGE, "unknown option '-%c'", optopt);
    else
        epd_error_set(error, EPD_ERROR_USAGE, "unknown or ambiguous option '%s'", word);
    if (!optopt)
        suggest(grammar, word, error);
    epd_error_append(error, "; see %s --help", program->name);
    return false;
}

static int next_code(const struct grammar *grammar, int argc, char **argv)
{
    optopt = 0;
    const int code = getopt_long(argc, argv, grammar->letters, grammar->longs, NULL);
    if (code != '?' || optopt != 0)
        return code;
    optind--;
    return getopt_long(argc, argv, grammar->letters, grammar->elders, NULL);
}

/* getopt_long() would take -flip for -f lip. */
static bool check_dashes(const struct grammar *grammar, char **argv, struct epd_error *error)
{
    for (; *argv && strcmp(*argv, "--") != 0; argv++)
        for (size_t i = 0; **argv == '-' && i < grammar->count; i++)
            if (strcmp(*argv + 1, grammar->longs[i].name) == 0)
                return epd_fail(error, EPD_ERROR_USAGE, "%s needs two dashes: -%s", *argv, *argv);
    return true;
}

bool cli_parse(struct cli_arguments *arguments, const struct cli_program *program, int argc,
               char **argv, struct epd_error *error)
{
    *arguments = (struct cli_arguments){.program = program};
    struct grammar grammar = {0};
    build_grammar(program, &grammar);
    if (!check_dashes(&grammar, argv, error))
        return false;

    struct epd_buffer settings = {0};
    for (int code; (code = next_code(&grammar, argc, argv)) != -1;) {
        const struct cli_option *option = option_with_code(&grammar, code);
        if (!option)
            return fail_option(program, &grammar, argv[optind - 1], error);
        const struct cli_setting setting = {option, !option->value ? "yes" : optarg ? optarg : ""};
        epd_buffer_append(&settings, &setting, sizeof setting);
        arguments->settings = (struct cli_setting *)settings.data;
        arguments->setting_count = settings.size / sizeof setting;
    }
    arguments->operands = argv + optind;
    arguments->operand_count = (size_t)(argc - optind);
    return epd_buffer_check(&settings, error);
}

void cli_release(struct cli_arguments *arguments)
{
    free(arguments->settings);
}

const char *cli_value(const struct cli_arguments *arguments, const char *name)
{
    for (size_t i = arguments->setting_count; i-- > 0;)
        if (strcmp(arguments->settings[i].option->name, name) == 0)
            return arguments->settings[i].value;
    return NULL;
}

static void write_wrapped(const char *help, size_t column, struct epd_buffer *text)
{
    if (column >= HELP_COLUMN) {
        epd_buffer_append_byte(text, '\n');
        column = 0;
    }
    for (; *help; column = 0) {
        size_t length = strlen(help);
        if (length > HELP_WIDTH - HELP_COLUMN)
            for (length = HELP_WIDTH - HELP_COLUMN; length > 1 && help[length] != ' ';)
                length--;
        epd_buffer_printf(text, "%*s%.*s\n", (int)(HELP_COLUMN - column), "", (int)length, help);
        help += length + (help[length] == ' ');
    }
}

static void write_option(const struct cli_option *option, struct epd_buffer *text)
{
    const size_t start = text->size;
    if (option->letter)
        epd_buffer_printf(text, "  -%c, --%s", option->letter, option->name);
    else
        epd_buffer_printf(text, "      --%s", option->name);
    if (value_is_optional(option))
        epd_buffer_printf(text, "[=%s", option->value + 1);
    else if (option->value)
        epd_buffer_printf(text, " %s", option->value);
    write_wrapped(option->help, text->size - start, text);
}

void cli_write_help(const struct cli_program *program, struct epd_buffer *text)
{
    epd_buffer_append_text(text, program->synopsis);
    for (const struct cli_group *group = program->groups; group->options; group++) {
        if (group->title)
            epd_buffer_printf(text, "\n%s:\n", group->title);
        for (const struct cli_option *option = group->options; option->name; option++)
            write_option(option, text);
    }
    epd_buffer_printf(text, "\n%s", program->epilogue);
}
