/* The plugin's preferences and its key table. Their names are public.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_PREFERENCES_H
#define EMM_TAU_WIRESHARK_PREFERENCES_H

#include "engine/analysis.h"

void preferences_register(int protocol);

/* A new analysis, with the settings and keys that the user has given. */
analysis_t *preferences_new_analysis(void);

#endif
