/* The statistics tree: TAU attempts and their outcomes, rejects by cause, findings, and what couldn't be checked.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/compat.h"

#include <epan/stats_tree.h>

#include "codec/nas/security.h"
#include "report/words.h"
#include "spec/causes_5gs.h"
#include "spec/terms.h"
#include "wireshark/taps/attempts.h"
#include "wireshark/taps/dialogues.h"
#include "wireshark/taps/taps.h"

#define ATTEMPTS "TAU attempts"
#define BY_TYPE "TAU attempts by update type"
#define BY_AREA "TAU attempts by tracking area"
#define SUCCESS_RATE "TAU success rate (%)"
#define MESSAGES "TAU messages"
#define OTHERS "Other procedures"
#define PROBLEMS "Problems"
#define OTHERS_IN_5GS "Other procedures in 5G"
#define REGISTRATIONS_BY_TYPE "5G registrations by type"
#define REGISTRATIONS_BY_AREA "5G registrations by tracking area"
#define REGISTRATION_REJECTS "5G Registration Rejects"
#define FINDINGS "Findings"
#define UNCHECKED "Not checked"
#define CAVEATS "Caveats"

/* What a tree needs beyond its nodes. */
typedef struct {
    stats_tree *tree;
    GArray *counts; /* int, by the node's id */
    attempts_t *procedures;
    watch_t *dialogues;
    int outcomes[OUTCOME_COUNT];
    GHashTable *problems; /* those that are counted */
    int unreadable[UNREADABLE_COUNT];
    int one_way_links[DIRECTION_DOWNLINK + 1];
    bool catches_up;
} tally_t;

static GHashTable *tally_of_tree;

/* Adds to each node along a path from the root. */
#define COUNT(tally, amount, ...) count_path(tally, amount, (const char *[]){__VA_ARGS__, NULL})

/* Sets each count, since Wireshark would take the moment of an increase for a burst. */
static void
count_path(tally_t *tally, int amount, const char *const *path)
{
    for (int parent = 0; *path; path++) {
        int node = stat_node_set_flags(tally->tree, *path, parent, TRUE, 0);

        g_array_set_size(tally->counts, MAX(tally->counts->len, (unsigned)node + 1));
        g_array_index(tally->counts, int, node) += amount;
        parent = set_stat_node(tally->tree, *path, parent, TRUE, g_array_index(tally->counts, int, node));
    }
}

static void
show_success_rate(const tally_t *tally)
{
    int64_t accepted = tally->outcomes[OUTCOME_ACCEPTED];
    int64_t known = accepted + tally->outcomes[OUTCOME_REJECTED] + tally->outcomes[OUTCOME_OPEN] +
                    tally->outcomes[OUTCOME_NOT_DELIVERED];

    if (known > 0)
        set_stat_node(tally->tree, SUCCESS_RATE, 0, TRUE, (int)(100 * accepted / known));
}

/* `name` is NULL where there is no cause. */
static void
count_other(tally_t *tally, int amount, system_t system, procedure_id_t id, const char *outcome, const char *name,
            bool is_esm, unsigned cause)
{
    char *label = name ? g_strdup_printf("%s#%u %s", is_esm ? in_terms_of(system, "ESM ") : "", cause, name) : NULL;

    COUNT(tally, amount, system == SYSTEM_5GS ? OTHERS_IN_5GS : OTHERS, procedure_info[id].id, outcome, label);
    g_free(label);
}

static void
count_dialogue(tally_t *tally, const watched_t *watched, int amount)
{
    count_other(tally, amount, watched->dialogue->system, watched->dialogue->id, watched->outcome,
                watched_cause_name(watched), dialogue_is_esm(watched->dialogue), watched->cause);
}

static void
recount_dialogue(const watched_t *before, watched_t *now, void *tally)
{
    if (before)
        count_dialogue(tally, before, -1);
    count_dialogue(tally, now, 1);
}

