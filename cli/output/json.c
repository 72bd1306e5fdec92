/* The JSON report. docs/json.md describes it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/output/formats.h"

#include "cli/results/headline.h"

#define PLACES_LISTED 10
#define REASONS_LISTED 4

static void
write_count(json_dumper *json, const char *name, uint32_t count)
{
    json_dumper_set_member_name(json, name);
    json_dumper_value_anyf(json, "%u", count);
}

static void
write_text(json_dumper *json, const char *name, const char *text)
{
    json_dumper_set_member_name(json, name);
    json_dumper_value_string(json, text);
}

static void
write_items(json_dumper *json, const char *list)
{
    char **items = g_strsplit(list ? list : "", LIST_SEPARATOR, -1);

    json_dumper_begin_array(json);
    for (char **item = items; *item; item++)
        json_dumper_value_string(json, *item);
    json_dumper_end_array(json);
    g_strfreev(items);
}

static void
write_frames(json_dumper *json, const char *list)
{
    json_dumper_begin_array(json);
    for (uint32_t frame; (frame = frames_next(&list));)
        json_dumper_value_anyf(json, "%u", frame);
    json_dumper_end_array(json);
}

static void
write_seconds(json_dumper *json, usec_t time)
{
    if (time < 0)
        json_dumper_value_string(json, NULL);
    else
        json_dumper_value_anyf(json, "%" G_GINT64_FORMAT ".%06d", time / G_USEC_PER_SEC, (int)(time % G_USEC_PER_SEC));
}

void
json_write_value(json_dumper *json, const column_t *column, const void *record)
{
    switch (column->type) {
    case COLUMN_COUNT:
    case COLUMN_NUMBER:
        if (column->type == COLUMN_COUNT || COLUMN_VALUE(uint32_t, record, column))
            json_dumper_value_anyf(json, "%u", COLUMN_VALUE(uint32_t, record, column));
        else
            json_dumper_value_string(json, NULL);
        break;
    case COLUMN_TIME:
        write_seconds(json, COLUMN_VALUE(usec_t, record, column));
        break;
    case COLUMN_FLAG:
        json_dumper_value_anyf(json, "%s", COLUMN_VALUE(bool, record, column) ? "true" : "false");
        break;
    case COLUMN_TEXT:
        json_dumper_value_string(json, COLUMN_VALUE(const char *, record, column));
        break;
    case COLUMN_LIST:
        write_items(json, COLUMN_VALUE(const char *, record, column));
        break;
    case COLUMN_FRAMES:
        write_frames(json, COLUMN_VALUE(const char *, record, column));
        break;
    }
}

void
json_write_members(json_dumper *json, list_t list, const void *record, const char *const *names)
{
    for (const column_t *column = list_layouts[list]->columns; column->name; column++) {
        if (g_strv_contains(names, column->name)) {
            json_dumper_set_member_name(json, column->name);
            json_write_value(json, column, record);
        }
    }
}

static void
write_record(json_dumper *json, list_t list, const void *record, bool with_source)
{
    json_dumper_begin_object(json);
    for (const column_t *column = list_layouts[list]->columns; column->name; column++) {
        if (with_source || column->offset >= sizeof(source_t)) {
            json_dumper_set_member_name(json, column->name);
            json_write_value(json, column, record);
        }
    }
    json_dumper_end_object(json);
}

/* Sums over all captures leave out the columns of their source. */
static void
write_sums(json_dumper *json, list_t list, const GArray *sums)
{
    json_dumper_set_member_name(json, list_layouts[list]->name);
    json_dumper_begin_array(json);
    for (unsigned i = 0; i < sums->len; i++)
        write_record(json, list, sums->data + i * list_layouts[list]->size, false);
    json_dumper_end_array(json);
}

static void
write_attempts(json_dumper *json, const attempts_t *attempts)
{
    char rate[G_ASCII_DTOSTR_BUF_SIZE] = "null";

    write_count(json, "attempts", attempts->attempts);
    write_count(json, "accepted", attempts->accepted);
    write_count(json, "rejected", attempts->rejected);
    write_count(json, "unanswered", attempts->unanswered);
    write_count(json, "not_delivered", attempts->not_delivered);
    write_count(json, "unknown", attempts->unknown);
    if (success_rate(attempts) >= 0)
        g_ascii_formatd(rate, sizeof rate, "%.1f", success_rate(attempts));
    json_dumper_set_member_name(json, "success_rate");
    json_dumper_value_anyf(json, "%s", rate);
}

static void
write_groups(json_dumper *json, const char *name, const char *key, const GArray *groups, unsigned rows_max)
{
    json_dumper_set_member_name(json, name);
    json_dumper_begin_array(json);
    for (unsigned i = 0; i < MIN(groups->len, rows_max); i++) {
        const attempts_t *group = &g_array_index(groups, attempts_t, i);

        json_dumper_begin_object(json);
        write_text(json, key, group->name);
        write_attempts(json, group);
        json_dumper_end_object(json);
    }
    json_dumper_end_array(json);
}

static void
write_places(json_dumper *json, const char *name, const char *key, const tally_t *places)
{
    json_dumper_set_member_name(json, name);
    json_dumper_begin_array(json);
    for (unsigned i = 0; i < MIN(places->rows->len, PLACES_LISTED); i++) {
        const tally_row_t *row = &g_array_index(places->rows, tally_row_t, i);

        json_dumper_begin_object(json);
        write_text(json, key, row->text);
        write_count(json, "problems", row->count);
        json_dumper_end_object(json);
    }
    json_dumper_end_array(json);
}

