/* SPDX-License-Identifier: MIT */
/*
 * Shows a picture on an e-paper panel with no driver library, from a header that
 * `epd-convert --player` wrote. Freestanding C99: no heap, no frame buffer and no globals.
 */
#ifndef EPD_PLAYER_H
#define EPD_PLAYER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The wiring. Set up the pins first: CS# and RES# high, and SPI in mode 0, top bit first. */
struct epd_board {
    void (*write)(void *context, uint8_t byte); /* CS# low, the byte, CS# high */
    void (*set_dc)(void *context, bool high);
    void (*set_reset)(void *context, bool high);
    bool (*read_busy)(void *context);                       /* true if the pin is high */
    void (*delay_ms)(void *context, uint32_t milliseconds); /* at least that long */
    void *context;                                          /* yours; passed to each of them */
};

enum epd_play_result {
    EPD_PLAY_DONE = 0,      /* the picture is shown, and the panel is asleep */
    EPD_PLAY_TIMEOUT = 1,   /* BUSY stayed active for too long */
    EPD_PLAY_NO_ANSWER = 2, /* BUSY did not go active for a refresh: check the wiring */
    EPD_PLAY_BAD_SCRIPT =
        3, /* too new, for the other call, or short of a plane; nothing was sent */
};

/*
 * Returns when the panel is asleep again. `second` is NULL for a panel with one plane. After
 * TIMEOUT or NO_ANSWER, the panel has been reset and told to power off and sleep. It may not have
 * heard, so cut its supply if you can: high voltage that is left on damages it.
 *
 * On AVR and ESP8266 the arrays are read from flash. To read them from elsewhere, compile
 * epd_player.c with your own EPD_READ_BYTE(address).
 */
enum epd_play_result epd_play(const struct epd_board *board, const uint8_t *script,
                              const uint8_t *first, const uint8_t *second);

/*
 * The same for a panel with two chip selects. `select` drives them: bit 0 of `chips` is set to take
 * the first CS# low, and bit 1 for the second. The board's `write` then leaves CS# alone.
 */
enum epd_play_result epd_play_pair(const struct epd_board *board,
                                   void (*select)(void *context, uint8_t chips),
                                   const uint8_t *script, const uint8_t *first,
                                   const uint8_t *second);

/*
 * The bytecode: a version, flags, and the 16-bit offset (low byte first) of the steps to take after
 * a fault. Then come the steps, each an operation and a number n, which is written 7 bits a byte,
 * high bits first, with the top bit set in all but the last byte. A script that uses nothing of
 * version 2 says that it is version 1.
 */
enum { EPD_BYTECODE_VERSION = 2, EPD_BYTECODE_HEAD_BYTES = 4, EPD_BYTECODE_MORE = 0x80 };

enum epd_bytecode_flag {
    EPD_BYTECODE_BUSY_HIGH = 0x01,
    EPD_BYTECODE_PACKBITS = 0x02, /* the planes are compressed as in TIFF, never with code 128 */
    EPD_BYTECODE_TWO_PLANES = 0x04,
    EPD_BYTECODE_TWO_SELECTS = 0x08, /* version 2 */
};

enum epd_bytecode_operation {
    EPD_OP_END = 0,
    EPD_OP_RESET = 1,   /* RES# low for n ms */
    EPD_OP_DELAY = 2,   /* n ms */
    EPD_OP_WAIT = 3,    /* until BUSY is idle, for at most n ms */
    EPD_OP_REFRESH = 4, /* the same, once BUSY has gone active */
    EPD_OP_COMMAND = 5, /* a command byte and n bytes of data follow */
    EPD_OP_DATA = 6,    /* n bytes of data follow */
    EPD_OP_FILL = 7,    /* one byte follows, to be sent n times */
    EPD_OP_PLANE = 8,   /* n bytes of the first plane; may have these four added: */
    EPD_OP_SECOND = 1,
    EPD_OP_INVERTED = 2,
    /* Version 2 */
    EPD_OP_PART = 4,     /* r, c and k follow: byte i is sent only if (c + i) % r < k */
    EPD_OP_DOUBLED = 16, /* each bit is sent twice */
    EPD_OP_SELECT = 32,  /* the chip selects in n go low, and the others high */
};

#ifdef __cplusplus
}
#endif

#endif
