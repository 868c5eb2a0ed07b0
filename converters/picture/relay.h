/* SPDX-License-Identifier: MIT */
/* Carries a decoder's rows to a sink, which runs on a second thread when that pays. */
#ifndef EPD_RELAY_H
#define EPD_RELAY_H

#include "converters/decode/decoder.h"
#include "converters/picture/row_sink.h"

/*
 * Reads every row of a decoder that has started. The sink is called by one thread at a time and
 * never after the return. If no thread can be made, the caller's does all the work.
 */
bool epd_relay_rows(struct epd_decoder *decoder, struct epd_row_sink sink, uint32_t threads,
                    struct epd_error *error);

#endif
