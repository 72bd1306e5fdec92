/* Follows each attach, TAU and service request to its outcome, for a tap listener.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/taps/procedures.h"

struct procedures {
    GPtrArray *all;
    GHashTable *by_request;
    GHashTable *latest_by_ue;
    procedure_changed_t changed;
    void *user_data;
    uint32_t count;
};

static GSList *instances;

procedures_t *
procedures_new(procedure_changed_t changed, void *user_data)
{
    procedures_t *procedures = g_new(procedures_t, 1);

    *procedures = (procedures_t){g_ptr_array_new_with_free_func(g_free),
                                 g_hash_table_new(NULL, NULL),
                                 g_hash_table_new(NULL, NULL),
                                 changed,
                                 user_data,
                                 0};
    instances = g_slist_prepend(instances, procedures);
    return procedures;
}

void
procedures_free(procedures_t *procedures)
{
    instances = g_slist_remove(instances, procedures);
    g_hash_table_unref(procedures->latest_by_ue);
    g_hash_table_unref(procedures->by_request);
    g_ptr_array_unref(procedures->all);
    g_free(procedures);
}

/* On a link without its downlink, no request is known to be unanswered. */
static outcome_t
outcome_of(const result_t *start)
{
    outcome_t outcome = start->request->outcome;

    return outcome == OUTCOME_OPEN && directions_only(start->directions) ? OUTCOME_UNKNOWN : outcome;
}

/* `result` is NULL, or belongs to the procedure. In a device's log, only a request's copy in RRC tells its TAI. */
static void
refresh(procedures_t *procedures, procedure_t *procedure, const result_t *result)
{
    procedure_t before = *procedure;

    procedure->outcome = outcome_of(procedure->start);
    if (result && nas_is_request(result->type)) {
        if (result->view->tai.plmn)
            procedure->tai = result->view->tai;
    } else if (result && !procedure->end && !result->resent) {
        procedure->end = result;
    }
    if (procedure->outcome != before.outcome || procedure->end != before.end || !tai_equal(procedure->tai, before.tai))
        procedures->changed(&before, procedure, procedures->user_data);
}

static void
start(procedures_t *procedures, const result_t *result)
{
    procedure_t *procedure = g_new(procedure_t, 1);

    g_ptr_array_add(procedures->all, procedure);
    *procedure = (procedure_t){
        .start = result, .tai = result->view->tai, .number = ++procedures->count, .outcome = outcome_of(result)};
    g_hash_table_insert(procedures->by_request, (void *)result->request, procedure);
    g_hash_table_insert(procedures->latest_by_ue, GUINT_TO_POINTER(result->ue), procedure);
    procedures->changed(NULL, procedure, procedures->user_data);
}

void
procedures_add(procedures_t *procedures, const result_t *result)
{
    procedure_t *own = g_hash_table_lookup(procedures->by_request, result->request);
    procedure_t *latest = g_hash_table_lookup(procedures->latest_by_ue, GUINT_TO_POINTER(result->ue));

    if (latest && latest != own)
        refresh(procedures, latest, NULL);
    if (own)
        refresh(procedures, own, result->type || result->frame == result->request->answer_frame ? result : NULL);
    else if (result->request && result_counts(result) && nas_is_request(result->type))
        start(procedures, result);
}

void
procedures_catch_up(procedures_t *procedures)
{
    for (unsigned i = 0; i < procedures->all->len; i++)
        refresh(procedures, procedures->all->pdata[i], NULL);
}

void
procedures_forget_all(void)
{
    for (GSList *link = instances; link; link = link->next) {
        procedures_t *procedures = link->data;

        g_hash_table_remove_all(procedures->latest_by_ue);
        g_hash_table_remove_all(procedures->by_request);
        g_ptr_array_set_size(procedures->all, 0);
    }
}

const char *
outcome_name(outcome_t outcome)
{
    static const char *const names[] = {[OUTCOME_OPEN] = "unanswered",
                                        [OUTCOME_UNKNOWN] = "unknown",
                                        [OUTCOME_ACCEPTED] = "accepted",
                                        [OUTCOME_REJECTED] = "rejected"};

    return names[outcome];
}
