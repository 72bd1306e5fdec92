/* Reads JSON reports back, to add them up.
 *
 * wsjson needs its whole text in memory, and takes quadratic time over a long array. So the outer object and its lists
 * are only split here, and wsjson reads one record at a time.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/input/sum.h"

#include <string.h>

#include <glib/gstdio.h>
#include <wsutil/wsjson.h>

#include "cli/interrupt.h"

/* A report of an earlier version lacks the lists and keys that came later. These it has always had. */
#define ESSENTIAL_LISTS                                                                                                \
    (BIT(LIST_CAPTURES) | BIT(LIST_FINDINGS) | BIT(LIST_CAUSES) | BIT(LIST_UNCHECKED) | BIT(LIST_CAVEATS) |            \
     BIT(LIST_PROCEDURES) | BIT(LIST_UES) | BIT(LIST_EVENTS))

static const char *const essential_keys[LIST_COUNT] = {
    [LIST_CAPTURES] = "status", [LIST_FINDINGS] = "level", [LIST_UNCHECKED] = "count", [LIST_PROCEDURES] = "outcome"};

typedef struct {
    FILE *file;
    char buffer[16384];
    size_t at;
    size_t length;
    GString *value; /* the last that was taken */
    report_t *report;
    GStringChunk *lists; /* the joined items of a record */
    list_set_t seen;
    bool has_format;
} reader_t;

/* The next character, or NUL at the end. */
static char
peek(reader_t *reader)
{
    if (reader->at == reader->length) {
        reader->at = 0;
        reader->length = fread(reader->buffer, 1, sizeof reader->buffer, reader->file);
    }
    return reader->at < reader->length ? reader->buffer[reader->at] : '\0';
}

static void
skip_space(reader_t *reader)
{
    while (g_ascii_isspace(peek(reader)))
        reader->at++;
}

/* Steps over the character, if it comes next. */
static bool
take(reader_t *reader, char expected)
{
    skip_space(reader);
    if (peek(reader) != expected)
        return false;
    reader->at += expected != '\0';
    return true;
}

/* Steps to the comma, colon or bracket after the next value, and returns the value, which holds until the next. */
static char *
take_value(reader_t *reader)
{
    bool in_string = false, is_escaped = false;
    size_t depth = 0;

    g_string_truncate(reader->value, 0);
    skip_space(reader);
    for (char c; (c = peek(reader)) && (in_string || depth > 0 || !strchr(",:]}", c)); reader->at++) {
        g_string_append_c(reader->value, c);
        if (c == '"' && !is_escaped)
            in_string = !in_string;
        else if (!in_string && (c == '[' || c == '{'))
            depth++;
        else if (!in_string && (c == ']' || c == '}'))
            depth--;
        is_escaped = in_string && c == '\\' && !is_escaped;
    }
    return reader->value->str;
}

static const char *
string_of(char *json, const jsmntok_t *token)
{
    json[token->end] = '\0';
    return token->type == JSMN_STRING && json_decode_string_inplace(json + token->start) ? json + token->start : NULL;
}

static const char *
join_items(reader_t *reader, char *json, jsmntok_t *array, bool takes_numbers)
{
    GString *items = g_string_new(NULL);

    for (int i = 0; i < json_get_array_len(array); i++) {
        const jsmntok_t *token = json_get_array_index(array, i);
        const char *item = string_of(json, token);

        if (takes_numbers)
            item = json + token->start;

        g_string_append_printf(items, "%s%s", i ? LIST_SEPARATOR : "", item ? item : "");
    }

    const char *list = items->len ? g_string_chunk_insert_const(reader->lists, items->str) : NULL;

    g_string_free(items, TRUE);
    return list;
}

/* The token after the key. A nested value can only hold strings, which are no keys. */
static jsmntok_t *
find_value(const char *json, jsmntok_t *tokens, int count, const char *key)
{
    for (int i = 1; i + 1 < count; i++) {
        size_t length = (size_t)(tokens[i].end - tokens[i].start);

        if (tokens[i].type == JSMN_STRING && tokens[i].size == 1 && length == strlen(key) &&
            memcmp(json + tokens[i].start, key, length) == 0)
            return &tokens[i + 1];
    }
    return NULL;
}

static void
read_value(reader_t *reader, char *json, jsmntok_t *value, const column_t *column, void *record)
{
    bool is_number = value->type == JSMN_PRIMITIVE && g_ascii_isdigit(json[value->start]);
    double number = is_number ? g_ascii_strtod(json + value->start, NULL) : 0;

    switch (column->type) {
    case COLUMN_COUNT:
    case COLUMN_NUMBER:
        COLUMN_VALUE(uint32_t, record, column) = (uint32_t)MIN(number, UINT32_MAX);
        break;
    case COLUMN_TIME:
        COLUMN_VALUE(usec_t, record, column) = is_number ? (usec_t)MIN(number * G_USEC_PER_SEC + 0.5, 1e18) : NO_TIME;
        break;
    case COLUMN_FLAG:
        COLUMN_VALUE(bool, record, column) = json[value->start] == 't';
        break;
    case COLUMN_TEXT:
        COLUMN_VALUE(const char *, record, column) = string_of(json, value);
        break;
    case COLUMN_LIST:
    case COLUMN_FRAMES:
        COLUMN_VALUE(const char *, record, column) = join_items(reader, json, value, column->type == COLUMN_FRAMES);
        break;
    }
}

