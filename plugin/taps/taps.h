/* What listens to the protocol's tap or adds to Wireshark's menus.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_TAPS_TAPS_H
#define EMM_TAU_TAPS_TAPS_H

/* Called while the protocol registers, after its tap "emm_tau". */
void taps_register(int protocol);

#endif
