/* The command line.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/options.h"

#include <stdio.h>
#include <string.h>

#define EXPLAIN "--explain"
#define EN_DASH "\xe2\x80\x93"
#define EM_DASH "\xe2\x80\x94"
#define ELLIPSIS "\xe2\x80\xa6"

static const char summary[] =
    "Says what went wrong for the subscribers in an LTE or 5G capture, and checks it against TS 24.301 and TS 24.501.\n"
    "A CAPTURE is a file that Wireshark reads, a Qualcomm modem log, a folder or an archive of those, or - for a pipe.";

static const char description[] =
    "Examples:\n"
    "  emm-tau --html report.html drive-test/\n"
    "  emm-tau --export for-vendor.pcapng --ue 7 mme.pcapng\n"
    "  emm-tau --merge --keys sims.csv s1_*.pcapng\n"
    "  emm-tau --explain 07 4b 16 5f 01 25\n"
    "  emm-tau -i lo -- -f 'udp port 4729'\n"
    "\n"
    "Exit status: 0 with no violation, 1 with one or more (see --fail-on), 2 if something could not be checked.\n";

/* GLib's usage line has an ellipsis, which becomes a question mark where the locale is not UTF-8. */
static void
print_help(const char *text)
{
    char **parts = g_strsplit(text, ELLIPSIS, -1);

    for (char **part = parts; *part; part++)
        printf("%s%s", *part, part[1] ? "..." : "");
    g_strfreev(parts);
}

static gboolean
parse_threshold(const char *name G_GNUC_UNUSED, const char *value, void *options, GError **error)
{
    static const char *const names[] = {
        [FAIL_ON_VIOLATION] = "violation", [FAIL_ON_SUSPECT] = "suspect", [FAIL_ON_PROBLEM] = "problem"};

    for (threshold_t threshold = 0; threshold < G_N_ELEMENTS(names); threshold++) {
        if (g_str_equal(value, names[threshold])) {
            ((options_t *)options)->threshold = threshold;
            return TRUE;
        }
    }
    g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                "--fail-on takes violation, suspect or problem, and not \"%s\"", value);
    return FALSE;
}

static gboolean
parse_ues(const char *name G_GNUC_UNUSED, const char *value, void *data, GError **error)
{
    options_t *options = data;
    char **items = g_strsplit(value, ",", -1);
    gboolean is_good = *items != NULL;

    if (!options->ues)
        options->ues = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    for (char **item = items; *item && is_good; item++) {
        guint64 number = 0;

        is_good = g_ascii_string_to_unsigned(g_strstrip(*item), 10, 1, UINT32_MAX, &number, NULL);
        g_array_append_vals(options->ues, &(uint32_t){(uint32_t)number}, 1);
    }
    if (!is_good)
        g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                    "--ue takes the number that the verdict gives a UE, as in --ue 7 or --ue 7,12");
    g_strfreev(items);
    return is_good;
}

