/* Something that happened to one UE, in terms that are the same for every carrier.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_UE_EVENT_H
#define EMM_TAU_UE_EVENT_H

#include "codec/nas/security.h"
#include "spec/doubts.h"
#include "spec/reaction.h"
#include "spec/timers.h"
#include "ue/modem.h"

typedef enum {
    EVENT_OTHER, /* belongs to the UE and changes nothing */
    EVENT_NAS,
    EVENT_UNREADABLE,
    EVENT_GPRS, /* a GMM message */
    EVENT_PAGING,
    EVENT_BEARERS,       /* the network sets up the user plane */
    EVENT_HANDOVER,      /* the connection goes on in another cell */
    EVENT_NOT_DELIVERED, /* the eNodeB returns a downlink message */
    EVENT_RELEASE,

    /* These come between the UE's messages. */
    EVENT_EXPIRY,      /* of one of its waits */
    EVENT_CAPTURE_GAP, /* a damaged packet may have been its own */
    EVENT_SWITCH_OFF,  /* that only the modem's own state shows */
    EVENT_CLOCK_BREAK,
    EVENT_RESET,            /* of its S1 link */
    EVENT_LOST_TRACK,       /* the network may have told it anything */
    EVENT_MAYBE_ITS_OWN,    /* a message that went to the log's other SIM may have been this one's */
    EVENT_OTHER_SUBSCRIBER, /* its IMSI shows that the history so far was another subscriber's */
    EVENT_S_TMSI,           /* the layer below NAS has named it */
    EVENT_GUTI_GAINED,      /* a GUTI that was credited to the log's other SIM is this one's, */
    EVENT_GUTI_LOST         /* or the reverse */
} event_kind_t;

/* Where the capture was taken, which decides what it can prove. */
typedef enum {
    VANTAGE_S1,
    VANTAGE_AIR, /* RRC of many UEs: a sniffer, or an eNodeB's log */
    VANTAGE_UE,  /* the UE's own log, with RRC */
    VANTAGE_NAS  /* the UE's own log, without */
} vantage_t;

/* The RRC establishment cause (TS 24.301 annex D) */
typedef enum {
    ACCESS_UNKNOWN,
    ACCESS_EMERGENCY,
    ACCESS_HIGH_PRIORITY,
    ACCESS_MT,
    ACCESS_MO_SIGNALLING,
    ACCESS_MO_DATA,
    ACCESS_DELAY_TOLERANT,
    ACCESS_MO_VOICE,
    ACCESS_EXCEPTION_DATA
} access_t;

typedef enum {
    RELEASE_BY_RAN,
    RELEASE_BY_MME,
    RELEASE_AFTER_DETACH,
    RELEASE_LOAD_BALANCING,
    RELEASE_RADIO_LOST,
    RELEASE_ELSEWHERE, /* the UE goes on in a cell or RAT outside this connection */
    RELEASE_REFUSED    /* the RRC connection never came about */
} release_t;

/* What has ended all connections of a link. */
typedef enum {
    LINK_RESET, /* a Reset, or a new set-up */
    LINK_ABORTED,
    LINK_ABORTED_BY_CORE
} link_break_t;

/* What the layers below NAS tell about a connection. */
typedef struct {
    uint32_t id; /* rises with each new connection and survives a handover; 0 is unknown */
    tai_t tai;
    uint32_t cell;     /* its identity; 0 is unknown */
    uint8_t access;    /* access_t */
    uint8_t mode;      /* timer_mode_t */
    uint8_t csg_cell;  /* tri_t */
    uint8_t satellite; /* tri_t */
} connection_t;

