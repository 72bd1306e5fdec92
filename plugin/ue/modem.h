/* What a modem had logged about itself by the time of an event.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_UE_MODEM_H
#define EMM_TAU_UE_MODEM_H

#include "codec/modem/names.h"

typedef struct {
    bool is_known;
    uint8_t state; /* modem_state_t */
    uint8_t substate;
} modem_status_t;

/* It lasts as long as the capture. */
typedef struct {
    /* After the event. Where an answer or a detach changes it, it is unknown until the modem has logged the change. */
    modem_status_t status;

    /* Where its last attach, TAU, service request or detach ended, and when. */
    modem_status_t settled;
    usec_t settled_time;

    /* From this frame on it has logged its state with no gap, and no sign of a switch-off. 0 if it hasn't. */
    uint32_t on_since;

    int16_t rsrp; /* in dBm, measured in the last seconds; 0 is unknown */
    int8_t rsrq;  /* in dB */
} modem_view_t;

static inline bool
modem_is_in(modem_status_t status, modem_state_t state, unsigned substate)
{
    return status.is_known && status.state == state && status.substate == substate;
}

static inline bool
modem_is_deregistered(modem_status_t status)
{
    return status.is_known && status.state <= MODEM_DEREGISTERED;
}

/* No procedure of its own is running. */
static inline bool
modem_is_at_rest(modem_status_t status)
{
    return modem_is_deregistered(status) || (status.is_known && status.state == MODEM_REGISTERED);
}

#endif
