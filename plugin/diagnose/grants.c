/* The problem "not_granted": an Accept lacks something that the UE asked for.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "diagnose/grants.h"

#include "diagnose/raise.h"
#include "diagnose/sessions.h"

/* One thing that is missing. */
typedef struct {
    const char *name;
    const char *reason; /* NULL if nothing is */
    const char *check;
} shortfall_t;

static const char *
in_minutes(const look_t *look, int32_t seconds)
{
    return seconds >= 7200 ? TEXT(look, "%.4g h", seconds / 3600.0) : TEXT(look, "%.4g min", seconds / 60.0);
}

static bool
gives(const nas_message_t *accept, nas_ie_t timer)
{
    return nas_has(accept, timer) && nas_timer(accept, timer) != TIMER_DEACTIVATED;
}

/* 5.3.11. The network may choose other values than the UE asked for, so only a missing timer counts. */
static shortfall_t
lacks_psm(const look_t *look, const request_t *request, const wishes_t *wishes)
{
    const nas_message_t *nas = &look->step->event->nas;
    int32_t given = nas_timer(nas, gives(nas, IE_T3412_EXTENDED) ? IE_T3412_EXTENDED : IE_T3412);
    bool lacks_t3324 = request_has(request, IE_T3324) && wishes->t3324 != TIMER_DEACTIVATED && !gives(nas, IE_T3324);
    bool lacks_t3412 = wishes->t3412 > given && given > 0 && (lacks_t3324 || !gives(nas, IE_T3412_EXTENDED));
    shortfall_t shortfall = {lacks_t3324 ? "PSM" : "a long T3412", NULL,
                             "Whether the network and the subscription allow PSM and extended timers"};

    if (lacks_t3412)
        shortfall.reason =
            TEXT(look, "The UE asked for %sa T3412 of %s, and was given %s%s", lacks_t3324 ? "PSM and " : "",
                 in_minutes(look, wishes->t3412), in_minutes(look, given), lacks_t3324 ? " and no PSM" : "");
    else if (lacks_t3324)
        shortfall.reason = "The UE asked for PSM, and was given no T3324";
    return shortfall;
}

/* 5.3.12 */
static shortfall_t
lacks_edrx(const look_t *look, const request_t *request, const wishes_t *wishes)
{
    bool lacks = request_has(request, IE_EXTENDED_DRX) && !nas_has(&look->step->event->nas, IE_EXTENDED_DRX);

    (void)wishes;
    return (shortfall_t){"eDRX", lacks ? "The UE asked for eDRX, and was given none" : NULL,
                         "Whether the network and the cell allow eDRX"};
}

/* 4.3.2, 5.5.1.3.4.3: with no way to make a call, a voice centric UE disables E-UTRA. */
static shortfall_t
lacks_voice(const look_t *look, const request_t *request, const wishes_t *wishes)
{
    const nas_message_t *nas = &look->step->event->nas;
    const answer_t *answer = look->step->answer;
    const part_state_t *failure = look->flow ? flow_failure(look->flow, true) : NULL;
    const char *cause = failure         ? core_failure_text(look, failure)
                        : answer->cause ? TEXT(look, "#%u, %s", answer->cause_number, answer->cause->name)
                                        : "no cause given";
    bool lacks_cs = request->combined && !nas_is_combined(nas);
    bool has_cs_calls = nas_is_combined(nas) && !nas->sms_only;

    if (request->in_5gs)
        return (shortfall_t){"voice",
                             wishes->voice_centric && !nas->ims_voice && !request->emergency &&
                                     !request_is_periodic(request)
                                 ? "The UE is voice centric, and got no IMS voice, so it looks for voice outside 5G"
                                 : NULL,
                             "IMS voice in the AMF's settings; or set the UE to data centric"};
    /* A UE that could use CS calls, and has not asked for them, has no wish that went unmet. */
    if (wishes->voice_centric && (request->combined || wishes->ims_only) && !has_cs_calls && !nas->ims_voice &&
        !request->emergency && !request_is_periodic(request))
        return (shortfall_t){"voice",
                             TEXT(look,
                                  "The UE is voice centric, and got neither CS fallback%s nor IMS voice, so it must "
                                  "leave LTE (5.5.1.3.4.3)",
                                  lacks_cs ? TEXT(look, " (%s)", cause) : ""),
                             "IMS voice or SGs in the network; or set the UE to data centric"};
    return (shortfall_t){
        "the CS domain",
        lacks_cs ? TEXT(look, "The UE asked for the CS domain too, and got EPS only (%s)", cause) : NULL,
        answer->cause ? "The SGs link and the CS subscription, if the UE needs CS calls or SMS"
                      : "Why the MME leaves out the EMM cause, which it must give (8.2.1.5, 8.2.26.8)"};
}

static shortfall_t
lacks_ip_version(const look_t *look, const request_t *request, const wishes_t *wishes)
{
    (void)request;
    (void)wishes;
    return (shortfall_t){session_missing_version(look), session_shortfall(look), session_shortfall_check(look)};
}

static shortfall_t
lacks_slice(const look_t *look, const request_t *request, const wishes_t *wishes)
{
    (void)request;
    (void)wishes;
    return (shortfall_t){"a slice", rejected_slices_text(look), CHECK_SLICES};
}

void
diagnose_grants(const look_t *look)
{
    static shortfall_t (*const wants[])(const look_t *, const request_t *, const wishes_t *) = {
        lacks_voice, lacks_psm, lacks_edrx, lacks_ip_version, lacks_slice};
    const step_t *step = look->step;
    const exchange_t *exchange = look->diagnosis->exchange;
    shortfall_t all = {0};

    if (!step->request || !exchange || exchange->request != step->request)
        return;
    for (size_t i = 0; i < G_N_ELEMENTS(wants); i++) {
        shortfall_t one = wants[i](look, step->request, &exchange->wishes);

        if (one.reason && all.reason)
            all = (shortfall_t){TEXT(look, "%s or %s", all.name, one.name),
                                TEXT(look, "%s. %s", all.reason, one.reason), all.check};
        else if (one.reason)
            all = one;
    }
    if (!all.reason)
        return;

    mark_t mark = mark_here(look);

    mark.frame = step->answer->frame;

    problem_t *problem = raise_problem(look, PROBLEM_NOT_GRANTED, mark, step->request,
                                       TEXT(look, "%s without %s", step->answer->name, all.name));

    problem->cause = step->answer->cause ? step->answer->cause_number : 0;
    problem->esm_cause = step->event->nas.esm.cause;
    problem->apn = session_shortfall(look) ? session_apn(look) : NULL;
    problem->why = shown(all.reason, all.check, step->request->frame, mark.frame);
    if (all.reason == session_shortfall(look))
        session_await_other_version(look, problem);
}