static char *
parse_own(options_t *options, char ***arguments)
{
    const GOptionEntry entries[] = {
        {"strict", 0, 0, G_OPTION_ARG_NONE, &options->strict,
         "The capture is complete, and nobody switched off, swapped a SIM or chose a network", NULL},
        {"fail-on", 0, G_OPTION_FLAG_FILENAME, G_OPTION_ARG_CALLBACK, G_GNUC_EXTENSION(void *) parse_threshold,
         "Exit with 1 on this or worse: violation (the default), suspect or problem", "LEVEL"},
        {"merge", 0, 0, G_OPTION_ARG_NONE, &options->merge, "Treat the captures as one trace, in time order", NULL},
        {"keys", 0, 0, G_OPTION_ARG_FILENAME, &options->keys,
         "Decipher NAS: each line has an IMSI, and KASME or K and OPc", "FILE"},
        {"json", 0, 0, G_OPTION_ARG_FILENAME, &options->outputs[FORMAT_JSON],
         "Write all results as JSON (- for standard output)", "FILE"},
        {"csv", 0, 0, G_OPTION_ARG_FILENAME, &options->outputs[FORMAT_CSV], "Write a row for each procedure", "FILE"},
        {"html", 0, 0, G_OPTION_ARG_FILENAME, &options->outputs[FORMAT_HTML],
         "Write a report with timelines and ladder diagrams", "FILE"},
        {"export", 0, 0, G_OPTION_ARG_FILENAME, &options->outputs[FORMAT_EXPORT],
         "Write a small pcapng of the affected UEs, with the findings as packet comments", "FILE"},
        {"ue", 0, 0, G_OPTION_ARG_CALLBACK, G_GNUC_EXTENSION(void *) parse_ues,
         "Export this UE instead; may be repeated", "N"},
        {"redact", 0, 0, G_OPTION_ARG_NONE, &options->redact,
         "Replace IMSIs, GUTIs, APNs and files' names with aliases", NULL},
        {"interface", 'i', 0, G_OPTION_ARG_FILENAME_ARRAY, &options->interfaces, "Capture live, until Ctrl-C", "NAME"},
        {"sum", 0, 0, G_OPTION_ARG_NONE, &options->sum, "Add up reports written by --json, given in place of captures",
         NULL},
        {"explain", 0, 0, G_OPTION_ARG_NONE, &options->explain,
         "Explain a cause (22, '#22', 0x16) or one NAS message in hex, given in place of captures", NULL},
        {"option", 'o', 0, G_OPTION_ARG_FILENAME_ARRAY, &options->preferences,
         "Set a Wireshark preference, such as emm_tau.mute:loop", "NAME:VALUE"},
        {"profile", 'C', 0, G_OPTION_ARG_FILENAME, &options->profile,
         "Use the settings of this Wireshark profile, or of Default", "NAME"},
        {"jobs", 'j', 0, G_OPTION_ARG_INT, &options->jobs, "Check N files at a time (default: one for each core)", "N"},
        {"tshark", 0, 0, G_OPTION_ARG_FILENAME, &options->tshark, "The tshark to run (default: the installed one)",
         "PROGRAM"},
        {"version", 0, 0, G_OPTION_ARG_NONE, &options->version, "Show the version", NULL},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->names, NULL,
         "CAPTURE... [-- TSHARK-OPTION...]"},
        {0},
    };
    GOptionContext *context = g_option_context_new(NULL);
    GError *error = NULL;
    char *problem = NULL;

    g_option_context_set_summary(context, summary);
    g_option_context_set_description(context, description);
    g_option_context_set_main_group(context, g_option_group_new(NULL, NULL, NULL, options, NULL));
    g_option_context_add_main_entries(context, entries, NULL);

    GPrintFunc usual = g_set_print_handler(print_help);

    if (!g_option_context_parse_strv(context, arguments, &error))
        problem = g_strdup_printf("%s. See emm-tau --help; options for tshark go after --.", error->message);
    g_set_print_handler(usual);
    g_clear_error(&error);
    g_option_context_free(context);
    return problem;
}

static const char *
find_export_conflict(const options_t *options)
{
    if (!options->outputs[FORMAT_EXPORT])
        return options->ues ? "--ue chooses the UEs for --export FILE, which is missing." : NULL;
    if (options->redact)
        return "--export can't be combined with --redact: the packets themselves hold the identities.";
    if (options->sum)
        return "--export needs the capture, which a report for --sum doesn't hold.";

    bool is_live = options->interfaces != NULL;

    for (char **name = options->names; name && *name; name++)
        is_live |= file_is_pipe(*name);
    return is_live ? "--export reads the capture twice, so save it to a file first." : NULL;
}

static const char *
find_explain_conflict(const options_t *options)
{
    bool has_more =
        options->interfaces || options->sum || options->merge || options->keys || options->redact || options->ues;

    for (format_t format = 0; format < FORMAT_COUNT; format++)
        has_more |= options->outputs[format] != NULL;
    if (has_more)
        return "--explain reads no capture or keys, and writes no report: give it alone.";
    return options->names ? NULL
                          : "--explain takes a cause or one NAS message in hex. Put '#22' in quotation marks, or the "
                            "shell drops it.";
}

