/* The problem "unanswered" of a detach or a bearer procedure, which shows when its request is sent again.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_DIAGNOSE_RESENDS_H
#define EMM_TAU_DIAGNOSE_RESENDS_H

#include "diagnose/diagnosis.h"

/* For every message, readable or not. */
void diagnose_resends(const look_t *look);

#endif
