/* What the user may set, and our own tolerances and limits. The timers of the specification are in spec/timers.h.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_UE_SETTINGS_H
#define EMM_TAU_UE_SETTINGS_H

#include "spec/timers.h"

typedef struct {
    bool strict;
    usec_t margin;
    unsigned margin_percent;
    timer_mode_t mode;
    usec_t t3402; /* for when the capture doesn't show them; a T3412 of 0 is not judged */
    usec_t t3412;
    const char *const *muted; /* rule ids, ending in NULL; or NULL */
} settings_t;

#define SETTINGS_DEFAULT ((settings_t){.margin = SECONDS(2), .margin_percent = 2, .t3402 = T3402_DEFAULT})

#define REACTION_GRACE SECONDS(30)    /* for an attach or TAU that the specification gives no deadline */
#define BEARER_GRACE SECONDS(10)      /* for the bearers that an active flag asks for */
#define LATE_ANSWER_MAX MINUTES(1)    /* past T3430, an answer still pairs with its request */
#define LOSS_REPORT_MAX MINUTES(1)    /* an eNodeB may take this long to notice a lost UE */
#define PAGING_ANSWER_MAX MINUTES(1)  /* a request this soon after paging is taken as its answer */
#define QUICK_RETURN SECONDS(10)      /* a request this soon after a reject leaves little time for a person to act, */
#define QUICK_RETURNS_MAX 3           /* and this many in a row leave none */
#define PROMPT_REPLY SECONDS(2)       /* a reply this soon leaves no room for a repeat, or for another exchange */
#define UNSEEN_CONTEXT_MIN MINUTES(5) /* a UE idle for this long may have got new keys elsewhere, and its old eKSI */
#define REBOOT_MIN SECONDS(5)         /* no UE is switched off and on, and back in a cell, in less */
#define DETOUR_MIN MINUTES(1)         /* a return within this time is unlikely to follow a visit to another TA */
#define RETRY_GAP_MAX MINUTES(2)      /* requests further apart are not taken as one run of attempts */
#define CORE_ANSWER_GRACE SECONDS(10)
#define FLOW_DURATION_MAX MINUTES(2) /* the core network's messages belong to a request for this long */
#define TRANSACTIONS_MAX 100000      /* open in the core network at once */
#define FRESH_BAN HOURS(1)           /* under "strict", a wipe that runs every 12 to 24 h is ruled out for this long */
#define LOOP_GAP_MAX MINUTES(15)
#define CLOCK_STEP_BACK SECONDS(1) /* less is the usual disorder between taps or log layers */
#define CLOCK_JUMP HOURS(24 * 365)
#define T3396_APNS_MAX 16
#define BANS_MAX 40 /* what 5.3.2 obliges a UE to remember */

/* How far a timer of this length may be off before anybody is blamed. */
static inline usec_t
margin_for(const settings_t *settings, usec_t duration)
{
    return MAX(settings->margin, duration / 100 * settings->margin_percent);
}

static inline usec_t
plus_margin(const settings_t *settings, usec_t duration)
{
    return duration + margin_for(settings, duration);
}

static inline usec_t
less_margin(const settings_t *settings, usec_t duration)
{
    return duration - margin_for(settings, duration);
}

#endif
