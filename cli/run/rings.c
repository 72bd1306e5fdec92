/* Finds the files that one capture was rotated into, which are one trace.
 *
 * Joining two captures that only look like one could accuse a UE that was reset in between. So a name must be one that
 * a capture tool gives, and unless it proves the order, the packets' times must fit too.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/rings.h"

#include <string.h>

#include "cli/run/span.h"

#define PAUSE_MAX MINUTES(2) /* between two files whose names don't number them */
#define PAUSE_WORTH_NAMING HOURS(1)
#define OVERLAP_MAX SECONDS(1) /* packets of several interfaces are not quite in order */
#define NUMBERS_WRAP 100000

#define DATE "(?<!\\d)20\\d\\d[-_.]?[01]\\d[-_.]?[0-3]\\d"
#define TIME_OF_DAY "(?:[-_.T ]?[0-2]\\d(?:[-_.:]?[0-5]\\d){0,2})?(?!\\d)"
#define IN_BASE_NAME "[^/\\\\]*?"

typedef enum {
    NAMING_DUMPCAP,
    NAMING_DUMPCAP_BY_TIME,
    NAMING_TCPDUMP,
    NAMING_ROTATED,
    NAMING_BY_TIME,
    NAMING_COUNT
} naming_t;

/* The files of a series share the stem and the tail. */
static const char *const patterns[NAMING_COUNT] = {
    /* s1_00007_20260101120000.pcapng, from dumpcap, tshark and editcap */
    [NAMING_DUMPCAP] = "^(?<stem>.*)_(?<number>\\d{5})_(?<stamp>\\d{14})(?<tail>|\\.\\w+)" COMPRESSION_SUFFIX "$",
    [NAMING_DUMPCAP_BY_TIME] =
        "^(?<stem>.*)_(?<stamp>\\d{14})_(?<number>\\d{5})(?<tail>|\\.\\w+)" COMPRESSION_SUFFIX "$",
    /* s1.pcap7, from tcpdump -C */
    [NAMING_TCPDUMP] = "^(?<stem>.*" CAPTURE_SUFFIX ")(?<number>\\d{1,6})" COMPRESSION_SUFFIX "$",
    /* s1.pcap.1 and s1.pcap-20260101.gz, from logrotate */
    [NAMING_ROTATED] = "^(?<stem>.*" CAPTURE_SUFFIX ")[-.][-\\d]+" COMPRESSION_SUFFIX "$",
    /* s1-20260101-1200.pcap, from tcpdump -G and from modem loggers */
    [NAMING_BY_TIME] = "^(?<stem>.*?)" DATE TIME_OF_DAY "(?<tail>" IN_BASE_NAME ")" COMPRESSION_SUFFIX "$",
};

typedef struct member {
    const input_t *input;
    naming_t naming;
    int64_t number; /* -1 if the name has none */
    usec_t first;   /* for dumpcap, only the name's stamp as a number */
    usec_t last;
    struct member *next; /* in its trace */
    bool has_previous;
} member_t;

static bool
is_dumpcaps(const member_t *member)
{
    return member->naming == NAMING_DUMPCAP || member->naming == NAMING_DUMPCAP_BY_TIME;
}

static int64_t
fetch_number(const GMatchInfo *match, const char *name)
{
    char *digits = g_match_info_fetch_named(match, name);
    int64_t number = digits && *digits ? g_ascii_strtoll(digits, NULL, 10) : -1;

    g_free(digits);
    return number;
}

/* Returns the name of the member's series. A plain s1.pcap is the first file of tcpdump, or the last of logrotate. */
static char *
read_name(member_t *member, GRegex *const regexes[NAMING_COUNT])
{
    const char *name = member->input->name;
    char *series = NULL;

    for (naming_t naming = 0; naming < NAMING_COUNT && !series; naming++) {
        GMatchInfo *match = NULL;

        if (g_regex_match(regexes[naming], name, 0, &match)) {
            char *stem = g_match_info_fetch_named(match, "stem"), *tail = g_match_info_fetch_named(match, "tail");

            series = tail ? g_strdup_printf("%s\n%d\n%s", stem, naming, tail) : g_strdup(stem);
            *member =
                (member_t){member->input, naming, fetch_number(match, "number"), .first = fetch_number(match, "stamp")};
            g_free(tail);
            g_free(stem);
        }
        g_match_info_free(match);
    }
    return series ? series : g_strdup(name);
}

static int
earliest_first(const void *left, const void *right)
{
    const member_t *a = *(member_t *const *)left, *b = *(member_t *const *)right;

    return a->first != b->first ? (a->first > b->first ? 1 : -1) : (a->number > b->number) - (a->number < b->number);
}

