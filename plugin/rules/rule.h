/* A rule is a row and a function: what it finds, on which occasions it runs, and what it sees then.
 *
 * Rules change no state. They report doubts, not levels: see grading.c.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_RULES_RULE_H
#define EMM_TAU_RULES_RULE_H

#include "procedure/flow.h"
#include "procedure/step.h"

typedef enum {
    LEVEL_NOTE,
    LEVEL_SUSPECT,
    LEVEL_VIOLATION,
    LEVEL_COUNT
} level_t;

typedef enum {
    SIDE_EITHER, /* of a rule: each of its charges names the side */
    SIDE_UE,
    SIDE_NETWORK
} side_t;

/* A message gets one accusation in each group, so that one fault sets off no cascade. */
typedef enum {
    GROUP_NONE,
    GROUP_ACCESS,    /* the UE should not have sent this request */
    GROUP_PROTECTION /* the network's message lacks security */
} group_t;

/* What a capture must show for the rule to judge. It goes into the table of rules. */
typedef enum {
    SEEN_IN_NAS,
    UNSURE_IN_NAS, /* NAS alone shows no cell, connection or establishment cause, and its headers may be stripped */
    SEEN_WITH_CELL,
    SEEN_ON_S1
} visibility_t;

typedef struct judge judge_t;

typedef struct {
    const char *id; /* public */
    side_t side;
    level_t on_network; /* the best level that S1AP supports */
    level_t on_log;     /* and a UE's own log with RRC; NAS alone gets the lower of the two */
    const char *clause;
    const char *summary;
    const char *look_alikes; /* legal ways to the same trace */
    occasions_t on;
    void (*check)(judge_t *judge);
    doubt_set_t doubts;  /* what keeps it a suspect, where that is the best level */
    action_set_t breaks; /* the duties that it shows to be broken */
    group_t group;
    visibility_t visibility;
    const char *clause_5gs; /* NULL unless the rule has been checked against TS 24.501: only then it runs on 5GS */
    bool only_5gs;
    bool even_astray; /* it also runs on a message that went to the wrong connection */
} rule_t;

/* The rules of one file. They run in the order of their rows. */
typedef struct {
    const char *title;
    const rule_t *rules;
    size_t count;
} family_t;

static inline bool
rule_is_in(const rule_t *rule, const family_t *family)
{
    for (size_t i = 0; i < family->count; i++) {
        if (rule == &family->rules[i])
            return true;
    }
    return false;
}

/* What a rule holds against a message. */
typedef struct {
    answer_t *origin;   /* the evidence: the answer that is being disobeyed, */
    uint32_t frame;     /* or else any frame, */
    bool is_note;       /* an excuse applied, or this case is harmless */
    const char *what;   /* what that frame holds */
    doubt_set_t doubts; /* beyond those of the rule, the origin and the event */
    const char *clause; /* if narrower than the rule's */
    const char *ruled_out;
    side_t side; /* if the rule can be against either */
} charge_t;

typedef struct finding {
    struct finding *next;
    const rule_t *rule;
    charge_t charge; /* with all its doubts, its frame, its clause and its side filled in */
    level_t level;
    const char *text;
} finding_t;

struct judge {
    wmem_allocator_t *memory;
    const settings_t *settings;
    const rule_t *rule; /* that is running */
    occasion_t occasion;
    const ue_t *ue; /* before the event */
    imsi_t imsi;
    const event_t *event;
    const request_t *request; /* that the event is, or answers */
    const answer_t *answer;   /* that the event is */
    binding_failure_t binding;
    bool resent;
    const ue_t *guti_holder;    /* another subscriber with the GUTI that the event assigns */
    const flow_t *flow;         /* the core network's part in this procedure, or NULL */
    const core_message_t *core; /* the core network's message that came, or that got no reply */
    bool shows_sgs;             /* the capture holds this MME's SGs traffic */
    finding_t *findings;
};

#endif
