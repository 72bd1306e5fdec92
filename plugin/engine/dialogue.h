/* The record of a procedure other than an attach, TAU or service request: its request, and how that ended.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_DIALOGUE_H
#define EMM_TAU_ENGINE_DIALOGUE_H

#include "spec/procedures.h"
#include "ue/records.h"

/* It lives as long as the capture is open. A request that is sent again stays one dialogue. */
typedef struct dialogue {
    struct dialogue *next; /* among its UE's open ones */
    const char *apn;       /* or NULL */
    usec_t time;
    uint32_t frame;
    uint32_t answer_frame;
    uint32_t response_time; /* in microseconds */
    uint32_t connection;
    uint8_t id;      /* procedure_id_t */
    uint8_t key;     /* the transaction or bearer of an ESM procedure */
    uint8_t outcome; /* outcome_t */
    uint8_t cause;   /* of its reject: an ESM cause for an ESM procedure, else an EMM cause */
    uint8_t system;  /* system_t */
    bool in_attach;  /* the PDN connection or default bearer of an attach, even if a log shows its messages alone */
    bool needs_no_answer;
    bool is_closed; /* nothing will change it any more */
} dialogue_t;

static inline bool
dialogue_is_esm(const dialogue_t *dialogue)
{
    return procedure_info[dialogue->id].concurrency >= RUNS_BY_TRANSACTION;
}

#endif
