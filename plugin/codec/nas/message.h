/* A plain NAS message, read into the values that the analysis uses. Clauses are those of TS 24.301.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS_MESSAGE_H
#define EMM_TAU_CODEC_NAS_MESSAGE_H

#include "codec/nas/esm.h"
#include "codec/nas/gprs.h"
#include "codec/nas5gs/values.h"
#include "codec/nas/timer_values.h"
#include "codec/nas/types.h"

/* The information elements that the analysis looks at. */
typedef enum {
    IE_OTHER,

    IE_T3324,
    IE_T3346,
    IE_T3402,
    IE_T3412,
    IE_T3412_EXTENDED,
    IE_T3442,
    IE_T3447,
    IE_T3448,
    IE_TIMERS_END,

    IE_SUBTYPE = IE_TIMERS_END, /* the octet that holds an update type, result or the like, and the eKSI */
    IE_KSI,
    IE_SERVICE_TMSI,
    IE_IDENTITY, /* a GUTI, or an IMSI */
    IE_ADDITIONAL_GUTI,
    IE_MS_IDENTITY,
    IE_CAUSE,
    IE_EXTENDED_CAUSE,
    IE_ESM_CONTAINER,
    IE_NAS_CONTAINER,
    IE_UE_NETWORK_CAPABILITY,
    IE_MS_NETWORK_CAPABILITY,
    IE_MS_NETWORK_FEATURES,
    IE_LAST_VISITED_TAI,
    IE_TAI_LIST,
    IE_EQUIVALENT_PLMNS,
    IE_BEARER_STATUS,
    IE_DRX,
    IE_EXTENDED_DRX,
    IE_RADIO_CAPABILITY_UPDATE,
    IE_RADIO_CAPABILITY_ID,
    IE_RADIO_CAPABILITY_DELETION,
    IE_NONCE_UE,
    IE_GPRS_CKSN,
    IE_OLD_GUTI_TYPE,
    IE_TMSI_STATUS,
    IE_NRI,
    IE_ADDITIONAL_UPDATE_TYPE,
    IE_DEVICE_PROPERTIES,
    IE_UE_STATUS,
    IE_UE_REQUEST_TYPE,
    IE_IMSI_OFFSET,
    IE_UNAVAILABILITY,
    IE_ACCESS_TECHNOLOGY_CONTROL,
    IE_FORBIDDEN_FOR_ROAMING,
    IE_SMS_STATUS,
    IE_VOICE_DOMAIN,
    IE_NETWORK_FEATURES, /* EPS network feature support */
    IE_ADDITIONAL_UPDATE_RESULT,
    IE_REPLAYED_CAPABILITIES,
    IE_ADDITIONAL_SECURITY,
    IE_IMEISV_REQUEST,
    IE_AUTS,
    IE_ALGORITHMS,
    IE_RAND,
    IE_AUTN,
    IE_RAI,
    IE_P_TMSI, /* or an IMSI */
    IE_P_TMSI_SIGNATURE,
    IE_ADDITIONAL_RAI,
    IE_ADDITIONAL_P_TMSI,
    IE_REPLAYED_REQUEST,
    IE_COUNT
} nas_ie_t;

/* EPS update type (9.9.3.14) */
enum {
    UPDATE_TA = 0,
    UPDATE_COMBINED = 1,
    UPDATE_COMBINED_IMSI_ATTACH = 2,
    UPDATE_PERIODIC = 3,
    UPDATE_DISASTER_ROAMING = 6
};

/* Bits of the EPS update result (9.9.3.13) */
enum {
    RESULT_COMBINED = 1,
    RESULT_RESERVED = 2,
    RESULT_ISR = 4
};

/* EPS attach type (9.9.3.11) and result (9.9.3.10) */
enum {
    ATTACH_EPS = 1,
    ATTACH_COMBINED = 2,
    ATTACH_RLOS = 3,
    ATTACH_EMERGENCY = 6,
    ATTACH_DISASTER_ROAMING = 7,
    GPRS_ATTACH_EMERGENCY = 4 /* TS 24.008 10.5.5.2 */
};

