/* The families of rules, one file each, and what they share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_RULES_FAMILIES_H
#define EMM_TAU_RULES_FAMILIES_H

#include "model/backoff.h"
#include "rules/judge.h"

void judge_after_reject(judge_t *judge);
void judge_update_type(judge_t *judge);
void judge_backoff(judge_t *judge);
void judge_retries(judge_t *judge);
void judge_ue_message(judge_t *judge);
void judge_reject(judge_t *judge);
void judge_accept(judge_t *judge);
void judge_connection(judge_t *judge);
void judge_accept_against_core(judge_t *judge);

/* What also holds on 2G and 3G */
void judge_bans(judge_t *judge);
void judge_t3346(judge_t *judge);

/* The rules about something missing */
void judge_no_answer(judge_t *judge);
void judge_complete_missing(judge_t *judge);
void judge_accept_not_resent(judge_t *judge);
void judge_active_flag_ignored(judge_t *judge);
void judge_attach_missing(judge_t *judge);
void judge_tau_missing(judge_t *judge);
void judge_periodic_late(judge_t *judge);

/* An attach starts afresh, so it says for itself whether it is for an emergency. */
static inline bool
is_emergency(const judge_t *judge)
{
    return context_in_emergency(judge->ue, judge->event);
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
    timer_mode_t mode = context_mode(judge->ue, judge->settings);
    bool may_be_narrowband =
        mode == MODE_NB_S1 || (mode == MODE_UNKNOWN && context_supports(judge->ue, CAPABILITY_CP_CIOT) == TRI_YES);

    return (judge->event->connection.access ? 0 : UNLESS(NO_ACCESS_CAUSE)) |
           (may_be_narrowband && !judge->request->low_priority /* 4.2A */ ? UNLESS(ACCESS_CLASS) : 0);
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
