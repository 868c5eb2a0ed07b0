/* SPDX-License-Identifier: MIT */
/* Plays label.h, and prints each command after "cmd" and each data byte, a word a line. */
#include <stdio.h>

#include "epd_player.h"
#include "label.h"

static bool is_data;
static uint32_t busy_ms;

static void write_byte(void *context, uint8_t byte)
{
    (void)context;
    printf(is_data ? "%02x\n" : "cmd\n%02x\n", byte);
    busy_ms = !is_data && byte == 0x20 ? 500 : 0;
}

static void set_dc(void *context, bool high)
{
    (void)context;
    is_data = high;
}

static void set_reset(void *context, bool high)
{
    (void)context, (void)high;
}

static bool read_busy(void *context)
{
    (void)context;
    return busy_ms > 0;
}

static void delay_ms(void *context, uint32_t milliseconds)
{
    (void)context;
    busy_ms -= milliseconds < busy_ms ? milliseconds : busy_ms;
}

int main(void)
{
    const struct epd_board board = {write_byte, set_dc, set_reset, read_busy, delay_ms, NULL};
    return epd_play(&board, label_script, label_bw_rle, label_red_rle);
}
