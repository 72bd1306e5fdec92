/* The problem "not_granted": an Accept lacks something that the UE asked for.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_DIAGNOSE_GRANTS_H
#define EMM_TAU_DIAGNOSE_GRANTS_H

#include "diagnose/diagnosis.h"

/* The event is an Attach Accept or a TAU Accept that binds. */
void diagnose_grants(const look_t *look);

#endif
