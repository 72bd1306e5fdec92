/* The figures of the HTML report's chart: failures over time, for all UEs.
 *
 * A problem counts in the bin in which it began. A few long spans in which nothing begins or ends are left out, such as
 * the nights between captures, or the years before a phone set its clock.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/output/chart.h"

#include "cli/results/troubles.h"

#define BINS_MAX 150
#define EMPTY_BINS_MAX 60 /* a longer span is left out */
#define BREAKS_MAX 3

typedef struct {
    usec_t time;
    const problem_kind_t *kind; /* of a problem that begins, or NULL */
    int outages;                /* 1 where one begins, -1 where it ends */
} moment_t;

static void
add_moment(GArray *moments, moment_t moment)
{
    if (moment.time != NO_TIME)
        g_array_append_val(moments, moment);
}

static int
earliest_first(const void *a, const void *b)
{
    return most_first((uint64_t)((const moment_t *)b)->time, (uint64_t)((const moment_t *)a)->time);
}

static GArray *
moments_of(const report_t *report)
{
    GArray *moments = g_array_new(FALSE, FALSE, sizeof(moment_t));

    FOR_EACH_RECORD (const problem_record_t, problem, report, LIST_PROBLEMS)
        add_moment(moments, (moment_t){problem->time, kind_of(problem), 0});
    FOR_EACH_RECORD (const outage_record_t, outage, report, LIST_OUTAGES) {
        add_moment(moments, (moment_t){outage->time, NULL, 1});
        if (outage->time != NO_TIME && outage->duration != NO_TIME)
            add_moment(moments, (moment_t){outage->time + outage->duration, NULL, -1});
    }
    g_array_sort(moments, earliest_first);
    return moments;
}

static bool
fits(const GArray *moments, usec_t width)
{
    int64_t bins = 1, breaks = 0;

    for (unsigned i = 1; i < moments->len && bins <= BINS_MAX; i++) {
        const moment_t *moment = &g_array_index(moments, moment_t, i);
        int64_t step = moment->time / width - moment[-1].time / width;

        bins += step > EMPTY_BINS_MAX ? 1 : step;
        breaks += step > EMPTY_BINS_MAX;
    }
    return bins <= BINS_MAX && breaks <= BREAKS_MAX;
}

static usec_t
bin_width(const GArray *moments)
{
    static const usec_t widths[] = {SECONDS(1), SECONDS(2), SECONDS(5), SECONDS(10), SECONDS(30),
                                    MINUTES(1), MINUTES(2), MINUTES(5), MINUTES(10), MINUTES(30),
                                    HOURS(1),   HOURS(3),   HOURS(6),   HOURS(24)};
    usec_t width = widths[0];

    for (size_t i = 1; !fits(moments, width); i++)
        width = i < G_N_ELEMENTS(widths) ? widths[i] : 2 * width;
    return width;
}

static void
write_number(json_dumper *json, const char *name, int64_t number)
{
    json_dumper_set_member_name(json, name);
    json_dumper_value_anyf(json, "%" G_GINT64_FORMAT, number);
}

/* Takes the moments from `at` on that fall into the bin, and returns the index of the next. */
static unsigned
write_bin(json_dumper *json, const GArray *moments, unsigned at, usec_t start, usec_t width, int64_t *outages)
{
    uint32_t counts[PROBLEM_KINDS] = {0};
    int64_t peak = *outages;

    for (; at < moments->len && g_array_index(moments, moment_t, at).time - start < width; at++) {
        const moment_t *moment = &g_array_index(moments, moment_t, at);

        *outages += moment->outages;
        peak = MAX(peak, *outages);
        if (moment->kind)
            counts[moment->kind - problem_kinds]++;
    }
    json_dumper_begin_object(json);
    write_number(json, "time", start / G_USEC_PER_SEC);
    write_number(json, "without_service", peak);
    json_dumper_set_member_name(json, "problems");
    json_dumper_begin_object(json);
    for (size_t i = 0; i < PROBLEM_KINDS; i++) {
        if (counts[i])
            write_number(json, problem_kinds[i].id, counts[i]);
    }
    json_dumper_end_object(json);
    json_dumper_end_object(json);
    return at;
}

void
chart_write(json_dumper *json, const report_t *report)
{
    GArray *moments = moments_of(report);
    usec_t width = bin_width(moments);
    int64_t outages = 0, bin = -1;

    json_dumper_begin_object(json);
    write_number(json, "width", width / G_USEC_PER_SEC);
    json_dumper_set_member_name(json, "bins");
    json_dumper_begin_array(json);
    for (unsigned at = 0; at < moments->len;) {
        int64_t next = g_array_index(moments, moment_t, at).time / width;

        bin = at == 0 || next - bin > EMPTY_BINS_MAX ? next : bin + 1;
        at = write_bin(json, moments, at, bin * width, width, &outages);
    }
    json_dumper_end_array(json);
    json_dumper_end_object(json);
    g_array_unref(moments);
}
