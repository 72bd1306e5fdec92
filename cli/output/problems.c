/* The part of the verdict that says what went wrong, why, and what to check.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/output/problems.h"

#include "cli/results/headline.h"

#define LONE_PROBLEMS_SHOWN 8
#define IN_OUTAGE_SHOWN 5
#define GROUPS_NAMED 5 /* in one line each, after those that are given in full */
#define PLACES_SHOWN 3
#define REASONS_SHOWN 2
#define EVIDENCE_SHOWN 4

typedef struct {
    page_t *page;
    const troubles_t *troubles;
    bool names_file;
    uint64_t told;    /* a bit for each of the few problems that has been told */
    uint64_t subject; /* the subscriber of the last story */
} teller_t;

static void
write_ue(const teller_t *teller, style_t style, const source_t *source, uint32_t ue, const char *imsi)
{
    page_add(teller->page, style, "UE %u", ue);
    if (imsi)
        page_add(teller->page, STYLE_PLAIN, " (IMSI %s)", imsi);
    if (teller->names_file)
        page_add(teller->page, STYLE_PLAIN, " in %s", or_blank(source->file));
}

static void
write_labelled(page_t *page, const char *indent, const char *label, const char *sentence)
{
    if (sentence) {
        page_add(page, STYLE_FAINT, "%s%s:", indent, label);
        page_add(page, STYLE_PLAIN, " %s.", sentence);
        page_end_line(page);
    }
}

/* Only what the capture shows is worded as a fact. `whose` narrows the reason to some of a group's UEs. */
static void
write_reason(page_t *page, const char *indent, const problem_record_t *problem, const char *whose)
{
    bool is_shown = text_is(problem->certainty, CERTAINTY_SHOWN);
    const char *list = is_shown ? problem->evidence_frames : NULL;
    uint32_t frame = frames_next(&list);

    if (!problem->reason)
        return;
    page_add(page, STYLE_FAINT, "%s%s%s:", indent, is_shown ? "Why" : "Likely reason", whose);
    page_add(page, STYLE_PLAIN, " %s", problem->reason);
    if (frame) {
        page_add(page, STYLE_PLAIN, " (see frame%s %u", list ? "s" : "", frame);
        for (unsigned shown = 1; shown < EVIDENCE_SHOWN && (frame = frames_next(&list)); shown++)
            page_add(page, STYLE_PLAIN, ", %u", frame);
        page_add(page, STYLE_PLAIN, "%s)", list ? " and more" : "");
    }
    page_add(page, STYLE_PLAIN, ".");
    page_end_line(page);
}

static void
write_explanation(page_t *page, const char *indent, const problem_record_t *problem)
{
    write_reason(page, indent, problem, "");
    write_labelled(page, indent, "Signal", problem->signal);
    write_labelled(page, indent, "Check", problem->check);
}

static void
write_area(page_t *page, const problem_record_t *problem)
{
    if (area_of(problem))
        page_add(page, STYLE_PLAIN, " in TA %s", problem->tai);
}

static void
write_occurrences(page_t *page, const problem_record_t *problem)
{
    if (problem->count > 1)
        page_add(page, STYLE_PLAIN, "%u times, ", problem->count);
    if (problem->last_frame > problem->first_frame)
        page_add(page, STYLE_PLAIN, "frames %u to %u", problem->first_frame, problem->last_frame);
    else
        page_add(page, STYLE_PLAIN, "frame %u", problem->first_frame);
}

static const char *
text_of(const problem_record_t *problem)
{
    return problem->text ? problem->text : or_blank(problem->kind);
}

/* The stories of a few UEs */

static void
begin_story(teller_t *teller, const source_t *source, uint32_t ue, const char *imsi)
{
    uint64_t subject = subscriber_key(source, ue, imsi);

    page_end_line(teller->page);
    write_ue(teller, STYLE_STRONG, source, ue, subject == teller->subject ? NULL : imsi);
    teller->subject = subject;
}

