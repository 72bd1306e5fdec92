/* Follows each attach, TAU and service request to its outcome, for a tap listener.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/taps/attempts.h"

struct attempts {
    wmem_allocator_t *memory; /* for the attempts and their results */
    GPtrArray *all;
    GHashTable *by_request;
    GHashTable *latest_by_ue;
    procedure_changed_t changed;
    void *user_data;
    uint32_t count;
};

static GSList *instances;

attempts_t *
attempts_new(procedure_changed_t changed, void *user_data)
{
    attempts_t *attempts = g_new(attempts_t, 1);

    *attempts = (attempts_t){wmem_allocator_new(WMEM_ALLOCATOR_BLOCK_FAST),
                             g_ptr_array_new(),
                             g_hash_table_new(NULL, NULL),
                             g_hash_table_new(NULL, NULL),
                             changed,
                             user_data,
                             0};
    instances = g_slist_prepend(instances, attempts);
    return attempts;
}

void
attempts_free(attempts_t *attempts)
{
    instances = g_slist_remove(instances, attempts);
    g_hash_table_unref(attempts->latest_by_ue);
    g_hash_table_unref(attempts->by_request);
    g_ptr_array_unref(attempts->all);
    wmem_destroy_allocator(attempts->memory);
    g_free(attempts);
}

/* On a link without its downlink, no request is known to be unanswered. */
static outcome_t
outcome_of(const result_t *start)
{
    outcome_t outcome = request_outcome(start->request);

    return outcome == OUTCOME_OPEN && directions_only(start->directions) ? OUTCOME_UNKNOWN : outcome;
}

/* `result` is NULL, or belongs to the procedure. In a device's log, only a request's copy in RRC tells its TAI. */
static void
refresh(attempts_t *attempts, attempt_t *procedure, const result_t *result)
{
    attempt_t before = *procedure;

    procedure->outcome = outcome_of(procedure->start);
    if (result && nas_is_request(result->type)) {
        if (result->view->tai.plmn)
            procedure->tai = result->view->tai;
    } else if (result && !procedure->end && !result->resent) {
        procedure->end = result_keep(attempts->memory, result);
    }
    if (procedure->outcome != before.outcome || procedure->end != before.end || !tai_equal(procedure->tai, before.tai))
        attempts->changed(&before, procedure, attempts->user_data);
}

static void
start(attempts_t *attempts, const result_t *result)
{
    attempt_t *procedure = wmem_new(attempts->memory, attempt_t);

    g_ptr_array_add(attempts->all, procedure);
    *procedure = (attempt_t){.start = result_keep(attempts->memory, result),
                             .tai = result->view->tai,
                             .number = ++attempts->count,
                             .outcome = outcome_of(result)};
    g_hash_table_insert(attempts->by_request, (void *)result->request, procedure);
    g_hash_table_insert(attempts->latest_by_ue, GUINT_TO_POINTER(result->ue), procedure);
    attempts->changed(NULL, procedure, attempts->user_data);
}

void
attempts_add(attempts_t *attempts, const result_t *result)
{
    attempt_t *own = g_hash_table_lookup(attempts->by_request, result->request);
    attempt_t *latest = g_hash_table_lookup(attempts->latest_by_ue, GUINT_TO_POINTER(result->ue));

    if (latest && latest != own)
        refresh(attempts, latest, NULL);
    if (own)
        refresh(attempts, own, result->type || result->frame == result->request->answer_frame ? result : NULL);
    else if (result->request && result_counts(result) && nas_is_request(result->type))
        start(attempts, result);
}

void
attempts_catch_up(attempts_t *attempts)
{
    for (unsigned i = 0; i < attempts->all->len; i++)
        refresh(attempts, attempts->all->pdata[i], NULL);
}

void
attempts_forget_all(void)
{
    for (GSList *link = instances; link; link = link->next) {
        attempts_t *attempts = link->data;

        g_hash_table_remove_all(attempts->latest_by_ue);
        g_hash_table_remove_all(attempts->by_request);
        g_ptr_array_set_size(attempts->all, 0);
        wmem_free_all(attempts->memory);
    }
}

const char *
outcome_name(outcome_t outcome)
{
    static const char *const names[] = {[OUTCOME_OPEN] = "unanswered",
                                        [OUTCOME_UNKNOWN] = "unknown",
                                        [OUTCOME_ACCEPTED] = "accepted",
                                        [OUTCOME_REJECTED] = "rejected",
                                        [OUTCOME_NOT_DELIVERED] = "not_delivered"};

    return names[outcome];
}
