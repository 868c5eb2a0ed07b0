/* SPDX-License-Identifier: MIT */
#include "converters/decode/svg_document.h"

#include <errno.h>
#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "converters/decode/bytes.h"
#include "converters/decode/decoder.h"
#include "converters/decode/foreign.h"
#include "converters/decode/format.h"
#include "converters/decode/xml.h"
#include "lib/base/path.h"
#include "lib/base/portable.h"

enum {
    /* libxml2's limits, which a document with a photo in it may pass. */
    XML_MAX_VALUE_BYTES = 10000000,
    XML_MAX_DEPTH = 256,
    MAX_SHOWN_LINK_BYTES = 200,
};

#define SVG_NAMESPACE "xmlns='http://www.w3.org/2000/svg'"

struct document {
    struct epd_rsvg *rsvg;
    struct epd_remarks *remarks;
    const char *path; /* NULL if it has none */
    bool nested;      /* it is a picture in another */
};

struct link {
    struct epd_xml_text address, fragment; /* the fragment with its '#' */
    bool embedded;
    bool is_use;
    struct epd_buffer path, bytes;
};

static bool is_gzip(const uint8_t *head, size_t size)
{
    return size >= 3 && memcmp(head, "\x1f\x8b\x08", 3) == 0;
}

static bool is_svg_text(const uint8_t *head, size_t size)
{
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    size_t at = size >= 3 && memcmp(head, byte_order_mark, 3) == 0 ? 3 : 0;
    while (at < size && head[at] && strchr(" \t\r\n", head[at]))
        at++;
    /* A licence or a list of entities may fill the head. */
    return size - at >= 2 && head[at] == '<' && !epd_is_web_page(head + at, size - at) &&
           (head[at + 1] == '?' || head[at + 1] == '!' || epd_bytes_contain(head, size, "svg"));
}

bool epd_may_be_svg(const uint8_t *head, size_t size)
{
    return is_gzip(head, size) || is_svg_text(head, size);
}

static bool check_size(uint64_t size, struct epd_error *error)
{
    return size <= EPD_MAX_SVG_BYTES ||
           epd_fail(error, EPD_ERROR_DATA,
                    "larger than %d MiB, the limit for an SVG file with its pictures; make them "
                    "smaller",
                    EPD_MAX_SVG_BYTES >> 20);
}

static bool inflate(const struct epd_buffer *file, struct epd_buffer *text, struct epd_error *error)
{
    /* A gzip file ends with the size of what it holds. */
    const size_t size =
        file->size > sizeof(uint32_t) ? epd_le32(file->data + file->size - sizeof(uint32_t)) : 0;
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    const size_t room = EPD_MIN(size, EPD_MAX_SVG_BYTES);
    const bool ready = inflater && epd_buffer_extend(text, room);
    const enum libdeflate_result result =
        ready ? libdeflate_gzip_decompress(inflater, file->data, file->size, text->data, room, NULL)
              : LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(inflater);
    if (!ready)
        return epd_fail_memory(error);
    if (result == LIBDEFLATE_INSUFFICIENT_SPACE && !check_size(size, error))
        return false;
    if (result != LIBDEFLATE_SUCCESS)
        return epd_fail(error, EPD_ERROR_DATA,
                        "the gzip file is cut off or damaged; copy or download it again");
    return is_svg_text(text->data, text->size) ||
           epd_fail(error, EPD_ERROR_DATA,
                    "this gzip file holds no SVG; unpack it first, with: gunzip -c FILE");
}

static bool unzip(struct epd_buffer *file, struct epd_error *error)
{
    if (!is_gzip(file->data, file->size))
        return true;
    struct epd_buffer text = {0};
    const bool inflated = inflate(file, &text, error);
    epd_buffer_release(file);
    *file = text;
    return inflated;
}

static bool read_whole(const struct epd_input *input, struct epd_buffer *bytes,
                       struct epd_error *error)
{
    return check_size(input->size, error) && epd_input_append(input, 0, input->size, bytes, error);
}

