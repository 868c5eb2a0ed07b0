/* SPDX-License-Identifier: MIT */
#include "epd_player.h"

#ifndef EPD_READ_BYTE
#if defined(__AVR__)
#include <avr/pgmspace.h>
#define EPD_READ_BYTE(address) pgm_read_byte(address)
#elif defined(ESP8266)
#include <pgmspace.h>
#define EPD_READ_BYTE(address) pgm_read_byte(address)
#else
#define EPD_READ_BYTE(address) (*(address))
#endif
#endif

/* Define it as 1 for a smaller player, which leaves out what only a few panels need. */
#ifndef EPD_PLAYER_VERSION
#define EPD_PLAYER_VERSION 2
#endif
#define SINCE_VERSION_2(condition) (EPD_PLAYER_VERSION > 1 && (condition))

enum { VERSION_AT, FLAGS_AT, RESCUE_LOW_AT, RESCUE_HIGH_AT };
enum { ANSWER_TIMEOUT_MS = 1000, LONGEST_LITERAL = 128, REPEAT_BASE = 257 };

struct player {
    const struct epd_board *board;
    const uint8_t *next; /* in the script */
    const uint8_t *planes[2];
    uint8_t flags;
};

static uint8_t take_byte(struct player *player)
{
    const uint8_t *at = player->next++;
    return EPD_READ_BYTE(at);
}

static uint32_t take_number(struct player *player)
{
    uint32_t number = 0;
    uint8_t byte;
    do {
        byte = take_byte(player);
        number = number << 7 | (byte & (EPD_BYTECODE_MORE - 1U));
    } while (byte & EPD_BYTECODE_MORE);
    return number;
}

static void send(const struct epd_board *board, unsigned operation, unsigned byte)
{
    if (SINCE_VERSION_2(operation & EPD_OP_DOUBLED)) {
        /* Squaring a bit moves it to twice its place, and 3 fills the place above. */
        unsigned wide = 0;
        for (unsigned bit = 1; bit <= UINT8_MAX; bit <<= 1)
            wide |= (byte & bit) * bit;
        byte = wide * 3;
        board->write(board->context, (uint8_t)(byte >> 8));
    }
    board->write(board->context, (uint8_t)byte);
}

/* Bytes of the script or of a plane, in runs that are either literal or one byte repeated. */
static void send_data(struct player *player, unsigned operation, uint32_t size)
{
    const uint8_t *bytes = player->next;
    uint32_t run = size, row_bytes = 1, count = 1, column = 0;
    unsigned flipped = 0;
    bool repeats = operation == EPD_OP_FILL;
    if (operation >= EPD_OP_PLANE) {
        bytes = player->planes[operation & EPD_OP_SECOND];
        if (operation & EPD_OP_INVERTED)
            flipped = UINT8_MAX;
        if (player->flags & EPD_BYTECODE_PACKBITS)
            run = 0;
        if (SINCE_VERSION_2(operation & EPD_OP_PART)) {
            row_bytes = take_number(player);
            column = take_number(player);
            count = take_number(player);
        }
    } else {
        player->next += repeats ? 1 : size;
    }
    for (; size > 0; size--) {
        if (run == 0) {
            const unsigned control = EPD_READ_BYTE(bytes);
            bytes++;
            repeats = control >= LONGEST_LITERAL;
            run = repeats ? REPEAT_BASE - control : control + 1;
        }
        if (column < count)
            send(player->board, operation, EPD_READ_BYTE(bytes) ^ flipped);
        if (++column >= row_bytes)
            column = 0;
        if (--run == 0 || !repeats)
            bytes++;
    }
}

/* Each look comes after a pause, since BUSY lags its command. */
static bool await_busy(const struct player *player, bool active, uint32_t timeout_ms)
{
    const struct epd_board *board = player->board;
    const bool level = active == (player->flags & EPD_BYTECODE_BUSY_HIGH);
    do {
        board->delay_ms(board->context, 1);
        if (board->read_busy(board->context) == level)
            return true;
    } while (timeout_ms-- > 1);
    return false;
}

static enum epd_play_result step(struct player *player, uint8_t operation)
{
    const struct epd_board *board = player->board;
    const uint32_t number = take_number(player);
    if (operation >= EPD_OP_COMMAND) {
        if (operation == EPD_OP_COMMAND) {
            board->set_dc(board->context, false);
            board->write(board->context, take_byte(player));
        }
        board->set_dc(board->context, true);
        send_data(player, operation, number);
    } else if (operation >= EPD_OP_WAIT) {
        if (operation == EPD_OP_REFRESH && !await_busy(player, true, ANSWER_TIMEOUT_MS))
            return EPD_PLAY_NO_ANSWER;
        if (!await_busy(player, false, number))
            return EPD_PLAY_TIMEOUT;
    } else {
        if (operation == EPD_OP_RESET)
            board->set_reset(board->context, false);
        board->delay_ms(board->context, number);
        if (operation == EPD_OP_RESET)
            board->set_reset(board->context, true);
    }
    return EPD_PLAY_DONE;
}

enum epd_play_result epd_play_pair(const struct epd_board *board,
                                   void (*select)(void *context, uint8_t chips),
                                   const uint8_t *script, const uint8_t *first,
                                   const uint8_t *second)
{
    struct player player = {
        board, script + EPD_BYTECODE_HEAD_BYTES, {first, second}, EPD_READ_BYTE(script + FLAGS_AT)};
    if (EPD_READ_BYTE(script + VERSION_AT) - 1U >= EPD_PLAYER_VERSION || !first ||
        (!second && (player.flags & EPD_BYTECODE_TWO_PLANES)) ||
        SINCE_VERSION_2(!select != !(player.flags & EPD_BYTECODE_TWO_SELECTS)))
        return EPD_PLAY_BAD_SCRIPT;

    enum epd_play_result result = EPD_PLAY_DONE;
    for (uint8_t operation; (operation = take_byte(&player)) != EPD_OP_END;) {
        if (SINCE_VERSION_2(operation == EPD_OP_SELECT && select)) {
            select(board->context, take_byte(&player));
            continue;
        }
        const enum epd_play_result outcome = step(&player, operation);
        /* On the way to sleep, BUSY that does not clear is no reason to stop. */
        if (outcome != EPD_PLAY_DONE && result == EPD_PLAY_DONE) {
            result = outcome;
            player.next = script + (EPD_READ_BYTE(script + RESCUE_LOW_AT) |
                                    (size_t)EPD_READ_BYTE(script + RESCUE_HIGH_AT) << 8);
        }
    }
    return result;
}

enum epd_play_result epd_play(const struct epd_board *board, const uint8_t *script,
                              const uint8_t *first, const uint8_t *second)
{
    return epd_play_pair(board, NULL, script, first, second);
}
