/* SPDX-License-Identifier: MIT */
/* The comment at the top of generated source code. */
#include <string.h>

#include "converters/output/writers.h"
#include "lib/base/file.h"
#include "lib/panel/sequence.h"

enum { LABEL_COLUMNS = 9, TEXT_COLUMNS = 87 };

struct legend {
    const struct epd_document *document;
    const struct epd_packing *packing;
    const struct epd_identifier *example;
    bool icon;      /* the example is not a whole screen */
    bool refreshed; /* by the actions described so far */
    struct epd_arrays arrays;
    const char *margin;
    struct epd_buffer entry; /* being put together */
    struct epd_buffer *text;
};

void epd_write_inert(const char *untrusted, size_t length, struct epd_buffer *text)
{
    for (size_t i = 0; i < length; i++) {
        const uint8_t byte = (uint8_t)untrusted[i];
        const int before = i > 0 ? untrusted[i - 1] : 0,
                  after = i + 1 < length ? untrusted[i + 1] : 0;
        const bool trigraph = byte == '?' && before == '?';
        const bool comment_mark = byte == '*' && (before == '/' || after == '/');
        if (byte < ' ' || byte > '~' || byte == '\\' || trigraph || comment_mark)
            epd_buffer_printf(text, "\\x%02x", byte);
        else
            epd_buffer_append_byte(text, byte);
    }
}

void epd_write_caption(const struct epd_packing *packing, const struct epd_asset *asset,
                       struct epd_buffer *text)
{
    const char *name = epd_path_basename(epd_input_name(asset->path));
    const struct epd_frame *frame = asset->frame;
    const size_t row_bytes = epd_packing_row_bytes(packing, frame->width, frame->height);
    epd_write_inert(name, strlen(name), text);
    epd_buffer_printf(text, ", %ux%upx in rows of %zu byte%s", frame->width, frame->height,
                      row_bytes, row_bytes == 1 ? "" : "s");
}

static size_t first_line_length(const char *text)
{
    const size_t length = strcspn(text, "\n");
    const char *space = length > TEXT_COLUMNS ? memrchr(text, ' ', TEXT_COLUMNS + 1) : NULL;
    return space ? (size_t)(space - text) : length;
}

static void end_entry(struct legend *legend, const char *label)
{
    for (const char *rest = epd_buffer_text(&legend->entry); *rest; label = "") {
        const size_t length = first_line_length(rest);
        epd_buffer_printf(legend->text, "%s %-*s", legend->margin, LABEL_COLUMNS, label);
        epd_write_inert(rest, length, legend->text);
        epd_buffer_append_byte(legend->text, '\n');
        rest += length + (rest[length] != '\0');
    }
    epd_buffer_truncate(&legend->entry, 0);
}

static void describe_order(const struct epd_packing *packing, struct epd_buffer *entry)
{
    const uint8_t mode = packing->order.entry_mode;
    const bool rightward = mode & SSD_ENTRY_X_UP;
    const bool downward = ((mode & SSD_ENTRY_Y_UP) != 0) != packing->order.gates_backward;
    const char *across = rightward ? "left to right" : "right to left";
    const char *down = downward ? "top to bottom" : "bottom to top";
    epd_buffer_printf(entry, "%u bit%s a pixel, with a byte's %s pixel in its %s bit%s.\n",
                      packing->layout.bits_per_pixel, packing->layout.bits_per_pixel > 1 ? "s" : "",
                      rightward ? "leftmost" : "rightmost",
                      packing->layout.low_bits_first ? "lowest" : "highest",
                      packing->layout.bits_per_pixel > 1 ? "s" : "");
    if (mode & SSD_ENTRY_Y_FIRST)
        epd_buffer_printf(entry, "Columns of bytes from %s, each from %s.", across, down);
    else
        epd_buffer_printf(entry, "Rows from %s, each from %s.", down, across);
    epd_buffer_append_text(entry, " Padding on the right is white.\n");
}

static void describe_layout(struct legend *legend)
{
    const struct epd_packing *packing = legend->packing;
    struct epd_buffer *entry = &legend->entry;
    if (packing->target == EPD_TARGET_LVGL)
        epd_buffer_append_text(entry,
                               "A palette of blue, green, red and alpha, then the pixels.\n");
    describe_order(packing, entry);
    if (packing->target == EPD_TARGET_RAM &&
        packing->panel->controller->commands == EPD_COMMANDS_SSD16XX)
        epd_buffer_printf(entry, "This is data entry mode %u (command 0x11)%s.\n",
                          packing->order.entry_mode,
                          packing->order.gates_backward ? ", with the gates scanned backward" : "");
    if (legend->document->recipe->compress)
        epd_buffer_append_text(entry, "Each plane is then compressed with PackBits.\n");
    end_entry(legend, "Layout:");
}

