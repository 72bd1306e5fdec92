/* The values of a 5GS NAS message that have no counterpart in EPS. Clauses are those of TS 24.501.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_NAS5GS_VALUES_H
#define EMM_TAU_CODEC_NAS5GS_VALUES_H

#include "codec/nas/identity.h"

/* 5GS registration type (9.11.3.7) */
enum {
    REGISTRATION_INITIAL = 1,
    REGISTRATION_MOBILITY,
    REGISTRATION_PERIODIC,
    REGISTRATION_EMERGENCY,
    REGISTRATION_ONBOARDING,
    REGISTRATION_DISASTER_MOBILITY,
    REGISTRATION_DISASTER_INITIAL
};

/* Service type (9.11.3.50). A control plane service type is given as the one that means the same. */
enum {
    N1_SERVICE_SIGNALLING,
    N1_SERVICE_DATA,
    N1_SERVICE_MT,
    N1_SERVICE_EMERGENCY,
    N1_SERVICE_EMERGENCY_FALLBACK,
    N1_SERVICE_HIGH_PRIORITY,
    N1_SERVICE_ELEVATED_SIGNALLING
};

/* Type of identity (9.11.3.4) */
enum {
    N1_IDENTITY_NONE,
    N1_IDENTITY_SUCI,
    N1_IDENTITY_GUTI,
    N1_IDENTITY_IMEI,
    N1_IDENTITY_S_TMSI,
    N1_IDENTITY_IMEISV
};

/* An S-NSSAI (9.11.2.8): the SST in the top octet, and the SD below it. */
typedef uint32_t slice_t;

#define SLICE_NO_SD 0xffffffu /* TS 23.003 28.4.2 */
#define REJECTED_SLICES_MAX 8 /* 9.11.3.46 */
#define ABBA_MAX 2            /* the only value defined has two octets (TS 33.501 A.7.1) */

typedef struct {
    uint8_t count;
    uint8_t causes[REJECTED_SLICES_MAX];
    slice_t slices[REJECTED_SLICES_MAX];
} rejected_slices_t;

typedef struct {
    uint64_t present; /* BIT(n1_ie_t - N1_IE_FIRST) */
    uint8_t code;     /* the message type on the wire */
    uint8_t registration_type;
    uint8_t service_type;
    uint8_t identity_type;
    plmn_t home;        /* from a SUCI */
    uint64_t concealed; /* a fingerprint of a SUCI that hides the IMSI */

    bool is_partial;  /* an initial message whose other elements are ciphered, or are still to come (4.4.6) */
    bool is_bare;     /* a 5GSM message outside a NAS TRANSPORT message, as only a log has it */
    bool is_returned; /* the AMF sends back the UE's own 5GSM message (5.4.5.3.2) */
    bool from_eps;    /* the UE is EMM-REGISTERED, so its 5G-GUTI is a mapped one */
    bool has_eps_request;
    bool emergency;      /* registered for emergency services */
    bool slices_pending; /* their authentication is to follow */
    bool wants_complete;
    bool wants_registration;
    bool strictly_periodic;
    bool without_n26;
    bool all_plmn_area;   /* the registration area is the whole PLMN */
    bool repeats;         /* a SECURITY MODE COMPLETE that has the elements of the request */
    uint8_t eps_sequence; /* of the request in the EPS NAS message container */
    uint8_t abba[ABBA_MAX];
    uint16_t sessions; /* BIT(PDU session identity) */

    slice_t slice;
    rejected_slices_t rejected;
} n1_values_t;

/* As in "1" or "1-00007b". */
label_t slice_label(slice_t slice);

#endif
