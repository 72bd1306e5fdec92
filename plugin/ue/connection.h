/* A UE's NAS signalling connection (TS 24.301 5.3.1), and what outlasts one connection.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_UE_CONNECTION_H
#define EMM_TAU_UE_CONNECTION_H

#include "ue/event.h"

/* It starts from zero with each new connection. */
typedef struct {
    uint32_t id;
    uint32_t secure_frame; /* where secure exchange began (4.4.2.3), or 0 */
    bool mme_protects;     /* the MME has sent a protected message, which the UE may not have verified */
    bool ue_ciphers;
    bool authenticates; /* an authentication has begun on it, or may have */
    bool seen_from_start;
    bool open;
    bool serves_request; /* the set-up of its bearers answers a service request */
    bool has_bearers;
    bool handed_over;
    bool starts_service_gap;
} signalling_t;

typedef struct {
    usec_t paging_time;
    uint32_t paging_frame;
    uint32_t released;    /* the last connection that was */
    uint32_t abandoned;   /* the last that the UE left for a new one, with no release */
    uint8_t last_release; /* release_t */
    uint8_t mode;         /* timer_mode_t */
    bool on_satellite;
} radio_state_t;

#endif
