/* Which protection a NAS message must have (TS 24.301 4.4.4, 4.4.5), for the model and the rules alike.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PLUGIN_PROCEDURE_PROTECTION_H
#define EMM_TAU_PLUGIN_PROCEDURE_PROTECTION_H

#include "procedure/step.h"

typedef enum {
    LACKS_NOTHING,
    LACKS_INTEGRITY,      /* its type always needs it */
    LACKS_INTEGRITY_HERE, /* it came after secure exchange began */
    LACKS_CIPHERING
} lack_t;

typedef struct {
    lack_t lack;
    doubt_set_t doubts;
    bool after_secure_exchange;
} shortfall_t;

/* What a readable message lacks, so that its receiver has to discard it. */
shortfall_t protection_shortfall(const ue_t *ue, const event_t *event);

/* The discarded message that this event accepts or completes, or NULL. */
const discarded_t *protection_obeyed(const ue_t *ue, const event_t *event);

/* Keeps a message that had to be discarded until it is answered or repeated. Call it before the message is applied. */
void protection_follow(const step_t *step);

#endif
