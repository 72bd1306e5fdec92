/* The analysis from the inside: its UEs and its links.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_STATE_H
#define EMM_TAU_TRACK_STATE_H

#include "track/analysis.h"

#define STRAY_SLOTS 4096
#define BEARER_SLOTS 4096

typedef struct link link_t;

/* Something that is due on a link. It is reported on the link's first frame at or past that time. */
typedef struct deadline {
    usec_t time;
    GSequenceIter *place; /* NULL if it is not set */
    void (*expire)(analysis_t *analysis, link_t *link, struct deadline *deadline);
} deadline_t;

/* A message that a later one may turn out to be a copy of. */
typedef struct {
    uint32_t print;
    uint32_t frame;
    uint32_t connection;
    uint32_t milliseconds; /* wraps; only differences count */
} recent_t;

#define RECENT_MAX 4

typedef struct subscriber {
    deadline_t deadline; /* first, so that the deadline leads back to the UE */
    uint32_t number;
    uint32_t steps; /* changes of its context so far */
    imsi_t imsi;
    struct subscriber *merged_into;
    uint32_t merged_from; /* a number to announce on its next result */
    guti_t mapped_guti;   /* its last identity on another RAT */
    uint32_t p_tmsi;
    link_t *link; /* of its last message */
    vantage_t vantage;
    uint64_t mme;
    const request_t *last_request;
    flow_t *flow;          /* NULL until the core network does something for it */
    const ue_view_t *view; /* the last that was made */
    security_t security;
    ue_t context;
    recent_t recent[RECENT_MAX]; /* newest first */
} subscriber_t;

struct link {
    uint64_t key;

    uint32_t loss_frame; /* the last that was damaged */
    uint32_t reset_frame;
    unsigned ciphertexts[2]; /* in a row, on the wire and in a log's own NAS records */
    uint32_t frame;          /* the last */
    uint64_t senders[2];     /* the addresses that have been seen to send on it */
    directions_t directions;
    struct {
        usec_t delay;
        uint64_t sender;
        unsigned turns;
    } retransmissions; /* the last run with one delay: track/echoes.c */
    GSequence *deadlines;
    struct link *older;
    struct link *next_in_frame;
    struct enodeb *enodeb; /* track/s1.c */
    struct log *log;       /* track/radio.c */
};

/* The eNodeB's end of a bearer that has just been set up. */
typedef struct {
    uint64_t address;
    uint32_t teid;
    usec_t time;
    subscriber_t *ue; /* NULL if two UEs have it */
} bearer_offer_t;

struct analysis {
    wmem_allocator_t *memory;
    arena_t arena;
    settings_t settings;
    keyring_t *keyring;

    uint32_t frame;
    usec_t time;
    usec_t latest_time;
    uint32_t clock_break_frame;
    bool clocks_differ; /* those of merged taps */
    bool may_be_echo;   /* this frame repeats a message to the octet, as such taps do */
    struct echoes *echoes;
    result_t *results;
    result_t **last_result;
    GPtrArray *frames; /* the first result of each frame that has any, in order */
    link_t *links_in_frame;

    uint32_t ue_count;
    uint32_t connection_count;
    wmem_map_t *ue_by_imsi;
    wmem_map_t *ue_by_m_tmsi;
    wmem_map_t *links;
    link_t *newest_link;
    wmem_map_t *joins;
    wmem_map_t *transactions;
    uint32_t stray_frames[STRAY_SLOTS]; /* the last core replies that fitted no request, by a hash of their numbers */
    bearer_offer_t bearer_offers[BEARER_SLOTS]; /* the last, by a hash likewise */
    struct s1_index *s1;
};

/* Appends an empty result to the frame's. */
result_t *analysis_add_result(analysis_t *analysis, const char *name);

/* An event at this frame, with nothing else filled in but a doubt about its time. */
static inline event_t
analysis_event(const analysis_t *analysis, event_kind_t kind, const char *name, vantage_t vantage)
{
    return (event_t){.kind = kind,
                     .name = name,
                     .frame = analysis->frame,
                     .time = analysis->time,
                     .vantage = vantage,
                     .doubts = analysis->clocks_differ || analysis->may_be_echo ? UNLESS(CLOCK) : 0};
}

#endif