static void describe_values(struct legend *legend)
{
    const struct epd_packing *packing = legend->packing;
    for (size_t plane = 0; plane < legend->arrays.count; plane++) {
        if (legend->arrays.count > 1)
            epd_buffer_printf(&legend->entry, "%s plane: ", packing->layout.planes[plane].name);
        for (size_t i = 0; i < packing->palette->count; i++) {
            const enum epd_ink ink = packing->palette->inks[i];
            epd_buffer_printf(&legend->entry, "%s = %u%s", epd_ink_name(ink),
                              packing->layout.planes[plane].codes[ink],
                              i + 1 < packing->palette->count ? ", " : "\n");
        }
    }
    end_entry(legend, "Values:");
}

static bool describe_write(void *context, const struct epd_action *action, struct epd_error *error)
{
    (void)error;
    struct legend *legend = context;
    struct epd_buffer *entry = &legend->entry;
    legend->refreshed = legend->refreshed || action->kind == EPD_ACTION_REFRESH;
    if (action->kind != EPD_ACTION_FILL && action->kind != EPD_ACTION_WRITE)
        return true;
    epd_buffer_printf(entry, "%s command 0x%02x, then ",
                      legend->refreshed ? "After the refresh, send" : "Send", action->opcode);
    if (action->kind == EPD_ACTION_FILL) {
        epd_buffer_printf(entry, "a plane of 0x%02x bytes.\n", action->fill_byte);
        return true;
    }
    const int plane = epd_layout_find_plane(&legend->packing->layout, action->name);
    epd_identifier_expand(legend->arrays.at[plane].pattern, legend->example, entry);
    epd_buffer_append_text(entry, action->inverted ? " with every bit flipped.\n" : ".\n");
    return true;
}

static void describe_commands(struct legend *legend)
{
    const struct epd_panel *panel = legend->packing->panel;
    if (legend->icon)
        epd_buffer_append_text(&legend->entry, "Set the controller's RAM window to its area.\n");
    struct epd_error never; /* describe_write() does not fail */
    epd_panel_walk(panel, epd_mode_name(panel->mode), describe_write, legend, &never);
    if (!legend->icon)
        epd_buffer_append_text(&legend->entry,
                               "epd-convert -f script lists the commands before and after.");
}

static void describe_player_call(struct legend *legend)
{
    epd_identifier_expand("epd_play(&board, @_script", &legend->document->name, &legend->entry);
    for (size_t i = 0; i < EPD_MAX_PLANES; i++) {
        epd_buffer_append_text(&legend->entry, ", ");
        epd_identifier_expand(i < legend->arrays.count ? legend->arrays.at[i].pattern : "NULL",
                              legend->example, &legend->entry);
    }
    epd_buffer_printf(&legend->entry, ");\nwith epd_player.h, in SPI mode 0 at up to %u kHz.",
                      legend->packing->panel->max_clock_hz / 1000);
}

static const struct epd_drawing *drawing_of(const struct legend *legend)
{
    const struct epd_usage *usage = &legend->packing->usage;
    return legend->icon && usage->icon.call ? &usage->icon : &usage->screen;
}

static void describe_call(struct legend *legend)
{
    const char *call = drawing_of(legend)->call;
    if (legend->document->recipe->bytecode)
        describe_player_call(legend);
    else if (call)
        epd_identifier_expand(call, legend->example, &legend->entry);
    else
        describe_commands(legend);
    end_entry(legend, "Draw:");
}

static void describe_notes(struct legend *legend)
{
    const char *advice = drawing_of(legend)->advice;
    if (advice)
        epd_buffer_printf(&legend->entry, "%s\n", advice);
    epd_buffer_append_text(&legend->entry,
                           epd_buffer_text(&epd_panel_mode(legend->packing->panel)->notes));
    end_entry(legend, "Note:");
}

void epd_write_legend(const struct epd_document *document, const char *margin,
                      struct epd_buffer *text)
{
    const struct epd_packing *packing = &document->recipe->packing;
    const struct epd_panel *panel = packing->panel;
    const struct epd_frame *frame = document->assets->frame;
    struct legend legend = {.document = document,
                            .packing = packing,
                            .example = &document->assets->name,
                            .icon = !epd_packing_is_screen(packing, frame->width, frame->height),
                            .arrays = epd_arrays_named(document->recipe),
                            .margin = margin,
                            .text = text};
    /* Nobody else's text is in the first two lines, where Python looks for an encoding. */
    epd_buffer_printf(text, "%s Made by epd-convert for the %s (%s, %ux%u), target %s.\n%s\n",
                      margin, panel->name, panel->controller->name, panel->width, panel->height,
                      epd_target_name(packing->target), margin);
    epd_buffer_append_text(&legend.entry, document->recipe->options);
    end_entry(&legend, "Options:");
    describe_layout(&legend);
    describe_values(&legend);
    if (document->recipe->format != EPD_FILE_XBM)
        describe_call(&legend);
    describe_notes(&legend);
    text->failed = text->failed || legend.entry.failed;
    epd_buffer_release(&legend.entry);
}

void epd_write_c_legend(const struct epd_document *document, struct epd_buffer *text)
{
    epd_buffer_append_text(text, "/*\n");
    epd_write_legend(document, " *", text);
    epd_buffer_append_text(text, " */\n");
}
