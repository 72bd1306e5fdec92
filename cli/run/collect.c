/* Gathers the plugin's records of one capture into a report.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/collect.h"

#include "codec/nas/message.h"

collector_t
collector_start(const char *name, bool keeps_events)
{
    report_t *report = report_new();

    return (collector_t){.report = report,
                         .capture = {.source = {1, report_text(report, name)}, .status = STATUS_CHECKED},
                         .keeps_events = keeps_events};
}

/* UEs count from 1 with no gaps, so the list is indexed by their numbers. */
static ue_record_t *
ue_numbered(collector_t *collector, uint32_t number)
{
    GArray *ues = collector->report->lists[LIST_UES];

    if (number > ues->len)
        g_array_set_size(ues, number);

    ue_record_t *ue = &g_array_index(ues, ue_record_t, number - 1);

    ue->source = collector->capture.source;
    ue->ue = number;
    return ue;
}

static ue_record_t *
ue_resolved(collector_t *collector, uint32_t number)
{
    ue_record_t *ue = ue_numbered(collector, number);

    while (ue->merged_into)
        ue = ue_numbered(collector, ue->merged_into);
    return ue;
}

static void
note_ue(collector_t *collector, const event_record_t *event)
{
    uint32_t owner = ue_resolved(collector, event->ue)->ue;

    if (event->same_as && ue_resolved(collector, event->same_as)->ue != owner)
        ue_resolved(collector, event->same_as)->merged_into = owner;

    ue_record_t *ue = ue_numbered(collector, event->ue);

    if (event->imsi && !text_is(ue->imsi, event->imsi))
        ue->imsi = report_text(collector->report, event->imsi);
    if (event->guti && !text_is(ue->guti, event->guti))
        ue->guti = report_text(collector->report, event->guti);
    ue->has_ladder |= nas_is_reject(event->message) || event->message == NAS_AUTHENTICATION_REJECT;
}

static reason_record_t *
reason_row(collector_t *collector, list_t list, const char *reason)
{
    FOR_EACH (reason_record_t, row, collector->report->lists[list]) {
        if (text_is(row->reason, reason))
            return row;
    }
    return report_add(collector->report, list, &(reason_record_t){collector->capture.source, reason, 0});
}

static cause_record_t *
cause_row(collector_t *collector, const event_record_t *event)
{
    FOR_EACH (cause_record_t, row, collector->report->lists[LIST_CAUSES]) {
        if (row->cause == event->cause && text_is(row->message, event->name))
            return row;
    }
    return report_add(collector->report, LIST_CAUSES,
                      &(cause_record_t){collector->capture.source, event->name, event->cause_name, event->usual_reason,
                                        event->cause, 0});
}

static void
count_message(capture_record_t *capture, const event_record_t *event)
{
    capture->nas_messages += event->message != 0;
    capture->core_messages += event->interface && !event->message && !event->copy_of;
    capture->tau_requests += event->message == NAS_TAU_REQUEST;
    capture->tau_accepts += event->message == NAS_TAU_ACCEPT && !event->resent;
    capture->tau_accepts_resent += event->message == NAS_TAU_ACCEPT && event->resent;
    capture->tau_completes += event->message == NAS_TAU_COMPLETE;
    capture->tau_rejects += event->message == NAS_TAU_REJECT;
}

static void
add_event(collector_t *collector, event_record_t *event)
{
    event->source = collector->capture.source;
    collector->frame = event->frame;
    count_message(&collector->capture, event);
    if (event->message && event->cause_name && !event->resent)
        cause_row(collector, event)->count++;
    if (event->unreadable)
        reason_row(collector, LIST_UNCHECKED, event->unreadable)->count++;
    if (event->resolves && reason_row(collector, LIST_UNCHECKED, event->resolves)->count > 0)
        reason_row(collector, LIST_UNCHECKED, event->resolves)->count--;
    if (event->caveat)
        reason_row(collector, LIST_CAVEATS, event->caveat)->count++;
    if (event->ue)
        note_ue(collector, event);
    if (event->ue && collector->keeps_events)
        report_add(collector->report, LIST_EVENTS, event);
}

