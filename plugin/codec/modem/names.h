/* The names of a modem's own states, written as TS 24.301 5.1.3.2 and TS 24.501 5.1.3.2 write them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CODEC_MODEM_NAMES_H
#define EMM_TAU_CODEC_MODEM_NAMES_H

#include "codec/modem/record.h"

/* The substates of MODEM_DEREGISTERED. */
enum {
    MODEM_NO_IMSI,
    MODEM_DEREGISTERED_PLMN_SEARCH,
    MODEM_ATTACH_NEEDED,
    MODEM_DEREGISTERED_NO_CELL,
    MODEM_ATTEMPTING_TO_ATTACH,
    MODEM_DEREGISTERED_NORMAL_SERVICE,
    MODEM_DEREGISTERED_LIMITED_SERVICE
};

/* Those of MODEM_REGISTERED. */
enum {
    MODEM_NORMAL_SERVICE,
    MODEM_UPDATE_NEEDED,
    MODEM_ATTEMPTING_TO_UPDATE,
    MODEM_NO_CELL,
    MODEM_PLMN_SEARCH,
    MODEM_LIMITED_SERVICE
};

const char *modem_state_name(unsigned state, unsigned substate);
const char *modem_5gmm_state_name(unsigned state);

#endif
