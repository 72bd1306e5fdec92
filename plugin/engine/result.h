/* What the analysis found for one message. It is worked out on the first pass, and drawn on every pass. In a
 * device's log, later frames may add to it.
 *
 * A result is there only while its packet is being dissected and tapped. To hold it longer, call result_keep().
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_RESULT_H
#define EMM_TAU_ENGINE_RESULT_H

#include "engine/dialogue.h"
#include "procedure/trigger.h"
#include "rules/registry.h"
#include "correlate/directions.h"
#include "spec/esm_reaction.h"

typedef struct {
    usec_t end; /* the earliest */
    uint32_t frame;
    int32_t earliest; /* its length in seconds */
    int32_t latest;
    timer_id_t id;
} running_timer_t;

static inline usec_t
running_timer_remaining(const running_timer_t *timer, usec_t now)
{
    return CLAMP(timer->end - now, 0, SECONDS(timer->earliest)); /* a first copy comes before the timer's start */
}

/* The UE just after the message. */
typedef struct {
    imsi_t imsi;
    const tai_list_t *tai_list;
    const plmn_list_t *eplmns;
    const ban_list_t *bans;
    const running_timer_t *timers;
    guti_t guti;
    tai_t tai;
    uint16_t bearers; /* 0: none, or unknown */
    uint8_t timer_count;
    uint8_t state;  /* emm_state_t */
    uint8_t status; /* update_status_t */
    uint8_t attempts;
    uint8_t system;      /* system_t */
    uint8_t cs_attached; /* tri_t */
    uint8_t isr;         /* tri_t */
} ue_view_t;

/* The core network's part in a message. */
typedef struct core_view {
    const char *interface;  /* "S6a"; NULL for a NAS message */
    const char *root_cause; /* "The HSS answered ROAMING_NOT_ALLOWED in frame 88", or NULL */
    const char *step;
    uint32_t root_cause_frame;
    uint32_t procedure_frame;
    uint32_t request_frame;
    uint32_t response_frame;
    usec_t response_time;
    usec_t time_spent[PART_COUNT]; /* on an Accept or a reject */
} core_view_t;

/* The ESM cause of a message, or of the one inside it. */
typedef struct {
    esm_reaction_t reaction;
    uint8_t cause;
} esm_view_t;

typedef struct result {
    struct result *next; /* in the same frame */
    const char *name;    /* NULL if this only carries overdue findings or a caveat */
    const char *caveat;  /* why the analysis is less certain from here on */
    finding_t *findings;
    const request_t *request;                 /* that this is, or answers */
    const answer_t *answer;                   /* that this is */
    const core_view_t *core;                  /* NULL if the core network has no part in it */
    const dialogue_t *opens;                  /* another procedure that this starts or repeats, */
    const dialogue_t *closes;                 /* and one that it answers */
    const esm_view_t *esm;                    /* NULL without an ESM cause */
    const rejected_slices_t *rejected_slices; /* or NULL */
    const char *apn;                          /* its own, or that of the request that it answers; or NULL */
    const modem_view_t *modem;                /* NULL outside a modem's own log */
    const uint8_t *deciphered;
    const ue_view_t *view;          /* never NULL */
    const directions_t *directions; /* of its UE's link, or NULL */
    usec_t time;
    uint32_t frame;
    uint32_t ue;             /* counts from 1; 0 if it belongs to no known UE */
    uint32_t cell;           /* 0 is unknown */
    uint32_t same_as;        /* the number under which this UE's last messages ran, before its IMSI showed */
    uint32_t copy_of;        /* this repeats the message that counts in that frame */
    uint32_t fallback_frame; /* on the Accept that ends an EPS fallback: where that began, */
    uint32_t fallback_time;  /* and how many microseconds ago */
    uint32_t copy_in;        /* a later frame repeats this, or holds it in plain */
    uint16_t deciphered_length;
    uint16_t kinds;     /* BIT(tau_kind_t) */
    uint16_t type;      /* nas_type_t; 0 unless this is a readable NAS message */
    uint8_t cause;      /* if has_cause */
    uint8_t system;     /* system_t */
    uint8_t direction;  /* direction_t */
    uint8_t vantage;    /* vantage_t */
    uint8_t protection; /* protection_t */
    uint8_t mac;        /* mac_check_t */
    uint8_t trigger;    /* trigger_t */
    uint8_t unreadable; /* unreadable_t */
    uint8_t resolves;   /* unreadable_t: this is the plain copy of an earlier message that was unreadable so */
    bool is_resolved;   /* it was unreadable, and `copy_in` holds it in plain */
    bool has_cause;
    bool resent;     /* an Accept that repeats the last */
    bool is_lasting; /* it stays in place as long as the analysis, since later frames may add to it */
} result_t;

/* A result with its view, in one piece. */
typedef struct {
    result_t result;
    ue_view_t view;
    running_timer_t timers[TIMER_COUNT];
} result_copy_t;

void result_copy(result_copy_t *copy, const result_t *result);

/* The result itself if it is lasting, or else a copy in `scope`. Neither may be used once the capture has closed. */
const result_t *result_keep(wmem_allocator_t *scope, const result_t *result);
void result_release(wmem_allocator_t *scope, const result_t *kept);

/* A NAS message that counts: readable, and no copy. */
static inline bool
result_counts(const result_t *result)
{
    return result->type && !result->copy_of;
}

#endif