/* Says nothing again that was said of the same problem in another area, or of another UE. */
static void
explain_once(teller_t *teller, const char *indent, unsigned index)
{
    const problem_record_t *problems = &g_array_index(teller->troubles->problems, problem_record_t, 0);
    const problem_record_t *problem = &problems[index];
    bool has_reason = false, has_check = false;

    for (unsigned i = 0; i < teller->troubles->problems->len; i++) {
        if (teller->told & BIT(i) && problems[i].text == problem->text) {
            has_reason |= problems[i].reason == problem->reason && problems[i].certainty == problem->certainty;
            has_check |= problems[i].check == problem->check;
        }
    }
    if (!has_reason || (!(teller->told & BIT(index)) && text_is(problem->certainty, CERTAINTY_SHOWN)))
        write_reason(teller->page, indent, problem, "");
    if (!(teller->told & BIT(index)))
        write_labelled(teller->page, indent, "Signal", problem->signal);
    if (!has_check)
        write_labelled(teller->page, indent, "Check", problem->check);
    teller->told |= BIT(index);
}

static uint32_t
outage_end(const outage_record_t *outage)
{
    return outage->duration == NO_TIME ? UINT32_MAX : outage->last_frame;
}

/* `frame` is 0 for a repeat that the record doesn't list. */
static void
tell_problem_in_outage(teller_t *teller, unsigned index, const outage_record_t *outage, uint32_t frame)
{
    const problem_record_t *problem = &g_array_index(teller->troubles->problems, problem_record_t, index);
    page_t *page = teller->page;
    bool is_all_here = problem->first_frame >= outage->first_frame && problem->last_frame <= outage_end(outage);

    page_add(page, STYLE_PLAIN, INDENT "%s", text_of(problem));
    write_area(page, problem);
    page_add(page, STYLE_PLAIN, ", ");
    if (is_all_here)
        write_occurrences(page, problem);
    else if (frame)
        page_add(page, STYLE_PLAIN, "frame %u (%u times in all)", frame, problem->count);
    else
        page_add(page, STYLE_PLAIN, "%u times in all", problem->count);
    page_end_line(page);
    explain_once(teller, INDENT INDENT, index);
}

/* In the order in which they came. What didn't cost the UE its service is told apart, also if it came meanwhile. */
static void
tell_problems_in_outage(teller_t *teller, const outage_record_t *outage)
{
    uint32_t frames[FEW_PROBLEMS] = {0};
    unsigned count = teller->troubles->problems->len, found = 0, candidates = 0, candidate = 0;

    for (unsigned i = 0; i < count; i++) {
        const problem_record_t *problem = &g_array_index(teller->troubles->problems, problem_record_t, i);

        if (SUBSCRIBER_OF(problem) != SUBSCRIBER_OF(outage) || !kind_of(problem)->ends_service)
            continue;
        frames[i] = problem_frame_within(problem, outage->first_frame, outage_end(outage));
        found += frames[i] != 0;
        if (problem_may_repeat_within(problem, outage->first_frame, outage_end(outage))) {
            candidates++;
            candidate = i;
        }
    }
    if (!found && candidates == 1)
        tell_problem_in_outage(teller, candidate, outage, 0);
    for (unsigned shown = 0; shown < MIN(found, IN_OUTAGE_SHOWN); shown++) {
        unsigned next = 0;

        for (unsigned i = 1; i < count; i++)
            next = frames[i] && (!frames[next] || frames[i] < frames[next]) ? i : next;
        tell_problem_in_outage(teller, next, outage, frames[next]);
        frames[next] = 0;
    }
}

static void
tell_outage(teller_t *teller, const outage_record_t *outage)
{
    page_t *page = teller->page;

    begin_story(teller, &outage->source, outage->ue, outage->imsi);
    if (outage->duration == NO_TIME) {
        page_add(page, STYLE_STRONG, " was left without service");
        page_add(page, STYLE_PLAIN, " (from frame %u to the end of the capture)", outage->first_frame);
    } else {
        page_add(page, STYLE_STRONG, " lost service for %s", span_label(outage->duration).text);
        page_add(page, STYLE_PLAIN, " (frames %u to %u)", outage->first_frame, outage->last_frame);
    }
    page_end_line(page);
    tell_problems_in_outage(teller, outage);
}

static void
name_problem(teller_t *teller, const problem_record_t *problem)
{
    page_t *page = teller->page;

    begin_story(teller, &problem->source, problem->ue, problem->imsi);
    page_add(page, STYLE_STRONG, ": %s", text_of(problem));
    write_area(page, problem);
    page_add(page, STYLE_PLAIN, ", ");
    write_occurrences(page, problem);
    page_end_line(page);
}

static void
write_left_out(page_t *page, uint32_t count)
{
    if (count) {
        page_end_line(page);
        page_add(page, STYLE_PLAIN, "And %u more problem%s, which --html and --json show.", COUNTED(count));
        page_end_line(page);
    }
}

