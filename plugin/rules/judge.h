/* What a rule sees, and how it reports. Rules change no state.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_RULES_JUDGE_H
#define EMM_TAU_RULES_JUDGE_H

#include "model/flow.h"
#include "model/model.h"
#include "spec/catalogue.h"

/* What a rule holds against a message. */
typedef struct {
    rule_id_t rule;
    answer_t *origin;   /* the evidence: the answer that is being disobeyed, */
    uint32_t frame;     /* or else any frame, */
    const char *what;   /* and what it holds */
    doubt_set_t doubts; /* beyond those of the catalogue, the origin and the event */
    const char *clause; /* if narrower than the catalogue's */
    const char *ruled_out;
    bool is_note; /* an excuse applied, or this case is harmless */

} charge_t;

typedef struct finding {
    struct finding *next;
    charge_t charge; /* with all its doubts, its frame and its clause filled in */
    level_t level;
    const char *text;
} finding_t;

typedef struct {
    wmem_allocator_t *memory;
    const settings_t *settings;
    const context_t *ue; /* before the event */
    imsi_t imsi;
    const event_t *event;
    const request_t *request; /* that the event is, or answers */
    const answer_t *answer;   /* that the event is */
    bool resent;
    binding_failure_t binding;
    const context_t *guti_holder; /* another subscriber with the GUTI that the event assigns */
    const flow_t *flow;           /* the core network's part in this procedure, or NULL */
    bool shows_sgs;               /* the capture holds this MME's SGs traffic */
    finding_t *findings;
} judge_t;

void report(judge_t *judge, charge_t charge, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Runs every rule on the event. */
void judge_event(judge_t *judge);

/* Runs the rule that was waiting for something. The event is the frame at which time is up. */
void judge_overdue(judge_t *judge, watch_t watch);

/* The core network's own messages, and those that it failed to send. */
void judge_core_message(judge_t *judge, const core_message_t *message);
void judge_core_no_answer(judge_t *judge, const core_message_t *request);
void judge_acknowledge_missing(judge_t *judge, const core_message_t *response);

#endif
