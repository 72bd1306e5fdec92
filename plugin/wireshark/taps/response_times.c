/* Service response times of the tracking area update, by update type.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/compat.h"

#include <epan/srt_table.h>

#include "wireshark/taps/taps.h"
#include "engine/result.h"

/* A row's index is its EPS update type (9.9.3.14). */
#define ROW_COUNT (UPDATE_DISASTER_ROAMING + 1)

static void
create_table(struct register_srt *srt _U_, GArray *tables)
{
    srt_stat_table *table =
        init_srt_table("TAU Request to Accept or Reject", NULL, tables, ROW_COUNT, "Update type", NULL, NULL);

    for (int type = 0; type < ROW_COUNT; type++)
        init_srt_table_row(table, type,
                           type == UPDATE_COMBINED_IMSI_ATTACH ? "combined, IMSI attach" : nas_update_type_name(type));
}

static int
row_of(const request_t *request)
{
    bool is_defined = request->subtype <= UPDATE_PERIODIC || request->subtype == UPDATE_DISASTER_ROAMING;

    return is_defined ? request->subtype : UPDATE_TA;
}

static tap_packet_status
add_result(void *listener, packet_info *pinfo, epan_dissect_t *edt _U_, const void *data, tap_flags_t flags _U_)
{
    const result_t *result = data;
    const request_t *request = result->request;
    bool is_answer = result->type == NAS_TAU_ACCEPT || result->type == NAS_TAU_REJECT;

    if (!is_answer || result->system != SYSTEM_EPS || !result_counts(result) || result->resent || !request ||
        request->time > result->time)
        return TAP_PACKET_DONT_REDRAW;

    nstime_t sent = {(time_t)(request->time / G_USEC_PER_SEC), (int)(request->time % G_USEC_PER_SEC) * 1000};

    add_srt_table_data(g_array_index(((srt_data_t *)listener)->srt_array, srt_stat_table *, 0), row_of(request), &sent,
                       pinfo);
    return TAP_PACKET_REDRAW;
}

void
response_times_register(int protocol)
{
    register_srt_table(protocol, TAP_NAME, 1, add_result, create_table, NULL);
}