static bool
is_like_one_told(const teller_t *teller, const problem_record_t *problem)
{
    for (unsigned i = 0; i < teller->troubles->problems->len; i++) {
        if (teller->told & BIT(i) &&
            g_array_index(teller->troubles->problems, problem_record_t, i).text == problem->text)
            return true;
    }
    return false;
}

/* Those that no outage has told. Each text has its turn before any has a second. */
static void
tell_lone_problems(teller_t *teller)
{
    const GArray *problems = teller->troubles->problems;
    unsigned shown = 0, left_out = 0;

    for (unsigned round = 0; round < 2; round++) {
        for (unsigned i = 0; i < problems->len; i++) {
            const problem_record_t *problem = &g_array_index(problems, problem_record_t, i);

            if (teller->told & BIT(i) || (round == 0 && is_like_one_told(teller, problem)))
                continue;
            if (shown++ < LONE_PROBLEMS_SHOWN) {
                name_problem(teller, problem);
                explain_once(teller, INDENT, i);
            } else {
                left_out += round;
            }
        }
    }
    write_left_out(teller->page, left_out);
}

static int
by_ue_and_frame(const void *left, const void *right)
{
    const outage_record_t *a = left, *b = right;
    int order = most_first(b->source.capture, a->source.capture);

    order = order ? order : most_first(b->ue, a->ue);
    return order ? order : most_first(b->first_frame, a->first_frame);
}

static void
tell_stories(teller_t *teller)
{
    const troubles_t *troubles = teller->troubles;
    GArray *outages = g_array_copy(troubles->outages);

    g_array_sort(outages, by_ue_and_frame);
    FOR_EACH (const outage_record_t, outage, outages)
        tell_outage(teller, outage);
    if (troubles->outage_count > outages->len) {
        page_end_line(teller->page);
        page_add(teller->page, STYLE_PLAIN, "These are the %u longest of %u outages.", outages->len,
                 troubles->outage_count);
        page_end_line(teller->page);
    }
    tell_lone_problems(teller);
    g_array_unref(outages);
}

/* The groups of a crowd */

static unsigned
percent_of(uint32_t part, uint32_t whole)
{
    return (unsigned)(UINT64_C(100) * part / whole);
}

/* "TA 001-01-2", "TA 001-01-2 (70 %), TA 001-01-3 (30 %)", or "100 cells, above all cell 257 (40 %)". Of many places,
 * those are named that have a tenth of the problems, and twice their even share. */
static void
write_places(page_t *page, const char *noun, const tally_t *places)
{
    const GArray *rows = places->rows;
    bool are_many = rows->len > PLACES_SHOWN;

    if (are_many)
        page_add(page, STYLE_PLAIN, "%s%u %ss", places->has_overflowed ? "over " : "", rows->len, noun);
    for (unsigned i = 0; i < MIN(rows->len, PLACES_SHOWN); i++) {
        const tally_row_t *row = &g_array_index(rows, tally_row_t, i);
        unsigned share = percent_of(row->count, places->total);

        if (are_many && share < MAX(10, 200 / rows->len))
            break;
        page_add(page, STYLE_PLAIN, "%s%s %s", i ? ", " : are_many ? ", above all " : "", noun, row->text);
        if (share < 100)
            page_add(page, STYLE_PLAIN, " (%u %%)", share);
    }
}

static void
write_whereabouts(const teller_t *teller, const problem_group_t *group)
{
    page_t *page = teller->page;

    page_add(page, STYLE_FAINT, INDENT "Where: ");
    write_places(page, "TA", &group->areas);
    if (group->areas.rows->len && group->cells.rows->len)
        page_add(page, STYLE_PLAIN, "; ");
    write_places(page, "cell", &group->cells);
    page_add(page, STYLE_PLAIN, "%s", group->areas.rows->len || group->cells.rows->len ? ". See " : "see ");
    for (unsigned i = 0; i < MIN(group->ues, teller->names_file ? 1 : GROUP_EXAMPLES); i++) {
        page_add(page, STYLE_PLAIN, "%sframe %u of ", i ? ", " : "", group->first[i].first_frame);
        write_ue(teller, STYLE_PLAIN, &group->first[i].source, group->first[i].ue, NULL);
    }
    page_add(page, STYLE_PLAIN, ".");
    page_end_line(page);
}

