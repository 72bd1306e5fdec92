/* Finds a UE by its identities.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TRACK_DIRECTORY_H
#define EMM_TAU_TRACK_DIRECTORY_H

#include "track/state.h"

subscriber_t *directory_add(analysis_t *analysis);

/* The UE that this one has turned out to be. NULL stays NULL. */
subscriber_t *directory_resolve(subscriber_t *ue);

subscriber_t *directory_by_imsi(analysis_t *analysis, imsi_t imsi);

/* Also by an S-TMSI, which is unique only within a pool: `mme` decides among several UEs. */
subscriber_t *directory_by_guti(analysis_t *analysis, guti_t guti, uint64_t mme);

/* By the identities in an uplink message. */
subscriber_t *directory_by_message(analysis_t *analysis, const nas_message_t *nas);

/* The UE has shown its IMSI. Returns the UE to go on with, which is an earlier one if that had this IMSI. */
subscriber_t *directory_claim_imsi(analysis_t *analysis, subscriber_t *ue, imsi_t imsi);

/* Makes the UE findable by this GUTI, for as long as its context holds it. */
void directory_file(analysis_t *analysis, subscriber_t *ue, guti_t guti);

/* Another subscriber that is registered with this GUTI, or NULL. */
subscriber_t *directory_other_holder(analysis_t *analysis, const subscriber_t *ue, guti_t guti);

#endif
