/* Replaces IMSIs and GUTIs with aliases, which stay the same throughout a run.
 *
 * An alias is a serial number, so nothing of the identity can be worked out from it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/results/redact.h"

#define GUTI "[0-9a-f]{3}-[0-9a-f]{2,3}-[0-9a-f]{4}-[0-9a-f]{2}-[0-9a-f]{8}"
#define NAMED_IMSI "(?<=IMSI )\\d{6,15}(?!\\d)"
#define TIME_STAMP "20\\d\\d[01]\\d[0-3]\\d[0-2]\\d{5}(?!\\d)" /* in the name of a ring buffer's file */
#define BARE_IMSI "(?<!\\d)(?!" TIME_STAMP ")\\d{14,15}(?!\\d)"
#define IDENTITY "(" GUTI ")|" NAMED_IMSI "|" BARE_IMSI

typedef enum {
    KIND_IMSI,
    KIND_GUTI,
    KIND_COUNT
} kind_t;

static GMutex lock;
static GRegex *identity;
static GHashTable *aliases[KIND_COUNT];

static const char *
alias_of(kind_t kind, const char *name)
{
    char *alias = g_hash_table_lookup(aliases[kind], name);

    if (!alias) {
        alias = g_strdup_printf("%s-%u", kind == KIND_IMSI ? "imsi" : "guti", g_hash_table_size(aliases[kind]) + 1);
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

static GHashTable *
new_text_table(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
}

void
redact_record(list_t list, void *record, GStringChunk *pool)
{
    g_mutex_lock(&lock);
    if (!identity) {
        identity = g_regex_new(IDENTITY, G_REGEX_RAW, 0, NULL);
        aliases[KIND_IMSI] = new_text_table();
        aliases[KIND_GUTI] = new_text_table();
    }
    for (const column_t *column = list_layouts[list]->columns; column->name; column++) {
        const char **text = column_is_text(column) ? &COLUMN_VALUE(const char *, record, column) : NULL;

        if (text && *text)
            *text = g_str_equal(column->name, "imsi") ? alias_of(KIND_IMSI, *text) : redact_text(*text, pool);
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
    g_clear_pointer(&aliases[KIND_IMSI], g_hash_table_unref);
    g_clear_pointer(&aliases[KIND_GUTI], g_hash_table_unref);
}
