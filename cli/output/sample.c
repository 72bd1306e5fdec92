/* Chooses the UEs and the messages that the HTML report has room for: examples of each problem and finding, then the
 * worst UEs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/output/sample.h"

#define UES_MAX 300
#define NUMBERS_MAX 5000 /* that those UEs have had */
#define EVENTS_MAX 24000

/* Of a UE with more messages than its share, these are kept: the first and the last, and those around each mark. */
#define CONTEXT 5
#define SHARE_FOR_END 8
#define SHARE_FOR_MARK 16
#define MARKS_MAX 200

typedef struct {
    GArray *marks;     /* frames, the most telling first */
    GArray *centres;   /* the positions of their events */
    GHashTable *rules; /* each rule and level that has a mark */
    uint32_t events;
    uint32_t position; /* of the next event */
    uint32_t omitted;
    uint32_t rows[LIST_COUNT];
} member_t;

struct sample {
    GPtrArray *members;
    GHashTable *numbers; /* each capture and UE's number, to its member */
    GHashTable *frames;  /* each capture and frame whose event was taken */
    uint32_t share;      /* of events, for each UE */
    uint32_t omitted;
    uint32_t population;
};

static uint64_t
key_of(uint32_t capture, uint32_t number)
{
    return (uint64_t)capture << 32 | number;
}

static void *
look_up(GHashTable *table, uint32_t capture, uint32_t number)
{
    return g_hash_table_lookup(table, &(uint64_t){key_of(capture, number)});
}

static void
insert(GHashTable *table, uint32_t capture, uint32_t number, member_t *member)
{
    g_hash_table_insert(table, g_memdup2(&(uint64_t){key_of(capture, number)}, sizeof(uint64_t)), member);
}

#define MEMBER_OF(sample, record) ((member_t *)look_up((sample)->numbers, (record)->source.capture, (record)->ue))

static void
member_free(void *data)
{
    member_t *member = data;

    g_array_unref(member->marks);
    g_array_unref(member->centres);
    g_hash_table_unref(member->rules);
    g_free(member);
}

static void
add_mark(member_t *member, uint32_t frame)
{
    if (member && frame && member->marks->len < MARKS_MAX)
        g_array_append_val(member->marks, frame);
}

