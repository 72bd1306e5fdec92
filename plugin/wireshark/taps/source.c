/* What the listeners listen to.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/taps/source.h"

#include "spec/caveats.h"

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
