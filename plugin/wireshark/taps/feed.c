/* Feeds the emm-tau command: prints each result, with no need for a visible tree or columns.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/compat.h"

#include <stdio.h>

#include <epan/prefs.h>
#include <epan/stat_tap_ui.h>
#include <epan/uat.h>
#include <wsutil/report_message.h>

#include "codec/nas/security.h"
#include "report/words.h"
#include "spec/causes_5gs.h"
#include "spec/sessions_5gs.h"
#include "spec/terms.h"
#include "wireshark/taps/attempts.h"
#include "wireshark/taps/dialogues.h"
#include "report/record.h"
#include "wireshark/taps/skipped.h"
#include "wireshark/taps/feed_problems.h"
#include "wireshark/taps/taps.h"

/* In a device's log, later frames add to a result. So the results of a file are printed at least this many behind. */
#define HELD_MAX 512

/* Each write wakes the command up, so a file's lines go out in batches of this many octets. */
#define BATCH_SIZE (1 << 15)

typedef struct {
    attempts_t *procedures;
    GQueue held; /* const result_t *, oldest first */
    wmem_allocator_t *held_memory;
    wmem_allocator_t *scope; /* for one result */
    GString *lines;
    bool is_live;
    bool is_brief;
    watch_t *dialogues;
    uint32_t dialogue_count;
} feed_t;

static void
print_lines(feed_t *feed)
{
    fwrite(feed->lines->str, 1, feed->lines->len, stdout);
    g_string_truncate(feed->lines, 0);
    if (feed->is_live)
        fflush(stdout);
}

static void
print_batch(void *listener)
{
    feed_t *feed = listener;

    if (feed->is_live || feed->lines->len >= BATCH_SIZE)
        print_lines(feed);
}

/* The labels of a UE's identities, empty where they are unknown. */
typedef struct {
    label_t imsi;
    label_t guti;
    label_t tai;
} labels_t;

static labels_t
labels_of(const ue_view_t *view, tai_t tai)
{
    static const label_t none;

    return (labels_t){view->imsi ? imsi_label(view->imsi) : none, view->guti.plmn ? guti_label(view->guti) : none,
                      tai.plmn ? tai_label(tai) : none};
}

static const char *
list_add(wmem_allocator_t *scope, const char *list, const char *item)
{
    return list ? wmem_strdup_printf(scope, "%s" LIST_SEPARATOR "%s", list, item) : item;
}

/* "T3346 240.0 s" for each. */
static const char *
list_timers(wmem_allocator_t *scope, const ue_view_t *view, usec_t now)
{
    const char *list = NULL;

    for (size_t i = 0; i < view->timer_count; i++) {
        const running_timer_t *timer = &view->timers[i];
        int64_t tenths = (running_timer_remaining(timer, now) + 50000) / 100000;

        list = list_add(scope, list,
                        wmem_strdup_printf(scope, "%s %" G_GINT64_FORMAT ".%d s",
                                           in_terms_of(view->system, timer_info[timer->id].name), tenths / 10,
                                           (int)(tenths % 10)));
    }
    return list;
}

static void
name_cause(const result_t *result, event_record_t *record)
{
    const cause_t *cause = cause_in(result->system, result->cause);

    record->cause = result->cause;
    record->cause_name = cause->name;
    record->usual_reason = cause->usually;
}

static void
list_actions(wmem_allocator_t *scope, const result_t *result, event_record_t *record)
{
    for (action_t action = 0; action < ACTION_COUNT; action++) {
        if (answer_demands(result->answer, BIT(action)))
            record->actions = list_add(scope, record->actions, words_action(scope, result->answer, action));
    }
}

static void
explain_esm_cause(wmem_allocator_t *scope, const result_t *result, event_record_t *record)
{
    esm_cause_t cause = esm_cause_in(result->system, result->esm->cause);

    record->esm_cause = result->esm->cause;
    record->esm_cause_name = cause.name;
    record->esm_usual_reason = cause.usually;
    if (words_session_duty(result))
        record->actions = list_add(scope, record->actions, words_session_duty(result));
    for (esm_action_t action = 0; action < ESM_ACTION_COUNT; action++) {
        if (result->esm->reaction.actions & BIT(action))
            record->actions = list_add(scope, record->actions, words_esm_action(scope, result, action));
    }
}

