/* The words of 5GS for those of EPS, so that one text serves both systems.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_TERMS_H
#define EMM_TAU_SPEC_TERMS_H

#include <wsutil/wmem/wmem.h>

#include "codec/nas/identity.h"

/* A text of the program, written for EPS, in the terms of this system: "T3411" becomes "T3511" in 5GS, and "the MME"
 * "the AMF". The result lives as long as the program, so pass only texts that recur, as a problem's do. A format stays
 * a format with the same conversions. NULL stays NULL. */
const char *in_terms_of(system_t system, const char *text) G_GNUC_FORMAT(2);

/* The same for a text that may occur only once. In both, what stands in double quotes is left alone. */
const char *sentence_in_terms_of(wmem_allocator_t *memory, system_t system, const char *text);

/* The clause of TS 24.501 that says what this one of TS 24.301 does, or `otherwise` if we know none. Any other
 * specification's clause stays. */
const char *clause_of_5gs(const char *clause, const char *otherwise);

/* "eps" or "5gs" */
const char *system_name(system_t system);

/* Frees the texts. They may be asked for again afterwards. */
void terms_cleanup(void);

#endif
