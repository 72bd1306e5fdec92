/* A stand-in for libwiretap under Wine. It knows no format, which leaves those that the command tells by itself.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#define WS_BUILD_DLL
#include <wiretap/wtap.h>

void
wtap_init(gboolean load_plugins _U_)
{
}

void
wtap_cleanup(void)
{
}

wtap *
wtap_open_offline(const char *path _U_, unsigned type _U_, int *error, char **details _U_, gboolean is_random _U_)
{
    *error = WTAP_ERR_FILE_UNKNOWN_FORMAT;
    return NULL;
}
