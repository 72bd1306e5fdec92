/* Why this TAU? The likely trigger, where the capture tells (TS 24.301 5.5.3.2.2, 5.5.3.3.2).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_TRIGGER_H
#define EMM_TAU_PROCEDURE_TRIGGER_H

#include "procedure/step.h"

typedef enum {
    TRIGGER_NONE, /* no TAU Request, or one that RRC has yet to send */
    TRIGGER_NOT_VISIBLE,
    TRIGGER_NEW_TA,
    TRIGGER_PERIODIC,
    TRIGGER_T3411,
    TRIGGER_T3402,
    TRIGGER_T3346,
    TRIGGER_PAGING,
    TRIGGER_FROM_2G_3G,
    TRIGGER_FROM_5G,
    TRIGGER_FROM_LTE,
    TRIGGER_EPS_FALLBACK,
    TRIGGER_LOAD_BALANCING,
    TRIGGER_CAPABILITY,
    TRIGGER_DRX,
    TRIGGER_MANUAL_CSG,
    TRIGGER_IMSI_ATTACH,
    TRIGGER_AFTER_REJECT,
    TRIGGER_RECOVERY,
    TRIGGER_COUNT
} trigger_t;

typedef struct {
    const char *id;
    const char *text;
} trigger_info_t;

extern const trigger_info_t trigger_info[TRIGGER_COUNT];

/* For a step that has been observed and not yet applied. */
trigger_t trigger_of(const step_t *step);

#endif
