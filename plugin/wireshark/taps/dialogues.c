/* Follows the procedures other than an attach, TAU or service request to their outcomes, for a tap listener.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/taps/dialogues.h"

#include "spec/causes_5gs.h"
#include "spec/sessions_5gs.h"
#include "wireshark/taps/attempts.h"

struct watch {
    GHashTable *open; /* watched_t, by its dialogue */
    dialogue_changed_t changed;
    void *user_data;
};

static GSList *instances;

watch_t *
watch_new(dialogue_changed_t changed, void *user_data)
{
    watch_t *watch = g_new(watch_t, 1);

    *watch = (watch_t){g_hash_table_new_full(NULL, NULL, NULL, g_free), changed, user_data};
    instances = g_slist_prepend(instances, watch);
    return watch;
}

void
watch_free(watch_t *watch)
{
    instances = g_slist_remove(instances, watch);
    g_hash_table_unref(watch->open);
    g_free(watch);
}

/* On a link with one direction only, no request is known to be unanswered. */
static const char *
outcome_of(const watched_t *watched)
{
    outcome_t outcome = watched->dialogue->outcome;

    if (watched->dialogue->needs_no_answer)
        return "no_answer_due";
    return outcome_name(outcome == OUTCOME_OPEN && directions_only(watched->directions) ? OUTCOME_UNKNOWN : outcome);
}

/* Returns whether it can change no more. An unanswered one can, since its link may turn out to have one direction. */
static gboolean
refresh(void *dialogue G_GNUC_UNUSED, void *value, void *user_data)
{
    const watch_t *watch = user_data;
    watched_t *watched = value;
    watched_t before = *watched;

    watched->outcome = outcome_of(watched);
    watched->cause = watched->dialogue->cause;
    if (g_strcmp0(watched->outcome, before.outcome) != 0)
        watch->changed(before.outcome ? &before : NULL, watched, watch->user_data);
    return watched->dialogue->is_closed && watched->dialogue->outcome != OUTCOME_OPEN;
}

void
watch_add(watch_t *watch, const result_t *result)
{
    watched_t *answered = result->closes ? g_hash_table_lookup(watch->open, result->closes) : NULL;

    if (answered && refresh(NULL, answered, watch))
        g_hash_table_remove(watch->open, result->closes);
    if (!result->opens || result->opens->frame != result->frame || g_hash_table_contains(watch->open, result->opens))
        return;

    watched_t watched = {.dialogue = result->opens,
                         .directions = result->directions,
                         .imsi = result->view->imsi,
                         .guti = result->view->guti,
                         .tai = result->view->tai,
                         .ue = result->ue};

    if (!refresh(NULL, &watched, watch))
        g_hash_table_insert(watch->open, (void *)result->opens, g_memdup2(&watched, sizeof watched));
}

void
watch_catch_up(watch_t *watch)
{
    g_hash_table_foreach_remove(watch->open, refresh, watch);
}

void
watches_forget_all(void)
{
    for (GSList *link = instances; link; link = link->next)
        g_hash_table_remove_all(((watch_t *)link->data)->open);
}

const char *
watched_cause_name(const watched_t *watched)
{
    system_t system = watched->dialogue->system;

    if (!watched->cause)
        return NULL;
    return dialogue_is_esm(watched->dialogue) ? esm_cause_in(system, watched->cause).name
                                              : cause_in(system, watched->cause)->name;
}
