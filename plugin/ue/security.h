/* What the capture shows of a UE's EPS security context (TS 24.301 4.4), apart from its keys.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PLUGIN_UE_SECURITY_H
#define EMM_TAU_PLUGIN_UE_SECURITY_H

#include "ue/counts.h"

/* A message that its receiver had to discard for want of protection. It is never changed. */
typedef struct {
    const char *name;
    usec_t time;
    doubt_set_t doubts; /* that it had to */
    uint32_t frame;
    uint16_t type; /* nas_type_t */
    uint8_t direction;
    uint8_t bearer;
    uint8_t transaction;
    bool is_plain; /* as opposed to protected, but not ciphered */
} discarded_t;

/* The algorithms that the UE last said it supports, as in nas_message_t. */
typedef struct {
    uint32_t frame; /* 0 if no request has shown them */
    uint32_t capabilities;
    uint32_t additional;
    uint8_t gea;
    bool gives_umts;
    bool knows_gea;
} algorithms_t;

/* How a Security Mode Command's copy of them compares. */
typedef enum {
    REPLAYED_FAITHFUL,
    REPLAYED_PADDED, /* with empty octets that it must not have */
    REPLAYED_SHORT,  /* without the algorithms for 2G or 3G */
    REPLAYED_ALTERED
} replayed_t;

/* The last Security Mode Command. */
typedef struct {
    uint32_t frame;
    uint32_t milliseconds; /* the low bits of its time */
    uint8_t replay;        /* replayed_t */
    bool null_integrity;
    bool asks_imeisv;
} mode_command_t;

typedef struct {
    const discarded_t *discarded; /* the last on this connection */
    usec_t proof_time;            /* when a NAS COUNT on this connection last showed the context to be alive, or 0 */
    count_window_t uplink;
    count_window_t downlink;
    algorithms_t algorithms;
    mode_command_t command;
    uint32_t connection_frame; /* the first of this connection */
    uint32_t ordinary_since;   /* the frame of an attach for neither an emergency nor RLOS, or 0 */
    uint8_t ksi;
    bool has_ksi : 1;
    bool is_mapped : 1;
    bool is_changing : 1;   /* an authentication or a command has begun what may be a new context */
    bool was_long_idle : 1; /* before this connection */
    bool may_use_null : 1;  /* since its attach, it has asked for an emergency or RLOS */
} security_state_t;

static inline const count_window_t *
security_counts(const security_state_t *security, direction_t direction)
{
    return direction == DIRECTION_UPLINK ? &security->uplink : &security->downlink;
}

static inline const count_window_t *
security_peer_counts(const security_state_t *security, direction_t direction)
{
    return direction == DIRECTION_UPLINK ? &security->downlink : &security->uplink;
}

#endif
