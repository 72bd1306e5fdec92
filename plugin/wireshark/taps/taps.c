/* What listens to the protocol's tap or adds to Wireshark's menus.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/taps/taps.h"

#include "wireshark/compat.h"

#include "wireshark/taps/attempts.h"
#include "wireshark/taps/dialogues.h"

static void
forget_capture(void)
{
    taps_use(NULL);
    attempts_forget_all();
    watches_forget_all();
}

void
taps_register(int protocol)
{
    conversation_register();
    statistics_register();
    response_times_register(protocol);
    feed_register();
    user_plane_register(protocol);
    transport_register(protocol);
    register_cleanup_routine(forget_capture);
}
