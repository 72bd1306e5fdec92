/* The problem "rejected": the network refused a request, or detached the UE.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_DIAGNOSE_REJECTED_H
#define EMM_TAU_DIAGNOSE_REJECTED_H

#include "diagnose/diagnosis.h"

/* The event is that reject or detach. */
void diagnose_reject(const look_t *look);

#endif