static void
add_modems_view(wmem_allocator_t *scope, const modem_view_t *modem, event_record_t *record)
{
    if (modem->status.is_known)
        record->modem_state = modem_state_name(modem->status.state, modem->status.substate);
    if (modem->rsrp)
        record->signal = wmem_strdup_printf(scope, "RSRP %d dBm", modem->rsrp);
}

static void
write_whole_event(feed_t *feed, wmem_allocator_t *scope, const result_t *result, event_record_t record)
{
    const ue_view_t *view = result->view;
    labels_t labels = labels_of(view, view->tai);
    shown_problems_t shown = analysis_problems_on(taps_analysis(), result, feed->is_live);

    record.state = view->state ? words_state(view->system, view->state) : NULL;
    record.update_status = view->status ? words_status(view->system, view->status) : NULL;
    record.timers = list_timers(scope, view, result->time);
    record.guti = labels.guti.text;
    record.tai = labels.tai.text;
    record.problem = shown.count ? problem_info[shown.problems[0]->kind].id : NULL;
    for (const finding_t *finding = result->findings; finding; finding = finding->next)
        record.findings = list_add(scope, record.findings, finding->rule->id);
    if (result->has_cause)
        list_actions(scope, result, &record);
    for (size_t i = 0; result->rejected_slices && i < result->rejected_slices->count; i++)
        record.rejected_slices =
            list_add(scope, record.rejected_slices, words_rejected_slice(scope, result->rejected_slices, i));
    if (result->modem)
        add_modems_view(scope, result->modem, &record);
    if (result->esm)
        explain_esm_cause(scope, result, &record);
    record_write(feed->lines, &event_layout, &record);
}

static void
write_event(feed_t *feed, wmem_allocator_t *scope, const result_t *result)
{
    label_t imsi = result->view->imsi ? imsi_label(result->view->imsi) : (label_t){0};
    static const char *const directions[] = {[DIRECTION_UPLINK] = "uplink", [DIRECTION_DOWNLINK] = "downlink"};
    event_record_t record = {
        .frame = result->frame,
        .time = result->time,
        .ue = result->ue,
        .same_as = result->same_as,
        .name = result->name,
        .system = result->name ? system_name(result->system) : NULL,
        .message = result_counts(result) ? result->type : 0,
        .direction = directions[result->direction],
        .interface = result->core ? result->core->interface : NULL,
        .root_cause = result->core ? result->core->root_cause : NULL,
        .copy_of = result->copy_of,
        .resent = result->resent,
        .apn = result->apn,
        .imsi = imsi.text,
        .unreadable = result->copy_of ? NULL : unreadable_reason(result->unreadable),
        .resolves = unreadable_reason(result->resolves),
        .caveat = taps_lasting_caveat(result),
    };

    if (result->has_cause)
        name_cause(result, &record);
    if (feed->is_brief)
        record_write(feed->lines, &event_layout, &record);
    else
        write_whole_event(feed, scope, result, record);
}

static void
write_finding(feed_t *feed, wmem_allocator_t *scope, const result_t *result, const finding_t *finding)
{
    labels_t labels = labels_of(result->view, result->view->tai);
    const charge_t *charge = &finding->charge;
    const rule_t *rule = finding->rule;
    finding_record_t record = {
        .rule = rule->id,
        .level = level_name(finding->level),
        .side = side_name(charge->side),
        .ue = result->ue,
        .frame = result->frame,
        .time = result->time,
        .clause = charge->clause,
        .summary = rule->summary,
        .system = system_name(result->system),
        .text = finding->text,
        .evidence = words_evidence(scope, finding),
        .evidence_frame = charge->frame,
        .ruled_out = charge->ruled_out,
        .imsi = labels.imsi.text,
        .guti = labels.guti.text,
        .tai = labels.tai.text,
    };

    for (doubt_t doubt = 0; doubt < DOUBT_COUNT; doubt++) {
        if (charge->doubts & BIT(doubt))
            record.unless = list_add(scope, record.unless, in_terms_of(result->system, doubt_text(doubt)));
    }
    record_write(feed->lines, &finding_layout, &record);
}