static bool
is_numbered_next(const member_t *before, const member_t *member)
{
    return before->number >= 0 && member->number == (before->number + 1) % NUMBERS_WRAP;
}

/* With -W, tcpdump starts again at 0. */
static bool
continues(const member_t *before, const member_t *member)
{
    usec_t pause = member->first - before->last;

    if (is_dumpcaps(member))
        return is_numbered_next(before, member);
    if (before->first == NO_TIME || pause < -OVERLAP_MAX || member->first == before->first)
        return false;
    if (member->naming == NAMING_TCPDUMP && before->number >= 0)
        return is_numbered_next(before, member) || (member->number == 0 && pause <= PAUSE_MAX);
    return pause <= PAUSE_MAX;
}

/* NULL where they are plainly two captures. */
static const char *
gap_between(const member_t *before, const member_t *member)
{
    usec_t pause = member->first - before->last;

    if (!is_dumpcaps(member) && (before->first == NO_TIME || pause < 0))
        return NULL;
    if (before->number >= 0 && member->number > before->number + 1)
        return "The file before it in the ring buffer is missing, so UEs and timers don't carry over into it.";
    if (!is_dumpcaps(member) && pause <= PAUSE_WORTH_NAMING)
        return "It is named like the file before it, but starts after a pause. If both are one capture, give --merge.";
    return NULL;
}

static void
link_series(const options_t *options, GPtrArray *series, report_t *gaps)
{
    for (unsigned i = 0; i < series->len; i++) {
        member_t *member = series->pdata[i];

        if (!is_dumpcaps(member)) {
            span_t span = span_of(options, member->input);

            member->first = span.first;
            member->last = span.last;
            g_free(span.problem);
        }
    }
    g_ptr_array_sort(series, earliest_first);
    for (unsigned i = 1; i < series->len; i++) {
        member_t *before = series->pdata[i - 1], *member = series->pdata[i];
        skip_record_t gap = {{0, member->input->name},    SKIP_GAP, "gaps between files",
                             gap_between(before, member), 0,        1};

        member->has_previous = continues(before, member);
        if (member->has_previous)
            before->next = member;
        else if (gap.reason && gaps)
            report_add(gaps, LIST_SKIPPED, &gap);
    }
}

static bool
may_be_rotated(const input_t *input)
{
    return !input->problem && !file_is_pipe(input->path);
}

static void
link_members(const options_t *options, member_t *members, unsigned count, report_t *gaps)
{
    GRegex *regexes[NAMING_COUNT];
    GHashTable *by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    GPtrArray *all_series = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);

    for (naming_t naming = 0; naming < NAMING_COUNT; naming++)
        regexes[naming] = g_regex_new(patterns[naming], G_REGEX_RAW | G_REGEX_CASELESS, 0, NULL);
    for (member_t *member = members; member < members + count; member++) {
        char *name = may_be_rotated(member->input) ? read_name(member, regexes) : NULL;
        GPtrArray *series = name ? g_hash_table_lookup(by_name, name) : NULL;

        if (name && !series) {
            g_ptr_array_add(all_series, series = g_ptr_array_new());
            g_hash_table_insert(by_name, g_steal_pointer(&name), series);
        }
        if (series)
            g_ptr_array_add(series, member);
        g_free(name);
    }
    for (unsigned i = 0; i < all_series->len; i++) {
        if (((GPtrArray *)all_series->pdata[i])->len > 1)
            link_series(options, all_series->pdata[i], gaps);
    }
    for (naming_t naming = 0; naming < NAMING_COUNT; naming++)
        g_regex_unref(regexes[naming]);
    g_ptr_array_unref(all_series);
    g_hash_table_unref(by_name);
}

GPtrArray *
rings_find(const options_t *options, const GPtrArray *inputs, report_t *gaps)
{
    member_t *members = g_new(member_t, inputs->len);
    GPtrArray *traces = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);

    for (unsigned i = 0; i < inputs->len; i++)
        members[i] = (member_t){.input = inputs->pdata[i], .naming = NAMING_ROTATED, .number = 0};
    link_members(options, members, inputs->len, gaps);
    for (unsigned i = 0; i < inputs->len; i++) {
        GPtrArray *trace = members[i].has_previous ? NULL : g_ptr_array_new();

        for (const member_t *member = &members[i]; trace && member; member = member->next)
            g_ptr_array_add(trace, (void *)member->input);
        if (trace)
            g_ptr_array_add(traces, trace);
    }
    g_free(members);
    return traces;
}
