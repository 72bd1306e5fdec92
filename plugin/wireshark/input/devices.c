/* Tells apart the logs of different phones in a trace that the emm-tau command has merged.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/input/devices.h"

#include <wiretap/wtap.h>

#include "report/record.h"

static wmem_array_t *devices; /* uint32_t, by interface */

void
devices_init(void)
{
    const char *list = g_getenv(FEED_DEVICES_VARIABLE);
    char **numbers = g_strsplit(list ? list : "", ",", -1);

    devices = list ? wmem_array_new(wmem_epan_scope(), sizeof(uint32_t)) : NULL;
    for (char **number = numbers; *number && **number; number++) {
        uint32_t device = (uint32_t)g_ascii_strtoull(*number, NULL, 10);

        wmem_array_append_one(devices, device);
    }
    g_strfreev(numbers);
}

/* An interface that a file declares only after its first packet is not in the list, and counts as a device. */
uint64_t
devices_salt(const packet_info *pinfo)
{
    if (!devices || pinfo->rec->rec_type != REC_TYPE_PACKET || !(pinfo->rec->presence_flags & WTAP_HAS_INTERFACE_ID))
        return 0;

    uint32_t id = pinfo->rec->rec_header.packet_header.interface_id;
    uint32_t device = id < wmem_array_get_count(devices) ? *(uint32_t *)wmem_array_index(devices, id) : id + 1;

    return (device - 1) * UINT64_C(0x9e3779b97f4a7c15);
}
