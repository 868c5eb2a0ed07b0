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

/* A `stride` of 0 repeats one byte. */
static void send(const struct epd_board *board, const uint8_t *bytes, uint32_t count,
                 uint8_t stride, uint8_t flipped_bits)
{
    for (; count > 0; count--, bytes += stride)
        board->write(board->context, (uint8_t)(EPD_READ_BYTE(bytes) ^ flipped_bits));
}

static void send_plane(const struct player *player, uint8_t operation, uint32_t size)
{
    const uint8_t *bytes = player->planes[operation & EPD_OP_SECOND];
    while (size > 0) {
        uint32_t count = size;
        uint8_t stride = 1;
        if (player->flags & EPD_BYTECODE_PACKBITS) {
            const uint8_t control = EPD_READ_BYTE(bytes);
            bytes++;
            stride = control < LONGEST_LITERAL;
            count = (uint32_t)(stride ? control + 1 : REPEAT_BASE - control);
            count = count < size ? count : size;
        }
        send(player->board, bytes, count, stride, operation & EPD_OP_INVERTED ? UINT8_MAX : 0);
        bytes += stride ? count : 1;
        size -= count;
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

static void send_data(struct player *player, uint8_t operation, uint32_t size)
{
    const struct epd_board *board = player->board;
    if (operation == EPD_OP_COMMAND) {
        board->set_dc(board->context, false);
        board->write(board->context, take_byte(player));
    }
    board->set_dc(board->context, true);
    if (operation >= EPD_OP_PLANE) {
        send_plane(player, operation, size);
    } else {
        send(board, player->next, size, operation != EPD_OP_FILL, 0);
        player->next += operation != EPD_OP_FILL ? size : 1;
    }
}

static enum epd_play_result step(struct player *player, uint8_t operation)
{
    const struct epd_board *board = player->board;
    const uint32_t number = take_number(player);
    if (operation >= EPD_OP_COMMAND) {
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

enum epd_play_result epd_play(const struct epd_board *board, const uint8_t *script,
                              const uint8_t *first, const uint8_t *second)
{
    struct player player = {
        board, script + EPD_BYTECODE_HEAD_BYTES, {first, second}, EPD_READ_BYTE(script + FLAGS_AT)};
    if (EPD_READ_BYTE(script + VERSION_AT) != EPD_BYTECODE_VERSION || !first ||
        (!second && (player.flags & EPD_BYTECODE_TWO_PLANES)))
        return EPD_PLAY_BAD_SCRIPT;

    enum epd_play_result result = EPD_PLAY_DONE;
    for (uint8_t operation; (operation = take_byte(&player)) != EPD_OP_END;) {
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