static bool
read_record(reader_t *reader, list_t list)
{
    char *json = take_value(reader);
    int count = json_parse(json, NULL, 0);
    jsmntok_t *tokens = g_new0(jsmntok_t, MAX(count, 1));
    void *record = g_malloc0(list_layouts[list]->size);
    bool is_whole = count > 0 && json_parse(json, tokens, (unsigned)count) == count && tokens[0].type == JSMN_OBJECT;

    for (const column_t *column = list_layouts[list]->columns; is_whole && column->name; column++) {
        jsmntok_t *value = find_value(json, tokens, count, column->name);

        if (value)
            is_whole = value->type != JSMN_ARRAY || value + value->size < tokens + count;
        else
            is_whole = column->offset >= sizeof(source_t) && !text_is(column->name, essential_keys[list]);
        if (value && is_whole)
            read_value(reader, json, value, column, record);
        else if (column->type == COLUMN_TIME)
            COLUMN_VALUE(usec_t, record, column) = NO_TIME;
    }
    if (is_whole)
        report_add(reader->report, list, record);
    g_free(record);
    g_free(tokens);
    g_string_chunk_clear(reader->lists);
    return is_whole;
}

static bool
read_list(reader_t *reader, list_t list)
{
    reader->seen |= BIT(list);
    if (!take(reader, '['))
        return false;
    if (take(reader, ']'))
        return true;
    do {
        if (!read_record(reader, list))
            return false;
    } while (take(reader, ','));
    return take(reader, ']');
}

static bool
is_key(const char *quoted, const char *name)
{
    return quoted[0] == '"' && g_str_has_prefix(quoted + 1, name) && quoted[1 + strlen(name)] == '"';
}

static bool
read_member(reader_t *reader)
{
    const char *key = take_value(reader);

    if (!take(reader, ':'))
        return false;
    for (list_t list = 0; list < LIST_COUNT; list++) {
        if (is_key(key, list_layouts[list]->name))
            return read_list(reader, list);
    }

    bool is_format = is_key(key, "format");
    const char *value = take_value(reader);

    if (is_format)
        reader->has_format = g_ascii_strtoll(value, NULL, 10) == JSON_FORMAT;
    return true;
}

static bool
read_report(reader_t *reader)
{
    if (!take(reader, '{'))
        return false;
    do {
        if (!read_member(reader))
            return false;
    } while (take(reader, ','));
    return take(reader, '}') && take(reader, '\0') && reader->has_format &&
           (reader->seen & ESSENTIAL_LISTS) == ESSENTIAL_LISTS && reader->report->lists[LIST_CAPTURES]->len > 0;
}

static void
add_report(report_t *sum, const input_t *input)
{
    const char *problem = interrupt_has_come() ? "Interrupted before its turn." : input->problem;
    reader_t reader = {.file = problem ? NULL : g_fopen(input->path, "rb"),
                       .value = g_string_new(NULL),
                       .report = report_new(sum->kept),
                       .lists = g_string_chunk_new(256)};

    if (reader.file && read_report(&reader)) {
        report_absorb(sum, reader.report);
    } else {
        report_add_failure(sum, input->name,
                           problem ? problem
                                   : "It is no whole report of format " G_STRINGIFY(
                                         JSON_FORMAT) ". Write it again with emm-tau --json.");
        report_free(reader.report);
    }
    if (reader.file)
        fclose(reader.file);
    g_string_chunk_free(reader.lists);
    g_string_free(reader.value, TRUE);
}

static void
add_base_names(GHashTable *set, const char *list)
{
    char **paths = g_strsplit(list ? list : "", LIST_SEPARATOR, -1);

    for (char **path = paths; *path; path++)
        g_hash_table_add(set, g_path_get_basename(*path));
    g_strfreev(paths);
}

/* A capture beside its report is not skipped. One without shows that a machine of the campaign dropped out. */
static void
add_uncovered_files(report_t *sum, const report_t *rest)
{
    GHashTable *covered = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    FOR_EACH (const capture_record_t, capture, sum->lists[LIST_CAPTURES]) {
        add_base_names(covered, capture->source.file);
        add_base_names(covered, capture->merged);
    }
    FOR_EACH (const skip_record_t, skip, sum->lists[LIST_SKIPPED])
        add_base_names(covered, skip->source.file);
    FOR_EACH (const skip_record_t, skip, rest->lists[LIST_SKIPPED]) {
        char *base = g_path_get_basename(skip->source.file);

        if (!g_hash_table_contains(covered, base))
            report_add(sum, LIST_SKIPPED, skip);
        g_free(base);
    }
    g_hash_table_unref(covered);
}

report_t *
sum_reports(const inputs_t *inputs, list_set_t kept)
{
    report_t *sum = report_new(kept);

    for (unsigned i = 0; i < inputs->files->len; i++)
        add_report(sum, inputs->files->pdata[i]);
    add_uncovered_files(sum, inputs->rest);
    return sum;
}
