/* What went wrong for the subscribers of a report: its problems and outages, summed for each UE and folded across UEs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/results/troubles.h"

#include <string.h>

/* A UE chooses its APN, so nothing but these bounds the groups. */
#define GROUPS_MAX 500
#define PLACES_MAX 2000
#define REASONS_MAX 16

const problem_kind_t problem_kinds[PROBLEM_KINDS] = {
    {"rejected", "was rejected", 8, true},
    {"unanswered", "got no answer", 8, true},
    {"not_delivered", "had an Accept that did not take effect", 8, true},
    {"authentication", "failed in authentication", 8, true},
    {"security_mode", "failed in security mode control", 8, true},
    {"pdn", "had a data connection fail", 4, false},
    {"eps_fallback", "could not fall back to LTE for a call", 4, false},
    {"ping_pong", "ping-pongs between tracking areas", 2, false},
    {"not_granted", "did not get all that it asked for", 1, false},
    {"other", "had a problem", 1, false},
};

typedef struct {
    troubles_t *troubles;
    GHashTable *affected; /* by their keys */
    GHashTable *groups;   /* by their shapes */
    GString *shape;
} folder_t;

const problem_kind_t *
kind_of(const problem_record_t *problem)
{
    const problem_kind_t *kind = problem_kinds;

    while (kind < &problem_kinds[PROBLEM_KINDS - 1] && !text_is(kind->id, problem->kind))
        kind++;
    return kind;
}

const char *
area_of(const problem_record_t *problem)
{
    return text_is(problem->kind, "ping_pong") ? NULL : problem->tai;
}

uint64_t
subscriber_key(const source_t *source, uint32_t ue, const char *imsi)
{
    return ((uint64_t)source->capture << 32) +
           (imsi ? fingerprint((octets_t){(const uint8_t *)imsi, strlen(imsi)}) : ue);
}

uint32_t
problem_frame_within(const problem_record_t *problem, uint32_t from, uint32_t to)
{
    const char *list = problem->frames;
    uint32_t frame = problem->first_frame;

    while (frame && frame < from)
        frame = frames_next(&list);
    frame = frame ? frame : problem->last_frame;
    return from <= frame && frame <= to ? frame : 0;
}

bool
problem_may_repeat_within(const problem_record_t *problem, uint32_t from, uint32_t to)
{
    const char *list = problem->frames;
    uint32_t last_listed = problem->first_frame;

    for (uint32_t frame; (frame = frames_next(&list));)
        last_listed = frame;
    return last_listed < from && to < problem->last_frame;
}

static affected_t *
affected_by(folder_t *folder, const source_t *source, uint32_t ue, const char *imsi)
{
    GPtrArray *all = folder->troubles->affected;
    affected_t fresh = {
        .key = subscriber_key(source, ue, imsi), .index = all->len, .capture = source->capture, .ue = ue};
    affected_t *affected = g_hash_table_lookup(folder->affected, &fresh.key);

    if (!affected) {
        affected = g_memdup2(&fresh, sizeof fresh);
        g_ptr_array_add(all, affected);
        g_hash_table_add(folder->affected, affected);
    }
    return affected;
}

static problem_record_t
keep_problem(const troubles_t *troubles, const problem_record_t *problem)
{
    problem_record_t copy = *problem;

    record_keep_texts(troubles->texts, LIST_PROBLEMS, &copy);
    return copy;
}

static const char *
group_shape(GString *shape, const problem_record_t *problem)
{
    g_string_printf(shape, "%s\t%s\t%s\t%u\t%u\t%s\t%s", or_blank(problem->kind), or_blank(problem->procedure),
                    or_blank(problem->system), problem->cause, problem->esm_cause, or_blank(problem->apn),
                    or_blank(problem->text));
    return shape->str;
}

/* Two UEs have the same reason also if it names other frames for each. */
static const char *
reason_shape(GString *shape, const problem_record_t *problem)
{
    g_string_printf(shape, "%s\t", or_blank(problem->certainty));
    for (const char *c = problem->reason; *c; c++) {
        bool follows_frame = shape->len >= 6 && g_str_equal(shape->str + shape->len - 6, "frame ");

        if (!(follows_frame && g_ascii_isdigit(*c)))
            g_string_append_c(shape, *c);
    }
    return shape->str;
}

/* NULL if it would be one too many. The milder kinds, such as a ping-pong at each border, leave room for the others. */
static problem_group_t *
group_for(folder_t *folder, const problem_record_t *problem)
{
    GPtrArray *groups = folder->troubles->groups;
    problem_group_t *group = g_hash_table_lookup(folder->groups, group_shape(folder->shape, problem));

    if (!group && groups->len < (kind_of(problem)->ends_service ? GROUPS_MAX : GROUPS_MAX / 2)) {
        group = g_new(problem_group_t, 1);
        *group = (problem_group_t){.areas = tally_new(PLACES_MAX),
                                   .cells = tally_new(PLACES_MAX),
                                   .reasons = tally_new(REASONS_MAX),
                                   .members = g_byte_array_new()};
        g_ptr_array_add(groups, group);
        g_hash_table_insert(folder->groups, g_strdup(folder->shape->str), group);
    }
    return group;
}

static void
group_free(void *data)
{
    problem_group_t *group = data;

    tally_clear(&group->areas);
    tally_clear(&group->cells);
    tally_clear(&group->reasons);
    g_byte_array_unref(group->members);
    g_free(group);
}

/* False if it is a member already. */
static bool
join(GByteArray *members, uint32_t index)
{
    while (members->len <= index / 8)
        g_byte_array_append(members, (const uint8_t[]){0}, 1);

    bool is_new = !(members->data[index / 8] & BIT(index % 8));

    members->data[index / 8] |= (uint8_t)BIT(index % 8);
    return is_new;
}

