/* Fuzzes the whole analysis with sequences of PDUs, clock changes and settings, and puts every result into words.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "report/words.h"
#include "tape.h"

#define TIME_MAX SECONDS(INT64_C(1) << 40) /* as in input/input.c */

typedef struct {
    analysis_t *analysis;
    GPtrArray *frames; /* how many results each had */
    uint32_t frame;
    usec_t time;
} player_t;

static void
check_text(const char *text)
{
    g_assert_true(text && g_utf8_validate(text, -1, NULL) && !strstr(text, "(null)"));
}

static void
check_finding(wmem_allocator_t *scope, const result_t *result, const finding_t *finding)
{
    check_text(words_finding(scope, finding));
    if (finding->charge.frame)
        check_text(words_evidence(scope, finding));
    g_assert_cmpuint(finding->charge.frame, <=, result->frame);
    /* A suspect names what would excuse it, and a violation has no such thing. */
    g_assert_true((finding->level == LEVEL_SUSPECT) == (finding->charge.doubts != 0));
}

static void
check_view(wmem_allocator_t *scope, const ue_view_t *view)
{
    check_text(state_name(view->state));
    check_text(update_status_name(view->status));
    check_text(imsi_label(view->imsi).text);
    check_text(guti_label(view->guti).text);
    check_text(tai_label(view->tai).text);
    if (view->tai_list)
        check_text(words_tai_list(scope, view->tai_list));
    if (view->eplmns)
        check_text(words_plmn_list(scope, view->eplmns));
    for (size_t i = 0; view->bans && i < view->bans->count; i++)
        check_text(words_ban(scope, &view->bans->entries[i]));
    for (size_t i = 0; i < view->timer_count; i++) {
        check_text(timer_info[view->timers[i].id].name);
        check_text(words_duration(SECONDS(view->timers[i].latest)).text);
    }
}

static void
check_result(wmem_allocator_t *scope, const result_t *result)
{
    check_text(words_message(scope, result));
    check_view(scope, result->view);
    if (result->unreadable)
        check_text(unreadable_reason(result->unreadable));
    if (result->trigger)
        check_text(trigger_info[result->trigger].text);
    if (result->core && result->core->root_cause)
        check_text(result->core->root_cause);
    if (result->request)
        g_assert_cmpuint(result->request->frame, <=, result->frame);
    if (result->deciphered) /* reads each octet */
        g_free(g_base64_encode(result->deciphered, result->deciphered_length));
    for (action_t action = 0; action < ACTION_COUNT; action++) {
        if (answer_demands(result->answer, BIT(action)))
            check_text(words_action(scope, result->answer, action));
    }
    for (const finding_t *finding = result->findings; finding; finding = finding->next)
        check_finding(scope, result, finding);
    g_assert_true(!worst_finding(result) == !result->findings);
}

static void
open_capture(player_t *player, settings_t settings)
{
    *player = (player_t){analysis_new(&settings), g_ptr_array_new(), 1, HOURS(24 * 365 * 50)};
    analysis_begin_frame(player->analysis, player->frame, player->time);
}

static void
end_frame(player_t *player)
{
    unsigned count = 0;

    for (const result_t *result = analysis_end_frame(player->analysis); result; result = result->next)
        count++;
    g_ptr_array_add(player->frames, GUINT_TO_POINTER(count));
}

static void
next_frame(player_t *player, const call_t *call)
{
    usec_t step = SECONDS(call->frame.seconds) + call->frame.microseconds;

    end_frame(player);
    player->time = CLAMP(player->time + (call->frame.backwards ? -step : step), 0, TIME_MAX);
    analysis_begin_frame(player->analysis, ++player->frame, player->time);
}

/* The results are read last, as in a second pass: by then the PDUs' octets are long freed. */
static void
close_capture(player_t *player)
{
    wmem_allocator_t *scope = wmem_allocator_new(WMEM_ALLOCATOR_SIMPLE);

    end_frame(player);
    for (uint32_t frame = 1; frame <= player->frame; frame++) {
        unsigned count = 0;

        for (const result_t *result = analysis_results(player->analysis, frame, scope); result; result = result->next) {
            g_assert_cmpuint(result->frame, ==, frame);
            check_result(scope, result);
            count++;
        }
        g_assert_cmpuint(count, ==, GPOINTER_TO_UINT(player->frames->pdata[frame - 1]));
    }
    wmem_destroy_allocator(scope);
    g_ptr_array_unref(player->frames);
    analysis_free(player->analysis);
}

/* With no default case, the compiler asks for each new kind of call. */
static void
play(player_t *player, call_t *call)
{
    switch (call->kind) {
    case CALL_KEY:
        keyring_add_user_key(analysis_keyring(player->analysis), &call->key);
        break;
    case CALL_SETTINGS:
        close_capture(player);
        open_capture(player, call->settings);
        break;
    case CALL_FRAME:
        next_frame(player, call);
        break;
    case CALL_S1AP:
        call->s1.name = "S1AP Message";
        analysis_s1ap(player->analysis, &call->path, &call->s1);
        analysis_link_alive(player->analysis, LINK_ASSOCIATION, &call->path);
        break;
    case CALL_RADIO:
        call->radio.name = "RRC Message";
        analysis_radio(player->analysis, &call->path, &call->radio);
        analysis_link_alive(player->analysis, LINK_LOG, &call->path);
        break;
    case CALL_CORE:
        call->core.name = "Core Message";
        analysis_core(player->analysis, &call->path, &call->core);
        break;
    case CALL_GPRS:
        analysis_gprs(player->analysis, &call->path, &call->gprs);
        break;
    case CALL_LINK_DAMAGED:
        analysis_link_damaged(player->analysis, call->damage.kind, &call->path, call->damage.why);
        break;
    case CALL_NAS:
    case CALL_COUNT:
        break;
    }
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    player_t player;
    call_t call;

    open_capture(&player, SETTINGS_DEFAULT);
    for (tape_t tape = tape_open((octets_t){data, size}); tape_next(&tape, CALL_COUNT, &call);)
        play(&player, &call);
    close_capture(&player);
    return 0;
}
