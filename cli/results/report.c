/* All results of a run, as flat lists of records.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/results/report.h"

struct cursor {
    spool_reader_t *reader; /* of a long list */
    GArray *array;          /* of a short one */
    unsigned index;
};

report_t *
report_new(list_set_t kept)
{
    report_t *report = g_new(report_t, 1);

    *report = (report_t){.kept = kept | (ALL_LISTS & ~LONG_LISTS), .texts = g_string_chunk_new(1024)};
    for (list_t list = 0; list < LIST_COUNT; list++) {
        if (LONG_LISTS & BIT(list))
            report->spools[list] = spool_new(list_layouts[list]);
        else
            report->lists[list] = g_array_new(FALSE, TRUE, (unsigned)list_layouts[list]->size);
    }
    return report;
}

void
report_free(report_t *report)
{
    for (list_t list = 0; list < LIST_COUNT; list++) {
        g_clear_pointer(&report->spools[list], spool_free);
        g_clear_pointer(&report->lists[list], g_array_unref);
    }
    g_string_chunk_free(report->texts);
    g_free(report);
}

const char *
report_text(report_t *report, const char *text)
{
    return text_keep(report->texts, text);
}

void
attempts_count(attempts_t *attempts, const procedure_record_t *procedure)
{
    attempts->attempts++;
    if (text_is(procedure->outcome, "accepted"))
        attempts->accepted++;
    else if (text_is(procedure->outcome, "rejected"))
        attempts->rejected++;
    else if (text_is(procedure->outcome, "unanswered"))
        attempts->unanswered++;
    else if (text_is(procedure->outcome, "not_delivered"))
        attempts->not_delivered++;
    else
        attempts->unknown++;
}

static void
attempts_add(attempts_t *sum, const attempts_t *part)
{
    sum->attempts += part->attempts;
    sum->accepted += part->accepted;
    sum->rejected += part->rejected;
    sum->unanswered += part->unanswered;
    sum->not_delivered += part->not_delivered;
    sum->unknown += part->unknown;
}

static void *
store(report_t *report, list_t list, const void *record)
{
    GArray *array = report->lists[list];

    if (!array) {
        if (report_keeps(report, list))
            spool_add(report->spools[list], record);
        return NULL;
    }
    g_array_append_vals(array, record, 1);

    void *copy = array->data + (array->len - 1) * list_layouts[list]->size;

    record_keep_texts(report->texts, list, copy);
    return copy;
}

void *
report_add(report_t *report, list_t list, const void *record)
{
    if (list == LIST_UES)
        report->ues += !((const ue_record_t *)record)->merged_into;
    if (list == LIST_PROCEDURES && text_is(((const procedure_record_t *)record)->procedure, "tau"))
        attempts_count(&report->tau, record);
    if (list == LIST_PROCEDURES && text_is(((const procedure_record_t *)record)->procedure, "registration"))
        attempts_count(&report->registrations, record);
    return store(report, list, record);
}

void
report_add_failure(report_t *report, const char *path, const char *problem)
{
    capture_record_t capture = {
        .source = {report->lists[LIST_CAPTURES]->len + 1, path}, .status = STATUS_FAILED, .problem = problem};

    report_add(report, LIST_CAPTURES, &capture);
}

void
report_absorb(report_t *report, report_t *part)
{
    unsigned earlier = report->lists[LIST_CAPTURES]->len;

    /* This saves copying the first, which is often the only one. */
    if (earlier == 0 && report->kept == part->kept) {
        report_t empty = *report;

        *report = *part;
        *part = empty;
    }
    for (list_t list = 0; list < LIST_COUNT; list++) {
        FOR_EACH_RECORD (source_t, record, part, list) {
            record->capture += record->capture ? earlier : 0;
            store(report, list, record);
        }
    }
    attempts_add(&report->tau, &part->tau);
    attempts_add(&report->registrations, &part->registrations);
    report->ues += part->ues;
    report_free(part);
}

void
report_edit(report_t *report, void (*edit)(list_t list, void *record, void *data), void *data)
{
    for (list_t list = 0; list < LIST_COUNT; list++) {
        spool_t *edited = report->spools[list] ? spool_new(list_layouts[list]) : NULL;

        FOR_EACH_RECORD (void, record, report, list) {
            edit(list, record, data);
            if (edited)
                spool_add(edited, record);
            else
                record_keep_texts(report->texts, list, record);
        }
        g_clear_pointer(&report->spools[list], spool_free);
        report->spools[list] = edited;
    }
}

cursor_t *
cursor_new(const report_t *report, list_t list)
{
    cursor_t *cursor = g_new(cursor_t, 1);

    *cursor = (cursor_t){report->spools[list] ? spool_reader_new(report->spools[list]) : NULL, report->lists[list], 0};
    return cursor;
}

void *
cursor_next(cursor_t *cursor)
{
    GArray *array = cursor->array;

    if (!array)
        return spool_read(cursor->reader);
    return cursor->index < array->len ? array->data + (size_t)cursor->index++ * g_array_get_element_size(array) : NULL;
}

void
cursor_free(cursor_t *cursor)
{
    g_clear_pointer(&cursor->reader, spool_reader_free);
    g_free(cursor);
}
