/* tshark's command line.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/tshark.h"

#include "report/record.h"

/* clang-format off */
/* These come before the user's options, since the last value of a preference counts. */
static const char *const defaults[] = {
    "-n", "-q",
    "--enable-protocol", "emm_tau",
    /* srsRAN's user DLT 149 holds these in UDP. */
    "--enable-heuristic", "mac_lte_udp", "--enable-heuristic", "rlc_lte_udp", "--enable-heuristic", "pdcp_lte_udp",
    /* User data is most of a core network's capture, and tells us nothing. */
    "--enable-heuristic", FEED_SKIP_USER_DATA,
    NULL};

/* These come after, since the first row for a link type counts. */
static const char *const user_link_types[] = {
    "-o", "uat:user_dlts:\"User 0 (DLT=147)\",\"mac-lte-framed\",\"0\",\"\",\"0\",\"\"",
    "-o", "uat:user_dlts:\"User 1 (DLT=148)\",\"nas-eps\",\"0\",\"\",\"0\",\"\"",
    "-o", "uat:user_dlts:\"User 2 (DLT=149)\",\"udp\",\"0\",\"\",\"0\",\"\"",
    "-o", "uat:user_dlts:\"User 3 (DLT=150)\",\"s1ap\",\"0\",\"\",\"0\",\"\"",
    NULL};
/* clang-format on */

static void
add_option(GPtrArray *arguments, const char *option, const char *value)
{
    if (option)
        g_ptr_array_add(arguments, (void *)option);
    g_ptr_array_add(arguments, (void *)value);
}

/* Each value, if there are any, after the option, if there is one. */
static void
add_each(GPtrArray *arguments, const char *option, const char *const *values)
{
    for (; values && *values; values++)
        add_option(arguments, option, *values);
}

static bool
is_empty(char *const *values)
{
    return !values || !*values;
}

GPtrArray *
tshark_arguments(const options_t *options, const char *path, const char *feed)
{
    GPtrArray *arguments = g_ptr_array_new();

    g_ptr_array_add(arguments, options->tshark);
    if (options->profile && !g_str_equal(options->profile, "Default")) /* which has no folder of that name */
        add_option(arguments, "-C", options->profile);
    add_each(arguments, NULL, defaults);
    /* An export looks at those layers, and so may the user's own filters and preferences. */
    if (!g_str_equal(feed, FEED_OPTION_FRAMES) && is_empty(options->for_tshark) && is_empty(options->preferences))
        add_option(arguments, "--enable-heuristic", FEED_SKIP_TRANSPORT);
    add_option(arguments, "-z", feed);
    if (options->strict)
        add_option(arguments, "-o", "emm_tau.strict:TRUE");
    if (path)
        add_option(arguments, "-r", path);
    add_each(arguments, "-i", (const char *const *)options->interfaces);
    add_each(arguments, "-o", (const char *const *)options->preferences);
    add_each(arguments, NULL, (const char *const *)options->for_tshark);
    add_each(arguments, NULL, user_link_types);
    g_ptr_array_add(arguments, NULL);
    return arguments;
}
