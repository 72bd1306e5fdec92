/* The records in which the plugin hands its results to the emm-tau command: a mark, a letter, and values after tabs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "report/record.h"

#include <string.h>

/* clang-format off */
#define OF(member, type) COLUMN(hello_record_t, member, type)
const layout_t hello_layout = LAYOUT("hello", 'h', hello_record_t, OF(version, TEXT), OF(strict, FLAG), OF(muted, TEXT));
#undef OF

#define OF(member, type) COLUMN(event_record_t, member, type)
const layout_t event_layout = LAYOUT("events", 'e', event_record_t,
    OF(frame, NUMBER), OF(time, TIME), OF(ue, NUMBER), OF(same_as, NUMBER), OF(name, TEXT), OF(message, NUMBER),
    OF(direction, TEXT), OF(interface, TEXT), OF(copy_of, NUMBER), OF(resent, FLAG), OF(cause, NUMBER),
    OF(cause_name, TEXT), OF(usual_reason, TEXT), OF(root_cause, TEXT), OF(actions, LIST), OF(state, TEXT),
    OF(update_status, TEXT), OF(timers, LIST), OF(imsi, TEXT), OF(guti, TEXT), OF(tai, TEXT), OF(unreadable, TEXT),
    OF(resolves, TEXT), OF(caveat, TEXT), OF(findings, LIST), OF(problem, TEXT),
    OF(esm_cause, NUMBER), OF(esm_cause_name, TEXT), OF(esm_usual_reason, TEXT), OF(apn, TEXT), OF(system, TEXT),
    OF(rejected_slices, LIST), OF(modem_state, TEXT), OF(signal, TEXT));
#undef OF

#define OF(member, type) COLUMN(finding_record_t, member, type)
const layout_t finding_layout = LAYOUT("findings", 'f', finding_record_t,
    OF(rule, TEXT), OF(level, TEXT), OF(side, TEXT), OF(ue, NUMBER), OF(frame, NUMBER), OF(time, TIME),
    OF(clause, TEXT), OF(summary, TEXT), OF(text, TEXT), OF(evidence, TEXT), OF(evidence_frame, NUMBER),
    OF(ruled_out, TEXT), OF(unless, LIST), OF(imsi, TEXT), OF(guti, TEXT), OF(tai, TEXT), OF(system, TEXT));
#undef OF

#define OF(member, type) COLUMN(procedure_record_t, member, type)
#define COLUMNS \
    OF(number, NUMBER), OF(frame, NUMBER), OF(time, TIME), OF(ue, NUMBER), OF(imsi, TEXT), OF(guti, TEXT), \
    OF(tai, TEXT), OF(procedure, TEXT), OF(update_type, TEXT), OF(trigger, TEXT), OF(outcome, TEXT), \
    OF(answer_frame, NUMBER), OF(response_time, TIME), OF(cause, NUMBER), OF(cause_name, TEXT), OF(root_cause, TEXT), \
    OF(esm_cause, NUMBER), OF(esm_cause_name, TEXT), OF(apn, TEXT), OF(system, TEXT), OF(fallback_time, TIME)
const layout_t procedure_layout = LAYOUT("procedures", 'p', procedure_record_t, COLUMNS);
const layout_t other_procedure_layout = LAYOUT("other_procedures", 'O', procedure_record_t, COLUMNS);
#undef COLUMNS
#undef OF

#define OF(member, type) COLUMN(problem_record_t, member, type)
const layout_t problem_layout = LAYOUT("problems", 'P', problem_record_t,
    OF(kind, TEXT), OF(ue, NUMBER), OF(imsi, TEXT), OF(procedure, TEXT), OF(system, TEXT), OF(first_frame, NUMBER),
    OF(last_frame, NUMBER), OF(time, TIME), OF(last_time, TIME), OF(count, COUNT), OF(cause, NUMBER),
    OF(esm_cause, NUMBER), OF(apn, TEXT), OF(tai, TEXT), OF(cell, TEXT), OF(text, TEXT), OF(reason, TEXT),
    OF(certainty, TEXT), OF(check, TEXT), OF(evidence_frames, FRAMES), OF(frames, FRAMES), OF(signal, TEXT));
