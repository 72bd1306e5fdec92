/* The problem "ping_pong": repeated updates back and forth between two tracking areas.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "diagnose/ping_pong.h"

#include <string.h>

#include "diagnose/raise.h"

#define MOVES_MIN 4 /* there and back twice */
#define MOVE_GAP_MAX MINUTES(5)

static void
raise_ping_pong(const look_t *look, const moves_t *moves, bool is_unlisted)
{
    const step_t *step = look->step;
    label_t here = tai_label(moves->here);
    label_t before = tai_label(moves->before);
    bool in_order = strcmp(here.text, before.text) < 0;
    problem_t *problem = raise_problem(look, PROBLEM_PING_PONG, mark_here(look), step->request,
                                       TEXT(look, "Ping-pong between TAs %s and %s", in_order ? here.text : before.text,
                                            in_order ? before.text : here.text));
    const char *check = TEXT(look, "The %s's TAI lists, or reselection at that border", node_of(look));

    problem->why = is_unlisted
                       ? shown("Neither Accept lists the other TA", check, moves->last_frame, step->answer->frame)
                       : likely("The two areas are not in one TAI list, and the UE is at their border", check);
    if (moves->count == MOVES_MIN) {
        problem->count = MOVES_MIN;
        problem->first_frame = moves->first->frame;
        problem->time = moves->first->time;
    }
}

void
diagnose_move(const look_t *look)
{
    const step_t *step = look->step;
    const request_t *request = step->request;
    const answer_t *accept = step->answer;
    const registration_t *registration = &step->ue->registration;
    diagnosis_t *diagnosis = look->diagnosis;
    tai_t from = diagnosis->moves ? diagnosis->moves->here : registration->last_visited_tai;

    if (!request || request->type != NAS_TAU_REQUEST || request_is_periodic(request) ||
        tai_same(accept->tai, from) != TRI_NO) {
        if (diagnosis->moves && accept->tai.plmn)
            diagnosis->moves->here = accept->tai;
        return;
    }
    if (!diagnosis->moves)
        diagnosis->moves = arena_new(look->log->arena, moves_t);

    moves_t *moves = diagnosis->moves;
    bool goes_back = tai_equal(accept->tai, moves->before) && request->time - moves->time <= MOVE_GAP_MAX;
    bool lists_before = tai_list_holds(accept->tai_list ? accept->tai_list : registration->tai_list, from) != TRI_NO;
    bool is_unlisted = !lists_before && !moves->lists_before;

    if (!goes_back)
        *moves = (moves_t){.first = request};
    moves->count += moves->count <= MOVES_MIN;
    moves->before = from;
    moves->here = accept->tai;
    moves->time = request->time;
    moves->lists_before = lists_before;
    if (moves->count >= MOVES_MIN)
        raise_ping_pong(look, moves, is_unlisted);
    moves->last_frame = accept->frame;
}
