/* Where a UE is registered, in which state, and with which timer values (TS 24.301 5.1.3, 5.3.5, 5.3.6).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_UE_REGISTRATION_H
#define EMM_TAU_UE_REGISTRATION_H

#include "spec/occasions.h"
#include "ue/records.h"

typedef struct {
    const tai_list_t *tai_list;
    const plmn_list_t *eplmns; /* with the registered PLMN; NULL is unknown */
    answer_t *deregistered_by;
    answer_t *not_updated_by;
    answer_t *imsi_attach_due;
    tai_t tai;
    tai_t last_visited_tai;    /* kept past its deletion, to know it again */
    uint32_t attach_frame;     /* of its last attach, or of its last visit to 2G or 3G */
    uint32_t detach_frame;     /* of its own detach, until it attaches again */
    uint16_t attempts_of;      /* nas_type_t */
    uint8_t attempts;          /* at least: failures on the radio go unseen */
    uint8_t state;             /* emm_state_t. Only registration_change_state() sets it */
    uint8_t resting_state;     /* before the procedure that is running */
    uint8_t status;            /* update_status_t */
    uint8_t cs_attached;       /* tri_t */
    uint8_t isr;               /* tri_t */
    uint8_t system;            /* system_t: where the UE is, and all of this applies */
    bool may_have_isr;         /* it had ISR, or came from 2G or 3G, and no Accept that we read has ended that */
    bool tau_owed;             /* a TAU was begun and not yet accepted */
    bool detach_may_resume;    /* the UE may not know that its detach is over */
    bool detach_may_be_forged; /* 4.4.4.3: no valid MAC shows that it was this UE's */
} registration_t;

/* The timer values that the network has given, in seconds. */
typedef struct {
    answer_t *t3412_origin;
    int32_t t3324;
    int32_t t3402; /* the last that was given, even if it is no longer known to hold */
    int32_t t3412;
    int32_t t3447;
    plmn_t t3402_plmn;
    bool knows_t3402;
    bool knows_t3412;
    bool may_have_missed_t3412; /* or the Accept that ended its last TAU */
    bool power_saving;
} granted_t;

/* A list that is known to be empty. */
extern const plmn_list_t no_eplmns;

/* Follows the row of spec/transitions.c that fits, if any does. `ordered` is the state that an answer names. */
void registration_change_state(registration_t *registration, occasion_t occasion, emm_state_t ordered);

/* Nothing that earlier answers demanded of the registration is due any more. */
void registration_clear_demands(registration_t *registration);

tri_t registration_equates(const registration_t *registration, plmn_t a, plmn_t b);

#endif
