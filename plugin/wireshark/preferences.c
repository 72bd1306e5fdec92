/* The plugin's preferences and its key table.
 *
 * Wireshark dissects the capture again when one of them changes, which starts a new analysis.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/preferences.h"

#include "wireshark/compat.h"

#include <epan/prefs.h>
#include <epan/uat.h>
#include <wsutil/report_message.h>

static pref_bool_t strict;
static unsigned margin;
static unsigned margin_percent;
static int timer_mode = MODE_UNKNOWN;
static unsigned t3402;
static unsigned t3412;
static const char *mute = "";

static const enum_val_t timer_modes[] = {
    {"auto", "From the capture", MODE_UNKNOWN},
    {"normal", "Normal", MODE_NORMAL},
    {"nb-s1", "NB-S1 (NB-IoT)", MODE_NB_S1},
    {"ce", "Coverage enhancement (CE mode B)", MODE_CE},
    {NULL, NULL, 0},
};

typedef struct {
    char *imsi;
    char *kasme;
    char *k;
    char *opc;
} key_row_t;

static key_row_t *key_rows;
static unsigned key_row_count;

UAT_CSTRING_CB_DEF(key_rows, imsi, key_row_t)
UAT_CSTRING_CB_DEF(key_rows, kasme, key_row_t)
UAT_CSTRING_CB_DEF(key_rows, k, key_row_t)
UAT_CSTRING_CB_DEF(key_rows, opc, key_row_t)

static void *
copy_key_row(void *destination, const void *source, size_t size)
{
    const key_row_t *row = source;

    (void)size;
    *(key_row_t *)destination =
        (key_row_t){g_strdup(row->imsi), g_strdup(row->kasme), g_strdup(row->k), g_strdup(row->opc)};
    return destination;
}

static void
free_key_row(void *record)
{
    key_row_t *row = record;

    g_free(row->imsi);
    g_free(row->kasme);
    g_free(row->k);
    g_free(row->opc);
}

static uat_bool_t
check_key_row(void *record, char **error)
{
    const key_row_t *row = record;
    subscriber_key_t key;

    *error = keyring_parse(row->imsi, row->kasme, row->k, row->opc, &key);
    return *error == NULL;
}

/* Returns the ids of the muted rules. With `complain`, reports those that name none. */
static const char *const *
parse_muted(wmem_allocator_t *scope, bool complain)
{
    char **ids = g_strsplit_set(mute, ",; \t", -1);
    const char **muted = wmem_alloc0_array(scope, const char *, g_strv_length(ids) + 1);
    size_t count = 0;

    for (char **id = ids; *id; id++) {
        char *lower = g_ascii_strdown(*id, -1);
        const rule_t *rule = rule_find(lower);

        if (rule)
            muted[count++] = rule->id;
        else if (**id && complain)
            report_failure("emm_tau.mute: there is no rule \"%s\". Rule ids look like t3346_tau.", *id);
        g_free(lower);
    }
    g_strfreev(ids);
    return muted;
}

static void
apply(void)
{
    wmem_free(NULL, (void *)parse_muted(NULL, true));
}

static void
register_key_table(module_t *module)
{
    static uat_field_t columns[] = {
        UAT_FLD_CSTRING(key_rows, imsi, "IMSI", "May be left empty: the key is then tried on every UE"),
        UAT_FLD_CSTRING(key_rows, kasme, "KASME", "64 hex digits; or leave it empty and give K and OPc"),
        UAT_FLD_CSTRING(key_rows, k, "K", "32 hex digits, of a test SIM with Milenage"),
        UAT_FLD_CSTRING(key_rows, opc, "OPc", "32 hex digits"),
        UAT_END_FIELDS,
    };
    uat_t *table =
        uat_new("NAS keys", sizeof(key_row_t), "emm_tau_keys", TRUE, &key_rows, &key_row_count, UAT_AFFECTS_DISSECTION,
                NULL, copy_key_row, check_key_row, free_key_row, NULL, NULL, columns);

    prefs_register_uat_preference(module, "keys", "NAS keys", "Keys to verify and decipher NAS messages with", table);
}

void
preferences_register(int protocol)
{
    module_t *module = prefs_register_protocol(protocol, apply);
    settings_t defaults = SETTINGS_DEFAULT;

    margin = (unsigned)(defaults.margin / G_USEC_PER_SEC);
    margin_percent = defaults.margin_percent;
    t3402 = (unsigned)(defaults.t3402 / G_USEC_PER_SEC);
    prefs_register_bool_preference(
        module, "strict", "Strict: the capture is complete",
        "Your word that the capture shows all that each UE sent and received, and that nobody "
        "switched off, swapped the SIM or chose a network by hand, nor did the UE's 12 to 24 hour "
        "wipe of its bans fall just after a reject. Suspects that rest only on those excuses "
        "become violations.",
        &strict);
    prefs_register_uint_preference(module, "margin", "Margin (s)", "How far any timer may be off", 10, &margin);
    prefs_register_uint_preference(module, "margin_percent", "Margin (% of the timer)",
                                   "The larger of the two margins applies", 10, &margin_percent);
    prefs_register_enum_preference(module, "timer_mode", "Timer mode",
                                   "NB-IoT and coverage enhancement have longer timers", &timer_mode, timer_modes,
                                   FALSE);
    prefs_register_uint_preference(module, "t3402", "T3402 (s)",
                                   "Used where the capture doesn't show the network's value", 10, &t3402);
    prefs_register_uint_preference(
        module, "t3412", "T3412 (s)",
        "Used where the capture doesn't show the network's value. With 0, periodic updates are "
        "not judged there.",
        10, &t3412);
    prefs_register_string_preference(module, "mute", "Muted rules", "Rule ids, separated by commas", &mute);
    register_key_table(module);
}

analysis_t *
preferences_new_analysis(void)
{
    settings_t settings = {
        .strict = strict,
        .margin = SECONDS(margin),
        .margin_percent = MIN(margin_percent, 100),
        .mode = (timer_mode_t)timer_mode,
        .t3402 = SECONDS(t3402),
        .t3412 = SECONDS(t3412),
        .muted = parse_muted(wmem_file_scope(), false),
    };
    analysis_t *analysis = analysis_new(&settings);

    for (unsigned i = 0; i < key_row_count; i++) {
        const key_row_t *row = &key_rows[i];
        subscriber_key_t key;
        char *error = keyring_parse(row->imsi, row->kasme, row->k, row->opc, &key);

        if (!error)
            keyring_add_user_key(analysis_keyring(analysis), &key);
        g_free(error);
    }
    return analysis;
}
