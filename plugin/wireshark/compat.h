/* All that differs between the Wireshark versions that we build on, 4.0 to 4.6.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_COMPAT_H
#define EMM_TAU_WIRESHARK_COMPAT_H

#include <ws_version.h>

#include <epan/packet.h>

#define WIRESHARK_AT_LEAST(major, minor)                                                                               \
    (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= (major)*100 + (minor))

/* Wireshark went from gboolean to bool in steps. */
#if WIRESHARK_AT_LEAST(4, 4)
typedef bool pref_bool_t;
typedef bool callback_bool_t;
#else
typedef gboolean pref_bool_t;
typedef gboolean callback_bool_t;
#endif

#if WIRESHARK_AT_LEAST(4, 2)
typedef bool uat_bool_t;
#else
typedef gboolean uat_bool_t;
#endif

/* 4.4 asks a plugin what it is. */
#if WIRESHARK_AT_LEAST(4, 4)
#include <wsutil/plugins.h>
#define HAVE_PLUGIN_DESCRIBE
#endif

/* From 4.2 a field holds its value by pointer, and octets as GBytes. */
static inline fvalue_t *
field_value(field_info *field)
{
#if WIRESHARK_AT_LEAST(4, 2)
    return field->value;
#else
    return &field->value;
#endif
}

static inline const uint8_t *
field_bytes(field_info *field, size_t *length)
{
#if WIRESHARK_AT_LEAST(4, 2)
    *length = fvalue_get_bytes_size(field_value(field));
    return fvalue_get_bytes_data(field_value(field));
#else
    *length = field->value.value.bytes->len; /* fvalue_length() is not exported */
    return fvalue_get_bytes(field_value(field));
#endif
}

/* A new list of the frames that this one was reassembled from. From 4.2 they are a set in the frame's data. */
static inline GSList *
frames_depended_upon(const packet_info *pinfo)
{
#if WIRESHARK_AT_LEAST(4, 2)
    GList *keys = pinfo->fd->dependent_frames ? g_hash_table_get_keys(pinfo->fd->dependent_frames) : NULL;
    GSList *frames = NULL;

    for (const GList *key = keys; key; key = key->next)
        frames = g_slist_prepend(frames, key->data);
    g_list_free(keys);
    return frames;
#else
    return g_slist_copy(pinfo->dependent_frames);
#endif
}

/* From 4.2 the callbacks of a conversation filter take user data. */
#if WIRESHARK_AT_LEAST(4, 2)
#define CONVERSATION_PARAMETERS packet_info *pinfo, void *user_data _U_
#define CONVERSATION_CALLBACKS(is_valid, build) is_valid, build, NULL
#else
#define CONVERSATION_PARAMETERS packet_info *pinfo
#define CONVERSATION_CALLBACKS(is_valid, build) is_valid, build
#endif

/* From 4.6 the function that starts a tap listener says whether it did. */
#if WIRESHARK_AT_LEAST(4, 6)
typedef bool tap_started_t;
#define END_TAP_START return true
#else
typedef void tap_started_t;
#define END_TAP_START
#endif

#endif
