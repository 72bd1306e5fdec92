/* The words of 5GS for those of EPS, so that one text serves both systems.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_TERMS_H
#define EMM_TAU_SPEC_TERMS_H

#include "codec/nas/identity.h"

/* A text of the program, written for EPS, in the terms of this system: "T3411" becomes "T3511" in 5GS, and "the MME"
 * "the AMF". The result lives as long as the program, so pass no text that holds a value from a capture. A format stays
 * a format with the same conversions. NULL stays NULL. */
const char *in_terms_of(system_t system, const char *text) G_GNUC_FORMAT(2);

/* Frees the texts. They may be asked for again afterwards. */
void terms_cleanup(void);

#endif
