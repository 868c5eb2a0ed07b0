/* SPDX-License-Identifier: MIT */
/*
 * libepd: pictures onto e-paper panels.
 *
 *     image file -> frame -> RAM bytes
 *                         -> script -> backend
 *
 * A call that can fail takes a `struct epd_error *`, and returns false or NULL with that error
 * filled in. The library never prints or exits. Objects share nothing, so separate threads may use
 * separate objects, or the same ones through const pointers. Every *_free() accepts NULL.
 */
#ifndef EPD_H
#define EPD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define EPD_API __attribute__((visibility("default")))
#else
#define EPD_API
#endif

#define EPD_VERSION "1.0.0"

/* ---- Errors ---- */

enum epd_status {
    EPD_OK = 0,
    EPD_ERROR_DATA = 1,       /* a file is unreadable, unwritable or malformed */
    EPD_ERROR_USAGE = 2,      /* an unknown name, a bad value, or something the panel lacks */
    EPD_ERROR_DEVICE = 3,     /* the adapter or the panel, real or simulated, is at fault */
    EPD_ERROR_MEMORY = 4,     /* an allocation failed */
    EPD_ERROR_INTERRUPTED = 5 /* stopped on request */
};

#define EPD_MESSAGE_SIZE 1024

struct epd_error {
    enum epd_status status;
    char message[EPD_MESSAGE_SIZE]; /* the file, the cause and the remedy; no final newline */
};

/* ---- Frames: one ink for each pixel ---- */

enum epd_ink {
    EPD_INK_BLACK = 0,
    EPD_INK_WHITE = 1,
    EPD_INK_YELLOW = 2,
    EPD_INK_RED = 3,
    EPD_INK_BLUE = 4,
    EPD_INK_GREEN = 5,
    EPD_INK_DARK_GREY = 6,
    EPD_INK_LIGHT_GREY = 7
};

struct epd_frame;

/* An all-white frame, for the caller to free. Fails on a side of 0 or over 16384. */
EPD_API struct epd_frame *epd_frame_new(uint32_t width, uint32_t height, struct epd_error *error);
EPD_API void epd_frame_free(struct epd_frame *frame);
EPD_API uint32_t epd_frame_width(const struct epd_frame *frame);
EPD_API uint32_t epd_frame_height(const struct epd_frame *frame);

/* width * height `enum epd_ink` values, row by row, to read or draw on. The frame owns them. */
EPD_API uint8_t *epd_frame_inks(struct epd_frame *frame);

/* Replaces the file with the frame in pure colours. Fails on a value that is no ink (USAGE), or if
 * the file cannot be written (DATA). */
EPD_API bool epd_frame_save_png(const struct epd_frame *frame, const char *path,
                                struct epd_error *error);

/* ---- Panels ---- */

struct epd_panel;

/*
 * A built-in panel by name in any case, or a panel file by path, for the caller to free.
 * Fails on an unknown name (USAGE) or a bad file (DATA).
 */
EPD_API struct epd_panel *epd_panel_open(const char *name_or_path, struct epd_error *error);
EPD_API void epd_panel_free(struct epd_panel *panel);
EPD_API uint32_t epd_panel_width(const struct epd_panel *panel);
EPD_API uint32_t epd_panel_height(const struct epd_panel *panel);

/*
 * Chooses how the panel is driven. `option` is "mode", "entry-mode", "inks", "lut" or
 * "full-every", with a value as on the command line; set "mode" first. Fails, changing nothing, on
 * what the panel does not offer (USAGE) or a bad waveform file (DATA).
 */
EPD_API bool epd_panel_set(struct epd_panel *panel, const char *option, const char *value,
                           struct epd_error *error);

/* The size of one picture in the panel's RAM, all planes together. */
EPD_API size_t epd_panel_ram_size(const struct epd_panel *panel);

/*
 * Writes epd_panel_ram_size() bytes to `ram`: the planes back to back, each in the order in which
 * the controller takes it. Fails if the frame's size or one of its inks is not the panel's (USAGE).
 */
EPD_API bool epd_panel_pack(const struct epd_panel *panel, const struct epd_frame *frame,
                            uint8_t *ram, struct epd_error *error);

/* ---- Converting images ---- */

struct epd_converter;

/* A converter with the command line's defaults, for the caller to free. */
EPD_API struct epd_converter *epd_converter_new(struct epd_error *error);
EPD_API void epd_converter_free(struct epd_converter *converter);

/*
 * `option` is "rotate", "flip", "fit", "background", "dither", "map", "gamma", "brightness",
 * "contrast", "saturation", "size" or "jobs", with a value as on the command line. Fails, changing
 * nothing, on an unknown option or a bad value (USAGE).
 */
EPD_API bool epd_converter_set(struct epd_converter *converter, const char *option,
                               const char *value, struct epd_error *error);

/*
 * An image file ("-" is standard input), or its bytes, as a frame in the panel's inks, for the
 * caller to free. Fails on an unreadable, damaged, unsupported or oversized image (DATA).
 */
EPD_API struct epd_frame *epd_convert_file(const struct epd_converter *converter,
                                           const struct epd_panel *panel, const char *path,
                                           struct epd_error *error);
EPD_API struct epd_frame *epd_convert_memory(const struct epd_converter *converter,
                                             const struct epd_panel *panel, const void *bytes,
                                             size_t size, struct epd_error *error);

/* ---- Scripts: everything that is sent to a panel ---- */

struct epd_script;

/*
 * The script that shows `count` frames in turn and leaves the panel asleep, for the caller to
 * free. Fails as epd_panel_pack() does.
 */
EPD_API struct epd_script *epd_script_plan(const struct epd_panel *panel,
                                           const struct epd_frame *const *frames, size_t count,
                                           struct epd_error *error);

/* A script file ("-" is standard input), for the caller to free. Fails on a bad line (DATA). */
EPD_API struct epd_script *epd_script_load(const char *path, struct epd_error *error);
EPD_API void epd_script_free(struct epd_script *script);

/* ---- Backends: where a script is played ---- */

struct epd_backend;

/* "ft232h", "hex", "sim" or "vcd", for the caller to free. Fails on another name (USAGE). */
EPD_API struct epd_backend *epd_backend_new(const char *name, struct epd_error *error);
EPD_API void epd_backend_free(struct epd_backend *backend);

/*
 * `option` is "output", "device", "pins", "speed", "busy-timeout", "three-wire" or "allow-otp",
 * with a value as on the command line; the last two take "yes" or "no", and "output" is for "hex"
 * and "vcd". Fails, changing nothing, on an unknown option or a bad value (USAGE).
 */
EPD_API bool epd_backend_set(struct epd_backend *backend, const char *option, const char *value,
                             struct epd_error *error);

/*
 * Checks the script, opens the adapter or output, plays the script and closes again. Fails on a
 * script that is unsafe or for another panel (DATA), and on a fault of the adapter or a complaint
 * of the simulator (DEVICE). After a fault it still tries to leave a real panel asleep.
 */
EPD_API bool epd_backend_play(struct epd_backend *backend, const struct epd_panel *panel,
                              const struct epd_script *script, struct epd_error *error);

/* What "sim" showed after its last good play, else NULL. The backend owns it until the next play.
 */
EPD_API struct epd_frame *epd_backend_glass(struct epd_backend *backend);

/*
 * Makes epd_backend_play() finish a running waveform, put the panel to sleep and fail
 * (INTERRUPTED). Safe in a signal handler and from another thread.
 */
EPD_API void epd_backend_interrupt(struct epd_backend *backend);

#ifdef __cplusplus
}
#endif

#endif
