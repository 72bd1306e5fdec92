/* Starts a fuzzer with each wmem allocation in a block of its own, where the sanitizers can guard it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "tape.h"

int
LLVMFuzzerInitialize(int *argc G_GNUC_UNUSED, char ***argv G_GNUC_UNUSED)
{
    g_setenv("WIRESHARK_DEBUG_WMEM_OVERRIDE", "simple", TRUE);
    wmem_init();
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    return 0;
}