typedef struct event {
    event_kind_t kind;
    const char *name;
    uint32_t frame;
    usec_t time;
    system_t system; /* EPS or 5GS; a GMM message counts as EPS */
    vantage_t vantage;
    direction_t direction;
    connection_t connection;
    doubt_set_t doubts;  /* about this event itself */
    modem_view_t *modem; /* NULL outside a modem's own log */

    /* EVENT_NAS and EVENT_UNREADABLE */
    tri_t from_idle;
    bool provisional;  /* a request logged by NAS, which RRC has yet to send */
    bool lacks_s_tmsi; /* the base station opened the connection without one */
    bool shares_log;   /* with another SIM, and only inference tells their messages apart */
    bool misdirected;  /* sent to an eNodeB that doesn't serve the UE */
    protection_t protection;
    security_header_t header;
    uint8_t sequence;
    uint8_t sequence_mask;
    security_outcome_t security;
    nas_message_t nas;

    /* EVENT_PAGING */
    bool paged_by_imsi; /* in the PS domain, which orders a new attach */

    /* EVENT_BEARERS and EVENT_NOT_DELIVERED */
    uint32_t key_print; /* of the KeNB in a context set-up, or 0 */
    bool is_setup_failure;
    bool refuses_bearer;     /* also EVENT_OTHER: the base station could not set up some bearer */
    const char *radio_cause; /* also of a release; NULL if it has none */

    /* EVENT_RESET */
    link_break_t link_break;

    /* EVENT_RELEASE */
    bool asks_for_release; /* the base station does, and awaits the command */
    release_t release;
    uint16_t extended_wait; /* seconds */
    bool wait_for_cp_data;

    bool falls_back; /* the gNB sends the UE to EPS for a voice call */

    /* EVENT_S_TMSI, EVENT_GUTI_GAINED and EVENT_GUTI_LOST */
    guti_t guti;

    /* EVENT_EXPIRY */
    timer_id_t timer;
    const struct event *revealed_by; /* the first event at or past the deadline */
} event_t;

/* In dBm, or 0 if no modem has just measured it. */
static inline int16_t
event_rsrp(const event_t *event)
{
    return event->modem ? event->modem->rsrp : 0;
}

static inline bool
event_is_between_messages(const event_t *event)
{
    return event->kind >= EVENT_EXPIRY;
}

static inline bool
event_is(const event_t *event, nas_type_t type)
{
    return event->kind == EVENT_NAS && event->nas.type == type;
}

static inline bool
event_is_request(const event_t *event)
{
    return event->kind == EVENT_NAS && nas_is_request(event->nas.type);
}

static inline bool
event_is_uplink(const event_t *event)
{
    return (event->kind == EVENT_NAS || event->kind == EVENT_UNREADABLE) && event->direction == DIRECTION_UPLINK;
}

static inline bool
event_is_network_detach(const event_t *event)
{
    return event_is(event, NAS_DETACH_REQUEST) && event->direction == DIRECTION_DOWNLINK;
}

static inline bool
event_is_emergency(const event_t *event)
{
    const nas_message_t *nas = &event->nas;

    return event->connection.access == ACCESS_EMERGENCY || nas->esm.emergency ||
           nas->n1.service_type == N1_SERVICE_EMERGENCY || nas->n1.service_type == N1_SERVICE_EMERGENCY_FALLBACK ||
           (nas->type == NAS_ATTACH_REQUEST && nas->subtype == ATTACH_EMERGENCY) ||
           (nas->type == NAS_GPRS_ATTACH_REQUEST && nas->subtype == GPRS_ATTACH_EMERGENCY) ||
           (nas->type == NAS_EXTENDED_SERVICE_REQUEST && nas->subtype == SERVICE_EMERGENCY_CSFB);
}

static inline bool
event_answers_paging(const event_t *event)
{
    const nas_message_t *nas = &event->nas;

    return (event->connection.access == ACCESS_MT && event->from_idle != TRI_NO) ||
           nas->n1.service_type == N1_SERVICE_MT ||
           (nas->type == NAS_EXTENDED_SERVICE_REQUEST && nas->subtype == SERVICE_MT_CSFB) ||
           (nas->type == NAS_CP_SERVICE_REQUEST && nas->subtype == CP_SERVICE_MT);
}

/* The request names the UE by a GUTI that is mapped from EPS to 5GS, or the reverse. */
static inline bool
event_is_from_other_system(const event_t *event)
{
    const nas_message_t *nas = &event->nas;

    /* A UE in dual-registration mode reports its other registration too, but names itself natively. */
    return nas->guti.plmn &&
           (nas->from_5g || (nas->n1.from_eps && (nas->type == NAS_TAU_REQUEST || nas_has(nas, IE_ADDITIONAL_GUTI) ||
                                                  nas->n1.has_eps_request)));
}

/* The request names the UE by an identity from 2G, 3G or the other system. A UE too old to say so still adds its native
 * GUTI. */
static inline bool
event_is_from_other_rat(const event_t *event)
{
    const nas_message_t *nas = &event->nas;

    return nas->mapped_guti || nas->from_5g || nas_has(nas, IE_ADDITIONAL_GUTI) || nas_has(nas, IE_NONCE_UE) ||
           event_is_from_other_system(event);
}

static inline bool
vantage_is_log(vantage_t vantage)
{
    return vantage == VANTAGE_UE || vantage == VANTAGE_NAS;
}

#endif
