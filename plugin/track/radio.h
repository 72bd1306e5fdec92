/* What a device's log knows about its 2G and 3G messages.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_RADIO_H
#define EMM_TAU_TRACK_RADIO_H

#include "track/state.h"

/* The PLMN of the 2G or 3G cell that the log last showed, or 0. `broadcast` is a new one, or 0. */
plmn_t radio_gprs_plmn(analysis_t *analysis, const path_t *path, plmn_t broadcast);

/* The device's UE that a GMM message belongs to. `known` is the one that its identity names, if any. */
ue_t *radio_gprs_owner(analysis_t *analysis, const path_t *path, ue_t *known, imsi_t imsi, doubt_set_t *doubts);

#endif
