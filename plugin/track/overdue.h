/* What happens to a UE between its events: deadlines pass, and the capture has breaks.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_OVERDUE_H
#define EMM_TAU_TRACK_OVERDUE_H

#include "track/state.h"

/* Deals with all that lies between the UE's last event and this one. `link` may be NULL. */
void overdue_catch_up(analysis_t *analysis, subscriber_t *ue, link_t *link, const event_t *event);

/* Puts the UE's next deadline on its link. */
void overdue_schedule(subscriber_t *ue);

#endif