/* Identity type (9.9.3.17) */
enum {
    IDENTITY_TYPE_IMSI = 1,
    IDENTITY_TYPE_IMEI = 2,
    IDENTITY_TYPE_IMEISV = 3,
    IDENTITY_TYPE_TMSI = 4
};

/* Voice domain preference for E-UTRAN (TS 24.008 10.5.5.28) */
enum {
    VOICE_CS_ONLY,
    VOICE_IMS_ONLY,
    VOICE_CS_PREFERRED,
    VOICE_IMS_PREFERRED
};

/* Detach type (9.9.3.7) */
enum {
    DETACH_BY_UE_EPS = 1,
    DETACH_BY_UE_IMSI = 2,
    DETACH_REATTACH_REQUIRED = 1,
    DETACH_REATTACH_NOT_REQUIRED = 2,
    DETACH_BY_NETWORK_IMSI = 3
};

/* Service type (9.9.3.27), with bit 4, and control plane service type (9.9.3.47) */
enum {
    SERVICE_MO_CSFB = 0,
    SERVICE_MT_CSFB = 1,
    SERVICE_EMERGENCY_CSFB = 2,
    SERVICE_PACKET = 8,
    CP_SERVICE_MT = 1
};

/* Octets 8 to 11 of the UE network capability (9.9.3.34), as one number. */
#define CAPABILITY_WITHOUT_PDN 0x20000000u
#define CAPABILITY_UP_CIOT 0x08000000u
#define CAPABILITY_CP_CIOT 0x04000000u
#define CAPABILITY_SERVICE_GAP 0x00400000u
#define CAPABILITY_N1_MODE 0x00200000u
#define CAPABILITY_CP_BACKOFF 0x00080000u
#define CAPABILITY_RESTRICT_EC 0x00040000u
#define CAPABILITY_MULTI_USIM 0x00002000u
#define CAPABILITY_RACS 0x00000100u
#define CAPABILITY_STORE_AND_FORWARD 0x00000020u

#define EXTENDED_CAUSE_NO_SATELLITE 0x8 /* 9.9.3.26A */
#define KSI_NO_KEY 7
#define RAND_LEN 16

/* A member is zero unless its element is present. */
typedef struct {
    system_t system;
    nas_type_t type;
    direction_t direction;
    const char *name;
    uint64_t present; /* BIT(nas_ie_t), for the first 64 */
    uint64_t present_beyond;
    size_t surplus; /* octets after the last element that we know */

    uint8_t subtype; /* update type or result, attach type or result, detach type, service type */
    bool flag;       /* bit 4 beside it: the active flag, or switch-off */
    uint8_t ksi;
    bool mapped_ksi; /* it names a context that was mapped from another system */
    uint8_t cause;
    uint8_t extended_cause;
    uint8_t eea;
    uint8_t eia;

    guti_t guti;
    guti_t additional_guti;
    imsi_t imsi;
    gprs_id_t gprs;
    gprs_id_t additional_gprs;
    bool mapped_guti; /* from a P-TMSI and RAI */
    bool from_5g;
    bool new_tmsi;
    bool no_valid_tmsi;
    bool deletes_radio_capability_ids;
    bool signalling_active;
    bool low_priority;
    bool extended_periodic_timers;
    bool voice_centric;
    bool sms_only; /* asked for, or all that is granted */
    bool csfb_not_preferred;
    bool ims_voice;
    bool has_imei;            /* or an IMEISV */
    uint8_t voice_preference; /* VOICE_* */
    uint8_t identity_type;    /* IDENTITY_TYPE_*, asked for or given; 0 for a GUTI */
    uint8_t edrx;             /* the paging time window above the eDRX value (TS 24.008 10.5.5.32) */

    /* The octets for EEA, EIA, UEA and UIA, from the top: a request's, or as a SECURITY MODE COMMAND replays them. */
    uint32_t security_capabilities;
    uint32_t security_capabilities_mask;       /* the bits that the message gives */
    uint32_t additional_security_capabilities; /* for 5G (9.9.3.53) */
    uint8_t gea;                               /* GEA1 to GEA7, as 9.9.3.36 orders them */
    uint8_t replayed_length;                   /* in octets */
    bool asks_imeisv;

    uint32_t capability;
    uint32_t capability_print; /* of the whole element, to notice a change */
    uint16_t drx;
    uint16_t bearers; /* BIT(EPS bearer identity) */
    tai_t last_visited_tai;
    uint8_t tai_count;
    uint8_t plmn_count;
    tai_t tai_list[TAI_LIST_MAX];
    plmn_t equivalent_plmns[PLMN_LIST_MAX];
    int32_t timers[IE_TIMERS_END - IE_T3324]; /* seconds; see nas_timer() */
    uint8_t rand[RAND_LEN];
    uint8_t autn[RAND_LEN];

    esm_message_t esm; /* alone, or in a container */
    n1_values_t n1;    /* in 5GS */
} nas_message_t;

