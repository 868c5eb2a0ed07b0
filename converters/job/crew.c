/* SPDX-License-Identifier: MIT */
#include "converters/job/crew.h"

#include <pthread.h>
#include <stdlib.h>

#include "lib/base/file.h"
#include "lib/base/portable.h"

enum { MAX_AHEAD = 256 }; /* items made and not yet taken, which all hold memory */

struct crew {
    const struct epd_crew_work *work;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    size_t begun, taken;
    bool made[MAX_AHEAD]; /* by index, round and round */
};

/* With the lock held: makes the next item, or else waits for a change. */
static void help_or_wait(struct crew *crew)
{
    if (crew->begun == crew->work->count || crew->begun - crew->taken == MAX_AHEAD) {
        pthread_cond_wait(&crew->changed, &crew->lock);
        return;
    }
    const size_t index = crew->begun++;
    pthread_mutex_unlock(&crew->lock);
    crew->work->make(crew->work->context, index);
    pthread_mutex_lock(&crew->lock);
    crew->made[index % MAX_AHEAD] = true;
    pthread_cond_broadcast(&crew->changed);
}

static void *help(void *context)
{
    struct crew *crew = context;
    pthread_mutex_lock(&crew->lock);
    while (crew->begun < crew->work->count)
        help_or_wait(crew);
    pthread_mutex_unlock(&crew->lock);
    return NULL;
}

static void take_next(struct crew *crew)
{
    pthread_mutex_lock(&crew->lock);
    const size_t index = crew->taken;
    while (!crew->made[index % MAX_AHEAD])
        help_or_wait(crew);
    crew->made[index % MAX_AHEAD] = false;
    crew->taken++;
    pthread_cond_broadcast(&crew->changed);
    pthread_mutex_unlock(&crew->lock);
    crew->work->take(crew->work->context, index);
}

/* Threads that cannot be had leave more to the others. */
void epd_crew_run(const struct epd_crew_work *work, uint32_t threads)
{
    struct crew crew = {
        .work = work, .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    pthread_t *helpers = threads > 1 ? calloc(threads - 1, sizeof *helpers) : NULL;
    size_t started = 0;
    sigset_t usual;
    epd_hold_stop_signals(&usual);
    while (helpers && started < threads - 1 && epd_start_thread(&helpers[started], help, &crew))
        started++;
    epd_restore_signals(&usual);

    for (size_t i = 0; i < work->count; i++)
        take_next(&crew);
    while (started > 0)
        pthread_join(helpers[--started], NULL);
    free(helpers);
    pthread_cond_destroy(&crew.changed);
    pthread_mutex_destroy(&crew.lock);
}
