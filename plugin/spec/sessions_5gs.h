/* Why a PDU session or a network slice was refused: the 5GSM causes, and the causes of a rejected S-NSSAI.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_SESSIONS_5GS_H
#define EMM_TAU_SPEC_SESSIONS_5GS_H

#include "codec/nas/identity.h"
#include "spec/esm_causes.h"

typedef struct {
    uint8_t number;
    const char *name;
    const char *usually; /* what usually brings it about */
    const char *duty;    /* what the UE must do after a refusal with it, or NULL if it may simply try again */
} refusal_cause_t;

extern const refusal_cause_t causes_5gsm[];
extern const size_t cause_count_5gsm;
extern const refusal_cause_t slice_causes[];
extern const size_t slice_cause_count;

/* Neither returns NULL: an undefined value has a row that says so. */
const refusal_cause_t *cause_5gsm_find(unsigned number);
const refusal_cause_t *slice_cause_find(unsigned number);

/* The ESM or the 5GSM cause. The handling is given for an ESM cause only. */
esm_cause_t esm_cause_in(system_t system, unsigned number);

#endif
