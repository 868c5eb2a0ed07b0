/* SPDX-License-Identifier: MIT */
#include <string.h>

#include "cli/convert/convert.h"
#include "lib/base/file.h"

static bool shapes_the_bytes(const struct cli_option *option)
{
    static const char *const others[] = {"panel",   "output", "format", "preview",
                                         "depfile", "from",   "jobs",   "keep-unchanged"};
    for (size_t i = 0; i < EPD_COUNT(others); i++)
        if (strcmp(option->name, others[i]) == 0)
            return false;
    return true;
}

/* Without a backslash, which a comment cannot hold. */
static void add_shell_word(const char *word, struct epd_buffer *text)
{
    const char *quote = strpbrk(word, " !\"#$&'()*;<>?[\\`{|~") ? "'" : "";
    epd_buffer_printf(text, " %s", quote);
    for (; *word; word++) {
        if (*word == '\'')
            epd_buffer_append_text(text, "'\"'\"'");
        else
            epd_buffer_append_byte(text, (uint8_t)*word);
    }
    epd_buffer_append_text(text, quote);
}

bool convert_record_options(struct convert *convert, struct epd_error *error)
{
    const struct epd_panel *panel = convert->panel;
    struct epd_buffer *text = &convert->options_text;
    epd_buffer_append_text(text, "-p");
    add_shell_word(panel->built_in ? panel->name : epd_path_basename(panel->file_name), text);
    for (size_t i = 0; i < convert->arguments->setting_count; i++) {
        const struct cli_setting *setting = &convert->arguments->settings[i];
        if (!shapes_the_bytes(setting->option))
            continue;
        epd_buffer_printf(text, " --%s", setting->option->name);
        if (setting->option->value)
            add_shell_word(epd_path_basename(setting->value), text);
    }
    convert->recipe.options = epd_buffer_text(text);
    return epd_buffer_check(text, error);
}
