/* Gathers the plugin's records of one capture into a report.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/collect.h"

#include "codec/nas/message.h"

typedef struct {
    uint64_t draft;      /* its place, if procedures are kept */
    const char *outcome; /* if they aren't, this is all that the verdict needs of a TAU or a registration. Else NULL */
    bool is_tau;
} version_t;

collector_t
collector_start(const char *name, list_set_t kept, trail_t *trail)
{
    report_t *report = report_new(kept);
    collector_t collector = {.report = report,
                             .capture = {.source = {1, report_text(report, name)}, .status = STATUS_CHECKED},
                             .ues = ues_new(report_keeps(report, LIST_UES)),
                             .trail = trail,
                             .procedures = g_array_new(FALSE, FALSE, sizeof(version_t)),
                             .other_procedures = g_array_new(FALSE, FALSE, sizeof(version_t))};

    for (list_t list = 0; list < LIST_COUNT; list++)
        collector.drafts[list] = report->spools[list] ? spool_new(list_layouts[list]) : NULL;
    return collector;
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
    if (text_is(event->system, "5gs"))
        return;
    capture->tau_requests += event->message == NAS_TAU_REQUEST;
    capture->tau_accepts += event->message == NAS_TAU_ACCEPT && !event->resent;
    capture->tau_accepts_resent += event->message == NAS_TAU_ACCEPT && event->resent;
    capture->tau_completes += event->message == NAS_TAU_COMPLETE;
    capture->tau_rejects += event->message == NAS_TAU_REJECT;
}

static void
add_event(collector_t *collector, const event_record_t *event)
{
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
    if (collector->trail)
        trail_add_event(collector->trail, event);
    if (event->ue)
        ues_note_event(collector->ues, event);
    if (event->ue && report_keeps(collector->report, LIST_EVENTS))
        spool_add(collector->drafts[LIST_EVENTS], event);
}

static void
add_finding(collector_t *collector, const finding_record_t *finding)
{
    if (finding->ue)
        ues_give_ladder(collector->ues, finding->ue);
    spool_add(collector->drafts[LIST_FINDINGS], finding);
}

static void
add_procedure(collector_t *collector, list_t list, GArray *versions, const procedure_record_t *procedure)
{
    version_t version = {.is_tau = text_is(procedure->procedure, "tau")};

    if (report_keeps(collector->report, list))
        version.draft = spool_add(collector->drafts[list], procedure);
    else if (list == LIST_OTHER_PROCEDURES)
        return;
    else if (version.is_tau || text_is(procedure->procedure, "registration"))
        version.outcome = report_text(collector->report, procedure->outcome);
    if (procedure->number == 0 || procedure->number > versions->len)
        g_array_append_val(versions, version);
    else
        g_array_index(versions, version_t, procedure->number - 1) = version;
}

/* Problems and outages come last, and yet their UEs need ladders. */
static void
add_trouble(collector_t *collector, list_t list, const void *record, uint32_t ue)
{
    if (ue)
        ues_give_ladder(collector->ues, ue);
    spool_add(collector->drafts[list], record);
}

static void
add_skip(collector_t *collector, skip_record_t *skip)
{
    FOR_EACH (skip_record_t, row, collector->report->lists[LIST_SKIPPED]) {
        if (text_is(row->what, skip->what) && text_is(row->reason, skip->reason)) {
            row->count += skip->count;
            return;
        }
    }
    skip->source = collector->capture.source;
    report_add(collector->report, LIST_SKIPPED, skip);
}

static void
add_hello(collector_t *collector, const hello_record_t *hello)
{
    collector->plugin_version = report_text(collector->report, hello->version);
    collector->capture.strict = hello->strict;
    collector->capture.muted = report_text(collector->report, hello->muted);
}

list_t
collector_add(collector_t *collector, char *line)
{
    void *record = &collector->record;

    if (record_read(line, &hello_layout, record)) {
        add_hello(collector, record);
    } else if (!text_is(collector->plugin_version, EMM_TAU_VERSION)) {
        return LIST_COUNT;
    } else if (record_read(line, &event_layout, record)) {
        add_event(collector, record);
        return collector->record.event.problem && !collector->record.event.copy_of ? LIST_EVENTS : LIST_COUNT;
    } else if (record_read(line, &procedure_layout, record)) {
        add_procedure(collector, LIST_PROCEDURES, collector->procedures, record);
    } else if (record_read(line, &other_procedure_layout, record)) {
        add_procedure(collector, LIST_OTHER_PROCEDURES, collector->other_procedures, record);
    } else if (record_read(line, &finding_layout, record)) {
        add_finding(collector, record);
        return LIST_FINDINGS;
    } else if (record_read(line, &problem_layout, record)) {
        add_trouble(collector, LIST_PROBLEMS, record, collector->record.problem.ue);
    } else if (record_read(line, &outage_layout, record)) {
        add_trouble(collector, LIST_OUTAGES, record, collector->record.outage.ue);
    } else if (collector->trail && record_read(line, &frame_layout, record)) {
        trail_add_frame(collector->trail, record);
    } else if (record_read(line, &skip_layout, record)) {
        add_skip(collector, record);
    } else if (line[0] == RECORD_MARK) {
        collector->is_garbled = true;
    }
    return LIST_COUNT;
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
        *imsi = ues_imsi(collector->ues, ue);
}

