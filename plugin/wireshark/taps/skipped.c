/* Tells the emm-tau command which packets could hold signalling and were not read.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/taps/skipped.h"

#include <stdio.h>

#include "report/record.h"
#include "wireshark/numbering.h"

#define ROWS_MAX 16 /* beyond these, ports are no longer told apart */

/* Where Wireshark's decode of a packet can end short of the signalling in it. */
static struct {
    const char *protocol;
    const char *what;
    const char *reason;
    bool needs_data; /* it is a dead end only if it handed on its payload as plain data */
    int id;
} dead_ends[] = {
    {"sctp", "SCTP packets of an unknown protocol", "If they are S1AP, add: -- -d sctp.port==PORT,s1ap", true, -1},
    {"esp", "ESP packets",
     "If they carry signalling, capture behind the security gateway, or save their keys in Wireshark under "
     "Protocols, ESP.",
     false, -1},
    {"macsec", "MACsec frames", "If they carry signalling, capture on a host at either end of the link.", false, -1},
    {"user_dlt", "packets of a user link type", "Save what they hold in Wireshark under Protocols, DLT_USER.", true,
     -1},
};

static int proto_data = -1;
static GHashTable *rows; /* skip_record_t, by its words, with the count that is not yet printed */

static void
print_record(const layout_t *layout, const void *record)
{
    GString *line = g_string_new(NULL);

    record_write(line, layout, record);
    fwrite(line->str, 1, line->len, stdout);
    fflush(stdout);
    g_string_free(line, TRUE);
}

static unsigned
row_hash(const void *row)
{
    return g_str_hash(((const skip_record_t *)row)->what);
}

static gboolean
row_equal(const void *left, const void *right)
{
    const skip_record_t *a = left, *b = right;

    return g_str_equal(a->what, b->what) && g_str_equal(a->reason, b->reason);
}

/* Returns the row, or NULL if it is new. */
static skip_record_t *
find_or_add(const skip_record_t *skip)
{
    skip_record_t *row = g_hash_table_lookup(rows, skip);

    if (!row)
        g_hash_table_add(rows, g_memdup2(&(skip_record_t){.kind = g_intern_string(skip->kind),
                                                          .what = g_intern_string(skip->what),
                                                          .reason = g_intern_string(skip->reason)},
                                         sizeof *skip));
    return row;
}

/* The first is printed at once, since a live run may never reach its end. */
void
skipped_count(const char *kind, const char *what, const char *reason, uint32_t frame, uint32_t count)
{
    skip_record_t skip = {.kind = kind, .what = what, .reason = reason, .frame = frame, .count = count};
    skip_record_t *row = rows && count ? find_or_add(&skip) : NULL;

    if (row)
        row->count += count;
    else if (rows && count)
        print_record(&skip_layout, &skip);
}

void
skipped_by_wireshark(const char *advice)
{
    if (rows && !find_or_add(&(skip_record_t){.what = advice, .reason = ""}))
        print_record(&event_layout, &(event_record_t){.time = NO_TIME, .caveat = advice});
}

/* Decode As works with the port of either end, and the server's is mostly the lower. */
static void
count_sctp(const char *what, const char *reason, const packet_info *pinfo, uint32_t frame)
{
    char *with_port = wmem_strdup_printf(pinfo->pool, "If they are S1AP, add: -- -d sctp.port==%u,s1ap",
                                         MIN(pinfo->srcport, pinfo->destport));
    bool has_room = g_hash_table_size(rows) < ROWS_MAX ||
                    g_hash_table_contains(rows, &(skip_record_t){.what = what, .reason = with_port});

    skipped_count(SKIP_LINK, what, has_room ? with_port : reason, frame, 1);
}

static int
protocol_at(const wmem_list_frame_t *layer)
{
    return layer ? GPOINTER_TO_INT(wmem_list_frame_data(layer)) : 0;
}

void
skipped_look_at(const packet_info *pinfo)
{
    if (!rows)
        return;

    const wmem_list_frame_t *last = wmem_list_frame_prev(wmem_list_tail(pinfo->layers)); /* the tail is our own */
    bool ends_in_data = protocol_at(last) == proto_data;
    int protocol = protocol_at(ends_in_data ? wmem_list_frame_prev(last) : last);

    for (size_t i = 0; i < G_N_ELEMENTS(dead_ends); i++) {
        if (protocol != dead_ends[i].id || (dead_ends[i].needs_data && !ends_in_data))
            continue;
        if (g_str_equal(dead_ends[i].protocol, "sctp"))
            count_sctp(dead_ends[i].what, dead_ends[i].reason, pinfo, numbering_in_file(pinfo->num));
        else
            skipped_count(SKIP_LINK, dead_ends[i].what, dead_ends[i].reason, numbering_in_file(pinfo->num), 1);
    }
}

void
skipped_finish(void)
{
    GHashTableIter iterator;
    void *row;

    if (!rows)
        return;
    for (g_hash_table_iter_init(&iterator, rows); g_hash_table_iter_next(&iterator, &row, NULL);) {
        if (((skip_record_t *)row)->count)
            print_record(&skip_layout, row);
    }
    g_clear_pointer(&rows, g_hash_table_unref);
}

void
skipped_start(void)
{
    rows = g_hash_table_new_full(row_hash, row_equal, g_free, NULL);
    proto_data = proto_get_id_by_filter_name("data");
    for (size_t i = 0; i < G_N_ELEMENTS(dead_ends); i++)
        dead_ends[i].id = proto_get_id_by_filter_name(dead_ends[i].protocol);
}