typedef enum {
    NAS_MALFORMED,
    NAS_TOLERATED, /* readable if it is known to be plain, but ciphertext could look like this */
    NAS_WHOLE      /* legal in this direction, with every octet accounted for */
} nas_fit_t;

static inline bool
nas_has(const nas_message_t *message, nas_ie_t ie)
{
    return ((ie < 64 ? message->present : message->present_beyond) & BIT(ie % 64)) != 0;
}

static inline void
nas_mark_present(nas_message_t *message, nas_ie_t ie)
{
    *(ie < 64 ? &message->present : &message->present_beyond) |= BIT(ie % 64);
}

/* Seconds, 0 if the element is absent, or TIMER_DEACTIVATED. */
static inline int32_t
nas_timer(const nas_message_t *message, nas_ie_t ie)
{
    return message->timers[ie - IE_T3324];
}

static inline bool
nas_is_emm(nas_type_t type)
{
    return type >= NAS_ATTACH_REQUEST && type <= NAS_UPLINK_GENERIC_TRANSPORT;
}

static inline bool
nas_is_service_request(nas_type_t type)
{
    return type == NAS_SERVICE_REQUEST || type == NAS_EXTENDED_SERVICE_REQUEST || type == NAS_CP_SERVICE_REQUEST;
}

/* An attach, TAU or service request: the messages that a back-off or a ban holds back. */
static inline bool
nas_is_request(nas_type_t type)
{
    return type == NAS_ATTACH_REQUEST || type == NAS_TAU_REQUEST || nas_is_service_request(type);
}

static inline bool
nas_is_gprs_request(nas_type_t type)
{
    return type == NAS_RAU_REQUEST || type == NAS_GPRS_ATTACH_REQUEST;
}

static inline bool
nas_is_reject(nas_type_t type)
{
    return type == NAS_ATTACH_REJECT || type == NAS_TAU_REJECT || type == NAS_SERVICE_REJECT;
}

static inline bool
nas_is_accept(nas_type_t type)
{
    return type == NAS_ATTACH_ACCEPT || type == NAS_TAU_ACCEPT || type == NAS_SERVICE_ACCEPT;
}

/* Whether its receiver processes it without integrity protection, until secure exchange begins (4.4.4.2, 4.4.4.3). */
bool nas_may_be_unprotected(const nas_message_t *message);

/* Whether it is an Accept whose attach or update result is a reserved value (9.9.3.10, 9.9.3.13). */
bool nas_has_reserved_result(const nas_message_t *message);

/* Whether this is the reply by which a UE confirms a message of that type. */
bool nas_confirms(const nas_message_t *reply, nas_type_t type);

/* Whether it has an element that only Release 10 or a later one defines. */
bool nas_shows_release_10(const nas_message_t *request);

/* Whether an attach or TAU request asks for non-EPS services too, or its Accept grants them. */
bool nas_is_combined(const nas_message_t *message);

const char *nas_update_type_name(unsigned update_type);

#endif