static void
write_procedure(const attempt_t *before _U_, const attempt_t *procedure, void *feed)
{
    const result_t *start = procedure->start;
    const result_t *end = procedure->end;
    labels_t labels = ((feed_t *)feed)->is_brief ? (labels_t){0} : labels_of(start->view, procedure->tai);
    procedure_record_t record = {
        .number = procedure->number,
        .frame = start->frame,
        .time = start->time,
        .ue = start->ue,
        .imsi = labels.imsi.text,
        .guti = labels.guti.text,
        .tai = labels.tai.text,
        .procedure = words_procedure(start->request),
        .system = system_name(start->system),
        .update_type = words_update_type(start->request),
        .trigger = start->trigger ? trigger_info[start->trigger].id : NULL,
        .outcome = outcome_name(procedure->outcome),
        .answer_frame = end ? end->frame : start->request->answer_frame,
        .response_time = end ? end->time - start->request->time : NO_TIME,
        .fallback_time = end && end->fallback_frame ? end->fallback_time : NO_TIME,
        .cause = end && end->has_cause ? end->cause : 0,
        .cause_name = end && end->has_cause ? cause_in(end->system, end->cause)->name : NULL,
        .esm_cause = end && end->esm ? end->esm->cause : 0,
        .esm_cause_name = end && end->esm ? esm_cause_in(end->system, end->esm->cause).name : NULL,
        .apn = end && end->apn ? end->apn : start->apn,
        .root_cause = end && end->core ? end->core->root_cause : NULL,
    };

    record_write(((feed_t *)feed)->lines, &procedure_layout, &record);
}

static void
write_dialogue(const watched_t *before, watched_t *watched, void *listener)
{
    feed_t *feed = listener;
    const dialogue_t *dialogue = watched->dialogue;
    bool is_esm = dialogue_is_esm(dialogue);
    labels_t labels = labels_of(&(ue_view_t){.imsi = watched->imsi, .guti = watched->guti}, watched->tai);

    if (!before)
        watched->number = ++feed->dialogue_count;

    procedure_record_t record = {
        .number = watched->number,
        .frame = dialogue->frame,
        .time = dialogue->time,
        .ue = watched->ue,
        .imsi = labels.imsi.text,
        .guti = labels.guti.text,
        .tai = labels.tai.text,
        .procedure = procedure_info[dialogue->id].id,
        .system = system_name(dialogue->system),
        .outcome = watched->outcome,
        .answer_frame = dialogue->answer_frame,
        .response_time = dialogue->answer_frame ? dialogue->response_time : NO_TIME,
        .fallback_time = NO_TIME,
        .cause = is_esm ? 0 : watched->cause,
        .cause_name = is_esm ? NULL : watched_cause_name(watched),
        .esm_cause = is_esm ? watched->cause : 0,
        .esm_cause_name = is_esm ? watched_cause_name(watched) : NULL,
        .apn = dialogue->apn,
    };

    record_write(feed->lines, &other_procedure_layout, &record);
}

static void
print_result(feed_t *feed, const result_t *result)
{
    write_event(feed, feed->scope, result);
    for (const finding_t *finding = result->findings; finding; finding = finding->next)
        write_finding(feed, feed->scope, result, finding);
    attempts_add(feed->procedures, result);
    if (!feed->is_brief)
        watch_add(feed->dialogues, result);
    print_batch(feed);
    wmem_free_all(feed->scope);
}

static void
print_held(feed_t *feed, unsigned keep)
{
    while (feed->held.length > keep) {
        const result_t *result = g_queue_pop_head(&feed->held);

        print_result(feed, result);
        result_release(feed->held_memory, result);
    }
}

