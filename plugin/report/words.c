/* Puts results into words, the same for the tree and the reports.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "report/words.h"

#include "codec/nas5gs/message.h"
#include "spec/sessions_5gs.h"
#include "spec/terms.h"

label_t
words_duration(usec_t duration)
{
    label_t label;

    if (duration >= HOURS(2) && duration % HOURS(1) == 0)
        g_snprintf(label.text, sizeof label.text, "%" G_GINT64_FORMAT " h", duration / HOURS(1));
    else if (duration >= MINUTES(10) && duration % MINUTES(1) == 0)
        g_snprintf(label.text, sizeof label.text, "%" G_GINT64_FORMAT " min", duration / MINUTES(1));
    else
        g_snprintf(label.text, sizeof label.text, "%" G_GINT64_FORMAT " s", duration / SECONDS(1));
    return label;
}

const char *
words_state(system_t system, emm_state_t state)
{
    return in_terms_of(system, state_name(state));
}

const char *
words_status(system_t system, update_status_t status)
{
    return in_terms_of(system, update_status_name(status));
}

const char *
words_update_type(const request_t *request)
{
    if (request->registration_type)
        return n1_registration_type_name(request->registration_type);
    return request->type == NAS_TAU_REQUEST ? nas_update_type_name(request->subtype) : NULL;
}

const char *
words_procedure(const request_t *request)
{
    if (request->registration_type)
        return "registration";
    return request->type == NAS_TAU_REQUEST ? "tau" : request->type == NAS_ATTACH_REQUEST ? "attach" : "service";
}

const char *
words_session_duty(const result_t *result)
{
    bool is_refusal = result->system == SYSTEM_5GS && result->type == NAS_PDN_CONNECTIVITY_REJECT && result->esm;

    return is_refusal ? cause_5gsm_find(result->esm->cause)->duty : NULL;
}

const char *
words_rejected_slice(wmem_allocator_t *scope, const rejected_slices_t *rejected, size_t index)
{
    return wmem_strdup_printf(scope, "slice %s is %s", slice_label(rejected->slices[index]).text,
                              slice_cause_find(rejected->causes[index])->name);
}

const char *
words_message(wmem_allocator_t *scope, const result_t *result)
{
    if (!result->name)
        return result->findings ? "deadline passed" : "caveat";
    return result->has_cause ? wmem_strdup_printf(scope, "%s #%u", result->name, result->cause) : result->name;
}

const char *
words_tai_list(wmem_allocator_t *scope, const tai_list_t *list)
{
    wmem_strbuf_t *text = wmem_strbuf_new(scope, list->count ? "" : "empty");

    for (size_t i = 0; i < list->count; i++)
        wmem_strbuf_append_printf(text, "%s%s", i ? ", " : "", tai_label(list->tais[i]).text);
    return wmem_strbuf_finalize(text);
}

const char *
words_plmn_list(wmem_allocator_t *scope, const plmn_list_t *list)
{
    wmem_strbuf_t *text = wmem_strbuf_new(scope, "");

    /* The last is the registered PLMN. */
    for (size_t i = 0; i + 1 < list->count; i++)
        wmem_strbuf_append_printf(text, "%s%s", i ? ", " : "", plmn_label(list->plmns[i]).text);
    return wmem_strbuf_finalize(text);
}

static const char *
backoff_value(wmem_allocator_t *scope, const answer_t *answer, action_t action, int32_t seconds)
{
    label_t given = words_duration(SECONDS(seconds));

    if (answer->protection == PROTECTION_INTEGRITY || action == ACTION_START_T3442 ||
        answer->reaction.status == STATUS_EU1_UPDATED)
        return wmem_strdup(scope, given.text);
    if (answer->protection == PROTECTION_NONE)
        return wmem_strdup_printf(scope, "a random 15 to 30 min (not the %s given, which is unprotected)", given.text);
    return wmem_strdup_printf(scope, "%s (or 15 to 30 min, if this was unprotected)", given.text);
}

static const char *
retry_value(wmem_allocator_t *scope, const answer_t *answer)
{
    const char *t3402 = answer->t3402 < 0
                            ? "T3402"
                            : wmem_strdup_printf(scope, "T3402 (%s)", words_duration(SECONDS(answer->t3402)).text);

    if (answer->attempts == ATTEMPTS_MAX)
        return wmem_strdup_printf(scope, "%s, since it is the fifth", t3402);
    if (answer->cause && answer->cause->protocol_error && nas_is_reject(answer->type))
        return wmem_strdup_printf(scope, "%s as recommended, or at least T3411 (10 s)", t3402);
    return wmem_strdup_printf(scope, "T3411 (10 s), or %s at the fifth", t3402);
}

