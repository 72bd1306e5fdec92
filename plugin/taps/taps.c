/* What listens to the protocol's tap or adds to Wireshark's menus.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "taps/taps.h"

void
taps_register(int protocol)
{
    (void)protocol;
}