#undef OF

#define OF(member, type) COLUMN(outage_record_t, member, type)
const layout_t outage_layout = LAYOUT("outages", 'o', outage_record_t,
    OF(ue, NUMBER), OF(imsi, TEXT), OF(first_frame, NUMBER), OF(last_frame, NUMBER), OF(time, TIME),
    OF(duration, TIME));
#undef OF

#define OF(member, type) COLUMN(frame_record_t, member, type)
const layout_t frame_layout = LAYOUT("frames", 'F', frame_record_t,
    OF(frame, NUMBER), OF(link, NUMBER), OF(needs, FRAMES), OF(is_common, FLAG));
#undef OF

#define OF(member, type) COLUMN(skip_record_t, member, type)
const layout_t skip_layout = LAYOUT("skipped", 's', skip_record_t,
    OF(kind, TEXT), OF(what, TEXT), OF(reason, TEXT), OF(frame, NUMBER), OF(count, COUNT));
#undef OF
/* clang-format on */

/* Several times cheaper than printf(), which would be most of a line's cost. */
static void
write_number(GString *out, uint64_t number)
{
    char digits[20];
    size_t start = sizeof digits;

    do {
        digits[--start] = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    g_string_append_len(out, digits + start, (gssize)(sizeof digits - start));
}

static void
write_text(GString *out, const char *text)
{
    size_t start = out->len;

    g_string_append(out, text);
    for (char *c = out->str + start; (c = strpbrk(c, "\t\r\n"));)
        *c = ' ';
}

static void
write_value(GString *out, const column_t *column, const void *record)
{
    switch (column->type) {
    case COLUMN_COUNT:
    case COLUMN_NUMBER:
        if (COLUMN_VALUE(uint32_t, record, column))
            write_number(out, COLUMN_VALUE(uint32_t, record, column));
        break;
    case COLUMN_TIME:
        if (COLUMN_VALUE(usec_t, record, column) >= 0)
            write_number(out, (uint64_t)COLUMN_VALUE(usec_t, record, column));
        break;
    case COLUMN_FLAG:
        if (COLUMN_VALUE(bool, record, column))
            g_string_append_c(out, '1');
        break;
    case COLUMN_TEXT:
    case COLUMN_LIST:
    case COLUMN_FRAMES:
        if (COLUMN_VALUE(const char *, record, column))
            write_text(out, COLUMN_VALUE(const char *, record, column));
        break;
    }
}

void
record_write(GString *out, const layout_t *layout, const void *record)
{
    g_string_append_c(out, RECORD_MARK);
    g_string_append_c(out, layout->letter);
    for (const column_t *column = layout->columns; column->name; column++) {
        write_value(out, column, record);
        g_string_append_c(out, '\t');
    }
    g_string_append_c(out, '\n');
}

static uint64_t
read_number(const char *text)
{
    uint64_t number = 0;

    for (; g_ascii_isdigit(*text); text++)
        number = number * 10 + (uint64_t)(*text - '0');
    return number;
}

static void
read_value(const char *text, const column_t *column, void *record)
{
    switch (column->type) {
    case COLUMN_COUNT:
    case COLUMN_NUMBER:
        COLUMN_VALUE(uint32_t, record, column) = (uint32_t)read_number(text);
        break;
    case COLUMN_TIME:
        COLUMN_VALUE(usec_t, record, column) = *text ? (usec_t)read_number(text) : NO_TIME;
        break;
    case COLUMN_FLAG:
        COLUMN_VALUE(bool, record, column) = *text != '\0';
        break;
    case COLUMN_TEXT:
    case COLUMN_LIST:
    case COLUMN_FRAMES:
        COLUMN_VALUE(const char *, record, column) = *text ? text : NULL;
        break;
    }
}

bool
record_read(char *line, const layout_t *layout, void *record)
{
    if (line[0] != RECORD_MARK || line[1] != layout->letter)
        return false;
    line += 2;
    for (const column_t *column = layout->columns; column->name; column++) {
        char *end = strchr(line, '\t');

        if (!end)
            return false;
        *end = '\0';
        read_value(line, column, record);
        line = end + 1;
    }
    return true;
}
