/* A queue of things that are finished, and are kept a while longer.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/retention.h"

typedef struct retained {
    struct retained *newer;
    usec_t time;
    void *item;
} retained_t;

void
retention_add(retention_t *retention, capture_t *capture, void *item)
{
    retained_t *retained = arena_new(&capture->arena, retained_t);

    *retained = (retained_t){NULL, capture->time, item};
    if (retention->oldest)
        retention->newest->newer = retained;
    else
        retention->oldest = retained;
    retention->newest = retained;
}

void *
retention_take_old(retention_t *retention, capture_t *capture, usec_t period)
{
    retained_t *oldest = retention->oldest;

    if (!oldest || ABS(capture->time - oldest->time) <= period)
        return NULL;

    void *item = oldest->item;

    retention->oldest = oldest->newer;
    arena_give_back(&capture->arena, oldest, sizeof *oldest);
    return item;
}
