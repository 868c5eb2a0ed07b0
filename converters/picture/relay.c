/* SPDX-License-Identifier: MIT */
/* The caller decodes bands of rows into a ring, and a worker empties it. */
#include "converters/picture/relay.h"

#include <pthread.h>
#include <stdlib.h>

#include "lib/base/portable.h"

enum {
    BAND_BYTES = 48 * 1024,
    RING_BANDS = 16,
    /* Below this, starting a thread costs about as much as it saves. */
    MIN_THREADED_PIXELS = 100000,
};

struct relay {
    struct epd_row_sink sink;
    uint32_t height;
    uint32_t band_rows;
    uint32_t band_count;
    size_t row_bytes;
    uint8_t *ring;

    pthread_mutex_t lock;
    pthread_cond_t changed; /* only one side can be waiting at a time */
    uint32_t filled, emptied;
    bool abandoned;
};

static uint32_t rows_in(const struct relay *relay, uint32_t band)
{
    return EPD_MIN(relay->band_rows, relay->height - band * relay->band_rows);
}

static uint8_t *slot_of(const struct relay *relay, uint32_t band)
{
    return relay->ring + (size_t)(band % RING_BANDS) * relay->band_rows * relay->row_bytes;
}

static void deliver(const struct relay *relay, const uint8_t *rows, uint32_t count)
{
    for (uint32_t y = 0; y < count; y++)
        relay->sink.take(relay->sink.context, rows + y * relay->row_bytes);
}

/* Reports that the bands before this one are emptied. Returns false if it will never come. */
static bool wait_for_band(struct relay *relay, uint32_t band)
{
    pthread_mutex_lock(&relay->lock);
    relay->emptied = band;
    pthread_cond_signal(&relay->changed);
    while (relay->filled == band && !relay->abandoned)
        pthread_cond_wait(&relay->changed, &relay->lock);
    const bool arrived = !relay->abandoned;
    pthread_mutex_unlock(&relay->lock);
    return arrived;
}

static void *empty_ring(void *context)
{
    struct relay *relay = context;
    for (uint32_t band = 0; band < relay->band_count && wait_for_band(relay, band); band++)
        deliver(relay, slot_of(relay, band), rows_in(relay, band));
    return NULL;
}

/* Reports one more band, or a failure, and waits until there is room for the next. */
static void hand_over(struct relay *relay, bool decoded)
{
    pthread_mutex_lock(&relay->lock);
    relay->filled++;
    relay->abandoned = !decoded;
    pthread_cond_signal(&relay->changed);
    while (decoded && relay->filled - relay->emptied == RING_BANDS)
        pthread_cond_wait(&relay->changed, &relay->lock);
    pthread_mutex_unlock(&relay->lock);
}

static bool fill_ring(struct relay *relay, struct epd_decoder *decoder, struct epd_error *error)
{
    bool decoded = true;
    for (uint32_t band = 0; decoded && band < relay->band_count; band++) {
        decoded = epd_decoder_read(decoder, slot_of(relay, band), rows_in(relay, band), error);
        hand_over(relay, decoded);
    }
    return decoded;
}

static bool relay_alone(const struct relay *relay, struct epd_decoder *decoder,
                        struct epd_error *error)
{
    for (uint32_t band = 0; band < relay->band_count; band++) {
        if (!epd_decoder_read(decoder, relay->ring, rows_in(relay, band), error))
            return false;
        deliver(relay, relay->ring, rows_in(relay, band));
    }
    return true;
}

bool epd_relay_rows(struct epd_decoder *decoder, struct epd_row_sink sink, uint32_t threads,
                    struct epd_error *error)
{
    const struct epd_size size = decoder->decoded;
    const bool overlap = threads > 1 && size.width * size.height >= MIN_THREADED_PIXELS;
    const uint32_t band_rows = (uint32_t)EPD_DIV_ROUND_UP(BAND_BYTES, decoder->row_bytes);
    struct relay relay = {
        .sink = sink,
        .height = size.height,
        .band_rows = band_rows,
        .band_count = EPD_DIV_ROUND_UP(size.height, band_rows),
        .row_bytes = decoder->row_bytes,
        .ring = epd_alloc(overlap ? RING_BANDS : 1, band_rows * decoder->row_bytes, error),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
    };
    if (!relay.ring)
        return false;
    bool done;
    pthread_t worker;
    if (overlap && epd_start_thread(&worker, empty_ring, &relay)) {
        done = fill_ring(&relay, decoder, error);
        pthread_join(worker, NULL);
    } else {
        done = relay_alone(&relay, decoder, error);
    }
    pthread_cond_destroy(&relay.changed);
    pthread_mutex_destroy(&relay.lock);
    free(relay.ring);
    return done;
}
