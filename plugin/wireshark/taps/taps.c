/* What listens to the protocol's tap or adds to Wireshark's menus.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/taps/taps.h"

#include "wireshark/compat.h"

#include "report/record.h"
#include "wireshark/taps/attempts.h"
#include "wireshark/taps/dialogues.h"

static const analysis_t *open_analysis;

void
taps_use(const analysis_t *analysis)
{
    open_analysis = analysis;
}

const analysis_t *
taps_analysis(void)
{
    return open_analysis;
}

const char *
taps_lasting_caveat(const result_t *result)
{
    return result->caveat && !g_str_has_prefix(result->caveat, CAVEAT_ONE_DIRECTION) ? result->caveat : NULL;
}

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
    register_cleanup_routine(forget_capture);
}
