/* Folds each UE's repeats of one problem into one record.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "diagnose/fold.h"

static guint
hash_folded(gconstpointer key)
{
    const folded_t *folded = key;

    return g_direct_hash(folded->owner) * 31 + g_direct_hash(folded->first->text) * 17 +
           (folded->first->kind == PROBLEM_PING_PONG ? 0 : folded->first->tai.tac);
}

/* The text names the message, its cause and its APN, or the two areas of a ping-pong. */
static gboolean
is_repeat(gconstpointer first, gconstpointer second)
{
    const folded_t *a = first;
    const folded_t *b = second;

    return a->owner == b->owner && a->first->kind == b->first->kind && a->first->text == b->first->text &&
           a->first->esm_cause == b->first->esm_cause && a->first->apn == b->first->apn &&
           (a->first->kind == PROBLEM_PING_PONG || tai_equal(a->first->tai, b->first->tai));
}

static void
add_occurrence(folded_t *folded, const problem_t *problem)
{
    folded->last = problem;
    folded->count += problem->count;
    if (problem->why.is_shown && !folded->explained->why.is_shown)
        folded->explained = problem;
    if (folded->frame_count < FOLDED_FRAMES_MAX)
        folded->frames[folded->frame_count++] = problem->frame;
}

static gint
compare_first_frames(gconstpointer first, gconstpointer second)
{
    uint32_t a = (*(const folded_t *const *)first)->first->first_frame;
    uint32_t b = (*(const folded_t *const *)second)->first->first_frame;

    return (a > b) - (a < b);
}

void
fold_problems(const problem_log_t *log, const void *(*resolve)(const void *owner),
              void (*take)(const folded_t *, void *), void *user_data)
{
    GHashTable *known = g_hash_table_new(hash_folded, is_repeat);
    GPtrArray *records = g_ptr_array_new_with_free_func(g_free);

    for (const problem_t *problem = log->problems; problem; problem = problem->next) {
        folded_t key = {.first = problem, .explained = problem, .owner = resolve(problem->owner)};
        folded_t *folded = g_hash_table_lookup(known, &key);

        if (problem->is_withdrawn)
            continue;
        if (!folded) {
            folded = g_new(folded_t, 1);
            *folded = key;
            g_hash_table_add(known, folded);
            g_ptr_array_add(records, folded);
        }
        add_occurrence(folded, problem);
    }
    g_hash_table_unref(known);
    g_ptr_array_sort(records, compare_first_frames);
    for (unsigned i = 0; i < records->len; i++)
        take(records->pdata[i], user_data);
    g_ptr_array_unref(records);
}
