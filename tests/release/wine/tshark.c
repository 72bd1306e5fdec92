/* A stand-in for tshark.exe under Wine. The test records what the real tshark prints for a capture, in a file with the
 * capture's name and ".feed". This prints that file, so it fails unless the capture's name reaches it unharmed.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdio.h>

#include <glib.h>

int
main(void)
{
    char **arguments = g_win32_get_command_line();
    char *feed = NULL;

    while (*arguments && !g_str_equal(*arguments, "-r"))
        arguments++;
    if (!*arguments || !g_file_get_contents(g_strconcat(arguments[1], ".feed", NULL), &feed, NULL, NULL))
        return 2;
    fputs(feed, stdout); /* in text mode, as tshark does: each line ends in CR LF */
    return 0;
}
