/* Finds the installed Wireshark: its programs, and the profile that holds the user's settings.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/installation.h"

#ifdef G_OS_WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#endif

#define OUR_PROFILE "EMM TAU"
#define DEFAULT_PROFILE "Default"

/* How much a profile's saved settings matter to a check. */
typedef enum {
    SETTINGS_NONE,
    SETTINGS_OF_WIRESHARK,
    SETTINGS_OF_PLUGIN
} settings_t;

/* The program's path if the folder has it, or NULL. On Windows this adds ".exe". */
static char *
program_in(const char *folder, const char *subfolder, const char *name)
{
    char *path = folder ? g_build_filename(folder, subfolder, name, NULL) : NULL;
    char *program = path ? g_find_program_in_path(path) : NULL;

    g_free(path);
    return program;
}

/* Where the Windows installer says that it put Wireshark, or NULL. */
static char *
registered_folder(void)
{
#ifdef G_OS_WIN32
    wchar_t folder[MAX_PATH];
    DWORD size = sizeof folder;

    if (RegGetValueW(HKEY_LOCAL_MACHINE, L"Software\\Microsoft\\Windows\\CurrentVersion\\App Paths\\Wireshark.exe",
                     L"Path", RRF_RT_REG_SZ, NULL, folder, &size) == ERROR_SUCCESS)
        return g_utf16_to_utf8(folder, -1, NULL, NULL, NULL);
#endif
    return NULL;
}

/* The installers for Windows and macOS don't put tshark on PATH. */
static char *
find_tshark(void)
{
    static const char bundle[] = "Applications/Wireshark.app/Contents/MacOS";
    char *registered = registered_folder();
    const char *const places[][2] = {{registered, ""},
                                     {g_getenv("ProgramW6432"), "Wireshark"},
                                     {g_getenv("ProgramFiles"), "Wireshark"},
                                     {"/", bundle},
                                     {g_get_home_dir(), bundle}};
    char *program = g_find_program_in_path("tshark");

    for (size_t i = 0; !program && i < G_N_ELEMENTS(places); i++)
        program = program_in(places[i][0], places[i][1], "tshark");
    g_free(registered);
    return program ? program : g_strdup("tshark");
}

char *
installation_program(const options_t *options, const char *name)
{
    char *tshark = g_find_program_in_path(options->tshark);
    char *folder = tshark ? g_path_get_dirname(tshark) : NULL;
    char *program = program_in(folder, "", name);

    g_free(folder);
    g_free(tshark);
    return program ? program : g_strdup(name);
}

/* Wireshark's "Personal configuration", which is also the profile Default. */
static char *
configuration_folder(void)
{
    if (g_getenv("WIRESHARK_CONFIG_DIR"))
        return g_strdup(g_getenv("WIRESHARK_CONFIG_DIR"));
#ifdef G_OS_WIN32
    if (g_getenv("WIRESHARK_APPDATA"))
        return g_strdup(g_getenv("WIRESHARK_APPDATA"));
    return g_build_filename(g_getenv("APPDATA") ? g_getenv("APPDATA") : "C:", "Wireshark", NULL);
#else
    char *folder = g_build_filename(g_get_user_config_dir(), "wireshark", NULL);

    if (g_file_test(folder, G_FILE_TEST_IS_DIR))
        return folder;
    g_free(folder);
    return g_build_filename(g_get_home_dir(), ".wireshark", NULL);
#endif
}

static bool
has_line(const char *folder, const char *file, const char *pattern)
{
    char *path = g_build_filename(folder, file, NULL);
    char *text = NULL;
    bool has_it = g_file_get_contents(path, &text, NULL, NULL) &&
                  g_regex_match_simple(pattern, text, G_REGEX_RAW | G_REGEX_MULTILINE, 0);

    g_free(text);
    g_free(path);
    return has_it;
}

/* Wireshark saves what is at its default as a comment. */
static settings_t
settings_in(const char *folder)
{
    static const struct {
        const char *file;
        const char *line;
        settings_t settings;
    } signs[] = {{"emm_tau_keys", "^\"", SETTINGS_OF_PLUGIN},
                 {"preferences", "^emm_tau\\.", SETTINGS_OF_PLUGIN},
                 {"preferences", "^(?!(gui|capture|extcap|nameres|statistics)\\.)[\\w-]+\\.", SETTINGS_OF_WIRESHARK},
                 {"decode_as_entries", "^decode_as_entry", SETTINGS_OF_WIRESHARK},
                 {"user_dlts", "^\"", SETTINGS_OF_WIRESHARK},
                 {"esp_sa", "^\"", SETTINGS_OF_WIRESHARK},
                 {"pdcp_lte_ue_keys", "^\"", SETTINGS_OF_WIRESHARK}};

    for (size_t i = 0; i < G_N_ELEMENTS(signs); i++) {
        if (has_line(folder, signs[i].file, signs[i].line))
            return signs[i].settings;
    }
    return SETTINGS_NONE;
}

/* NULL while nothing is saved in our profile, so that tshark uses Default and nothing needs saying. */
static char *
choose_profile(void)
{
    char *folder = configuration_folder();
    char *our_folder = g_build_filename(folder, "profiles", OUR_PROFILE, NULL);
    settings_t ours = settings_in(our_folder), others = settings_in(folder);

    g_free(our_folder);
    g_free(folder);
    return ours ? g_strdup(ours >= others ? OUR_PROFILE : DEFAULT_PROFILE) : NULL;
}

void
installation_complete(options_t *options)
{
    bool tshark_has_profile = false;

    for (char **word = options->for_tshark; word && *word; word++)
        tshark_has_profile |= g_str_has_prefix(*word, "-C");
    if (!options->tshark)
        options->tshark = find_tshark();
    if (!options->profile && !tshark_has_profile)
        options->profile = choose_profile();
}