static void
finish_findings(collector_t *collector, spool_reader_t *drafts)
{
    for (finding_record_t *finding; (finding = spool_read(drafts));) {
        finding->source = collector->capture.source;
        fill_in_imsi(collector, finding->ue, &finding->imsi);
        report_add(collector->report, LIST_FINDINGS, finding);
    }
}

static void
finish_problems(collector_t *collector, spool_reader_t *drafts)
{
    for (problem_record_t *problem; (problem = spool_read(drafts));) {
        problem->source = collector->capture.source;
        fill_in_imsi(collector, problem->ue, &problem->imsi);
        report_add(collector->report, LIST_PROBLEMS, problem);
    }
}

static void
finish_outages(collector_t *collector, spool_reader_t *drafts)
{
    for (outage_record_t *outage; (outage = spool_read(drafts));) {
        outage->source = collector->capture.source;
        fill_in_imsi(collector, outage->ue, &outage->imsi);
        report_add(collector->report, LIST_OUTAGES, outage);
    }
}

static void
finish_versions(collector_t *collector, list_t list, const GArray *versions, spool_reader_t *drafts)
{
    FOR_EACH (const version_t, version, versions) {
        procedure_record_t counted = {.procedure = version->is_tau ? "tau" : "registration",
                                      .outcome = version->outcome};
        procedure_record_t *procedure = version->outcome ? &counted : spool_read_at(drafts, version->draft);

        if (procedure) {
            procedure->source = collector->capture.source;
            fill_in_imsi(collector, procedure->ue, &procedure->imsi);
            report_add(collector->report, list, procedure);
        }
    }
}

static void
finish_procedures(collector_t *collector, spool_reader_t *drafts)
{
    finish_versions(collector, LIST_PROCEDURES, collector->procedures, drafts);
}

static void
finish_other_procedures(collector_t *collector, spool_reader_t *drafts)
{
    finish_versions(collector, LIST_OTHER_PROCEDURES, collector->other_procedures, drafts);
}

static void
finish_events(collector_t *collector, spool_reader_t *drafts)
{
    for (event_record_t *event; (event = spool_read(drafts));) {
        event->source = collector->capture.source;
        if (ues_has_ladder(collector->ues, event->ue))
            report_add(collector->report, LIST_EVENTS, event);
    }
}

/* Drops the reasons whose messages were all read after all. */
static void
drop_resolved_reasons(GArray *unchecked)
{
    for (unsigned i = unchecked->len; i-- > 0;) {
        if (g_array_index(unchecked, reason_record_t, i).count == 0)
            g_array_remove_index(unchecked, i);
    }
}

report_t *
collector_finish(collector_t *collector)
{
    static void (*const finishers[LIST_COUNT])(collector_t *,
                                               spool_reader_t *) = {[LIST_FINDINGS] = finish_findings,
                                                                    [LIST_PROBLEMS] = finish_problems,
                                                                    [LIST_OUTAGES] = finish_outages,
                                                                    [LIST_PROCEDURES] = finish_procedures,
                                                                    [LIST_OTHER_PROCEDURES] = finish_other_procedures,
                                                                    [LIST_EVENTS] = finish_events};
    report_t *report = collector->report;

    ues_finish(collector->ues, report, collector->capture.source);
    for (list_t list = 0; list < LIST_COUNT; list++) {
        if (finishers[list]) {
            spool_reader_t *drafts = spool_reader_new(collector->drafts[list]);

            finishers[list](collector, drafts);
            spool_reader_free(drafts);
        }
        g_clear_pointer(&collector->drafts[list], spool_free);
    }
    drop_resolved_reasons(report->lists[LIST_UNCHECKED]);
    report_add(report, LIST_CAPTURES, &collector->capture);
    g_array_unref(collector->procedures);
    g_array_unref(collector->other_procedures);
    ues_free(collector->ues);
    return report;
}
