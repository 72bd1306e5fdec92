/* What the families of rules share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_RULES_COMMON_H
#define EMM_TAU_RULES_COMMON_H

#include "procedure/backoff.h"
#include "rules/grading.h"

/* What an orderly release shows to have been left undone after a TAU Accept. */
typedef enum {
    UNDONE_NOTHING,
    UNDONE_BY_UE, /* the Complete */
    UNDONE_BY_EARLY_RELEASE,
    UNDONE_BEARERS,
    UNDONE_CONNECTED_BEARERS /* a UE that was connected with bearers loses them */
} undone_t;

undone_t left_undone_by_release(const judge_t *judge);

/* The network's NAS COUNT leaves room for a message before this one that the capture lacks. */
doubt_set_t downlink_doubts(const judge_t *judge);

/* Why the network's message may belong to a later request than this one, which is running. */
doubt_set_t request_doubts(const judge_t *judge, const request_t *request);

/* Why a Security Mode Complete may answer a later command than the last that we saw. */
doubt_set_t command_doubts(const judge_t *judge);

static inline side_t
sender_of(const event_t *event)
{
    return event->direction == DIRECTION_UPLINK ? SIDE_UE : SIDE_NETWORK;
}

/* An attach starts afresh, so it says for itself whether it is for an emergency. */
static inline bool
is_emergency(const judge_t *judge)
{
    return ue_in_emergency(judge->ue, judge->event);
}

/* What lets a request past any wait that began in frame `since`, or NULL. */
static inline const char *
urgent_reason(const judge_t *judge, uint32_t since)
{
    return exemption_text(urgent_exemption(judge->ue, judge->event, since));
}

/* What this carrier can't show about the reasons for a request. */
static inline doubt_set_t
access_doubts(const judge_t *judge)
{
    timer_mode_t mode = ue_mode(judge->ue, judge->settings);
    bool low_priority = judge->request ? judge->request->low_priority : judge->event->nas.esm.low_priority;
    const request_t *last = judge->ue->history.stories.request;
    bool uses_ciot =
        ue_supports(judge->ue, CAPABILITY_CP_CIOT) == TRI_YES || (last && last->type == NAS_CP_SERVICE_REQUEST);
    bool may_be_narrowband = mode == MODE_NB_S1 || (mode == MODE_UNKNOWN && uses_ciot);

    return (judge->event->connection.access ? 0 : UNLESS(NO_ACCESS_CAUSE)) |
           (may_be_narrowband && !low_priority /* 4.2A */ ? UNLESS(ACCESS_CLASS) : 0);
}

/* How an unprotected message is known to be so: for certain only where the layer below shows the octets as sent. */
static inline doubt_set_t
header_doubts(const judge_t *judge)
{
    return judge->event->vantage == VANTAGE_NAS ? UNLESS(STRIPPED) : 0;
}

static inline double
seconds_since(const judge_t *judge, usec_t time)
{
    return in_seconds(judge->event->time - time);
}

#endif
