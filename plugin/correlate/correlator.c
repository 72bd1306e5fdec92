/* Opens and closes the tables of correlation, and does what is the same for every input.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/correlator.h"

correlator_t
correlator_open(capture_t *capture, sink_t *sink)
{
    links_t *links = links_new(capture);
    enodebs_t *enodebs = enodebs_new(capture, links);

    return (correlator_t){
        .capture = capture,
        .sink = sink,
        .keyring = keyring_new(capture->memory),
        .directory = directory_new(capture, sink),
        .links = links,
        .echoes = echoes_new(capture, sink),
        .bearers = bearers_new(capture),
        .enodebs = enodebs,
        .s1_connections = s1_connections_new(capture, links, enodebs),
        .node_ids = node_ids_new(capture),
        .transactions = transactions_new(capture, sink),
    };
}

void
correlator_close(const correlator_t *correlator)
{
    links_free(correlator->links);
    echoes_free(correlator->echoes);
    bearers_free(correlator->bearers);
    directory_free(correlator->directory);
    s1_connections_free(correlator->s1_connections);
}

void
correlator_begin_frame(const correlator_t *correlator, uint32_t frame, usec_t time)
{
    clock_change_t change = capture_advance(correlator->capture, frame, time);

    links_begin_frame(correlator->links);
    s1_free_closed(correlator->s1_connections);
    if (change == CLOCK_RUNS_ON)
        return;
    echoes_forget(correlator->echoes);
    if (directory_count(correlator->directory) > 0) {
        correlator->capture->clock_break_frame = frame;
        EMIT(correlator->sink, caveat,
             change == CLOCK_STEPS_BACK ? "the clock steps back, so running timers are dropped"
                                        : "the clock jumps, so running timers are dropped");
    }
}

void
correlator_note_damage(const correlator_t *correlator, link_kind_t kind, const path_t *path, unreadable_t why)
{
    static const char *const names[] = {
        [LINK_ASSOCIATION] = "S1AP Message", [LINK_NODES] = "Core Network Message", [LINK_LOG] = "Log Record"};

    EMIT(correlator->sink, unreadable, names[kind], why);
    links_get(correlator->links, kind, path)->loss_frame = correlator->capture->frame;
}

void
correlator_conclude(const correlator_t *correlator, subscriber_t *subscriber, event_kind_t kind)
{
    event_t event = capture_event(correlator->capture, kind, NULL, VANTAGE_S1);

    EMIT(correlator->sink, aside, subscriber, &event);
}

subscriber_t *
correlator_add_subscriber(const correlator_t *correlator, const nas_message_t *nas, guti_t s_tmsi)
{
    subscriber_t *subscriber = directory_add(correlator->directory);

    if (!nas->imsi && !nas->guti.plmn) {
        event_t event = capture_event(correlator->capture, EVENT_S_TMSI, NULL, VANTAGE_S1);

        event.guti = guti_is_set(nas->guti) ? nas->guti : s_tmsi;
        EMIT(correlator->sink, aside, subscriber, &event);
    }
    return subscriber;
}