/* A refused attach is counted under its ESM cause if it has one, since that says more than #19. */
static void
count_attach_or_service(tally_t *tally, const attempt_t *procedure, int amount)
{
    const result_t *end = procedure->outcome == OUTCOME_REJECTED ? procedure->end : NULL;
    procedure_id_t id = procedure->start->type == NAS_ATTACH_REQUEST ? PROCEDURE_ATTACH : PROCEDURE_SERVICE;
    const char *outcome = outcome_name(procedure->outcome);
    system_t system = procedure->start->system;

    if (end && end->esm)
        count_other(tally, amount, system, id, outcome, esm_cause_find(end->esm->cause)->name, true, end->esm->cause);
    else if (end && end->has_cause)
        count_other(tally, amount, system, id, outcome, cause_in(system, end->cause)->name, false, end->cause);
    else
        count_other(tally, amount, system, id, outcome, NULL, false, 0);
}

static void
count_attempt(tally_t *tally, const attempt_t *procedure, int amount)
{
    const char *outcome = outcome_name(procedure->outcome);
    label_t area = procedure->tai.plmn ? tai_label(procedure->tai) : (label_t){"not shown"};

    if (procedure->start->request->registration_type) {
        COUNT(tally, amount, REGISTRATIONS_BY_TYPE, words_update_type(procedure->start->request), outcome);
        COUNT(tally, amount, REGISTRATIONS_BY_AREA, area.text, outcome);
        return;
    }
    if (procedure->start->type != NAS_TAU_REQUEST) {
        count_attach_or_service(tally, procedure, amount);
        return;
    }
    COUNT(tally, amount, ATTEMPTS, outcome);
    COUNT(tally, amount, BY_TYPE, nas_update_type_name(procedure->start->request->subtype), outcome);
    COUNT(tally, amount, BY_AREA, area.text, outcome);
    tally->outcomes[procedure->outcome] += amount;
    /* A node can't be removed, and requests that seem unanswered may all turn out to be on a one-way link. */
    if (tally->outcomes[OUTCOME_ACCEPTED] + tally->outcomes[OUTCOME_REJECTED] > 0)
        show_success_rate(tally);
}

static void
recount_attempt(const attempt_t *before, const attempt_t *now, void *tally)
{
    if (before)
        count_attempt(tally, before, -1);
    count_attempt(tally, now, 1);
}

static void
count_message(tally_t *tally, const result_t *result)
{
    if (result->system == SYSTEM_5GS && (result->type == NAS_ATTACH_REJECT || result->type == NAS_TAU_REJECT)) {
        char *cause = g_strdup_printf("#%u %s", result->cause, cause_in(SYSTEM_5GS, result->cause)->name);

        COUNT(tally, 1, REGISTRATION_REJECTS, cause);
        g_free(cause);
    }
    if (result->type < NAS_TAU_REQUEST || result->type > NAS_TAU_REJECT || result->system != SYSTEM_EPS)
        return;
    if (result->type == NAS_TAU_REJECT) {
        char *cause = g_strdup_printf("#%u %s", result->cause, cause_find(result->cause)->name);

        COUNT(tally, 1, MESSAGES, result->name, cause);
        g_free(cause);
    } else {
        COUNT(tally, 1, MESSAGES, result->resent ? "TAU Accept, resent" : result->name);
    }
}

/* A message that was ciphered inside RRC has been checked after all once its plain copy shows. */
static void
count_unchecked(tally_t *tally, const result_t *result)
{
    if (result->unreadable && !result->copy_of) {
        tally->unreadable[result->unreadable]++;
        COUNT(tally, 1, UNCHECKED, unreadable_reason(result->unreadable));
    }
    if (result->resolves && tally->unreadable[result->resolves] > 0) {
        tally->unreadable[result->resolves]--;
        COUNT(tally, -1, UNCHECKED, unreadable_reason(result->resolves));
    }
    if (taps_lasting_caveat(result))
        COUNT(tally, 1, CAVEATS, result->caveat);
}

static void
count_problem(tally_t *tally, const problem_t *problem, int amount)
{
    COUNT(tally, amount * problem->count, PROBLEMS, problem_info[problem->kind].id, problem->text);
}

static void
count_problems(tally_t *tally, const result_t *result, bool is_first_pass)
{
    shown_problems_t shown = analysis_problems_on(taps_analysis(), result, is_first_pass);

    for (size_t i = 0; i < shown.count; i++) {
        if (g_hash_table_add(tally->problems, (void *)shown.problems[i]))
            count_problem(tally, shown.problems[i], 1);
    }
}

