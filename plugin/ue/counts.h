/* The NAS COUNTs that one side has used in its current security context (TS 24.301 4.4.3.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PLUGIN_UE_COUNTS_H
#define EMM_TAU_PLUGIN_UE_COUNTS_H

#include "ue/event.h"

#define COUNT_WINDOW 16

/* Like a receiver's replay window. Zeroed, it is empty. */
typedef struct {
    uint32_t frame; /* of the highest sequence number */
    uint16_t type;  /* nas_type_t of that message, or 0 if it was unreadable */
    uint16_t seen;  /* bit n is the sequence number n below the highest */
    uint8_t highest;
    uint8_t mask;
    uint8_t last;
    bool fell_back : 1;  /* the last message was not above the highest */
    bool may_be_old : 1; /* since the highest, the other side's numbers have skipped, or were first seen */
} count_window_t;

/* How far the message's sequence number is below the highest, or COUNT_WINDOW if it is above or far off. */
unsigned counts_distance(const count_window_t *window, const event_t *event);

/* Whether the capture has shown this sequence number before. */
bool counts_hold(const count_window_t *window, const event_t *event);

/* Whether it is the very next after that of the last message. */
bool counts_go_on(const count_window_t *window, const event_t *event);

void counts_add(count_window_t *window, const event_t *event);

#endif