/* Lifting the parser's limits is safe where nothing can multiply or go deep. */
static bool parse(struct epd_rsvg *rsvg, const struct epd_buffer *text, struct epd_error *error)
{
    bool unlimited =
        text->size > XML_MAX_VALUE_BYTES && !epd_bytes_contain(text->data, text->size, "<!ENTITY");
    struct epd_xml_cursor cursor = {.rest = epd_buffer_text(text)};
    while (unlimited && epd_xml_next_attribute(&cursor))
        continue;
    unlimited &= cursor.greatest_depth <= XML_MAX_DEPTH;
    return epd_buffer_check(text, error) && epd_rsvg_parse(rsvg, text, unlimited, error);
}

/* ---- One link ---- */

/* With symbolic links followed, so that a drawing from a stranger cannot show a private file. */
static bool check_within(const char *folder, const char *path, struct epd_error *error)
{
    char *outer = realpath(*folder ? folder : ".", NULL);
    char *inner = outer ? realpath(path, NULL) : NULL;
    const int cause = errno;
    const size_t length = inner && strcmp(outer, "/") != 0 ? strlen(outer) : 0;
    struct stat status;
    const bool found = inner && stat(inner, &status) == 0;
    const bool within = found && strncmp(inner, outer, length) == 0 && inner[length] == '/';
    free(outer);
    free(inner);
    if (!found)
        return cause == ENOMEM
                   ? epd_fail_memory(error)
                   : epd_fail(error, EPD_ERROR_DATA, "%s; check the link", strerror(cause));
    return (within && S_ISREG(status.st_mode)) ||
           epd_fail(error, EPD_ERROR_DATA,
                    "only files in the SVG's folder or below it are read; move it there, or embed "
                    "it");
}

static bool find_file(const struct document *document, const char *address, struct epd_buffer *path,
                      struct epd_error *error)
{
    static const char file_scheme[] = "file://";
    if (strncasecmp(address, file_scheme, sizeof file_scheme - 1) == 0)
        address += sizeof file_scheme - 1;
    else if (strstr(address, "://") || strncmp(address, "//", 2) == 0)
        return epd_fail(error, EPD_ERROR_DATA,
                        "nothing is fetched from a network; save it beside the SVG, and link to "
                        "that");
    if (!document->path)
        return epd_fail(error, EPD_ERROR_DATA,
                        "this SVG comes from no folder; name it as a file, or embed the picture");
    struct epd_buffer folder = {0};
    epd_buffer_append(&folder, document->path,
                      (size_t)(epd_path_basename(document->path) - document->path));
    const char *start = *address == '/' ? "" : epd_buffer_text(&folder);
    epd_buffer_printf(path, "%s%s", !*start && strcmp(address, "-") == 0 ? "./" : start, address);
    const bool found = epd_buffer_check(&folder, error) && epd_buffer_check(path, error) &&
                       check_within(epd_buffer_text(&folder), epd_buffer_text(path), error);
    epd_buffer_release(&folder);
    return found;
}

static bool read_linked_file(const struct document *document, struct link *link,
                             struct epd_error *error)
{
    struct epd_buffer address = {0};
    struct epd_input input = {0};
    epd_xml_append_link(&address, link->address);
    const bool found = epd_buffer_check(&address, error) &&
                       find_file(document, epd_buffer_text(&address), &link->path, error);
    if (found)
        epd_remark(&document->remarks->files, "%s", epd_buffer_text(&link->path));
    const bool read = found && epd_input_open(&input, epd_buffer_text(&link->path), error) &&
                      read_whole(&input, &link->bytes, error);
    epd_input_close(&input);
    epd_buffer_release(&address);
    return read;
}

static bool read_embedded_file(const struct document *document, struct link *link,
                               struct epd_error *error)
{
    const struct epd_xml_text address = link->address;
    const char *comma = memchr(address.start, ',', address.length);
    const size_t head = comma ? (size_t)(comma + 1 - address.start) : address.length;
    epd_xml_append_link(&link->bytes,
                        (struct epd_xml_text){address.start + head, address.length - head});
    if (epd_bytes_contain(address.start, head, ";base64"))
        epd_rsvg_decode_base64(document->rsvg, &link->bytes);
    return epd_buffer_check(&link->bytes, error);
}

