/* Reads a key file that has an object for each subscriber.
 *
 * MongoDB's shell writes no valid JSON, and mongoexport one document a line. So this only follows braces and members.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/keys/forms.h"

#include <string.h>

/* A member that we want, any other string, or a brace. */
#define TOKEN                                                                                                          \
    "[\"']?\\b(imsi|kasme|k|opc|op)[\"']?\\s*:\\s*[\"']([^\"']*+)[\"']|\"(?:[^\"\\\\]++|\\\\.)*+\"|'[^'\\n]*+'|[{}]"

static const char *const member_names[PART_COUNT] = {"imsi", "kasme", "k", "opc", "op"};

typedef struct {
    key_table_t *table;
    char *parts[PART_COUNT];
    int depth;
    int imsi_depth; /* that of the subscriber's own object */
    unsigned count;
} reader_t;

bool
is_list_of_objects(const char *text)
{
    return g_regex_match_simple("(?m)^(\xef\xbb\xbf)?[\\[ \\t]*\\{\\s*[\"']?\\w+[\"']?\\s*:", text, G_REGEX_RAW, 0);
}

static void
forget_parts(reader_t *reader)
{
    for (part_t part = 0; part < PART_COUNT; part++)
        g_clear_pointer(&reader->parts[part], g_free);
}

static char *
end_subscriber(reader_t *reader)
{
    subscriber_t subscriber;

    memcpy(subscriber.parts, reader->parts, sizeof subscriber.parts);

    char *fault = key_table_add(reader->table, &subscriber);
    char *problem = fault ? g_strdup_printf("subscriber %u: %s.", reader->count + 1, fault) : NULL;

    reader->count++;
    forget_parts(reader);
    g_free(fault);
    return problem;
}

static void
read_member(reader_t *reader, const GMatchInfo *match)
{
    char *name = g_match_info_fetch(match, 1);
    part_t part = 0;

    while (g_ascii_strcasecmp(name, member_names[part]) != 0)
        part++;
    if (part == PART_IMSI)
        reader->imsi_depth = reader->depth;
    g_free(reader->parts[part]);
    reader->parts[part] = g_match_info_fetch(match, 2);
    g_free(name);
}

static char *
read_token(reader_t *reader, const GMatchInfo *match, const char *text)
{
    int start = 0;

    g_match_info_fetch_pos(match, 0, &start, NULL);
    if (g_match_info_get_match_count(match) > 1)
        read_member(reader, match);
    else if (text[start] == '{')
        reader->depth++;
    else if (text[start] == '}' && reader->depth-- == reader->imsi_depth && reader->parts[PART_IMSI])
        return end_subscriber(reader);
    return NULL;
}

char *
objects_read(key_table_t *table, const char *text)
{
    GRegex *token = g_regex_new(TOKEN, G_REGEX_RAW | G_REGEX_CASELESS, 0, NULL);
    GMatchInfo *match = NULL;
    reader_t reader = {.table = table};
    char *problem = NULL;

    for (g_regex_match(token, text, 0, &match); !problem && g_match_info_matches(match); g_match_info_next(match, NULL))
        problem = read_token(&reader, match, text);
    if (!problem && reader.depth > 0)
        problem = g_strdup_printf("subscriber %u: The file ends in the middle of it.", reader.count + 1);
    forget_parts(&reader);
    g_match_info_free(match);
    g_regex_unref(token);
    return problem;
}