static tap_packet_status
add_result(void *listener, packet_info *pinfo _U_, epan_dissect_t *edt _U_, const void *data, tap_flags_t flags _U_)
{
    feed_t *feed = listener;

    g_queue_push_tail(&feed->held, (void *)result_keep(feed->held_memory, data));
    /* Many at a time, since the processor's caches can't hold the dissectors and this code together. */
    if (feed->is_live || feed->held.length >= 2 * HELD_MAX)
        print_held(feed, feed->is_live ? 0 : HELD_MAX);
    return TAP_PACKET_REDRAW;
}

static void
write_one_way_links(feed_t *feed, direction_t only)
{
    event_record_t record = {.time = NO_TIME, .caveat = directions_caveat(only)};

    for (unsigned count = taps_analysis() ? analysis_one_way_links(taps_analysis(), only) : 0; count > 0; count--)
        record_write(feed->lines, &event_layout, &record);
}

static void
finish_feed(void *listener)
{
    feed_t *feed = listener;

    print_held(feed, 0);
    attempts_catch_up(feed->procedures);
    watch_catch_up(feed->dialogues);
    if (taps_analysis())
        feed_problems(taps_analysis(), feed->lines, print_batch, feed);
    write_one_way_links(feed, DIRECTION_UPLINK);
    write_one_way_links(feed, DIRECTION_DOWNLINK);
    print_lines(feed);
    skipped_finish();
}

static void
free_feed(void *listener)
{
    feed_t *feed = listener;

    attempts_free(feed->procedures);
    watch_free(feed->dialogues);
    g_queue_clear(&feed->held);
    wmem_destroy_allocator(feed->held_memory);
    wmem_destroy_allocator(feed->scope);
    g_string_free(feed->lines, TRUE);
    g_free(feed);
}

static char *
preference_text(const char *name)
{
    return prefs_pref_to_str(prefs_find_preference(prefs_find_module("emm_tau"), name), pref_current);
}

/* A saved preference can change the verdict, so the command is told of those that would. */
static void
say_hello(feed_t *feed)
{
    char *strict = preference_text("strict");
    char *muted = preference_text("mute");
    hello_record_t hello = {.version = EMM_TAU_VERSION, .strict = !g_ascii_strcasecmp(strict, "true"), .muted = muted};

    record_write(feed->lines, &hello_layout, &hello);
    print_lines(feed);
    g_free(muted);
    g_free(strict);
}

static tap_started_t
start_feed(const char *option, void *user_data _U_)
{
    feed_t *feed = g_new(feed_t, 1);

    *feed = (feed_t){
        .procedures = attempts_new(write_procedure, feed),
        .dialogues = watch_new(write_dialogue, feed),
        .held_memory = wmem_allocator_new(WMEM_ALLOCATOR_BLOCK),
        .scope = wmem_allocator_new(WMEM_ALLOCATOR_BLOCK_FAST),
        .lines = g_string_new(NULL),
        .is_live = g_str_equal(option, FEED_OPTION_LIVE),
        .is_brief = g_str_equal(option, FEED_OPTION_BRIEF),
    };

    GString *error =
        register_tap_listener(TAP_NAME, feed, NULL, TL_REQUIRES_NOTHING, NULL, add_result, finish_feed, free_feed);

    if (error) {
        report_failure("emm_tau: %s", error->str);
        g_string_free(error, TRUE);
        free_feed(feed);
    } else {
        say_hello(feed);
        if (g_str_equal(option, FEED_OPTION_FRAMES))
            frames_start();
        skipped_start();
        user_plane_start();
        transport_start();
        hidden_links_start(proto_get_id_by_filter_name("emm_tau"));
    }
    END_TAP_START;
}

/* Wireshark doesn't read its own file for a table that is loaded already. */
static void
load_key_table(const char *path)
{
    char *error = NULL;

    if (!uat_load(uat_get_table_by_name("NAS keys"), path, &error))
        report_failure("emm_tau: can't load the keys in %s: %s", path, error);
    g_free(error);
}

void
feed_register(void)
{
    static stat_tap_ui option = {REGISTER_STAT_GROUP_GENERIC, NULL, FEED_OPTION, start_feed, 0, NULL};
    const char *key_table = g_getenv(FEED_KEYS_VARIABLE);

    register_stat_tap_ui(&option, NULL);
    if (key_table)
        load_key_table(key_table);
}
