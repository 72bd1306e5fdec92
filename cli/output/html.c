/* The HTML report: one file, which holds the results as data, and the script and styles in page/ that show them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/output/formats.h"

#include <string.h>

#include "cli/output/chart.h"
#include "cli/output/sample.h"
#include "cli/output/verdict.h"

#define SUMMARY_ROWS_MAX 200
#define KILOBYTE 1000

/* The lists that the page shows. The sample keeps them small, and these limits keep the file under 10 MB regardless. */
static const struct {
    list_t list;
    size_t kilobytes;
} tables[] = {{LIST_CAPTURES, 500},  {LIST_SKIPPED, 200},  {LIST_UES, 400},    {LIST_EVENTS, 4500},
              {LIST_FINDINGS, 1200}, {LIST_PROBLEMS, 900}, {LIST_OUTAGES, 300}};

static const unsigned char page_html[] = {
#include "page.html.inc"
    0};
static const unsigned char page_css[] = {
#include "page.css.inc"
    0};
static const unsigned char page_js[] = {
#include "page.js.inc"
    0};

/* The results as the page's script reads them. Each text is written once, and referred to by its position. */
typedef struct {
    sink_t *sink;
    sample_t *sample;
    size_t size; /* so far, with the texts that are still to be written */
    json_dumper json;
    GHashTable *positions;
    GPtrArray *texts; /* position 0 is null */
} data_t;

/* At most. */
static size_t
escaped_size(const char *text)
{
    size_t size = strlen("\"\",");

    for (; *text; text++)
        size += (unsigned char)*text < ' ' || strchr("<\"\\/", *text) ? strlen("\\u003c") : 1;
    return size;
}

static unsigned
position_of(data_t *data, const char *text)
{
    unsigned position = text ? GPOINTER_TO_UINT(g_hash_table_lookup(data->positions, text)) : 0;

    if (text && !position) {
        position = data->texts->len;
        data->size += escaped_size(text);
        g_ptr_array_add(data->texts, g_strdup(text));
        g_hash_table_insert(data->positions, data->texts->pdata[position], GUINT_TO_POINTER(position));
    }
    return position;
}

/* Passes on the JSON written so far. With no "<" in it, nothing in the data can end its script element. */
static void
drain(data_t *data)
{
    for (const char *c = data->json.output_string->str; *c; c++) {
        if (*c == '<')
            g_string_append(data->sink->text, "\\u003c");
        else
            g_string_append_c(data->sink->text, *c);
    }
    data->size += data->json.output_string->len;
    g_string_truncate(data->json.output_string, 0);
    sink_drain(data->sink);
}

static void
write_count(json_dumper *json, const char *name, uint32_t count)
{
    json_dumper_set_member_name(json, name);
    json_dumper_value_anyf(json, "%u", count);
}

static void
write_columns(json_dumper *json, list_t list)
{
    static const char *const types[] = {[COLUMN_TEXT] = "text", [COLUMN_LIST] = "list", [COLUMN_FRAMES] = "frames"};

    json_dumper_set_member_name(json, "columns");
    json_dumper_begin_object(json);
    for (const column_t *column = list_layouts[list]->columns; column->name; column++) {
        json_dumper_set_member_name(json, column->name);
        json_dumper_value_string(json, column_is_text(column) ? types[column->type] : "value");
    }
    if (list == LIST_EVENTS) {
        json_dumper_set_member_name(json, "omitted");
        json_dumper_value_string(json, "value");
    }
    json_dumper_end_object(json);
}

static void
write_row(data_t *data, list_t list, const void *record)
{
    for (const column_t *column = list_layouts[list]->columns; column->name; column++) {
        if (column_is_text(column))
            json_dumper_value_anyf(&data->json, "%u", position_of(data, COLUMN_VALUE(const char *, record, column)));
        else
            json_write_value(&data->json, column, record);
    }
    if (list == LIST_EVENTS)
        json_dumper_value_anyf(&data->json, "%u", sample_omitted(data->sample));
    drain(data);
}

/* {"columns": {NAME: TYPE, ...}, "values": [each of the first record, each of the second, ...], "no_room": COUNT} */
static void
write_table(data_t *data, const report_t *report, list_t list, size_t room)
{
    json_dumper *json = &data->json;
    size_t limit = data->size + room;
    uint32_t no_room = 0;

    json_dumper_set_member_name(json, list_layouts[list]->name);
    json_dumper_begin_object(json);
    write_columns(json, list);
    json_dumper_set_member_name(json, "values");
    json_dumper_begin_array(json);
    FOR_EACH_RECORD (const void, record, report, list) {
        if (!sample_takes(data->sample, list, record))
            continue;
        if (data->size < limit)
            write_row(data, list, record);
        else
            no_room++;
    }
    json_dumper_end_array(json);
    write_count(json, "no_room", no_room);
    json_dumper_end_object(json);
}

