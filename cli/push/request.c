/* SPDX-License-Identifier: MIT */
#include "cli/push/request.h"

#include <strings.h>

#include "cli/messages.h"
#include "lib/base/path.h"

static const char *const source_options[] = {[PUSH_TEST_PATTERN] = "test-pattern",
                                             [PUSH_CLEAR] = "clear",
                                             [PUSH_SCRIPT] = "script",
                                             [PUSH_RAW] = "raw",
                                             [PUSH_PROBE] = "probe"};

static bool choose_source(const struct cli_arguments *arguments, struct push_request *request,
                          struct epd_error *error)
{
    size_t chosen = arguments->operand_count > 0;
    request->path = chosen ? arguments->operands[0] : NULL;
    for (enum push_source source = PUSH_TEST_PATTERN; source <= PUSH_PROBE; source++) {
        const char *value = cli_value(arguments, source_options[source]);
        if (!value)
            continue;
        chosen++;
        request->source = source;
        request->path = source == PUSH_SCRIPT || source == PUSH_RAW ? value : NULL;
    }
    return chosen == 1 ||
           epd_fail(error, EPD_ERROR_USAGE,
                    "%s: give images, or one of --test-pattern, --clear, --script, --raw and "
                    "--probe; see epd-push --help",
                    chosen ? "too much to push" : "nothing to push");
}

static bool check_combinations(const struct cli_arguments *arguments,
                               const struct push_request *request, struct epd_error *error)
{
    if (request->watches &&
        (!request->path || arguments->operand_count > 1 || epd_is_standard_input(request->path)))
        return epd_fail(error, EPD_ERROR_USAGE, "--watch needs exactly one file to watch");
    if (cli_value(arguments, "preview") && request->source >= PUSH_SCRIPT)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "--preview needs a picture; -b sim -o glass.png shows what this does");
    if (cli_value(arguments, "state") && request->source == PUSH_PROBE)
        return epd_fail(error, EPD_ERROR_USAGE, "--state has no effect on --probe; leave it out");
    return true;
}

/* Someone comparing waveforms with --script would be misled if --lut were passed over. */
static bool check_all_options_apply(const struct cli_arguments *arguments, enum push_source source,
                                    struct epd_error *error)
{
    const bool converts = source == PUSH_IMAGES || source == PUSH_TEST_PATTERN;
    const bool plans = source != PUSH_SCRIPT && source != PUSH_PROBE;
    for (size_t i = 0; i < arguments->setting_count; i++) {
        const struct cli_option *option = arguments->settings[i].option;
        if ((option->route == CLI_CONVERTER && !converts) || (option->route == CLI_PANEL && !plans))
            return epd_fail(error, EPD_ERROR_USAGE, "--%s has no effect on --%s; leave it out",
                            option->name, source_options[source]);
    }
    return true;
}

static bool check_operands(const struct cli_arguments *arguments, struct epd_error *error)
{
    for (size_t i = 0; i < arguments->operand_count; i++)
        if (epd_has_extension(arguments->operands[i], ".epd"))
            return epd_fail(error, EPD_ERROR_USAGE, "%s: a script is given with --script",
                            arguments->operands[i]);
    return true;
}

static void remark(const struct cli_arguments *arguments, const struct push_request *request)
{
    const char *mode = cli_value(arguments, "mode");
    const bool partial = mode && strcasecmp(mode, "partial") == 0;
    const bool several = arguments->operand_count > 1;
    if (partial && !several && !request->watches && !cli_value(arguments, "state"))
        cli_say(arguments, "this is a full refresh, since a partial one needs the picture before; "
                           "give --state FILE on every run to keep that");
    if (!partial && cli_value(arguments, "full-every"))
        cli_say(arguments, "--full-every has no effect without --mode partial; leave it out");
    if (!several && cli_value(arguments, "interval"))
        cli_say(arguments, "--interval has no effect without several images; leave it out");
}

bool push_read_request(const struct cli_arguments *arguments, struct push_request *request,
                       struct epd_error *error)
{
    *request = (struct push_request){.watches = cli_value(arguments, "watch")};
    if (!choose_source(arguments, request, error) ||
        !check_combinations(arguments, request, error) ||
        !check_all_options_apply(arguments, request->source, error) ||
        !check_operands(arguments, error))
        return false;
    remark(arguments, request);
    return true;
}