static gboolean
uncount_withdrawn(gpointer key, gpointer value _U_, gpointer tally)
{
    const problem_t *problem = key;

    if (problem->is_withdrawn)
        count_problem(tally, problem, -1);
    return problem->is_withdrawn;
}

static void
count_one_way_links(tally_t *tally, direction_t only)
{
    int change = taps_analysis() ? (int)analysis_one_way_links(taps_analysis(), only) - tally->one_way_links[only] : 0;

    tally->one_way_links[only] += change;
    if (change)
        COUNT(tally, change, CAVEATS, directions_caveat(only));
}

static void
catch_up(void *listener)
{
    tally_t *tally = listener;

    attempts_catch_up(tally->procedures);
    watch_catch_up(tally->dialogues);
    show_success_rate(tally);
    if (taps_analysis())
        g_hash_table_foreach_remove(tally->problems, uncount_withdrawn, tally);
    count_one_way_links(tally, DIRECTION_UPLINK);
    count_one_way_links(tally, DIRECTION_DOWNLINK);
}

/* On exit Wireshark removes the listeners itself, and only then closes the tree. */
static void
note_removal(void *tally)
{
    ((tally_t *)tally)->catches_up = false;
}

/* In tshark's single pass, a filter may hide the frame that settles a request. A tree has no hook before it is drawn,
 * but a listener that is added later is drawn earlier. */
static void
catch_up_before_drawing(tally_t *tally)
{
    GString *error =
        register_tap_listener(TAP_NAME, tally, NULL, TL_REQUIRES_NOTHING, NULL, NULL, catch_up, note_removal);

    tally->catches_up = !error;
    if (error)
        g_string_free(error, TRUE);
}

static tap_packet_status
add_result(stats_tree *tree, packet_info *pinfo, epan_dissect_t *edt _U_, const void *data, tap_flags_t flags _U_)
{
    tally_t *tally = g_hash_table_lookup(tally_of_tree, tree);
    const result_t *result = data;

    if (!tally->catches_up)
        catch_up_before_drawing(tally);
    attempts_add(tally->procedures, result);
    watch_add(tally->dialogues, result);
    if (result_counts(result))
        count_message(tally, result);
    for (const finding_t *finding = result->findings; finding; finding = finding->next) {
        const rule_t *rule = finding->rule;

        COUNT(tally, 1, FINDINGS, finding->charge.side == SIDE_UE ? "UE" : "network", rule->id,
              level_name(finding->level));
    }
    count_problems(tally, result, !PINFO_FD_VISITED(pinfo));
    count_unchecked(tally, result);
    return TAP_PACKET_REDRAW;
}

static void
close_tree(stats_tree *tree)
{
    tally_t *tally = tally_of_tree ? g_hash_table_lookup(tally_of_tree, tree) : NULL;

    if (!tally)
        return;
    if (tally->catches_up)
        remove_tap_listener(tally);
    g_array_unref(tally->counts);
    g_hash_table_unref(tally->problems);
    attempts_free(tally->procedures);
    watch_free(tally->dialogues);
    g_hash_table_remove(tally_of_tree, tree);
    if (g_hash_table_size(tally_of_tree) == 0)
        g_clear_pointer(&tally_of_tree, g_hash_table_unref);
}

/* Also called, with no close_tree() before it, each time that Wireshark taps the capture again. */
static void
open_tree(stats_tree *tree)
{
    static const char *const headings[] = {PROBLEMS, ATTEMPTS, BY_TYPE, BY_AREA, MESSAGES, FINDINGS, UNCHECKED};
    tally_t *tally = g_new0(tally_t, 1);

    close_tree(tree);
    if (!tally_of_tree)
        tally_of_tree = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    tally->tree = tree;
    tally->problems = g_hash_table_new(NULL, NULL);
    tally->counts = g_array_new(FALSE, TRUE, sizeof(int));
    tally->procedures = attempts_new(recount_attempt, tally);
    tally->dialogues = watch_new(recount_dialogue, tally);
    g_hash_table_insert(tally_of_tree, tree, tally);
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        stats_tree_create_node(tree, headings[i], 0, STAT_DT_INT, TRUE);
}

void
statistics_register(void)
{
    stats_tree_register_plugin(TAP_NAME, "emm_tau", "EMM TAU", TL_REQUIRES_NOTHING, add_result, open_tree, close_tree);
}
