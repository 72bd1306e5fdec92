/* The problem "not_delivered": an Accept did not take effect.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_DIAGNOSE_DELIVERY_H
#define EMM_TAU_DIAGNOSE_DELIVERY_H

#include "diagnose/diagnosis.h"

/* The event answers `request` with success, or may: an Accept, the bearers, or an unreadable message. */
void watch_delivery(const look_t *look, request_t *request);

/* For every later event of the UE, and at the deadline. */
void follow_delivery(const look_t *look);

/* The capture can't show any more whether it took effect. */
void drop_delivery(const look_t *look);

#endif
