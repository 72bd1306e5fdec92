/* Replaces IMSIs, GUTIs, APNs and the names of files with aliases, which stay the same throughout a run.
 *
 * An alias is a serial number, so nothing of the identity can be worked out from it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/results/redact.h"

#include <string.h>

/* A GUTI of either system, or just its TMSI. */
#define GUTI                                                                                                           \
    "[0-9a-f]{3}-[0-9a-f]{2,3}-(?:[0-9a-f]{4}|[0-9a-f]{2}-[0-9a-f]{3})-[0-9a-f]{2}-[0-9a-f]{8}|(?<=TMSI "              \
    ")(?:0x|[0-9a-f]{2,3}-){0,2}[0-9a-f]{8,12}"
#define NAMED_IMSI "(?<=IMSI )\\d{6,15}(?!\\d)"
/* Also an IMEI or an IMEISV. */
#define BARE_IMSI "(?<!\\d)\\d{14,16}(?!\\d)"
#define IDENTITY "(" GUTI ")|" NAMED_IMSI "|" BARE_IMSI

/* The plugin's sentences put an APN in quotation marks, after that word or after another APN. */
#define QUOTED_APN "((?:APN|DNN)s? |\\G(?!^),? (?:and |or |not )?)\"(.+?)\"(?=[\\s,.:;)]|$)"

/* In a message: a quoted text with a slash in it, or a word that starts like an absolute path. */
#define PATH "\"[^\"]*[/\\\\][^\"]*\"|(?<![^\\s(='])(~|[A-Za-z]:)?[/\\\\][^\\s\"]+"

typedef enum {
    KIND_IMSI,
    KIND_GUTI,
    KIND_APN,
    KIND_FILE,
    KIND_COUNT
} kind_t;

static GMutex lock;
static GRegex *identity;
static GRegex *path;
static GRegex *quoted_apn;
static GHashTable *aliases[KIND_COUNT];

static const char *
alias_of(kind_t kind, const char *name)
{
    static const char *const prefixes[KIND_COUNT] = {"imsi", "guti", "apn", "file"};
    char *alias = g_hash_table_lookup(aliases[kind], name);

    if (!alias) {
        alias = g_strdup_printf("%s-%u", prefixes[kind], g_hash_table_size(aliases[kind]) + 1);
        g_hash_table_insert(aliases[kind], g_strdup(name), alias);
    }
    return alias;
}

static gboolean
replace_match(const GMatchInfo *match, GString *out, void *unused G_GNUC_UNUSED)
{
    char *name = g_match_info_fetch(match, 0);

    g_string_append(out, alias_of(g_match_info_get_match_count(match) > 1 ? KIND_GUTI : KIND_IMSI, name));
    g_free(name);
    return FALSE;
}

/* Every identity has six digits in a row, and few other texts do. That is far cheaper to tell than a match. */
static bool
may_hold_identity(const char *text)
{
    unsigned digits = 0;

    for (; *text && digits < 6; text++)
        digits = g_ascii_isxdigit(*text) ? digits + 1 : 0;
    return digits == 6;
}

static const char *
redact_text(const char *text, GStringChunk *pool)
{
    if (!may_hold_identity(text))
        return text;

    char *result = g_regex_replace_eval(identity, text, -1, 0, 0, replace_match, NULL, NULL);

    text = g_string_chunk_insert(pool, result);
    g_free(result);
    return text;
}

static gboolean
replace_apn(const GMatchInfo *match, GString *out, void *unused G_GNUC_UNUSED)
{
    char *name = g_match_info_fetch(match, 2);
    char *before = g_match_info_fetch(match, 1);

    g_string_append_printf(out, "%s\"%s\"", before, alias_of(KIND_APN, name));
    g_free(before);
    g_free(name);
    return FALSE;
}

static const char *
redact_sentence(const char *text, GStringChunk *pool)
{
    if (strchr(text, '"')) {
        char *result = g_regex_replace_eval(quoted_apn, text, -1, 0, 0, replace_apn, NULL, NULL);

        text = g_string_chunk_insert(pool, result);
        g_free(result);
    }
    return redact_text(text, pool);
}

static const char *
redact_files(const char *list, GStringChunk *pool)
{
    if (text_is(list, NAME_OF_MERGE) || text_is(list, NAME_OF_STANDARD_INPUT))
        return list;

    char **names = g_strsplit(list, LIST_SEPARATOR, -1);
    GString *result = g_string_new(NULL);

    for (char **name = names; *name; name++)
        g_string_append_printf(result, "%s%s", result->len ? LIST_SEPARATOR : "", alias_of(KIND_FILE, *name));
    list = g_string_chunk_insert(pool, result->str);
    g_string_free(result, TRUE);
    g_strfreev(names);
    return list;
}

/* tshark's messages quote the file, and may name others, such as a profile in the user's home. */
static const char *
redact_message(const char *text, const char *file, GStringChunk *pool)
{
    GString *message = g_string_new(text);

    if (file) {
        char *quoted = g_strdup_printf("\"%s\"", file);

        g_string_replace(message, quoted, redact_files(file, pool), 0);
        g_free(quoted);
    }

    char *result = g_regex_replace_literal(path, message->str, -1, 0, "(a path)", 0, NULL);

    text = g_string_chunk_insert(pool, result);
    g_free(result);
    g_string_free(message, TRUE);
    return redact_text(text, pool);
}

static const char *
redact_value(list_t list, const char *column, const char *text, const char *file, GStringChunk *pool)
{
    if (g_str_equal(column, "imsi"))
        return alias_of(KIND_IMSI, text);
    if (g_str_equal(column, "apn"))
        return alias_of(KIND_APN, text);
    if (g_str_equal(column, "file") || g_str_equal(column, "merged"))
        return redact_files(text, pool);
    if (list == LIST_CAPTURES || list == LIST_SKIPPED)
        return redact_message(text, file, pool);
    return redact_sentence(text, pool);
}

void
redact_record(list_t list, void *record, GStringChunk *pool)
{
    const char *file = ((const source_t *)record)->file;

    g_mutex_lock(&lock);
    if (!identity) {
        identity = g_regex_new(IDENTITY, G_REGEX_RAW, 0, NULL);
        path = g_regex_new(PATH, G_REGEX_RAW, 0, NULL);
        quoted_apn = g_regex_new(QUOTED_APN, G_REGEX_RAW, 0, NULL);
        for (kind_t kind = 0; kind < KIND_COUNT; kind++)
            aliases[kind] = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    }
    for (const column_t *column = list_layouts[list]->columns; column->name; column++) {
        const char **text = column_is_text(column) ? &COLUMN_VALUE(const char *, record, column) : NULL;

        if (text && *text && column->type != COLUMN_FRAMES)
            *text = redact_value(list, column->name, *text, file, pool);
    }
    g_mutex_unlock(&lock);
}

static void
redact_next(list_t list, void *record, void *pool)
{
    g_string_chunk_clear(pool);
    redact_record(list, record, pool);
}

void
redact_report(report_t *report)
{
    GStringChunk *pool = g_string_chunk_new(256);

    report_edit(report, redact_next, pool);
    g_string_chunk_free(pool);
}

void
redact_forget(void)
{
    g_clear_pointer(&identity, g_regex_unref);
    g_clear_pointer(&path, g_regex_unref);
    g_clear_pointer(&quoted_apn, g_regex_unref);
    for (kind_t kind = 0; kind < KIND_COUNT; kind++)
        g_clear_pointer(&aliases[kind], g_hash_table_unref);
}
