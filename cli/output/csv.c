/* The CSV report (RFC 4180): a row for each procedure, written so that a spreadsheet alters none of it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/output/formats.h"

#include <string.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf" /* without it, Excel assumes a legacy code page */

static const char header[] = "file,frame,time_utc,ue,imsi,guti,tai,procedure,update_type,trigger,outcome,answer_frame,"
                             "response_ms,cause,cause_name,root_cause,findings\r\n";

/* A prefix keeps an IMSI from being read as a number, and a TAI as a date. An apostrophe does that for a formula. */
static void
write_text(GString *out, const char *prefix, const char *text)
{
    if (text && *text) {
        g_string_append_printf(out, "\"%s", !*prefix && strchr("=+-@\t\r\n ", *text) ? "'" : prefix);
        for (; *text; text++) {
            if (*text == '"')
                g_string_append_c(out, '"');
            g_string_append_c(out, *text);
        }
        g_string_append_c(out, '"');
    }
    g_string_append_c(out, ',');
}

static void
write_number(GString *out, uint32_t number)
{
    if (number)
        g_string_append_printf(out, "%u", number);
    g_string_append_c(out, ',');
}

static void
write_time(GString *out, usec_t time)
{
    GDateTime *date = time >= 0 ? g_date_time_new_from_unix_utc(time / G_USEC_PER_SEC) : NULL;

    if (date) {
        char *text = g_date_time_format(date, "%Y-%m-%d %H:%M:%S");

        g_string_append_printf(out, "%s.%03d", text, (int)(time % G_USEC_PER_SEC / 1000));
        g_free(text);
        g_date_time_unref(date);
    }
    g_string_append_c(out, ',');
}

static void
write_milliseconds(GString *out, usec_t span)
{
    if (span >= 0)
        g_string_append_printf(out, "%" G_GINT64_FORMAT ".%03d", span / 1000, (int)(span % 1000));
    g_string_append_c(out, ',');
}

static char *
key_of(const source_t *source, uint32_t ue, uint32_t frame)
{
    return g_strdup_printf("%u %u %u", source->capture, ue, frame);
}

static const procedure_record_t *
procedure_in(GHashTable *by_frame, const finding_record_t *finding, uint32_t frame)
{
    char *key = key_of(&finding->source, finding->ue, frame);
    const procedure_record_t *procedure = frame ? g_hash_table_lookup(by_frame, key) : NULL;

    g_free(key);
    return procedure;
}

/* The procedure whose request or answer is accused, or else is the evidence. An answer that never came is reported on a
 * later frame, which may be the next request. */
static const procedure_record_t *
procedure_of(GHashTable *by_frame, const finding_record_t *finding)
{
    const procedure_record_t *accused = procedure_in(by_frame, finding, finding->frame);
    const procedure_record_t *evidence = procedure_in(by_frame, finding, finding->evidence_frame);

    return evidence && (!accused || text_is(finding->rule, rules[RULE_NO_ANSWER].id)) ? evidence : accused;
}

/* "violation t3346_tau; note loop" for each procedure that has findings. */
static GHashTable *
findings_by_procedure(const report_t *report)
{
    GHashTable *by_frame = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    GHashTable *texts = g_hash_table_new_full(NULL, NULL, NULL, g_free);

    FOR_EACH (procedure_record_t, procedure, report->lists[LIST_PROCEDURES]) {
        g_hash_table_insert(by_frame, key_of(&procedure->source, procedure->ue, procedure->frame), procedure);
        g_hash_table_insert(by_frame, key_of(&procedure->source, procedure->ue, procedure->answer_frame), procedure);
    }
    FOR_EACH (const finding_record_t, finding, report->lists[LIST_FINDINGS]) {
        const procedure_record_t *procedure = procedure_of(by_frame, finding);
        const char *earlier = g_hash_table_lookup(texts, procedure);

        if (procedure)
            g_hash_table_insert(texts, (void *)procedure,
                                g_strconcat(earlier ? earlier : "", earlier ? "; " : "", level_name(level_of(finding)),
                                            " ", finding->rule, NULL));
    }
    g_hash_table_unref(by_frame);
    return texts;
}

static void
write_row(GString *out, const procedure_record_t *procedure, const char *findings)
{
    write_text(out, "", procedure->source.file);
    write_number(out, procedure->frame);
    write_time(out, procedure->time);
    write_number(out, procedure->ue);
    write_text(out, "IMSI ", procedure->imsi);
    write_text(out, "GUTI ", procedure->guti);
    write_text(out, "TA ", procedure->tai);
    write_text(out, "", procedure->procedure);
    write_text(out, "", procedure->update_type);
    write_text(out, "", procedure->trigger);
    write_text(out, "", procedure->outcome);
    write_number(out, procedure->answer_frame);
    write_milliseconds(out, procedure->response_time);
    write_number(out, procedure->cause);
    write_text(out, "", procedure->cause_name);
    write_text(out, "", procedure->root_cause);
    write_text(out, "", findings);
    g_string_append(g_string_truncate(out, out->len - 1), "\r\n");
}

void
csv_write(GString *out, const report_t *report, const summary_t *summary G_GNUC_UNUSED)
{
    GHashTable *findings = findings_by_procedure(report);

    g_string_append(out, BYTE_ORDER_MARK);
    g_string_append(out, header);
    FOR_EACH (const procedure_record_t, procedure, report->lists[LIST_PROCEDURES])
        write_row(out, procedure, g_hash_table_lookup(findings, procedure));
    g_hash_table_unref(findings);
}