/* Does nothing once there are `limit` UEs. */
static void
admit(sample_t *sample, uint32_t capture, uint32_t ue, uint32_t frame, unsigned limit)
{
    member_t *member = look_up(sample->numbers, capture, ue);

    if (!member && ue && sample->members->len < limit) {
        member = g_new(member_t, 1);
        *member = (member_t){.marks = g_array_new(FALSE, FALSE, sizeof(uint32_t)),
                             .centres = g_array_new(FALSE, FALSE, sizeof(uint32_t)),
                             .rules = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
        g_ptr_array_add(sample->members, member);
        insert(sample->numbers, capture, ue, member);
    }
    add_mark(member, frame);
}

static void
admit_problem(sample_t *sample, const problem_record_t *problem, unsigned limit)
{
    admit(sample, problem->source.capture, problem->ue, problem->first_frame, limit);
}

/* Each kind gets its first example before any gets a second. */
static void
admit_examples(sample_t *sample, const summary_t *summary, unsigned limit)
{
    for (unsigned round = 0; round < GROUP_EXAMPLES; round++) {
        FOR_EACH (const fold_t, fold, summary->folds) {
            if (round < fold->count)
                admit(sample, fold->first[round].source.capture, fold->first[round].ue, fold->first[round].frame,
                      limit);
        }
        for (unsigned i = 0; i < summary->troubles.groups->len; i++) {
            const problem_group_t *group = summary->troubles.groups->pdata[i];

            if (round < group->ues)
                admit_problem(sample, &group->first[round], limit);
            if (round < group->reasons.rows->len)
                admit_problem(sample, g_array_index(group->reasons.rows, tally_row_t, round).example, limit);
        }
    }
}

static void
admit_the_worst(sample_t *sample, const report_t *report, const summary_t *summary)
{
    const GPtrArray *affected = summary->troubles.affected;
    unsigned half_of_rest = (sample->members->len + UES_MAX) / 2;

    FOR_EACH_RECORD (const finding_record_t, finding, report, LIST_FINDINGS) {
        if (level_of(finding) == LEVEL_VIOLATION)
            admit(sample, finding->source.capture, finding->ue, 0, affected->len ? half_of_rest : UES_MAX);
    }
    for (unsigned i = 0; i < MIN(affected->len, UES_MAX); i++) {
        const affected_t *ue = affected->pdata[i];

        admit(sample, ue->capture, ue->ue, 0, UES_MAX);
    }
    FOR_EACH_RECORD (const ue_record_t, ue, report, LIST_UES) {
        if (ue->has_ladder && !ue->merged_into) {
            admit(sample, ue->source.capture, ue->ue, 0, UES_MAX);
            sample->population++;
        }
    }
}

/* A UE may have run under other numbers until its IMSI showed. False if no more were found. */
static bool
add_other_numbers(sample_t *sample, const report_t *report)
{
    unsigned before = g_hash_table_size(sample->numbers);

    FOR_EACH_RECORD (const ue_record_t, ue, report, LIST_UES) {
        member_t *own = MEMBER_OF(sample, ue), *later = look_up(sample->numbers, ue->source.capture, ue->merged_into);

        if (own && ue->merged_into && !later)
            insert(sample->numbers, ue->source.capture, ue->merged_into, own);
        else if (later && !own && g_hash_table_size(sample->numbers) < NUMBERS_MAX)
            insert(sample->numbers, ue->source.capture, ue->ue, later);
    }
    return g_hash_table_size(sample->numbers) > before;
}

static void
mark_findings(const sample_t *sample, const report_t *report, level_t level)
{
    FOR_EACH_RECORD (const finding_record_t, finding, report, LIST_FINDINGS) {
        member_t *member = level_of(finding) == level ? MEMBER_OF(sample, finding) : NULL;

        if (member && g_hash_table_add(member->rules, g_strdup_printf("%s %d", or_blank(finding->rule), level))) {
            add_mark(member, finding->frame);
            add_mark(member, finding->evidence_frame);
        }
    }
}

static bool
is_marked(const member_t *member, uint32_t frame)
{
    FOR_EACH (const uint32_t, mark, member->marks) {
        if (*mark == frame)
            return true;
    }
    return false;
}

/* The largest share with which all fit, since most UEs need less than theirs. */
static uint32_t
fair_share(const GPtrArray *members)
{
    for (uint32_t share = EVENTS_MAX;; share -= share / 8 + 1) {
        uint64_t sum = 0;

        for (unsigned i = 0; i < members->len; i++)
            sum += MIN(((const member_t *)members->pdata[i])->events, share);
        if (sum <= EVENTS_MAX)
            return share;
    }
}

static void
find_centres(sample_t *sample, const report_t *report)
{
    bool must_cut = false;

    FOR_EACH_RECORD (const event_record_t, event, report, LIST_EVENTS) {
        member_t *member = MEMBER_OF(sample, event);

        if (member)
            member->events++;
    }
    sample->share = fair_share(sample->members);
    for (unsigned i = 0; i < sample->members->len; i++) {
        member_t *member = sample->members->pdata[i];

        g_array_set_size(member->marks, MIN(member->marks->len, sample->share / SHARE_FOR_MARK));
        must_cut |= member->events > sample->share;
    }
    if (!must_cut)
        return;
    FOR_EACH_RECORD (const event_record_t, event, report, LIST_EVENTS) {
        member_t *member = MEMBER_OF(sample, event);

        if (member && is_marked(member, event->frame))
            g_array_append_val(member->centres, member->position);
        if (member)
            member->position = (member->position + 1) % member->events;
    }
}

sample_t *
sample_new(const report_t *report, const summary_t *summary)
{
    enum {
        MERGES_IN_A_ROW = 4
    };
    sample_t *sample = g_new(sample_t, 1);

    *sample = (sample_t){.members = g_ptr_array_new_with_free_func(member_free),
                         .numbers = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
                         .frames = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL)};
    admit_examples(sample, summary, UES_MAX * 2 / 3);
    admit_the_worst(sample, report, summary);
    for (unsigned round = 0; round < MERGES_IN_A_ROW && add_other_numbers(sample, report); round++)
        continue;
    mark_findings(sample, report, LEVEL_VIOLATION);
    FOR_EACH_RECORD (const problem_record_t, problem, report, LIST_PROBLEMS)
        add_mark(MEMBER_OF(sample, problem), problem->first_frame);
    mark_findings(sample, report, LEVEL_SUSPECT);
    mark_findings(sample, report, LEVEL_NOTE);
    find_centres(sample, report);
    return sample;
}

void
sample_free(sample_t *sample)
{
    g_ptr_array_unref(sample->members);
    g_hash_table_unref(sample->numbers);
    g_hash_table_unref(sample->frames);
    g_free(sample);
}

static bool
is_worth_keeping(const member_t *member, uint32_t position, uint32_t share)
{
    if (member->events <= share || MIN(position, member->events - 1 - position) < share / SHARE_FOR_END)
        return true;
    FOR_EACH (const uint32_t, centre, member->centres) {
        if (position + CONTEXT >= *centre && position <= *centre + CONTEXT)
            return true;
    }
    return false;
}

static bool
takes_event(sample_t *sample, const event_record_t *event)
{
    member_t *member = MEMBER_OF(sample, event);

    if (!member)
        return false;
    if (!is_worth_keeping(member, member->position++, sample->share)) {
        member->omitted++;
        return false;
    }
    sample->omitted = member->omitted;
    member->omitted = 0;
    if (event->findings)
        insert(sample->frames, event->source.capture, event->frame, member);
    return true;
}

static bool
has_room(const sample_t *sample, member_t *member, list_t list)
{
    return member && member->rows[list]++ < sample->share;
}

bool
sample_takes(sample_t *sample, list_t list, const void *record)
{
    const finding_record_t *finding = record;

    switch (list) {
    case LIST_EVENTS:
        return takes_event(sample, record);
    case LIST_FINDINGS: /* asked after the events */
        return MEMBER_OF(sample, finding) && look_up(sample->frames, finding->source.capture, finding->frame);
    case LIST_PROBLEMS:
        return has_room(sample, MEMBER_OF(sample, (const problem_record_t *)record), list);
    case LIST_OUTAGES:
        return has_room(sample, MEMBER_OF(sample, (const outage_record_t *)record), list);
    case LIST_UES:
        return MEMBER_OF(sample, (const ue_record_t *)record) != NULL;
    default:
        return true;
    }
}

uint32_t
sample_omitted(const sample_t *sample)
{
    return sample->omitted;
}

uint32_t
sample_population(const sample_t *sample)
{
    return sample->population;
}