/* Our own reader names the format, holds the picture to the limits, and does not hide damage. */
static bool append_media_type(const struct epd_buffer *bytes, struct epd_buffer *address,
                              struct epd_error *error)
{
    struct epd_input input;
    struct epd_decoder decoder;
    epd_input_from_memory(&input, (const uint8_t *)epd_buffer_text(bytes), bytes->size);
    const bool opened =
        epd_decoder_open(&decoder, &input, error) && epd_decoder_verify(&decoder, error);
    if (opened)
        epd_buffer_printf(address, "image/%s", decoder.format->name);
    epd_decoder_close(&decoder);
    return opened;
}

static bool make_whole(const struct document *document, struct epd_buffer *text,
                       struct epd_error *error);

/* librsvg can only <use> a part that has a name, so a whole file is included in one. */
static void name_the_whole(const struct document *document, struct epd_buffer *address)
{
    struct epd_buffer wrapper = {0};
    epd_buffer_printf(&wrapper,
                      "<svg " SVG_NAMESPACE "><g id='whole'><include "
                      "xmlns='http://www.w3.org/2001/XInclude' href='%s'/></g></svg>",
                      epd_buffer_text(address));
    epd_buffer_truncate(address, 0);
    epd_buffer_append_text(address, "data:image/svg+xml;base64,");
    epd_rsvg_append_base64(document->rsvg, address, &wrapper);
    epd_buffer_append_text(address, "#whole");
    address->failed |= wrapper.failed;
    epd_buffer_release(&wrapper);
}

static bool write_data_address(const struct document *document, struct link *link,
                               struct epd_buffer *address, struct epd_error *error)
{
    epd_buffer_append_text(address, "data:");
    if (epd_may_be_svg(link->bytes.data, link->bytes.size)) {
        const struct document nested = {document->rsvg, document->remarks,
                                        (const char *)link->path.data, true};
        if (document->nested)
            return epd_fail(error, EPD_ERROR_DATA,
                            "it is an SVG within an SVG within an SVG; copy its drawing in");
        if (!make_whole(&nested, &link->bytes, error))
            return false;
        epd_buffer_append_text(address, "image/svg+xml");
    } else if (!append_media_type(&link->bytes, address, error)) {
        return false;
    }
    epd_buffer_append_text(address, ";base64,");
    epd_rsvg_append_base64(document->rsvg, address, &link->bytes);
    if (link->is_use && link->fragment.length == 0)
        name_the_whole(document, address);
    else if (link->is_use && !memchr(link->fragment.start, '"', link->fragment.length))
        epd_buffer_append(address, link->fragment.start, link->fragment.length);
    return epd_buffer_check(address, error);
}

/* What librsvg can decode depends on its version and on what else is installed, so it is tried. */
static bool check_drawn(const struct document *document, const struct link *link,
                        const struct epd_buffer *address, struct epd_error *error)
{
    /* Far from the origin, since only what lies beyond that counts as drawn. */
    struct epd_buffer trial = {0};
    epd_buffer_printf(&trial,
                      "<svg " SVG_NAMESPACE "><%s x=\"99999\" y=\"99999\" "
                      "width=\"9\" height=\"9\" href=\"%s\"/></svg>",
                      link->is_use ? "use" : "image", epd_buffer_text(address));
    const bool parsed = parse(document->rsvg, &trial, error);
    epd_buffer_release(&trial);
    return parsed && (epd_rsvg_inked_page(document->rsvg).width > 0 ||
                      epd_fail(error, EPD_ERROR_DATA, "librsvg draws nothing of it; %s",
                               link->is_use ? "check the name after the #"
                                            : "save it as PNG or JPEG, or install its loader, "
                                              "which for SVG is in librsvg2-common"));
}

