/* The problems "authentication" and "security_mode".
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_DIAGNOSE_SECURITY_H
#define EMM_TAU_DIAGNOSE_SECURITY_H

#include "diagnose/diagnosis.h"

/* For every NAS message. */
void diagnose_security(const look_t *look);

/* The exchange is over. Raises the failures that no authentication has mended, and returns whether there were any. */
bool give_up_authentication(const look_t *look);

#endif