static const finding_record_t *
add_finding(collector_t *collector, finding_record_t *finding)
{
    finding->source = collector->capture.source;
    if (finding->ue)
        ue_numbered(collector, finding->ue)->has_ladder = true;
    return report_add(collector->report, LIST_FINDINGS, finding);
}

static void
add_procedure(collector_t *collector, procedure_record_t *procedure)
{
    GArray *procedures = collector->report->lists[LIST_PROCEDURES];

    procedure->source = collector->capture.source;
    if (procedure->number == 0 || procedure->number > procedures->len) {
        report_add(collector->report, LIST_PROCEDURES, procedure);
    } else {
        report_adopt(collector->report, LIST_PROCEDURES, procedure);
        g_array_index(procedures, procedure_record_t, procedure->number - 1) = *procedure;
    }
}

static void
add_hello(collector_t *collector, const hello_record_t *hello)
{
    collector->plugin_version = report_text(collector->report, hello->version);
    collector->capture.strict = hello->strict;
    collector->capture.muted = report_text(collector->report, hello->muted);
}

const finding_record_t *
collector_add(collector_t *collector, char *line)
{
    union {
        hello_record_t hello;
        event_record_t event;
        finding_record_t finding;
        procedure_record_t procedure;
    } record;

    if (record_read(line, &hello_layout, &record))
        add_hello(collector, &record.hello);
    else if (!text_is(collector->plugin_version, EMM_TAU_VERSION))
        return NULL;
    else if (record_read(line, &event_layout, &record))
        add_event(collector, &record.event);
    else if (record_read(line, &procedure_layout, &record))
        add_procedure(collector, &record.procedure);
    else if (record_read(line, &finding_layout, &record))
        return add_finding(collector, &record.finding);
    else if (line[0] == RECORD_MARK)
        collector->is_garbled = true;
    return NULL;
}

uint32_t
collector_unreadable(const collector_t *collector)
{
    uint32_t count = 0;

    FOR_EACH (const reason_record_t, row, collector->report->lists[LIST_UNCHECKED])
        count += row->count;
    return count;
}

/* A UE's IMSI often shows only after its first request. */
static void
fill_in_imsi(collector_t *collector, uint32_t ue, const char **imsi)
{
    if (ue && !*imsi)
        *imsi = ue_resolved(collector, ue)->imsi;
}

static void
keep_ladders(collector_t *collector)
{
    GArray *events = collector->report->lists[LIST_EVENTS];
    unsigned kept = 0;

    FOR_EACH (const ue_record_t, ue, collector->report->lists[LIST_UES]) {
        if (ue->has_ladder)
            ue_resolved(collector, ue->ue)->has_ladder = true;
    }
    FOR_EACH (const event_record_t, event, events) {
        if (ue_resolved(collector, event->ue)->has_ladder)
            g_array_index(events, event_record_t, kept++) = *event;
    }
    g_array_set_size(events, kept);
}

/* Drops the numbers that no record showed, and the reasons whose messages were all read after all. */
static void
drop_empty_rows(report_t *report)
{
    GArray *ues = report->lists[LIST_UES];
    GArray *unchecked = report->lists[LIST_UNCHECKED];
    unsigned kept = 0;

    FOR_EACH (const ue_record_t, ue, ues) {
        if (ue->ue)
            g_array_index(ues, ue_record_t, kept++) = *ue;
    }
    g_array_set_size(ues, kept);
    for (unsigned i = unchecked->len; i-- > 0;) {
        if (g_array_index(unchecked, reason_record_t, i).count == 0)
            g_array_remove_index(unchecked, i);
    }
}

report_t *
collector_finish(collector_t *collector)
{
    report_t *report = collector->report;

    FOR_EACH (finding_record_t, finding, report->lists[LIST_FINDINGS])
        fill_in_imsi(collector, finding->ue, &finding->imsi);
    FOR_EACH (procedure_record_t, procedure, report->lists[LIST_PROCEDURES])
        fill_in_imsi(collector, procedure->ue, &procedure->imsi);
    keep_ladders(collector);
    drop_empty_rows(report);
    report_add(report, LIST_CAPTURES, &collector->capture);
    return report;
}
