/* Pairs the procedures of a report with the problems that they ran into. Only the problems' places are held in memory.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/results/pairing.h"

#include "cli/results/troubles.h"

typedef struct {
    uint64_t subscriber;
    uint64_t place;
    uint32_t first_frame;
    uint32_t last_frame;
    bool is_claimed;
} entry_t;

struct pairing {
    spool_reader_t *problems;
    GArray *entries; /* by subscriber, until the unclaimed are asked for */
    unsigned next;
};

static int
by_subscriber(const void *a, const void *b)
{
    return most_first(((const entry_t *)b)->subscriber, ((const entry_t *)a)->subscriber);
}

static int
by_place(const void *a, const void *b)
{
    return most_first(((const entry_t *)b)->place, ((const entry_t *)a)->place);
}

pairing_t *
pairing_new(const report_t *report)
{
    pairing_t *pairing = g_new(pairing_t, 1);
    uint64_t place = 0;

    *pairing =
        (pairing_t){spool_reader_new(report->spools[LIST_PROBLEMS]), g_array_new(FALSE, FALSE, sizeof(entry_t)), 0};
    for (const problem_record_t *problem; (problem = spool_read(pairing->problems));) {
        entry_t entry = {SUBSCRIBER_OF(problem), place, problem->first_frame, problem->last_frame, false};

        g_array_append_val(pairing->entries, entry);
        place = spool_reader_place(pairing->problems);
    }
    g_array_sort(pairing->entries, by_subscriber);
    return pairing;
}

void
pairing_free(pairing_t *pairing)
{
    spool_reader_free(pairing->problems);
    g_array_unref(pairing->entries);
    g_free(pairing);
}

static unsigned
first_entry_of(const GArray *entries, uint64_t subscriber)
{
    unsigned low = 0;

    for (unsigned high = entries->len; low < high;) {
        unsigned middle = low + (high - low) / 2;

        if (g_array_index(entries, entry_t, middle).subscriber < subscriber)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A record lists only its first repeats. The later ones are the procedures that ended in the same way. */
static bool
ran_into(const procedure_record_t *procedure, uint32_t end, const problem_record_t *problem)
{
    return problem_frame_within(problem, procedure->frame, end) ||
           (problem_may_repeat_within(problem, procedure->frame, end) && text_is(problem->kind, procedure->outcome) &&
            text_is(problem->procedure, procedure->procedure) && problem->cause == procedure->cause);
}

const problem_record_t *
pairing_problem_of(pairing_t *pairing, const procedure_record_t *procedure)
{
    uint64_t subscriber = SUBSCRIBER_OF(procedure);
    uint32_t end = MAX(procedure->frame, procedure->answer_frame);
    entry_t *worst = NULL;
    unsigned weight = 0;

    for (unsigned i = first_entry_of(pairing->entries, subscriber); i < pairing->entries->len; i++) {
        entry_t *entry = &g_array_index(pairing->entries, entry_t, i);

        if (entry->subscriber != subscriber)
            break;
        if (entry->first_frame > end || entry->last_frame < procedure->frame)
            continue;

        const problem_record_t *problem = spool_read_at(pairing->problems, entry->place);

        if (problem && kind_of(problem)->weight > weight && ran_into(procedure, end, problem)) {
            worst = entry;
            weight = kind_of(problem)->weight;
        }
    }
    if (!worst)
        return NULL;
    worst->is_claimed = true;
    return spool_read_at(pairing->problems, worst->place);
}

const problem_record_t *
pairing_next_unclaimed(pairing_t *pairing)
{
    if (pairing->next == 0)
        g_array_sort(pairing->entries, by_place);
    while (pairing->next < pairing->entries->len) {
        const entry_t *entry = &g_array_index(pairing->entries, entry_t, pairing->next++);

        if (!entry->is_claimed)
            return spool_read_at(pairing->problems, entry->place);
    }
    return NULL;
}
