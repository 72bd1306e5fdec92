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

#define DIGITS_MAX 20

/* Several times cheaper than printf(), which would be most of a line's cost. Each writer returns its end. */
static char *
write_number(char *at, uint64_t number)
{
    char digits[DIGITS_MAX];
    size_t start = sizeof digits;

    do {
        digits[--start] = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    while (start < sizeof digits)
        *at++ = digits[start++];
    return at;
}

static char *
write_text(char *at, const char *text)
{
    char *end = g_stpcpy(at, text);

    while ((at = strpbrk(at, "\t\r\n")))
        *at = ' ';
    return end;
}

static char *
write_value(char *at, const column_t *column, const void *record)
{
    if (column_is_text(column)) {
        const char *text = COLUMN_VALUE(const char *, record, column);

        return text ? write_text(at, text) : at;
    }
    if (column->type == COLUMN_TIME) {
        usec_t time = COLUMN_VALUE(usec_t, record, column);

        return time >= 0 ? write_number(at, (uint64_t)time) : at;
    }

    uint32_t number =
        column->type == COLUMN_FLAG ? COLUMN_VALUE(bool, record, column) : COLUMN_VALUE(uint32_t, record, column);

    return number ? write_number(at, number) : at;
}

static size_t
room_for(const layout_t *layout, const void *record)
{
    size_t room = 3; /* the mark, the letter and the line feed */

    for (const column_t *column = layout->columns; column->name; column++) {
        const char *text = column_is_text(column) ? COLUMN_VALUE(const char *, record, column) : NULL;

        room += (text ? strlen(text) : DIGITS_MAX) + 1;
    }
    return room;
}

void
record_write(GString *out, const layout_t *layout, const void *record)
{
    size_t start = out->len;
    char *at = g_string_set_size(out, start + room_for(layout, record))->str + start;

    *at++ = RECORD_MARK;
    *at++ = layout->letter;
    for (const column_t *column = layout->columns; column->name; column++) {
        at = write_value(at, column, record);
        *at++ = '\t';
    }
    *at++ = '\n';
    g_string_truncate(out, (size_t)(at - out->str));
}

static uint64_t
read_number(const char *text)
{
    uint64_t number = 0;

    for (; *text >= '0' && *text <= '9'; text++)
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
        char *end = *line == '\t' ? line : strchr(line, '\t');

        if (!end)
            return false;
        *end = '\0';
        read_value(line, column, record);
        line = end + 1;
    }
    return true;
}
