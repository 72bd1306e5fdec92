/* The names of a modem's own states.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/modem/names.h"

static const char *const states[] = {
    [MODEM_NULL] = "EMM-NULL",
    [MODEM_DEREGISTERED] = "EMM-DEREGISTERED",
    [MODEM_REGISTERED_INITIATED] = "EMM-REGISTERED-INITIATED",
    [MODEM_REGISTERED] = "EMM-REGISTERED",
    [MODEM_TAU_INITIATED] = "EMM-TRACKING-AREA-UPDATING-INITIATED",
    [MODEM_SERVICE_REQUEST_INITIATED] = "EMM-SERVICE-REQUEST-INITIATED",
    [MODEM_DEREGISTERED_INITIATED] = "EMM-DEREGISTERED-INITIATED",
};

static const char *const deregistered[] = {
    [MODEM_NO_IMSI] = "EMM-DEREGISTERED.NO-IMSI",
    [MODEM_DEREGISTERED_PLMN_SEARCH] = "EMM-DEREGISTERED.PLMN-SEARCH",
    [MODEM_ATTACH_NEEDED] = "EMM-DEREGISTERED.ATTACH-NEEDED",
    [MODEM_DEREGISTERED_NO_CELL] = "EMM-DEREGISTERED.NO-CELL-AVAILABLE",
    [MODEM_ATTEMPTING_TO_ATTACH] = "EMM-DEREGISTERED.ATTEMPTING-TO-ATTACH",
    [MODEM_DEREGISTERED_NORMAL_SERVICE] = "EMM-DEREGISTERED.NORMAL-SERVICE",
    [MODEM_DEREGISTERED_LIMITED_SERVICE] = "EMM-DEREGISTERED.LIMITED-SERVICE",
};

static const char *const registered[] = {
    [MODEM_NORMAL_SERVICE] = "EMM-REGISTERED.NORMAL-SERVICE",
    [MODEM_UPDATE_NEEDED] = "EMM-REGISTERED.UPDATE-NEEDED",
    [MODEM_ATTEMPTING_TO_UPDATE] = "EMM-REGISTERED.ATTEMPTING-TO-UPDATE",
    [MODEM_NO_CELL] = "EMM-REGISTERED.NO-CELL-AVAILABLE",
    [MODEM_PLMN_SEARCH] = "EMM-REGISTERED.PLMN-SEARCH",
    [MODEM_LIMITED_SERVICE] = "EMM-REGISTERED.LIMITED-SERVICE",
};

const char *
modem_state_name(unsigned state, unsigned substate)
{
    if (state == MODEM_DEREGISTERED && substate < G_N_ELEMENTS(deregistered))
        return deregistered[substate];
    if (state == MODEM_REGISTERED && substate < G_N_ELEMENTS(registered))
        return registered[substate];
    return state < G_N_ELEMENTS(states) ? states[state] : "unknown";
}

const char *
modem_5gmm_state_name(unsigned state)
{
    static const char *const names[] = {"unknown", "5GMM-DEREGISTERED", "5GMM-REGISTERED-INITIATED", "5GMM-REGISTERED",
                                        "5GMM-SERVICE-REQUEST-INITIATED"};

    return names[state < G_N_ELEMENTS(names) ? state : 0];
}
