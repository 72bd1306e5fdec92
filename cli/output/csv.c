/* The CSV report (RFC 4180): a row for each procedure, and for each problem outside them, written so that a spreadsheet
 * alters none of it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/output/formats.h"

#include <string.h>

#include "cli/results/pairing.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf" /* without it, Excel assumes a legacy code page */

static const char header[] =
    "file,frame,time_utc,ue,imsi,guti,tai,procedure,update_type,trigger,outcome,answer_frame,"
    "response_ms,cause,cause_name,root_cause,findings,"
    "problem,problem_text,problem_count,problem_reason,problem_certainty,problem_check,esm_cause,apn,cell\r\n";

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

/* A frame that a finding names, and the procedure whose request or answer it is. */
typedef struct {
    uint32_t capture;
    uint32_t ue;
    uint32_t frame;
    uint32_t row; /* counts from 1; 0 is none */
} place_t;

static unsigned
place_hash(const void *place)
{
    return (unsigned)fingerprint((octets_t){place, offsetof(place_t, row)});
}

static gboolean
place_equal(const void *a, const void *b)
{
    return memcmp(a, b, offsetof(place_t, row)) == 0;
}

static place_t *
find_place(GHashTable *places, const source_t *source, uint32_t ue, uint32_t frame)
{
    return g_hash_table_lookup(places, &(place_t){source->capture, ue, frame, 0});
}

static void
add_place(GHashTable *places, const finding_record_t *finding, uint32_t frame)
{
    place_t place = {finding->source.capture, finding->ue, frame, 0};

    if (frame)
        g_hash_table_add(places, g_memdup2(&place, sizeof place));
}

static void
claim_place(GHashTable *places, const procedure_record_t *procedure, uint32_t frame, uint32_t row)
{
    place_t *place = find_place(places, &procedure->source, procedure->ue, frame);

    if (place)
        place->row = row;
}

/* Only the frames of findings are held, since procedures are far more. */
static GHashTable *
places_of_findings(const report_t *report)
{
    GHashTable *places = g_hash_table_new_full(place_hash, place_equal, g_free, NULL);
    uint32_t row = 0;

    FOR_EACH_RECORD (const finding_record_t, finding, report, LIST_FINDINGS) {
        add_place(places, finding, finding->frame);
        add_place(places, finding, finding->evidence_frame);
    }
    FOR_EACH_RECORD (const procedure_record_t, procedure, report, LIST_PROCEDURES) {
        claim_place(places, procedure, procedure->frame, ++row);
        claim_place(places, procedure, procedure->answer_frame, row);
    }
    return places;
}

static uint32_t
row_at(GHashTable *places, const finding_record_t *finding, uint32_t frame)
{
    const place_t *place = find_place(places, &finding->source, finding->ue, frame);

    return place ? place->row : 0;
}

/* The procedure whose request or answer is accused, or else is the evidence. An answer that never came is reported on a
 * later frame, which may be the next request. */
static uint32_t
row_of(GHashTable *places, const finding_record_t *finding)
{
    uint32_t accused = row_at(places, finding, finding->frame);
    uint32_t evidence = row_at(places, finding, finding->evidence_frame);

    return evidence && (!accused || text_is(finding->rule, "no_answer")) ? evidence : accused;
}

/* "violation t3346_tau; note loop" for each row that has findings. */
static GHashTable *
findings_by_row(const report_t *report)
{
    GHashTable *places = places_of_findings(report);
    GHashTable *texts = g_hash_table_new_full(NULL, NULL, NULL, g_free);

    FOR_EACH_RECORD (const finding_record_t, finding, report, LIST_FINDINGS) {
        void *row = GUINT_TO_POINTER(row_of(places, finding));
        const char *earlier = g_hash_table_lookup(texts, row);

        if (row)
            g_hash_table_insert(texts, row,
                                g_strconcat(earlier ? earlier : "", earlier ? "; " : "", level_name(level_of(finding)),
                                            " ", finding->rule, NULL));
    }
    g_hash_table_unref(places);
    return texts;
}

static void
write_problem(GString *out, const problem_record_t *problem)
{
    write_text(out, "", problem->kind);
    write_text(out, "", problem->text);
    write_number(out, problem->count);
    write_text(out, "", problem->reason);
    write_text(out, "", problem->certainty);
    write_text(out, "", problem->check);
    write_number(out, problem->esm_cause);
    write_text(out, "APN ", problem->apn);
    write_text(out, "cell ", problem->cell);
}

static void
write_row(GString *out, const procedure_record_t *procedure, const char *findings, const problem_record_t *problem)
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
    write_problem(out,
                  problem ? problem : &(problem_record_t){.esm_cause = procedure->esm_cause, .apn = procedure->apn});
    g_string_append(g_string_truncate(out, out->len - 1), "\r\n");
}

/* It names no procedure, so that whoever counts the rows of one gets the right number. */
static void
write_problem_row(GString *out, const problem_record_t *problem)
{
    procedure_record_t place = {.source = problem->source,
                                .frame = problem->first_frame,
                                .time = problem->time,
                                .ue = problem->ue,
                                .imsi = problem->imsi,
                                .tai = problem->tai,
                                .response_time = NO_TIME};

    write_row(out, &place, NULL, problem);
}

void
csv_write(sink_t *sink, const report_t *report, const summary_t *summary G_GNUC_UNUSED)
{
    GHashTable *findings = findings_by_row(report);
    pairing_t *pairing = pairing_new(report);
    uint32_t row = 0;

    g_string_append(sink->text, BYTE_ORDER_MARK);
    g_string_append(sink->text, header);
    FOR_EACH_RECORD (const procedure_record_t, procedure, report, LIST_PROCEDURES) {
        row++;
        write_row(sink->text, procedure, g_hash_table_lookup(findings, GUINT_TO_POINTER(row)),
                  pairing_problem_of(pairing, procedure));
        sink_drain(sink);
    }
    for (const problem_record_t *problem; (problem = pairing_next_unclaimed(pairing));) {
        write_problem_row(sink->text, problem);
        sink_drain(sink);
    }
    pairing_free(pairing);
    g_hash_table_unref(findings);
}
