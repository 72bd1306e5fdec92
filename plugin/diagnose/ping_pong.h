/* The problem "ping_pong": repeated updates back and forth between two tracking areas.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_DIAGNOSE_PING_PONG_H
#define EMM_TAU_DIAGNOSE_PING_PONG_H

#include "diagnose/diagnosis.h"

/* The event is an Attach Accept or a TAU Accept that binds. */
void diagnose_move(const look_t *look);

#endif
