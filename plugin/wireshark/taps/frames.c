/* Tells the emm-tau command, for an export, which frames hold signalling and which others each of them needs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/compat.h"

#include <stdio.h>

#include <epan/tap.h>
#include <wsutil/report_message.h>

#include "report/record.h"
#include "wireshark/input/devices.h"
#include "wireshark/numbering.h"
#include "wireshark/taps/taps.h"

/* A display filter is made of those tests whose field this Wireshark has. */
typedef struct {
    const char *field;
    const char *condition;
} test_t;

static const test_t signalling[] = {{"sctp", ""},
                                    {"s1ap", ""},
                                    {"ngap", ""},
                                    {"gtpv2", ""},
                                    {"gtp.seq_number", " && udp.port == 2123"},
                                    {"diameter", ""},
                                    {"bssgp", ""},
                                    {"gsmtap", ""},
                                    {"mac-lte", ""},
                                    {"rlc-lte", ""},
                                    {"pdcp-lte", ""},
                                    {"lte_rrc", ""},
                                    {"nr-rrc", ""},
                                    {"nas-eps", ""},
                                    {"nas-5gs", ""},
                                    {"exported_pdu", ""},
                                    {"emm_tau.modem", ""},
                                    {0}};

/* What concerns every UE on a link: its set-up and end, resets, overload, and what a cell broadcasts. */
static const test_t common[] = {{"sctp.chunk_type", " in {1, 2, 6, 7, 8, 10, 11, 14}"},
                                {"s1ap.procedureCode", " in {14, 17, 29, 30, 34, 35}"},
                                {"ngap.procedureCode", " in {0, 20, 21, 22, 23, 35}"},
                                {"lte-rrc.systemInformationBlockType1_element", ""},
                                {"lte-rrc.systemInformationBlockType1_BR_r13_element", ""},
                                {"lte-rrc.systemInformationBlockType1_r13_element", ""},
                                {"nr-rrc.systemInformationBlockType1_element", ""},
                                {"gsm_a.dtap.msg_rr_type", " == 0x1b"},
                                {0}};

static uint32_t
address_print(const address *addr)
{
    return addr->len > 0 ? (uint32_t)fingerprint((octets_t){addr->data, (size_t)addr->len}) : 0;
}

static tap_packet_status
write_frame(void *tests, packet_info *pinfo, epan_dissect_t *edt _U_, const void *data _U_, tap_flags_t flags _U_)
{
    GString *needs = g_string_new(NULL), *line = g_string_new(NULL);
    GSList *fragments = frames_depended_upon(pinfo);

    for (const GSList *item = fragments; item; item = item->next)
        g_string_append_printf(needs, "%u" LIST_SEPARATOR, numbering_in_file(GPOINTER_TO_UINT(item->data)));

    frame_record_t record = {
        .frame = numbering_in_file(pinfo->num),
        .link = address_print(&pinfo->src) + address_print(&pinfo->dst) + (uint32_t)devices_salt(pinfo),
        .needs = needs->str,
        .is_common = tests == common,
    };

    record_write(line, &frame_layout, &record);
    fwrite(line->str, 1, line->len, stdout);
    g_slist_free(fragments);
    g_string_free(line, TRUE);
    g_string_free(needs, TRUE);
    return TAP_PACKET_DONT_REDRAW;
}

static void
listen_for(const test_t *tests)
{
    GString *filter = g_string_new(NULL);

    for (const test_t *test = tests; test->field; test++) {
        if (proto_registrar_get_byname(test->field))
            g_string_append_printf(filter, "%s(%s%s)", filter->len ? " || " : "", test->field, test->condition);
    }

    GString *error =
        register_tap_listener("frame", (void *)tests, filter->str, TL_REQUIRES_NOTHING, NULL, write_frame, NULL, NULL);

    if (error) {
        report_failure("emm_tau: %s", error->str);
        g_string_free(error, TRUE);
    }
    g_string_free(filter, TRUE);
}

void
frames_start(void)
{
    listen_for(signalling);
    listen_for(common);
}