static void
write_reasons(json_dumper *json, const tally_t *reasons)
{
    json_dumper_set_member_name(json, "reasons");
    json_dumper_begin_array(json);
    for (unsigned i = 0; i < MIN(reasons->rows->len, REASONS_LISTED); i++) {
        const tally_row_t *row = &g_array_index(reasons->rows, tally_row_t, i);
        const problem_record_t *example = row->example;

        json_dumper_begin_object(json);
        json_write_members(json, LIST_PROBLEMS, example,
                           (const char *[]){"capture", "ue", "first_frame", "reason", "certainty", "check", NULL});
        write_count(json, "problems", row->count);
        json_dumper_end_object(json);
    }
    json_dumper_end_array(json);
}

static void
write_problem_group(json_dumper *json, const problem_group_t *group)
{
    static const char *const shared[] = {"kind", "procedure", "system", "cause", "esm_cause", "apn", "text", NULL};

    json_dumper_begin_object(json);
    json_write_members(json, LIST_PROBLEMS, group->first, shared);

    write_count(json, "ues", group->ues);
    write_count(json, "problems", group->reasons.total);
    write_count(json, "count", group->count);
    write_reasons(json, &group->reasons);
    write_count(json, "tais", group->areas.rows->len);
    write_count(json, "cells", group->cells.rows->len);
    write_places(json, "by_tai", "tai", &group->areas);
    write_places(json, "by_cell", "cell", &group->cells);
    json_dumper_set_member_name(json, "examples");
    json_dumper_begin_array(json);
    for (unsigned i = 0; i < MIN(group->ues, GROUP_EXAMPLES); i++) {
        json_dumper_begin_object(json);
        json_write_members(json, LIST_PROBLEMS, &group->first[i],
                           (const char *[]){"capture", "ue", "first_frame", NULL});
        json_dumper_end_object(json);
    }
    json_dumper_end_array(json);
    json_dumper_end_object(json);
}

static void
write_troubles(json_dumper *json, const troubles_t *troubles, unsigned rows_max)
{
    write_count(json, "problems", troubles->problem_count);
    write_count(json, "outages", troubles->outage_count);
    write_count(json, "ues_affected", troubles->affected->len);
    write_count(json, "ues_with_outage", troubles->ues_with_outage);
    write_count(json, "ues_left_without_service", troubles->ues_stranded);
    json_dumper_set_member_name(json, "median_outage");
    write_seconds(json, troubles->median_outage);
    json_dumper_set_member_name(json, "longest_outage");
    write_seconds(json, troubles->longest_outage);
    json_dumper_set_member_name(json, "problem_groups");
    json_dumper_begin_array(json);
    for (unsigned i = 0; i < MIN(troubles->groups->len, rows_max); i++)
        write_problem_group(json, troubles->groups->pdata[i]);
    json_dumper_end_array(json);
}

static void
write_summary(json_dumper *json, const summary_t *summary, unsigned rows_max)
{
    json_dumper_begin_object(json);
    write_count(json, "captures", summary->captures);
    write_count(json, "failed", summary->failed);
    write_count(json, "cut_short", summary->cut_short);
    write_count(json, "ues", summary->ues);
    write_count(json, "violations", summary->findings[LEVEL_VIOLATION]);
    write_count(json, "suspects", summary->findings[LEVEL_SUSPECT]);
    write_count(json, "notes", summary->findings[LEVEL_NOTE]);
    write_count(json, "unreadable", summary->unreadable);
    for (const column_t *column = list_layouts[LIST_CAPTURES]->columns; column->name; column++) {
        if (column->type == COLUMN_COUNT)
            write_count(json, column->name, COLUMN_VALUE(uint32_t, &summary->messages, column));
    }
    json_dumper_set_member_name(json, "tau");
    json_dumper_begin_object(json);
    write_attempts(json, &summary->tau);
    json_dumper_end_object(json);
    json_dumper_set_member_name(json, "registrations");
    json_dumper_begin_object(json);
    write_attempts(json, &summary->registrations);
    json_dumper_end_object(json);
    write_groups(json, "tau_by_update_type", "update_type", summary->by_update_type, rows_max);
    write_groups(json, "tau_by_tai", "tai", summary->by_area, rows_max);
    write_troubles(json, &summary->troubles, rows_max);
    write_sums(json, LIST_CAUSES, summary->causes);
    write_sums(json, LIST_UNCHECKED, summary->unchecked);
    write_sums(json, LIST_CAVEATS, summary->caveats);
    json_dumper_end_object(json);
}

void
json_write_heading(json_dumper *json, const summary_t *summary, unsigned rows_max)
{
    char *headline = headline_of(summary);

    write_count(json, "format", JSON_FORMAT);
    write_text(json, "version", EMM_TAU_VERSION);
    write_text(json, "verdict", headline);
    g_free(headline);
    write_count(json, "exit_status", (uint32_t)summary->exit_status);
    json_dumper_set_member_name(json, "summary");
    write_summary(json, summary, rows_max);
}

void
json_write(sink_t *sink, const report_t *report, const summary_t *summary)
{
    json_dumper json = {.output_string = sink->text, .flags = JSON_DUMPER_FLAGS_PRETTY_PRINT};

    json_dumper_begin_object(&json);
    json_write_heading(&json, summary, UINT_MAX);
    for (list_t list = 0; list < LIST_COUNT; list++) {
        json_dumper_set_member_name(&json, list_layouts[list]->name);
        json_dumper_begin_array(&json);
        FOR_EACH_RECORD (const void, record, report, list) {
            write_record(&json, list, record, true);
            sink_drain(sink);
        }
        json_dumper_end_array(&json);
    }
    json_dumper_end_object(&json);
    json_dumper_finish(&json);
}