static const char *
find_conflict(const options_t *options)
{
    char **names = options->names;

    if (options->explain)
        return find_explain_conflict(options);

    if (options->jobs < 1)
        return "--jobs takes a number from 1 up.";
    if (options->interfaces && (names || options->merge || options->sum))
        return "--interface can't be combined with files, --merge or --sum.";
    if (!options->interfaces && !names)
        return "no capture given. See emm-tau --help.";
    if (options->sum && (options->strict || options->merge || options->keys || options->preferences ||
                         options->profile || options->for_tshark))
        return "--sum only adds up reports. Give the options that judge a capture to the runs that write them.";
    if ((options->merge || options->sum) && g_strv_contains((const char *const *)names, STANDARD_STREAM))
        return "--merge and --sum take files, and no pipe.";
    return find_export_conflict(options);
}

/* Also with the dash that a word processor makes of two hyphens. */
static bool
is_like_option(const char *word)
{
    return word && ((word[0] == '-' && word[1]) || g_str_has_prefix(word, EN_DASH) || g_str_has_prefix(word, EM_DASH));
}

/* An option whose value was forgotten swallows the next one, and --redact must never get lost that way. */
static char *
find_slip(const options_t *options)
{
    const char *values[] = {options->keys, options->tshark, options->profile};
    const char *slip = NULL;

    for (format_t format = 0; format < FORMAT_COUNT; format++)
        slip = is_like_option(options->outputs[format]) ? options->outputs[format] : slip;
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
        slip = is_like_option(values[i]) ? values[i] : slip;
    for (char **value = options->preferences; value && *value; value++)
        slip = is_like_option(*value) ? *value : slip;
    for (char **value = options->interfaces; value && *value; value++)
        slip = is_like_option(*value) ? *value : slip;
    if (slip)
        return g_strdup_printf("the option before \"%s\" lacks its value. If a file has that name, write ./%s", slip,
                               slip);
    for (char **name = options->names; name && *name; name++) {
        if (is_like_option(*name) && !g_file_test(*name, G_FILE_TEST_EXISTS))
            return g_strdup_printf("\"%s\" is no file. An option starts with two plain hyphens.", *name);
    }
    return NULL;
}

char *
options_parse(options_t *options, char **arguments)
{
    GPtrArray *own = g_ptr_array_new();

    *options = (options_t){.jobs = (int)g_get_num_processors()};
    for (; *arguments && !g_str_equal(*arguments, "--"); arguments++) {
        /* The question of --explain may be several words, so it is no value of the option, but may be written as one.
         */
        bool has_question = g_str_has_prefix(*arguments, EXPLAIN "=");

        if (has_question)
            g_ptr_array_add(own, g_strdup(EXPLAIN));
        g_ptr_array_add(own, g_strdup(*arguments + (has_question ? strlen(EXPLAIN "=") : 0)));
    }
    g_ptr_array_add(own, NULL);
    if (*arguments)
        options->for_tshark = g_strdupv(arguments + 1);
    arguments = (char **)g_ptr_array_free(own, FALSE);

    char *problem = parse_own(options, &arguments);

    if (!problem)
        problem = find_slip(options);
    if (!problem && !options->version)
        problem = g_strdup(find_conflict(options));
    g_strfreev(arguments);
    return problem;
}

void
options_clear(options_t *options)
{
    g_strfreev(options->names);
    g_strfreev(options->interfaces);
    g_strfreev(options->preferences);
    g_strfreev(options->for_tshark);
    for (format_t format = 0; format < FORMAT_COUNT; format++)
        g_free(options->outputs[format]);
    g_clear_pointer(&options->ues, g_array_unref);
    g_free(options->keys);
    g_free(options->tshark);
    g_free(options->profile);
}
