/* Sets up correlation and the engine for one capture, and passes each frame through them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/analysis.h"

#include "correlate/core/messages.h"
#include "correlate/gprs.h"
#include "correlate/log/modem.h"
#include "correlate/log/rrc.h"
#include "correlate/s1/s1ap.h"
#include "engine/deadlines.h"
#include "engine/dispatch.h"
#include "engine/flows.h"
#include "engine/idle.h"

struct analysis {
    capture_t capture;
    correlator_t correlator;
    engine_t engine;
    retention_t flows;
    idle_ues_t idle;
    problem_log_t problems;
};

analysis_t *
analysis_new(const settings_t *settings)
{
    wmem_allocator_t *memory = wmem_allocator_new(WMEM_ALLOCATOR_BLOCK);
    analysis_t *analysis = wmem_new0(memory, analysis_t);
    capture_t *capture = &analysis->capture;

    *capture = (capture_t){.memory = memory, .arena = arena_on(memory), .settings = *settings};
    analysis->engine = (engine_t){.capture = capture,
                                  .results = results_new(capture),
                                  .flows = &analysis->flows,
                                  .idle = &analysis->idle,
                                  .problems = &analysis->problems};
    analysis->problems.arena = &capture->arena;
    analysis->correlator = correlator_open(capture, dispatch_new(&analysis->engine));
    analysis->engine.apns = wmem_map_new(capture->memory, wmem_str_hash, g_str_equal);
    analysis->engine.directory = analysis->correlator.directory;
    analysis->engine.node_ids = analysis->correlator.node_ids;
    return analysis;
}

void
analysis_free(analysis_t *analysis)
{
    if (!analysis)
        return;
    correlator_close(&analysis->correlator);
    results_free(analysis->engine.results);
    idle_free(&analysis->idle);
    problem_log_free(&analysis->problems);
    wmem_destroy_allocator(analysis->capture.memory);
}

keyring_t *
analysis_keyring(analysis_t *analysis)
{
    return analysis->correlator.keyring;
}

void
analysis_begin_frame(analysis_t *analysis, uint32_t frame, usec_t time)
{
    results_begin_frame(analysis->engine.results);
    correlator_begin_frame(&analysis->correlator, frame, time);
    flows_free_finished(&analysis->engine);
    idle_pack(&analysis->idle, &analysis->capture);
}

void
analysis_s1ap(analysis_t *analysis, const path_t *path, const s1_pdu_t *pdu)
{
    correlate_s1ap(&analysis->correlator, path, pdu);
}

void
analysis_radio(analysis_t *analysis, const path_t *path, const radio_pdu_t *pdu)
{
    correlate_radio(&analysis->correlator, path, pdu);
}

void
analysis_modem(analysis_t *analysis, const path_t *path, const modem_record_t *record)
{
    correlate_modem(&analysis->correlator, path, record);
}

void
analysis_core(analysis_t *analysis, const path_t *path, const core_pdu_t *pdu)
{
    correlate_core(&analysis->correlator, path, pdu);
}

void
analysis_gprs(analysis_t *analysis, const path_t *path, const gprs_pdu_t *pdu)
{
    correlate_gprs(&analysis->correlator, path, pdu);
}

bool
analysis_link_alive(analysis_t *analysis, link_kind_t kind, const path_t *path)
{
    return links_find(analysis->correlator.links, kind, path) != NULL;
}

void
analysis_link_damaged(analysis_t *analysis, link_kind_t kind, const path_t *path, unreadable_t why)
{
    correlator_note_damage(&analysis->correlator, kind, path, why);
}

void
analysis_abort(analysis_t *analysis, const path_t *path)
{
    correlate_abort(&analysis->correlator, path);
}

void
analysis_retransmission(analysis_t *analysis, const path_t *path, usec_t delay)
{
    link_t *link = links_find(analysis->correlator.links, LINK_ASSOCIATION, path);

    if (link)
        echoes_take_retransmission(analysis->correlator.echoes, link, path, delay);
}

result_t *
analysis_end_frame(analysis_t *analysis)
{
    results_t *results = analysis->engine.results;

    for (link_t *link = links_in_frame(analysis->correlator.links); link; link = link->next_in_frame) {
        deadlines_expire(&analysis->engine, link);
        transactions_expire(analysis->correlator.transactions, link);
        if (results_in_frame(results))
            directions_warn(&link->directions, &results_in_frame(results)->caveat, analysis->capture.time);
    }
    results_end_frame(results);
    return results_in_frame(results);
}

unsigned
analysis_one_way_links(const analysis_t *analysis, direction_t only)
{
    return links_count_one_way(analysis->correlator.links, only);
}

const result_t *
analysis_results(const analysis_t *analysis, uint32_t frame, wmem_allocator_t *scope)
{
    return results_find(analysis->engine.results, frame, scope);
}

const problem_log_t *
analysis_problems(const analysis_t *analysis)
{
    return &analysis->problems;
}

shown_problems_t
analysis_problems_on(const analysis_t *analysis, const result_t *result, bool is_first_pass)
{
    const problem_link_t *link = problem_log_links(&analysis->problems, result->frame);
    shown_problems_t shown = {0};

    for (const result_t *later = result->next; link && later; later = later->next) {
        if (later->ue == result->ue)
            return shown;
    }
    for (; link && shown.count < PROBLEMS_SHOWN_MAX; link = link->next) {
        if (link->ue == result->ue && problem_link_shows(link, is_first_pass))
            shown.problems[shown.count++] = link->problem;
    }
    return shown;
}