/* For each level and rule, the set of the UEs that have such a finding. */
static GHashTable *
ues_by_fold(const report_t *report)
{
    GHashTable *folds = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_hash_table_unref);

    FOR_EACH_RECORD (const finding_record_t, finding, report, LIST_FINDINGS) {
        char *name = g_strjoin(" ", or_blank(finding->level), or_blank(finding->rule), NULL);
        GHashTable *ues = g_hash_table_lookup(folds, name);

        if (!ues)
            g_hash_table_insert(folds, g_strdup(name),
                                ues = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL));
        g_hash_table_add(ues, g_memdup2(&(uint64_t){SUBSCRIBER_OF(finding)}, sizeof(uint64_t)));
        g_free(name);
    }
    return folds;
}

/* The findings of all UEs, by rule and level. */
static void
write_folds(json_dumper *json, const report_t *report, const summary_t *summary)
{
    static const char *const shared[] = {"rule", "level", "side", "clause", "summary", NULL};
    GHashTable *folds = ues_by_fold(report);

    json_dumper_set_member_name(json, "folds");
    json_dumper_begin_array(json);
    FOR_EACH (const fold_t, fold, summary->folds) {
        char *name = g_strjoin(" ", or_blank(fold->first->level), or_blank(fold->first->rule), NULL);
        GHashTable *ues = g_hash_table_lookup(folds, name);

        json_dumper_begin_object(json);
        json_write_members(json, LIST_FINDINGS, fold->first, shared);
        write_count(json, "count", fold->count);
        write_count(json, "ues", ues ? g_hash_table_size(ues) : 0);
        json_dumper_end_object(json);
        g_free(name);
    }
    json_dumper_end_array(json);
    g_hash_table_unref(folds);
}

static void
write_data(sink_t *sink, const report_t *report, const summary_t *summary)
{
    data_t data = {.sink = sink,
                   .sample = sample_new(report, summary),
                   .json = {.output_string = g_string_new(NULL)},
                   .positions = g_hash_table_new(g_str_hash, g_str_equal),
                   .texts = g_ptr_array_new_with_free_func(g_free)};
    json_dumper *json = &data.json;

    g_ptr_array_add(data.texts, NULL);
    json_dumper_begin_object(json);
    json_write_heading(json, summary, SUMMARY_ROWS_MAX);
    write_count(json, "ladders", sample_population(data.sample));
    write_count(json, "areas", summary->by_area->len);
    write_folds(json, report, summary);
    json_dumper_set_member_name(json, "chart");
    chart_write(json, report);
    drain(&data);
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
        write_table(&data, report, tables[i].list, tables[i].kilobytes * KILOBYTE);
    json_dumper_set_member_name(json, "texts");
    json_dumper_begin_array(json);
    for (unsigned i = 0; i < data.texts->len; i++) {
        json_dumper_value_string(json, data.texts->pdata[i]);
        drain(&data);
    }
    json_dumper_end_array(json);
    json_dumper_end_object(json);
    json_dumper_finish(json);
    drain(&data);
    g_string_free(json->output_string, TRUE);
    sample_free(data.sample);
    g_hash_table_unref(data.positions);
    g_ptr_array_unref(data.texts);
}

/* For a viewer that runs no script, as in a mail program. */
static void
write_plain_verdict(GString *out, const report_t *report, const summary_t *summary)
{
    page_t page = page_new(NULL);

    verdict_write(&page, report, summary);
    verdict_write_complaints(&page, report);

    char *escaped = g_markup_escape_text(page.text->str, -1);

    g_string_append(out, escaped);
    g_free(escaped);
    g_string_free(page.text, TRUE);
}

void
html_write(sink_t *sink, const report_t *report, const summary_t *summary)
{
    /* Every second part names what goes there. */
    char **parts = g_strsplit((const char *)page_html, "@@", -1);
    GString *out = sink->text;

    for (size_t i = 0; parts[i]; i++) {
        if (i % 2 == 0)
            g_string_append(out, parts[i]);
        else if (text_is(parts[i], "verdict"))
            write_plain_verdict(out, report, summary);
        else if (text_is(parts[i], "data"))
            write_data(sink, report, summary);
        else
            g_string_append(out, (const char *)(text_is(parts[i], "style") ? page_css : page_js));
    }
    g_strfreev(parts);
}
