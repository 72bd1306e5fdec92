/* The HTML report: one file, which holds the results as data, and the script and styles in page/ that show them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/output/formats.h"

#include <string.h>

#include "cli/output/verdict.h"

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
    json_dumper json;
    GHashTable *positions;
    GPtrArray *texts; /* position 0 is null */
} data_t;

static unsigned
position_of(data_t *data, const char *text)
{
    unsigned position = text ? GPOINTER_TO_UINT(g_hash_table_lookup(data->positions, text)) : 0;

    if (text && !position) {
        position = data->texts->len;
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
    g_string_truncate(data->json.output_string, 0);
    sink_drain(data->sink);
}

/* {"columns": {NAME: TYPE, ...}, "values": [each of the first record, each of the second, ...]} */
static void
write_table(data_t *data, const report_t *report, list_t list)
{
    const layout_t *layout = list_layouts[list];
    json_dumper *json = &data->json;

    json_dumper_set_member_name(json, layout->name);
    json_dumper_begin_object(json);
    json_dumper_set_member_name(json, "columns");
    json_dumper_begin_object(json);
    for (const column_t *column = layout->columns; column->name; column++) {
        json_dumper_set_member_name(json, column->name);
        json_dumper_value_string(json, column->type == COLUMN_LIST   ? "list"
                                       : column->type == COLUMN_TEXT ? "text"
                                                                     : "value");
    }
    json_dumper_end_object(json);
    json_dumper_set_member_name(json, "values");
    json_dumper_begin_array(json);
    FOR_EACH_RECORD (const void, record, report, list) {
        for (const column_t *column = layout->columns; column->name; column++) {
            if (column_is_text(column))
                json_dumper_value_anyf(json, "%u", position_of(data, COLUMN_VALUE(const char *, record, column)));
            else
                json_write_value(json, column, record);
        }
        drain(data);
    }
    json_dumper_end_array(json);
    json_dumper_end_object(json);
}

static void
write_data(sink_t *sink, const report_t *report, const summary_t *summary)
{
    static const list_t shown[] = {LIST_CAPTURES, LIST_SKIPPED, LIST_FINDINGS, LIST_UES, LIST_EVENTS};
    data_t data = {sink,
                   {.output_string = g_string_new(NULL)},
                   g_hash_table_new(g_str_hash, g_str_equal),
                   g_ptr_array_new_with_free_func(g_free)};
    json_dumper *json = &data.json;

    g_ptr_array_add(data.texts, NULL);
    json_dumper_begin_object(json);
    json_write_heading(json, summary);
    for (size_t i = 0; i < G_N_ELEMENTS(shown); i++)
        write_table(&data, report, shown[i]);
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