/* Appends the link as a data: address, or nothing and a warning. Fails only for lack of memory. */
static bool follow_link(const struct document *document, const struct epd_xml_cursor *cursor,
                        struct epd_buffer *whole, struct epd_error *error)
{
    const struct epd_xml_text value = cursor->value;
    size_t length = 0;
    /* "&#" is how XML starts a character's number. */
    while (length < value.length && (value.start[length] != '#' || value.start[length - 1] == '&'))
        length++;
    struct link link = {
        .address = {value.start, length},
        .fragment = {value.start + length, value.length - length},
        .embedded = strncasecmp(value.start, "data:", strlen("data:")) == 0,
        .is_use = epd_xml_is(cursor->element, "use"),
    };
    struct epd_buffer address = {0};
    const bool followed =
        (link.embedded ? read_embedded_file : read_linked_file)(document, &link, error) &&
        write_data_address(document, &link, &address, error) &&
        check_drawn(document, &link, &address, error);
    if (followed)
        epd_buffer_append(whole, address.data, address.size);
    else if (link.embedded)
        epd_remark(&document->remarks->notes, "an embedded picture is left out: %s",
                   error->message);
    else
        epd_remark(&document->remarks->notes, "the picture %.*s is left out: %s",
                   (int)EPD_MIN(value.length, MAX_SHOWN_LINK_BYTES), value.start, error->message);
    epd_buffer_release(&address);
    epd_buffer_release(&link.path);
    epd_buffer_release(&link.bytes);
    return followed || error->status != EPD_ERROR_MEMORY;
}

/* ---- The whole document ---- */

static void warn_of_what_is_not_drawn(const struct epd_buffer *text, struct epd_buffer *notes)
{
    static const struct {
        const char *sign, *second_sign, *warning;
    } gaps[] = {
        {"foreignObject", "/1999/xhtml", "its HTML is not drawn; export the text as SVG text"},
        {"var(--", "", "CSS variables are not followed; write their values in"},
        {"@font-face", "url(",
         "its own fonts are not loaded; install them, or turn the text into paths"},
        {"@import", "", "its outside style sheets are not read; copy them in"},
        {"<?xml-stylesheet", "", "its outside style sheets are not read; copy them in"},
        {"include ", "/2001/XInclude", "the files that it includes are not read; copy them in"},
    };
    for (size_t i = 0; i < EPD_COUNT(gaps); i++)
        if (epd_bytes_contain(text->data, text->size, gaps[i].sign) &&
            epd_bytes_contain(text->data, text->size, gaps[i].second_sign))
            epd_remark(notes, "%s", gaps[i].warning);
}

static bool links_to_a_picture(const struct epd_xml_cursor *cursor)
{
    return epd_xml_is(cursor->name, "href") && cursor->value.length > 0 &&
           *cursor->value.start != '#' &&
           (epd_xml_is(cursor->element, "image") || epd_xml_is(cursor->element, "use") ||
            epd_xml_is(cursor->element, "feImage"));
}

static bool make_whole(const struct document *document, struct epd_buffer *text,
                       struct epd_error *error)
{
    if (!unzip(text, error))
        return false;
    warn_of_what_is_not_drawn(text, &document->remarks->notes);
    struct epd_buffer whole = {0};
    const char *copied = epd_buffer_text(text), *const end = copied + text->size;
    bool fine = true;
    for (struct epd_xml_cursor cursor = {.rest = copied};
         fine && epd_xml_next_attribute(&cursor);) {
        if (!links_to_a_picture(&cursor))
            continue;
        epd_buffer_append(&whole, copied, (size_t)(cursor.value.start - copied));
        copied = cursor.value.start + cursor.value.length;
        fine = follow_link(document, &cursor, &whole, error) && check_size(whole.size, error);
    }
    epd_buffer_append(&whole, copied, (size_t)(end - copied));
    epd_buffer_release(text);
    *text = whole;
    return fine && epd_buffer_check(text, error);
}

static bool explain_fault(struct epd_error *error)
{
    if (error->status != EPD_ERROR_DATA)
        return false;
    const struct epd_error cause = *error;
    return epd_fail(error, EPD_ERROR_DATA,
                    "this is no sound SVG file (%s); mend or export it again", cause.message);
}

bool epd_svg_document_load(struct epd_rsvg *rsvg, const struct epd_input *input,
                           struct epd_remarks *remarks, struct epd_error *error)
{
    const struct document document = {rsvg, remarks, input->path, false};
    struct epd_buffer text = {0};
    const bool loaded = read_whole(input, &text, error) && make_whole(&document, &text, error) &&
                        (parse(rsvg, &text, error) || explain_fault(error));
    epd_buffer_release(&text);
    return loaded;
}
