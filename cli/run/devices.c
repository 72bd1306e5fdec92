/* Tells which of the merged files come from one device. Every phone's log has the same addresses, so the packets can't.
 *
 * Each file is a device of its own, unless it continues another: it starts the moment that one ends, or later and with
 * one of its UEs. Otherwise a message with no identity at the start of one phone's log would be blamed on another
 * phone.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/devices.h"

#include "cli/run/check.h"
#include "cli/run/rings.h"

#define PAUSE_MAX SECONDS(1) /* a log that was cut in the middle of a procedure goes on within this */

/* The files of one trace, with when they start and end. */
typedef struct {
    const GPtrArray *files;
    usec_t first;
    usec_t last;
    unsigned device;
    bool is_continued;
    GHashTable *identities; /* in its first and last file; NULL until they are needed */
} stretch_t;

static int
earliest_first(const void *left, const void *right)
{
    const stretch_t *a = left, *b = right;

    return (a->first > b->first) - (a->first < b->first);
}

static void
add_identities(GHashTable *identities, const char *imsi, const char *guti)
{
    if (imsi)
        g_hash_table_add(identities, g_strdup(imsi));
    if (guti)
        g_hash_table_add(identities, g_strdup(guti));
}

/* A core network's capture is no device's log, and without SCTP it is passed over quickly. */
static void
read_identities(GHashTable *identities, const options_t *options, const input_t *file)
{
    GStrvBuilder *arguments = g_strv_builder_new();
    options_t probing = *options;

    for (char **word = options->for_tshark; word && *word; word++)
        g_strv_builder_add(arguments, *word);
    g_strv_builder_add(arguments, "--disable-protocol=sctp");
    probing.for_tshark = g_strv_builder_end(arguments);

    report_t *report = check_run(&(check_t){
        .options = &probing, .kept = BIT(LIST_UES) | BIT(LIST_PROCEDURES), .name = file->name, .input = file});

    FOR_EACH_RECORD (const ue_record_t, ue, report, LIST_UES)
        add_identities(identities, ue->imsi, ue->guti);
    FOR_EACH_RECORD (const procedure_record_t, procedure, report, LIST_PROCEDURES)
        add_identities(identities, procedure->imsi, procedure->guti);
    report_free(report);
    g_strfreev(probing.for_tshark);
    g_strv_builder_unref(arguments);
}

static GHashTable *
identities_of(stretch_t *stretch, const options_t *options)
{
    const GPtrArray *files = stretch->files;

    if (!stretch->identities) {
        stretch->identities = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
        read_identities(stretch->identities, options, files->pdata[0]);
        if (files->len > 1)
            read_identities(stretch->identities, options, files->pdata[files->len - 1]);
    }
    return stretch->identities;
}

static gboolean
is_in(void *identity, void *value G_GNUC_UNUSED, void *identities)
{
    return g_hash_table_contains(identities, identity);
}

static bool
ends_before(const stretch_t *other, const stretch_t *stretch)
{
    return other->device && !other->is_continued && other->last <= stretch->first && other->first < stretch->first;
}

/* The stretch that this one continues, or NULL. */
static stretch_t *
find_previous(GArray *stretches, stretch_t *stretch, const options_t *options)
{
    stretch_t *adjacent = NULL, *with_same_ue = NULL;
    unsigned adjacent_count = 0;

    FOR_EACH (stretch_t, other, stretches) {
        if (ends_before(other, stretch) && stretch->first - other->last <= PAUSE_MAX) {
            adjacent = other;
            adjacent_count++;
        }
    }
    if (adjacent_count == 1)
        return adjacent;
    FOR_EACH (stretch_t, other, stretches) {
        if (ends_before(other, stretch) && g_hash_table_size(identities_of(stretch, options)) > 0 &&
            g_hash_table_find(stretch->identities, is_in, identities_of(other, options)))
            with_same_ue = other;
    }
    return with_same_ue;
}

/* Maps each input_t to the number of its device. */
static GHashTable *
number_devices(const options_t *options, const GPtrArray *traces, GHashTable *spans)
{
    GArray *stretches = g_array_new(FALSE, FALSE, sizeof(stretch_t));
    GHashTable *devices = g_hash_table_new(NULL, NULL);
    unsigned count = 0;

    for (unsigned i = 0; i < traces->len; i++) {
        const GPtrArray *files = traces->pdata[i];
        const span_t *first = g_hash_table_lookup(spans, files->pdata[0]);
        const span_t *last = g_hash_table_lookup(spans, files->pdata[files->len - 1]);

        g_array_append_vals(stretches, &(stretch_t){.files = files, .first = first->first, .last = last->last}, 1);
    }
    g_array_sort(stretches, earliest_first);
    FOR_EACH (stretch_t, stretch, stretches) {
        stretch_t *before = find_previous(stretches, stretch, options);

        stretch->device = before ? before->device : ++count;
        if (before)
            before->is_continued = true;
        for (unsigned i = 0; i < stretch->files->len; i++)
            g_hash_table_insert(devices, stretch->files->pdata[i], GUINT_TO_POINTER(stretch->device));
    }
    FOR_EACH (stretch_t, stretch, stretches)
        g_clear_pointer(&stretch->identities, g_hash_table_unref);
    g_array_unref(stretches);
    return devices;
}

char *
devices_setting(const options_t *options, const GArray *parts)
{
    GPtrArray *files = g_ptr_array_new();
    GHashTable *spans = g_hash_table_new(NULL, NULL);
    GString *setting = g_string_new(FEED_DEVICES_VARIABLE "=");

    FOR_EACH (part_of_merge_t, part, parts) {
        g_ptr_array_add(files, (void *)part->file);
        g_hash_table_insert(spans, (void *)part->file, &part->span);
    }

    GPtrArray *traces = rings_find(options, files, NULL);
    GHashTable *devices = number_devices(options, traces, spans);

    FOR_EACH (const part_of_merge_t, part, parts) {
        for (unsigned i = 0; i < part->file->interfaces; i++)
            g_string_append_printf(setting, "%u,", GPOINTER_TO_UINT(g_hash_table_lookup(devices, part->file)));
    }
    g_hash_table_unref(devices);
    g_ptr_array_unref(traces);
    g_hash_table_unref(spans);
    g_ptr_array_unref(files);
    return g_string_free(setting, FALSE);
}
