/* Finds a subscriber by its identities.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_DIRECTORY_H
#define EMM_TAU_CORRELATE_DIRECTORY_H

#include "correlate/capture.h"
#include "correlate/sink.h"

typedef struct directory directory_t;

directory_t *directory_new(capture_t *capture, sink_t *sink);
void directory_free(directory_t *directory);

subscriber_t *directory_add(directory_t *directory);
uint32_t directory_count(const directory_t *directory);

subscriber_t *directory_by_imsi(const directory_t *directory, imsi_t imsi);

/* Also by an S-TMSI, which is unique only within a pool: `mme` decides among several subscribers. */
subscriber_t *directory_by_guti(const directory_t *directory, guti_t guti, uint64_t mme);

/* By a P-TMSI that is the UE's own, or mapped from its GUTI. */
subscriber_t *directory_by_gprs_id(const directory_t *directory, gprs_id_t id);

/* By the identities in an uplink message. */
subscriber_t *directory_by_message(const directory_t *directory, const nas_message_t *nas);

/* The UE has shown its IMSI. Returns the subscriber to go on with, which is an earlier one if that had this IMSI. */
subscriber_t *directory_claim_imsi(directory_t *directory, subscriber_t *subscriber, imsi_t imsi);

/* Makes the subscriber findable by this GUTI, for as long as its UE holds it. */
void directory_file(directory_t *directory, subscriber_t *subscriber, guti_t guti);

/* Makes it findable by an identity from 2G, 3G or 5G, in the form of a GUTI. */
void directory_file_mapped(directory_t *directory, subscriber_t *subscriber, guti_t guti);

/* Makes it findable by a SUCI that hides its IMSI. */
void directory_file_suci(directory_t *directory, subscriber_t *subscriber, uint64_t print);

/* Another subscriber that is registered with this GUTI, or NULL. */
const subscriber_t *directory_other_holder(const directory_t *directory, const subscriber_t *subscriber, guti_t guti);

#endif