static void
add_to_group(folder_t *folder, problem_group_t *group, const problem_record_t *problem, const affected_t *affected)
{
    troubles_t *troubles = folder->troubles;

    if (join(group->members, affected->index) && group->ues++ < GROUP_EXAMPLES)
        group->first[group->ues - 1] = keep_problem(troubles, problem);
    group->count += problem->count;

    tally_add(&group->areas, troubles->texts, area_of(problem));
    tally_add(&group->cells, troubles->texts, problem->cell);

    tally_row_t *reason =
        tally_add(&group->reasons, troubles->texts, problem->reason ? reason_shape(folder->shape, problem) : NULL);

    if (reason && !reason->example) {
        problem_record_t example = keep_problem(troubles, problem);

        reason->example = g_memdup2(&example, sizeof example);
    }
}

static void
add_problem(folder_t *folder, const problem_record_t *problem)
{
    troubles_t *troubles = folder->troubles;
    affected_t *affected = affected_by(folder, &problem->source, problem->ue, problem->imsi);
    problem_group_t *group = group_for(folder, problem);

    affected->weight += kind_of(problem)->weight * problem->count;
    if (troubles->problem_count++ < FEW_PROBLEMS) {
        problem_record_t copy = keep_problem(troubles, problem);

        g_array_append_val(troubles->problems, copy);
    }
    if (group)
        add_to_group(folder, group, problem, affected);
    else
        troubles->ungrouped++;
}

/* As an unsigned number, the NO_TIME of an outage that never ends is the longest. */
static void
keep_if_long(troubles_t *troubles, outage_record_t outage)
{
    GArray *longest = troubles->outages;
    unsigned rank = longest->len;

    while (rank > 0 && (uint64_t)g_array_index(longest, outage_record_t, rank - 1).duration < (uint64_t)outage.duration)
        rank--;
    if (rank < FEW_OUTAGES) {
        record_keep_texts(troubles->texts, LIST_OUTAGES, &outage);
        g_array_insert_val(longest, rank, outage);
        g_array_set_size(longest, MIN(longest->len, FEW_OUTAGES));
    }
}

static int
shortest_first(const void *a, const void *b)
{
    return most_first(*(const uint64_t *)b, *(const uint64_t *)a);
}

static void
add_outages(folder_t *folder, const report_t *report)
{
    troubles_t *troubles = folder->troubles;
    GArray *durations = g_array_new(FALSE, FALSE, sizeof(usec_t));

    FOR_EACH_RECORD (const outage_record_t, outage, report, LIST_OUTAGES) {
        affected_t *affected = affected_by(folder, &outage->source, outage->ue, outage->imsi);

        troubles->outage_count++;
        troubles->ues_with_outage += affected->outages++ == 0;
        if (outage->duration == NO_TIME) {
            troubles->ues_stranded += !affected->is_stranded;
            affected->is_stranded = true;
        } else {
            affected->downtime += MIN(outage->duration, INT64_MAX - affected->downtime);
            g_array_append_val(durations, outage->duration);
        }
        keep_if_long(troubles, *outage);
    }
    g_array_sort(durations, shortest_first);
    troubles->median_outage = durations->len ? g_array_index(durations, usec_t, (durations->len - 1) / 2) : NO_TIME;
    troubles->longest_outage = durations->len ? g_array_index(durations, usec_t, durations->len - 1) : NO_TIME;
    g_array_unref(durations);
}

static int
worst_ue_first(const void *left, const void *right)
{
    const affected_t *a = *(affected_t *const *)left, *b = *(affected_t *const *)right;
    int order = most_first(a->is_stranded, b->is_stranded);

    order = order ? order : most_first((uint64_t)a->downtime, (uint64_t)b->downtime);
    return order ? order : most_first(a->weight, b->weight);
}

static int
worst_group_first(const void *left, const void *right)
{
    const problem_group_t *a = *(problem_group_t *const *)left, *b = *(problem_group_t *const *)right;
    int order = most_first((uint64_t)a->ues * kind_of(a->first)->weight, (uint64_t)b->ues * kind_of(b->first)->weight);

    return order ? order : most_first(a->count, b->count);
}

troubles_t
troubles_of(const report_t *report)
{
    troubles_t troubles = {.affected = g_ptr_array_new_with_free_func(g_free),
                           .groups = g_ptr_array_new_with_free_func(group_free),
                           .problems = g_array_new(FALSE, FALSE, sizeof(problem_record_t)),
                           .outages = g_array_new(FALSE, FALSE, sizeof(outage_record_t)),
                           .texts = g_string_chunk_new(1024)};
    folder_t folder = {&troubles, g_hash_table_new(g_int64_hash, g_int64_equal),
                       g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL), g_string_new(NULL)};

    FOR_EACH_RECORD (const problem_record_t, problem, report, LIST_PROBLEMS)
        add_problem(&folder, problem);
    add_outages(&folder, report);
    for (unsigned i = 0; i < troubles.groups->len; i++) {
        problem_group_t *group = troubles.groups->pdata[i];

        tally_finish(&group->areas);
        tally_finish(&group->cells);
        tally_finish(&group->reasons);
    }
    g_ptr_array_sort(troubles.affected, worst_ue_first);
    g_ptr_array_sort(troubles.groups, worst_group_first);
    g_string_free(folder.shape, TRUE);
    g_hash_table_unref(folder.groups);
    g_hash_table_unref(folder.affected);
    return troubles;
}

void
troubles_clear(troubles_t *troubles)
{
    g_ptr_array_unref(troubles->affected);
    g_ptr_array_unref(troubles->groups);
    g_array_unref(troubles->problems);
    g_array_unref(troubles->outages);
    g_string_chunk_free(troubles->texts);
}