/* What one UE's frames show is never claimed for the others. */
static void
write_group_reasons(const teller_t *teller, const tally_t *reasons)
{
    const char *last_check = NULL;

    for (unsigned i = 0; i < MIN(reasons->rows->len, REASONS_SHOWN); i++) {
        const tally_row_t *row = &g_array_index(reasons->rows, tally_row_t, i);
        const problem_record_t *example = row->example;
        char *whose = row->count == reasons->total ? g_strdup("")
                      : row->count == 1            ? g_strdup_printf(", for UE %u", example->ue)
                                                   : g_strdup_printf(", for %u of them", row->count);

        write_reason(teller->page, INDENT, example, whose);
        if (example->check != last_check)
            write_labelled(teller->page, INDENT, "Check", example->check);
        last_check = example->check;
        g_free(whose);
    }
}

static void
write_group_heading(page_t *page, const problem_group_t *group)
{
    page_add(page, STYLE_STRONG, "%u UE%s", COUNTED(group->ues));
    if (group->count > group->ues)
        page_add(page, STYLE_STRONG, ", %u times", group->count);
    page_add(page, STYLE_STRONG, ": %s", text_of(group->first));
}

static void
name_group(const teller_t *teller, const problem_group_t *group)
{
    page_t *page = teller->page;

    write_group_heading(page, group);
    if (group->areas.rows->len) {
        page_add(page, STYLE_PLAIN, ", in ");
        write_places(page, "TA", &group->areas);
    }
    page_add(page, STYLE_PLAIN, ". See frame %u of ", group->first->first_frame);
    write_ue(teller, STYLE_PLAIN, &group->first->source, group->first->ue, NULL);
    page_add(page, STYLE_PLAIN, ".");
    page_end_line(page);
}

static void
write_group(teller_t *teller, const problem_group_t *group)
{
    page_t *page = teller->page;

    if (group->reasons.total == 1) {
        name_problem(teller, group->first);
        write_explanation(page, INDENT, group->first);
        return;
    }
    page_end_line(page);
    write_group_heading(page, group);
    page_end_line(page);
    write_group_reasons(teller, &group->reasons);
    write_whereabouts(teller, group);
}

static void
write_outage_totals(page_t *page, const troubles_t *troubles)
{
    page_add(page, STYLE_PLAIN, "%u outage%s.", COUNTED(troubles->outage_count));
    if (troubles->ues_stranded)
        page_add(page, STYLE_PLAIN, " %u UE%s had no service when the capture ended.", COUNTED(troubles->ues_stranded));
    if (troubles->longest_outage != NO_TIME)
        page_add(page, STYLE_PLAIN, " %s median is %s, and the longest %s.",
                 troubles->ues_stranded ? "Of the outages that ended, the" : "The",
                 span_label(troubles->median_outage).text, span_label(troubles->longest_outage).text);
    page_end_line(page);
}

static void
write_groups(teller_t *teller, unsigned groups_max)
{
    const troubles_t *troubles = teller->troubles;
    uint32_t left_out = troubles->ungrouped;

    if (troubles->outage_count)
        write_outage_totals(teller->page, troubles);
    for (unsigned i = 0; i < troubles->groups->len; i++) {
        const problem_group_t *group = troubles->groups->pdata[i];

        if (i == groups_max)
            page_end_line(teller->page);
        if (i < groups_max)
            write_group(teller, group);
        else if (i < groups_max + GROUPS_NAMED)
            name_group(teller, group);
        else
            left_out += group->reasons.total;
    }
    write_left_out(teller->page, left_out);
}

void
problems_write(page_t *page, const summary_t *summary, unsigned groups_max)
{
    teller_t teller = {.page = page, .troubles = &summary->troubles, .names_file = summary->captures > 1};

    if (troubles_are_few(&summary->troubles))
        tell_stories(&teller);
    else
        write_groups(&teller, groups_max);
}

void
problems_write_live(page_t *page, const event_record_t *event)
{
    page_add(page, STYLE_DOUBTFUL, "problem");
    page_add(page, STYLE_STRONG, " %s", event->problem);
    page_end_line(page);
    page_add(page, STYLE_PLAIN, INDENT "frame %u, ", event->frame);
    write_ue(&(teller_t){.page = page}, STYLE_PLAIN, &event->source, event->ue, event->imsi);
    page_add(page, STYLE_PLAIN, ": %s", event->name ? event->name : "A deadline has passed");
    if (event->cause_name)
        page_add(page, STYLE_PLAIN, " #%u %s", event->cause, event->cause_name);
    page_end_line(page);
    write_labelled(page, INDENT, "Why", event->root_cause);
}
