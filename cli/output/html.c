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

/* Each text is written once, and referred to by its position. Position 0 is null. */
typedef struct {
    GHashTable *positions;
    GPtrArray *texts;
} glossary_t;

static unsigned
position_of(glossary_t *glossary, const char *text)
{
    unsigned position = GPOINTER_TO_UINT(g_hash_table_lookup(glossary->positions, text));

    if (text && !position) {
        position = glossary->texts->len;
        g_ptr_array_add(glossary->texts, (void *)text);
        g_hash_table_insert(glossary->positions, (void *)text, GUINT_TO_POINTER(position));
    }
    return position;
}

/* {"columns": {NAME: TYPE, ...}, "values": [each of the first record, each of the second, ...]} */
static void
write_table(json_dumper *json, glossary_t *glossary, const report_t *report, list_t list)
{
    const layout_t *layout = list_layouts[list];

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
    for (unsigned i = 0; i < report->lists[list]->len; i++) {
        const void *record = report_record(report, list, i);

        for (const column_t *column = layout->columns; column->name; column++) {
            if (column_is_text(column))
                json_dumper_value_anyf(json, "%u", position_of(glossary, COLUMN_VALUE(const char *, record, column)));
            else
                json_write_value(json, column, record);
        }
    }
    json_dumper_end_array(json);
    json_dumper_end_object(json);
}

static void
write_json(GString *out, const report_t *report, const summary_t *summary)
{
    static const list_t shown[] = {LIST_CAPTURES, LIST_FINDINGS, LIST_UES, LIST_EVENTS};
    glossary_t glossary = {g_hash_table_new(NULL, NULL), g_ptr_array_new()};
    json_dumper json = {.output_string = out};

    g_ptr_array_add(glossary.texts, NULL);
    json_dumper_begin_object(&json);
    json_write_heading(&json, summary);
    for (size_t i = 0; i < G_N_ELEMENTS(shown); i++)
        write_table(&json, &glossary, report, shown[i]);
    json_dumper_set_member_name(&json, "texts");
    json_dumper_begin_array(&json);
    for (unsigned i = 0; i < glossary.texts->len; i++)
        json_dumper_value_string(&json, glossary.texts->pdata[i]);
    json_dumper_end_array(&json);
    json_dumper_end_object(&json);
    json_dumper_finish(&json);
    g_ptr_array_unref(glossary.texts);
    g_hash_table_unref(glossary.positions);
}

/* With no "<" in it, nothing in the data can end its script element. */
static void
write_data(GString *out, const report_t *report, const summary_t *summary)
{
    GString *json = g_string_new(NULL);

    write_json(json, report, summary);
    for (const char *c = json->str; *c; c++) {
        if (*c == '<')
            g_string_append(out, "\\u003c");
        else
            g_string_append_c(out, *c);
    }
    g_string_free(json, TRUE);
}

/* For a viewer that runs no script, as in a mail program. */
static void
write_plain_verdict(GString *out, const report_t *report, const summary_t *summary)
{
    page_t page = page_new(NULL);

    verdict_write(&page, report, summary);
    verdict_write_problems(&page, report);

    char *escaped = g_markup_escape_text(page.text->str, -1);

    g_string_append(out, escaped);
    g_free(escaped);
    g_string_free(page.text, TRUE);
}

void
html_write(GString *out, const report_t *report, const summary_t *summary)
{
    /* Every second part names what goes there. */
    char **parts = g_strsplit((const char *)page_html, "@@", -1);

    for (size_t i = 0; parts[i]; i++) {
        if (i % 2 == 0)
            g_string_append(out, parts[i]);
        else if (text_is(parts[i], "verdict"))
            write_plain_verdict(out, report, summary);
        else if (text_is(parts[i], "data"))
            write_data(out, report, summary);
        else
            g_string_append(out, (const char *)(text_is(parts[i], "style") ? page_css : page_js));
    }
    g_strfreev(parts);
}
