/* Decodes GSMTAP version 3, which Wireshark takes for version 2, and hands its messages to Wireshark's dissectors.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/file/modem.h"

#include "codec/modem/gsmtap3.h"

#define GSMTAP_PORT 4729

static int proto_any_version = -1;
static dissector_handle_t stock_handle;

static int
dissect_any_version(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    unsigned length = tvb_captured_length(tvb);
    modem_record_t *record = length && *tvb_get_ptr(tvb, 0, 1) == 3 ? wmem_new(pinfo->pool, modem_record_t) : NULL;

    if (!record || !gsmtap3_read((octets_t){tvb_get_ptr(tvb, 0, (int)length), length}, record))
        return call_dissector_only(stock_handle, tvb, pinfo, tree, data);

    tvbuff_t *message = tvb_new_subset_remaining(tvb, (int)(length - record->message.length));
    dissector_handle_t handle = record->dissector ? find_dissector(record->dissector) : NULL;

    col_set_str(pinfo->cinfo, COL_PROTOCOL, "GSMTAPv3");
    col_clear(pinfo->cinfo, COL_INFO);
    modem_show(tvb, pinfo, tree, record, "GSMTAP version 3");
    if (handle)
        call_dissector(handle, message, pinfo, tree);
    else
        call_data_dissector(message, pinfo, tree);
    return (int)length;
}

/* As a part of GSMTAP "in name only", it adds no layer to a packet, and is disabled together with GSMTAP. */
void
gsmtap_register(void)
{
    proto_any_version =
        proto_register_protocol_in_name_only("GSMTAP with version 3", "GSMTAP 2 and 3", "emm_tau.gsmtap",
                                             proto_get_id_by_filter_name("gsmtap"), FT_PROTOCOL);
}

void
gsmtap_handoff(void)
{
    stock_handle = dissector_get_uint_handle(find_dissector_table("udp.port"), GSMTAP_PORT);
    if (stock_handle)
        dissector_add_uint("udp.port", GSMTAP_PORT, create_dissector_handle(dissect_any_version, proto_any_version));
}
