/* A stand-in for the few functions of libwsutil that the command calls, so that it can start under Wine, where there is
 * no Wireshark. Wine ends the command with a message if it calls any other.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#define WS_BUILD_DLL
#include <wsutil/json_dumper.h>
#include <wsutil/wmem/wmem.h>

#include <string.h>

#define JSMN_STATIC
#define JSMN_STRICT
#include <jsmn.h>

#define FOLLOWS_VALUE(dumper) (dumper)->state[0]

static void
append(json_dumper *dumper, const char *text, gboolean starts_value, gboolean ends_value)
{
    if (starts_value && FOLLOWS_VALUE(dumper))
        g_string_append_c(dumper->output_string, ',');
    g_string_append(dumper->output_string, text);
    FOLLOWS_VALUE(dumper) = (guint8)ends_value;
}

#define PUNCTUATION(name, text, opens)                                                                                 \
    void json_dumper_##name(json_dumper *dumper)                                                                       \
    {                                                                                                                  \
        append(dumper, text, opens, !(opens));                                                                         \
    }

PUNCTUATION(begin_object, "{", TRUE)
PUNCTUATION(end_object, "}", FALSE)
PUNCTUATION(begin_array, "[", TRUE)
PUNCTUATION(end_array, "]", FALSE)

void
json_dumper_value_string(json_dumper *dumper, const char *value)
{
    append(dumper, value ? "\"" : "null", TRUE, TRUE);
    if (!value)
        return;
    for (; *value; value++)
        g_string_append_printf(dumper->output_string, *value == '"' || *value == '\\' ? "\\%c" : "%c", *value);
    append(dumper, "\"", FALSE, TRUE);
}

void
json_dumper_set_member_name(json_dumper *dumper, const char *name)
{
    json_dumper_value_string(dumper, name);
    append(dumper, ":", FALSE, FALSE);
}

void
json_dumper_value_anyf(json_dumper *dumper, const char *format, ...)
{
    va_list arguments;

    append(dumper, "", TRUE, TRUE);
    va_start(arguments, format);
    g_string_append_vprintf(dumper->output_string, format, arguments);
    va_end(arguments);
}

gboolean
json_dumper_finish(json_dumper *dumper)
{
    append(dumper, "\n", FALSE, FALSE);
    return TRUE;
}

/* Wireshark's copy of jsmn counts the types of token from 1, where Debian's gives each a bit. */
WS_DLL_PUBLIC_DEF int
json_parse(const char *json, jsmntok_t *tokens, unsigned limit)
{
    jsmn_parser parser;

    jsmn_init(&parser);

    int count = jsmn_parse(&parser, json, strlen(json), tokens, limit);

    for (int i = 0; tokens && JSMN_STRING != 3 && i < count; i++)
        tokens[i].type = g_bit_storage(tokens[i].type);
    return count;
}

WS_DLL_PUBLIC_DEF int
json_get_array_len(const jsmntok_t *array)
{
    return array->type == JSMN_ARRAY ? array->size : -1;
}

/* The command reads only flat arrays. */
WS_DLL_PUBLIC_DEF jsmntok_t *
json_get_array_index(jsmntok_t *array, int index)
{
    return array + 1 + index;
}

WS_DLL_PUBLIC_DEF gboolean
json_decode_string_inplace(char *text)
{
    char *decoded = g_strcompress(text);

    g_strlcpy(text, decoded, strlen(text) + 1);
    g_free(decoded);
    return TRUE;
}

WS_DLL_PUBLIC_DEF void
ws_log_set_level(int level G_GNUC_UNUSED)
{
}

/* The command ends soon after, so this pool frees nothing. */
wmem_allocator_t *
wmem_allocator_new(const wmem_allocator_type_t type G_GNUC_UNUSED)
{
    return NULL;
}

void
wmem_destroy_allocator(wmem_allocator_t *allocator G_GNUC_UNUSED)
{
}

gchar *
wmem_strdup(wmem_allocator_t *allocator G_GNUC_UNUSED, const gchar *text)
{
    return g_strdup(text);
}

gchar *
wmem_strdup_printf(wmem_allocator_t *allocator G_GNUC_UNUSED, const gchar *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    char *text = g_strdup_vprintf(format, arguments);

    va_end(arguments);
    return text;
}

void *
wmem_alloc0(wmem_allocator_t *allocator G_GNUC_UNUSED, const size_t size)
{
    return g_malloc0(size);
}

void
wmem_free(wmem_allocator_t *allocator G_GNUC_UNUSED, void *memory)
{
    g_free(memory);
}
