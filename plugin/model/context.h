/* What a UE holds, as far as the capture shows it.
 *
 * A context is a plain value, and the lists that it points to are never changed in place. So a copy of it is a
 * snapshot, which lets a message be judged again when a second copy of it tells more.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_MODEL_CONTEXT_H
#define EMM_TAU_MODEL_CONTEXT_H

#include "model/records.h"
#include "model/settings.h"

/* It ends between `earliest` and `latest` seconds after `start`. */
typedef struct {
    answer_t *origin; /* NULL if the UE started it on its own */
    usec_t start;
    uint32_t frame; /* 0 if it is not running, or not known to be */
    int32_t earliest;
    int32_t latest;
} ue_timer_t;

/* One entry of the four forbidden lists, or an invalid USIM. The place is that of `origin`. */
typedef struct {
    answer_t *origin;
    action_t action;
    usec_t lapses; /* with T3247, or 0 */
} ban_t;

typedef struct {
    size_t count;
    ban_t entries[];
} ban_list_t;

/* Things that must happen by a deadline. */
typedef enum {
    WATCH_ANSWER,
    WATCH_COMPLETE,
    WATCH_RESEND,
    WATCH_BEARERS,
    WATCH_ATTACH,
    WATCH_TAU,
    WATCH_PERIODIC,
    WATCH_COUNT
} watch_t;

/* A network procedure that met a running TAU or came unprotected, and that the UE must not answer. */
typedef enum {
    IGNORE_NOTHING,
    IGNORE_IMSI_DETACH,
    IGNORE_GUTI_REALLOCATION,
    IGNORE_ABORTED_TAU,
    IGNORE_PLAIN_ACCEPT,
    IGNORE_PLAIN_DETACH
} ignore_t;

/* The NAS signalling connection. */
typedef struct {
    uint32_t id;
    uint32_t secure_frame; /* where secure exchange began (4.4.2.3), or 0 */
    bool mme_protects;     /* the MME has sent a protected message, which the UE may not have verified */
    bool ue_ciphers;
    bool authenticates; /* an authentication has begun on it, or may have */
    bool seen_from_start;
    bool open;
    bool has_bearers;
    bool handed_over;
    bool starts_service_gap;
} signalling_t;

/* The request that awaits its answer. */
typedef struct {
    request_t *request;
    bool failed;   /* the UE has given up on it */
    bool obscured; /* an unreadable message may have been the answer */
    bool secured;  /* authentication or security mode followed */
    bool bearer_added;
    bool repeats;        /* an unanswered request on the same connection, which the answer may be for */
    bool ambiguous;      /* its answer may have gone to the log's other UE */
    uint32_t superseded; /* the connection of an earlier request that got no answer */
} pending_t;

/* The last TAU Accept. */
typedef struct {
    answer_t *answer;
    uint8_t sends;
    bool awaits_complete;
    bool overdue; /* and reported so */
} accepted_t;

/* What the UE's request broke if the UE missed the answer that forbids it. */
typedef enum {
    IF_MISSED_UNKNOWN,
    IF_MISSED_T3411,
    IF_MISSED_T3402,
    IF_MISSED_NOT_UPDATED
} if_missed_t;

/* The stories that could excuse a run of requests which defy the network's answers. */
typedef struct {
    const request_t *request; /* the last that was sent */
    doubt_set_t closed;       /* for that request */
    uint8_t if_missed;        /* if_missed_t */
    uint8_t failures;         /* the attempt counter of a UE that heard none of the answers */
    uint8_t quick_returns;
    bool was_timely; /* the last request came when T3411 would have sent it */
} stories_t;

/* A message that didn't bind, in case the UE shows that it has acted on it all the same. */
typedef struct {
    event_t event;
    request_t *request;
    answer_t *answer;
    reaction_t reaction;
} set_aside_t;