/* NULL if the capture doesn't show it. */
static const char *
action_value(wmem_allocator_t *scope, const answer_t *answer, action_t action)
{
    switch (action_info[action].value) {
    case VALUE_OLD_GUTI:
    case VALUE_NEW_GUTI:
        return answer->guti.plmn ? wmem_strdup_printf(scope, "GUTI %s", guti_label(answer->guti).text) : NULL;
    case VALUE_TAI:
        return answer->tai.plmn ? wmem_strdup_printf(scope, "TA %s", tai_label(answer->tai).text) : NULL;
    case VALUE_PLMN:
        return answer->tai.plmn ? wmem_strdup_printf(scope, "PLMN %s", plmn_label(answer->tai.plmn).text) : NULL;
    case VALUE_TAI_LIST:
        return words_tai_list(scope, answer->tai_list);
    case VALUE_PLMN_LIST:
        return words_plmn_list(scope, answer->eplmns);
    case VALUE_BACKOFF:
        return backoff_value(scope, answer, action, answer->backoff);
    case VALUE_CP_BACKOFF:
        return backoff_value(scope, answer, action, answer->cp_backoff);
    case VALUE_T3402:
        return answer->t3402 < 0 ? NULL : wmem_strdup(scope, words_duration(SECONDS(answer->t3402)).text);
    case VALUE_RETRY:
        return retry_value(scope, answer);
    default:
        return NULL;
    }
}

const char *
words_action(wmem_allocator_t *scope, const answer_t *answer, action_t action)
{
    if (answer->type > NAS_GPRS_BASE && action_sentence_in_gprs(action))
        return action_sentence_in_gprs(action);

    const char *condition = reaction_condition(&answer->reaction, answer->cause, action);
    char *sentence = action_sentence(action, action_value(scope, answer, action));
    const char *text = wmem_strdup_printf(scope, "%s%s%s", sentence, condition ? ", " : "", condition ? condition : "");

    g_free(sentence);
    return sentence_in_terms_of(scope, answer_system(answer), text);
}

const char *
words_esm_action(wmem_allocator_t *scope, const result_t *result, esm_action_t action)
{
    char *sentence =
        esm_action_sentence(action, result->apn, words_duration(SECONDS(result->esm->reaction.backoff)).text);
    const char *text = wmem_strdup(scope, sentence);

    g_free(sentence);
    return text;
}

const char *
words_ban(wmem_allocator_t *scope, const ban_t *ban)
{
    const answer_t *origin = ban->origin;
    const char *place = action_value(scope, origin, ban->action);
    const char *list = ban->action == ACTION_FORBID_PLMN_GPRS     ? " for GPRS service"
                       : ban->action == ACTION_FORBID_TA_ROAMING  ? " for roaming"
                       : ban->action == ACTION_FORBID_TA_REGIONAL ? " for regional provision of service"
                                                                  : "";

    return wmem_strdup_printf(scope, "%s%s, since frame %u",
                              place                                 ? place
                              : answer_system(origin) == SYSTEM_5GS ? "5GS with this USIM"
                                                                    : "EPS with this USIM",
                              list, origin->frame);
}

const char *
words_evidence(wmem_allocator_t *scope, const finding_t *finding)
{
    const charge_t *charge = &finding->charge;
    const answer_t *origin = charge->origin;

    if (!charge->frame)
        return NULL;
    if (origin && origin->cause)
        return wmem_strdup_printf(scope, "%s #%u in frame %u", origin->name, origin->cause_number, charge->frame);
    return wmem_strdup_printf(scope, "%s in frame %u", origin ? origin->name : charge->what, charge->frame);
}

const char *
words_finding(wmem_allocator_t *scope, const finding_t *finding)
{
    static const char *const openings[LEVEL_COUNT] = {"Note on", "Suspected fault of", "Violation by"};

    return wmem_strdup_printf(scope, "%s the %s: %s (%s)", openings[finding->level],
                              finding->charge.side == SIDE_UE ? "UE" : "network", finding->text,
                              finding->charge.clause);
}

problem_words_t
words_problem(const problem_t *problem, const problem_t *explained)
{
    system_t system = problem->tai.system;

    return (problem_words_t){in_terms_of(system, problem->text), in_terms_of(system, explained->why.reason),
                             in_terms_of(system, explained->why.check)};
}

const finding_t *
worst_finding(const result_t *result)
{
    const finding_t *worst = NULL;

    for (const finding_t *finding = result->findings; finding; finding = finding->next) {
        if (!worst || finding->level > worst->level)
            worst = finding;
    }
    return worst;
}
