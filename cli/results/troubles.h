/* What went wrong for the subscribers of a report: its problems and outages, summed for each UE and folded across UEs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_RESULTS_TROUBLES_H
#define EMM_TAU_CLI_RESULTS_TROUBLES_H

#include "cli/results/tally.h"

/* Up to these, the verdict tells each UE's story. Beyond them, it gives the groups. */
#define FEW_UES 3
#define FEW_PROBLEMS 64
#define FEW_OUTAGES 6

#define GROUP_EXAMPLES 3

typedef struct {
    const char *id;
    const char *phrase; /* follows "UE 1" */
    unsigned weight;    /* how much worse it is than the mildest */
    bool ends_service;
} problem_kind_t;

#define PROBLEM_KINDS 10

/* The last stands for any kind of a later version. */
extern const problem_kind_t problem_kinds[PROBLEM_KINDS];

/* A UE that had a problem or an outage. */
typedef struct {
    uint64_t key;
    usec_t downtime; /* in the outages that ended */
    uint32_t index;  /* in the order of appearance */
    uint32_t capture;
    uint32_t ue;
    uint32_t outages;
    uint32_t weight;  /* of its problems, with their repeats */
    bool is_stranded; /* its last outage outlasts the capture */
} affected_t;

/* The problems, of any UEs, that have the same kind, causes, APN and text. */
typedef struct {
    problem_record_t first[GROUP_EXAMPLES]; /* of different UEs */
    tally_t areas;                          /* each tally counts records */
    tally_t cells;
    tally_t reasons;     /* whose examples are problem_record_t */
    GByteArray *members; /* a bit for each affected UE */
    uint32_t ues;
    uint32_t count; /* with the repeats */

} problem_group_t;

typedef struct {
    GPtrArray *affected; /* affected_t, the worst first */
    GPtrArray *groups;   /* problem_group_t, the worst first */
    GArray *problems;    /* the first FEW_PROBLEMS records */
    GArray *outages;     /* the FEW_OUTAGES longest records, the longest first */
    GStringChunk *texts;
    uint32_t problem_count;
    uint32_t ungrouped; /* the problems for whose groups there was no room */
    uint32_t outage_count;
    uint32_t ues_with_outage;
    uint32_t ues_stranded;
    usec_t median_outage; /* of those that ended, or NO_TIME */
    usec_t longest_outage;
} troubles_t;

troubles_t troubles_of(const report_t *report);
void troubles_clear(troubles_t *troubles);

static inline bool
troubles_are_few(const troubles_t *troubles)
{
    return troubles->affected->len <= FEW_UES && troubles->problem_count <= FEW_PROBLEMS;
}

const problem_kind_t *kind_of(const problem_record_t *problem);

/* Its TAI, or NULL. A ping-pong has two, which its text names. */
const char *area_of(const problem_record_t *problem);

/* The same for all numbers that a UE has had in its capture, since they were joined when its IMSI showed. */
uint64_t subscriber_key(const source_t *source, uint32_t ue, const char *imsi);
#define SUBSCRIBER_OF(record) subscriber_key(&(record)->source, (record)->ue, (record)->imsi)

/* The first frame from `from` to `to` that is known to show the problem, or 0. */
uint32_t problem_frame_within(const problem_record_t *problem, uint32_t from, uint32_t to);

/* Whether it may have occurred there among the repeats that its record doesn't list. */
bool problem_may_repeat_within(const problem_record_t *problem, uint32_t from, uint32_t to);

#endif
