/* What an answer from the network can oblige a UE to do. The ids are public.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/actions.h"

/* clang-format off */
const action_info_t action_info[ACTION_COUNT] = {
    [ACTION_DISCARD] = {"discard", "Discard this message, since it lacks due protection or answers no running procedure", VALUE_NONE, NULL},
    [ACTION_STORE_GUTI] = {"store_guti", "Use %s from now on", VALUE_NEW_GUTI, "the new GUTI"},
    [ACTION_STORE_TAI_LIST] = {"store_tai_list", "Replace the TAI list with %s", VALUE_TAI_LIST, "the new one"},
    [ACTION_STORE_EPLMNS] = {"store_eplmns", "Treat %s as equivalent to this PLMN", VALUE_PLMN_LIST, "those listed"},
    [ACTION_DELETE_IDENTITIES] = {"delete_identities",
        "Delete %s, the last visited TAI, the TAI list and the eKSI", VALUE_OLD_GUTI, "the GUTI"},
    [ACTION_DELETE_EPLMNS] = {"delete_eplmns", "Delete the list of equivalent PLMNs", VALUE_NONE, NULL},
    [ACTION_DELETE_SECURITY_CONTEXT] = {"delete_security_context",
        "Delete a mapped or partial security context; keep the GUTI", VALUE_NONE, NULL},
    [ACTION_DEACTIVATE_BEARERS] = {"deactivate_bearers", "Deactivate all bearers locally", VALUE_NONE, NULL},
    [ACTION_RESET_ATTEMPT_COUNTER] = {"reset_attempt_counter", "Reset the attempt counter", VALUE_NONE, NULL},
    [ACTION_MAX_ATTEMPT_COUNTER] = {"max_attempt_counter", "Set the attempt counter to 5", VALUE_NONE, NULL},
    [ACTION_USIM_INVALID] = {"usim_invalid",
        "Treat the USIM as invalid for EPS until switch-off, its removal or T3245", VALUE_NONE, NULL},
    [ACTION_USIM_INVALID_CS] = {"usim_invalid_cs", "Treat the USIM as invalid for non-EPS services", VALUE_NONE, NULL},
    [ACTION_FORBID_PLMN] = {"forbid_plmn", "Forbid %s", VALUE_PLMN, "this PLMN"},
    [ACTION_FORBID_PLMN_GPRS] = {"forbid_plmn_gprs", "Forbid %s for GPRS service", VALUE_PLMN, "this PLMN"},
    [ACTION_FORBID_PLMN_HERE] = {"forbid_plmn_here", "Keep off %s at this location", VALUE_PLMN, "this PLMN"},
    [ACTION_FORBID_TA_ROAMING] = {"forbid_ta_roaming", "Forbid %s for roaming", VALUE_TAI, "this TA"},
    [ACTION_FORBID_TA_REGIONAL] = {"forbid_ta_regional",
        "Forbid %s for regional provision of service", VALUE_TAI, "this TA"},
    [ACTION_FORBID_LA_ROAMING] = {"forbid_la_roaming", "Forbid this location area for roaming", VALUE_NONE, NULL},
    [ACTION_FORBID_LA_REGIONAL] = {"forbid_la_regional",
        "Forbid this location area for regional provision of service", VALUE_NONE, NULL},
    [ACTION_REMOVE_TAI] = {"remove_tai", "Take %s out of the TAI list; keep the GUTI", VALUE_TAI, "this TA"},
    [ACTION_REMOVE_CSG] = {"remove_csg", "Take this cell's CSG out of the allowed list", VALUE_NONE, NULL},
    [ACTION_NO_COMBINED] = {"no_combined",
        "Send no combined attach or TAU in %s until switch-off", VALUE_PLMN, "this PLMN"},
    [ACTION_NO_CSFB] = {"no_csfb", "Try no CS fallback until a combined TAU succeeds", VALUE_NONE, NULL},
    [ACTION_NO_DISASTER_ROAMING] = {"no_disaster_roaming",
        "Try no disaster roaming in %s for a while", VALUE_PLMN, "this PLMN"},
    [ACTION_DISABLE_EUTRA] = {"disable_eutra", "Keep off E-UTRA for a while", VALUE_NONE, NULL},
    [ACTION_AVOID_EUTRA_IN_PLMN] = {"avoid_eutra_in_plmn",
        "Leave the E-UTRA of %s out of PLMN selection for a while", VALUE_PLMN, "this PLMN"},
    [ACTION_RESTRICT_TECHNOLOGY] = {"restrict_technology",
        "Keep off the access technologies that the message restricts in %s", VALUE_PLMN, "this PLMN"},
    [ACTION_DISABLE_N1_MODE] = {"disable_n1_mode", "Keep off 5GS in %s, on this access", VALUE_PLMN, "this PLMN"},
    [ACTION_FORBID_SNPN] = {"forbid_snpn", "Forbid this SNPN, for a while after #74 and for good after #75", VALUE_NONE, NULL},
    [ACTION_UPDATE_CAG_LIST] = {"update_cag_list",
        "Store the CAG information list; without one, give up this cell's CAGs, or else all cells without a CAG",
        VALUE_NONE, NULL},
    [ACTION_AVOID_SLICES] = {"avoid_slices",
        "Ask for none of the rejected slices; with none left, try another TA or PLMN", VALUE_NONE, NULL},
    [ACTION_NO_UAS] = {"no_uas", "Ask for no UAS services in %s", VALUE_PLMN, "this PLMN"},
    [ACTION_OTHER_ACCESS_POINT] = {"other_access_point",
        "Use another gateway or line of non-3GPP access, if there is one", VALUE_NONE, NULL},
    [ACTION_STOP_T3346] = {"stop_t3346", "Stop T3346", VALUE_NONE, NULL},
    [ACTION_START_T3247] = {"start_t3247",
        "Start T3247 (30 to 60 min) unless it runs; its expiry lifts this ban", VALUE_NONE, NULL},
    [ACTION_START_T3346] = {"start_t3346",
        "Start T3346 with %s, and send no request until it ends", VALUE_BACKOFF, "the value given"},
    [ACTION_START_T3402] = {"start_t3402", "Start T3402 with %s, and try again when it ends", VALUE_T3402,
        "its stored value (12 min by default)"},
    [ACTION_START_T3442] = {"start_t3442",
        "Start T3442 with %s, and originate no CS fallback until it ends", VALUE_BACKOFF, "the value given"},
    [ACTION_START_T3448] = {"start_t3448",
        "Start T3448 with %s, and send no control plane data until it ends", VALUE_CP_BACKOFF, "the value given"},
    [ACTION_START_T3452] = {"start_t3452", "Wait for T3452, if the message gives a wait time", VALUE_NONE, NULL},
    [ACTION_SEND_COMPLETE] = {"send_complete", "Send a Complete", VALUE_NONE, NULL},
    [ACTION_SEND_DETACH_ACCEPT] = {"send_detach_accept", "Send a Detach Accept", VALUE_NONE, NULL},
    [ACTION_ABORT] = {"abort", "Give up this service request and stay registered", VALUE_NONE, NULL},
    [ACTION_REPORT_FAILURE] = {"report_failure",
        "Tell the upper layers that the emergency attach failed, so that they can try another way", VALUE_NONE, NULL},
    [ACTION_RETRY] = {"retry", "Count a failed attempt, and try again after %s", VALUE_RETRY,
        "T3411 (10 s), or T3402 at the fifth"},
    [ACTION_ATTACH] = {"attach", "Attach again", VALUE_NONE, NULL},
    [ACTION_SELECT_PLMN] = {"select_plmn", "Select a PLMN", VALUE_NONE, NULL},
    [ACTION_SEARCH_CELL] = {"search_cell", "Look for a suitable cell elsewhere", VALUE_NONE, NULL},
    [ACTION_LEAVE_EUTRAN] = {"leave_eutran", "Go to 2G or 3G for CS service, if the UE has it", VALUE_NONE, NULL},
    [ACTION_TAU] = {"tau", "Then update again, if that is still needed", VALUE_NONE, NULL},
    [ACTION_TAU_IMSI_ATTACH] = {"tau_imsi_attach",
        "Make the next TAU a combined one with IMSI attach", VALUE_NONE, NULL},
};
/* clang-format on */

char *
action_sentence(action_t action, const char *value)
{
    const action_info_t *info = &action_info[action];
    char **halves = g_strsplit(info->sentence, "%s", 2);
    char *sentence = g_strjoinv(value ? value : info->unknown, halves);

    g_strfreev(halves);
    return sentence;
}

const char *
action_sentence_in_gprs(action_t action)
{
    if (action == ACTION_DELETE_IDENTITIES)
        return "Delete the P-TMSI, its signature, the RAI and the GPRS key number";
    if (action == ACTION_USIM_INVALID)
        return "Treat the USIM as invalid for packet services until switch-off, its removal or T3245";
    return action == ACTION_RETRY ? "Count a failed attempt, and try again after T3311 (15 s), or T3302 at the fifth"
                                  : NULL;
}
