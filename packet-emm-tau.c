/* emm_tau: explains LTE tracking area update rejects, follows each UE, and flags breaches of 3GPP TS 24.301.
 *
 * A post-dissector. It analyses each frame on the first pass, keeps the results, and draws them on every
 * pass. So the findings don't depend on the order in which frames are looked at.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/compat.h"

#include <gmodule.h>

#include <epan/tap.h>

#include "codec/crypto/algorithms.h"
#include "rules/registry.h"
#include "spec/terms.h"
#include "wireshark/file/modem.h"
#include "wireshark/input/fields.h"
#include "wireshark/input/input.h"
#include "wireshark/input/wanted.h"
#include "wireshark/numbering.h"
#include "wireshark/tree/registry.h"
#include "wireshark/tree/tree.h"
#include "wireshark/preferences.h"
#include "wireshark/taps/skipped.h"
#include "wireshark/taps/taps.h"

static dissector_handle_t emm_tau_handle;
static int emm_tau_tap = -1; /* its data is a const result_t * */
static analysis_t *analysis;

static int
dissect_emm_tau(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    if (!analysis)
        return 0;
    if (!PINFO_FD_VISITED(pinfo)) {
        numbering_count(pinfo->num);
        skipped_look_at(pinfo);
    } else {
        tree_forget_wishes();
    }
    modem_dissect(tvb, pinfo, tree);

    const result_t *results = PINFO_FD_VISITED(pinfo)
                                  ? analysis_results(analysis, numbering_in_file(pinfo->num), pinfo->pool)
                                  : input_read(analysis, tvb, pinfo, tree);

    for (const result_t *result = results; result; result = result->next) {
        shown_problems_t shown = analysis_problems_on(analysis, result, !PINFO_FD_VISITED(pinfo));

        tree_draw(tvb, pinfo, tree, result, &shown);
        tap_queue_packet(emm_tau_tap, pinfo, result);
    }
    wanted_end_packet(pinfo, tree);
    /* With 0, Wireshark leaves us out of the frame's protocols. */
    return results ? (int)tvb_captured_length(tvb) : 0;
}

/* Disabled, we ask for no fields, so that Wireshark needs no tree on our account. */
static void
start_capture(void)
{
    bool enabled = proto_is_protocol_enabled(find_protocol_by_id(proto_emm_tau));

    wanted_ask(emm_tau_handle, enabled);
    analysis = enabled ? preferences_new_analysis() : NULL;
    taps_use(analysis);
    tree_forget_wishes();
}

/* The GUI decides whether a new pass needs a tree before it calls start_capture(). So between passes we ask for our
 * fields even while disabled, since the user may enable us. */
static void
end_pass(void)
{
    if (!analysis)
        wanted_ask(emm_tau_handle, true);
}

static void
end_capture(void)
{
    numbering_reset();
    g_clear_pointer(&analysis, analysis_free);
}

static void
shut_down(void)
{
    fields_free();
    wanted_free();
    rules_cleanup();
    eps_algorithms_cleanup();
    terms_cleanup();
}

static void
proto_register_emm_tau(void)
{
    registry_register();
    modem_register();
    gsmtap_register();
    preferences_register(proto_emm_tau);
    emm_tau_handle = register_dissector("emm_tau", dissect_emm_tau, proto_emm_tau);
    emm_tau_tap = register_tap("emm_tau");
    taps_register(proto_emm_tau);
    register_postdissector(emm_tau_handle);
    register_init_routine(start_capture);
    register_postseq_cleanup_routine(end_pass);
    register_cleanup_routine(end_capture);
    register_shutdown_routine(shut_down);
}

static void
proto_reg_handoff_emm_tau(void)
{
    gsmtap_handoff();
    input_init();
    tree_init();
}

G_MODULE_EXPORT const char plugin_version[] = EMM_TAU_VERSION;
G_MODULE_EXPORT const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
G_MODULE_EXPORT const int plugin_want_minor = WIRESHARK_VERSION_MINOR;

G_MODULE_EXPORT void
plugin_register(void)
{
    static const proto_plugin plugin = {proto_register_emm_tau, proto_reg_handoff_emm_tau};

    proto_register_plugin(&plugin);
}

#ifdef HAVE_PLUGIN_DESCRIBE
G_MODULE_EXPORT uint32_t
plugin_describe(void)
{
    return WS_PLUGIN_DESC_DISSECTOR;
}
#endif