/* Zeroed, it knows nothing. */
typedef struct {
    emm_state_t state;
    emm_state_t resting_state; /* before the procedure that is running */
    update_status_t status;
    timer_mode_t mode;
    tai_t tai;

    guti_t guti;
    guti_t old_guti;
    bool guti_certain;      /* the network assigned it, and nothing since can have changed it */
    answer_t *guti_origin;  /* assigned `guti` */
    bool old_guti_replaced; /* the UE has acknowledged the new one */
    answer_t *deleted_by;   /* made the UE delete the GUTI that it names */
    const tai_list_t *tai_list;
    const plmn_list_t *eplmns; /* with the registered PLMN; NULL is unknown */
    tai_t last_visited_tai;    /* kept past its deletion, to know it again */
    const ban_list_t *bans;
    bool bans_overflowed;
    interval_t unprotected_rejects; /* the first and the last of those that may have started T3247 */

    answer_t *deregistered_by;
    uint32_t detach_frame; /* of its own detach, until it attaches again */
    answer_t *not_updated_by;
    answer_t *imsi_attach_due;
    answer_t *combined_barred_by;
    answer_t *eutra_disabled_by;
    tri_t cs_attached;
    tri_t isr;
    bool detach_may_resume; /* the UE may not know that its detach is over */
    bool tau_owed;          /* a TAU was begun and not yet accepted */

    uint32_t capability;
    uint32_t capability_print; /* 0 if no capability was seen */
    uint16_t drx;
    tri_t knows_release_10; /* or a later one */
    bool on_satellite;
    bool has_drx;
    bool has_bearer_list;
    uint16_t bearers;
    uint16_t bearers_pending; /* the UE has yet to answer their activation or deactivation */
    bool bearers_settled;     /* the UE's last connection ended in an orderly release */
    bool emergency_call;      /* the last connection was for an emergency */
    bool emergency_pdn;
    uint8_t emergency_transaction;
    uint8_t emergency_bearer;

    uint8_t attempts; /* at least: failures on the radio go unseen */
    uint16_t attempts_of;
    bool knows_t3402;
    bool knows_t3412;
    bool power_saving;
    int32_t t3324;
    int32_t t3402; /* seconds */
    int32_t t3412;
    int32_t t3447;
    answer_t *t3412_origin;
    ue_timer_t timers[TIMER_COUNT];
    usec_t due[WATCH_COUNT]; /* 0: not watched */

    signalling_t signalling;
    release_t last_release;
    uint32_t released; /* that connection */
    pending_t pending;
    accepted_t accepted;
    answer_t *last_answer;
    bool last_answer_fresh;       /* no request has followed it */
    bool last_answer_unconfirmed; /* nothing on its connection has shown that the UE was still there */
    stories_t stories;
    const set_aside_t *set_aside;
    ignore_t ignore;
    uint32_t ignore_frame;
    request_t *detach; /* the UE's own, while that runs */

    struct {
        usec_t time;
        uint32_t first_frame;
        uint32_t count;
        uint16_t type;
        uint8_t cause;
    } rejects; /* in a row */

    /* The last frames at which the story was disturbed */
    uint32_t gap_frame; /* the uplink NAS COUNT doesn't prove that we saw everything before it */
    uint32_t unreadable_frame;
    uint32_t attach_frame;
    uint32_t paging_frame;
    usec_t paging_time;

    uint32_t frame; /* the last of any kind */
    uint32_t uplink_frame;
    usec_t uplink_time;
    uint8_t sequence;
    uint8_t sequence_mask;
    uint8_t ksi;
    bool has_ksi;
    bool shares_guti; /* another UE holds it too, so its messages could be either's */
} context_t;

/* A list that is known to be empty. */
extern const plmn_list_t no_eplmns;

/* After something that the capture can't show: drops all that a network's message could have changed. */
void context_forget(context_t *context);

/* After a break in the capture's clock. */
void context_drop_timers(context_t *context);

/* Why the story since `frame` may be incomplete. */
doubt_set_t context_doubts_since(const context_t *context, uint32_t frame);

timer_mode_t context_mode(const context_t *context, const settings_t *settings);

/* Whether the UE has all of these CAPABILITY_ bits. */
tri_t context_supports(const context_t *context, uint32_t capabilities);

tri_t context_plmns_equivalent(const context_t *context, plmn_t a, plmn_t b);

usec_t context_t3402(const context_t *context, const settings_t *settings);

/* 0 if it is unknown or deactivated. */
usec_t context_t3412(const context_t *context, const settings_t *settings);

void timer_start(ue_timer_t *timer, const event_t *event, interval_t duration, answer_t *origin);

static inline void
timer_stop(ue_timer_t *timer)
{
    *timer = (ue_timer_t){0};
}

/* Until its earliest end; negative once that has passed. */
static inline usec_t
timer_remaining(const ue_timer_t *timer, usec_t now)
{
    return timer->start + SECONDS(timer->earliest) - now;
}

/* It can't have run out, even allowing for the margin. */
static inline bool
timer_surely_runs(const ue_timer_t *timer, usec_t now, const settings_t *settings)
{
    return timer->frame && now - timer->start < less_margin(settings, SECONDS(timer->earliest));
}

static inline bool
timer_may_run(const ue_timer_t *timer, usec_t now)
{
    return timer->frame && now - timer->start < SECONDS(timer->latest);
}

/* The event is on a connection that the UE has left for a newer one. */
static inline bool
context_has_left(const context_t *context, const event_t *event)
{
    return event->connection.id && event->connection.id < context->signalling.id;
}

static inline bool
context_in_emergency(const context_t *context, const event_t *event)
{
    return event_is_emergency(event) ||
           (!event_is(event, NAS_ATTACH_REQUEST) && (context->emergency_pdn || context->emergency_call));
}

/* A TAU is under way, as far as the UE knows. */
static inline bool
context_in_tau(const context_t *context)
{
    const pending_t *pending = &context->pending;

    return pending->request && pending->request->type == NAS_TAU_REQUEST && !pending->failed && !pending->obscured;
}

#endif
