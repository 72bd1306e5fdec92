/* Writes a capture's problems and outages for the emm-tau command.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/taps/feed_problems.h"

#include "correlate/subscriber.h"
#include "diagnose/fold.h"
#include "report/record.h"
#include "report/words.h"

typedef struct {
    GString *lines;
    void (*print)(void *);
    void *feed;
} writer_t;

static const void *
resolve(const void *owner)
{
    return subscriber_resolve((subscriber_t *)owner);
}

static label_t
imsi_of(const subscriber_t *subscriber)
{
    return subscriber->imsi ? imsi_label(subscriber->imsi) : (label_t){{0}};
}

static char *
list_frames(const uint32_t *frames, size_t count)
{
    GString *list = g_string_new(NULL);

    for (size_t i = 0; i < count && frames[i]; i++)
        g_string_append_printf(list, "%s%u", i ? LIST_SEPARATOR : "", frames[i]);
    return g_string_free(list, FALSE);
}

static void
write_problem(const folded_t *folded, void *user_data)
{
    const writer_t *writer = user_data;
    const subscriber_t *subscriber = folded->owner;
    const problem_t *first = folded->first;
    const reason_t *why = &folded->explained->why;
    label_t imsi = imsi_of(subscriber);
    label_t tai = first->tai.plmn ? tai_label(first->tai) : (label_t){{0}};
    label_t cell = first->cell ? cell_label(first->cell) : (label_t){{0}};
    char *evidence = list_frames(why->evidence, EVIDENCE_MAX);
    char *frames = list_frames(folded->frames, folded->frame_count);
    char *signal = first->rsrp ? g_strdup_printf("RSRP %d dBm", first->rsrp) : NULL;
    wmem_allocator_t *scope = wmem_allocator_new(WMEM_ALLOCATOR_SIMPLE);
    problem_words_t words = words_problem(first, folded->explained);
    problem_record_t record = {
        .kind = problem_info[first->kind].id,
        .ue = subscriber->number,
        .imsi = imsi.text,
        .procedure = first->procedure,
        .system = first->tai.system == SYSTEM_5GS ? "5gs" : "eps",
        .first_frame = first->first_frame,
        .last_frame = folded->last->last_frame,
        .time = first->time,
        .last_time = folded->last->time,
        .count = folded->count,
        .cause = first->cause,
        .esm_cause = first->esm_cause,
        .apn = first->apn,
        .tai = tai.text,
        .cell = cell.text,
        .text = words.text,
        .reason = words.reason,
        .certainty = problem_certainty(folded->explained),
        .check = words.check,
        .evidence_frames = evidence,
        .frames = frames,
        .signal = signal,
    };

    record_write(writer->lines, &problem_layout, &record);
    writer->print(writer->feed);
    wmem_destroy_allocator(scope);
    g_free(signal);
    g_free(frames);
    g_free(evidence);
}

static void
write_outage(const writer_t *writer, const outage_t *outage)
{
    const subscriber_t *subscriber = resolve(outage->owner);
    label_t imsi = imsi_of(subscriber);
    outage_record_t record = {
        .ue = subscriber->number,
        .imsi = imsi.text,
        .first_frame = outage->first_frame,
        .last_frame = outage->last_frame,
        .time = outage->time,
        .duration = outage->is_open ? NO_TIME : outage->duration,
    };

    record_write(writer->lines, &outage_layout, &record);
    writer->print(writer->feed);
}

void
feed_problems(const analysis_t *analysis, GString *lines, void (*print)(void *), void *feed)
{
    const problem_log_t *log = analysis_problems(analysis);
    writer_t writer = {lines, print, feed};

    fold_problems(log, resolve, write_problem, &writer);
    for (const outage_t *outage = log->outages; outage; outage = outage->next) {
        if (outage_counts(outage))
            write_outage(&writer, outage);
    }
}
