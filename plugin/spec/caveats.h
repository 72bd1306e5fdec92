/* How the caveats start that the command's verdict repeats.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_SPEC_CAVEATS_H
#define EMM_TAU_SPEC_CAVEATS_H

#define CAVEAT_ONE_DIRECTION "one direction only"
#define CAVEAT_CLOCKS_DIFFER "the clocks of merged taps differ"

#endif
