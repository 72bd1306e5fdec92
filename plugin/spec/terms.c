/* The words of 5GS (TS 24.501) for those of EPS (TS 24.301).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/terms.h"

#include <string.h>

#define EPS_CLAUSE "TS 24.301 "

/* Whole words and phrases. The first that fits wins, so a phrase comes before the words in it. */
/* clang-format off */
static const struct {
    const char *eps;
    const char *in_5gs;
} terms[] = {
    /* States (5.1.3.2) */
    {"EMM-TRACKING-AREA-UPDATING-INITIATED", "5GMM-REGISTERED-INITIATED"},
    {"ATTEMPTING-TO-ATTACH", "ATTEMPTING-REGISTRATION"},
    {"ATTEMPTING-TO-UPDATE", "ATTEMPTING-REGISTRATION-UPDATE"},
    {"NO-IMSI", "NO-SUPI"},
    {"EMM", "5GMM"}, {"ESM", "5GSM"},
    {"EU1", "5U1"}, {"EU2", "5U2"}, {"EU3", "5U3"},

    /* Messages */
    {"An Attach Request", "A Registration Request"}, {"an Attach", "a Registration"},
    {"Attach Request", "Registration Request"}, {"TAU Request", "Registration Request"},
    {"TAU Requests", "Registration Requests"},
    {"Attach Accept", "Registration Accept"}, {"TAU Accept", "Registration Accept"},
    {"Attach Complete", "Registration Complete"}, {"TAU Complete", "Registration Complete"},
    {"Attach Reject", "Registration Reject"}, {"TAU Reject", "Registration Reject"},
    {"Detach", "Deregistration"},
    {"GUTI Reallocation", "Configuration Update"},
    {"PDN Connectivity", "PDU Session Establishment"},

    /* Procedures */
    {"Attach again", "Register again, with an initial registration"},
    {"an attach or TAU", "a registration"}, {"attach or TAU", "registration"},
    {"emergency attach", "emergency registration"},
    {"re-attach", "re-registration"},
    {"must attach", "must register"}, {"to attach", "to register"}, {"and attach", "and register"},
    {"attach", "initial registration"}, {"Attach", "Initial registration"},
    {"attaches", "initial registrations"}, {"attached", "registered"},
    {"detach", "deregistration"}, {"detached", "deregistered"},
    {"TAU", "registration update"}, {"TAUs", "registration updates"},
    {"GUTI reallocation", "configuration update"},
    {"PDN connection", "PDU session"}, {"PDN connections", "PDU sessions"},
    {"service gap control, or an MME from before Release 10", "service gap control"},
    {"a new attach", "a new registration"}, {"could attach", "could register afresh"},
    {"UE network capability", "5GMM capability"}, {"Update type", "Registration type"},
    {"active flag", "follow-on request"},

    /* Timers (10.2, 10.3). T3245, T3247, T3324, T3346, T3396, T3447 and T3448 are the same in both. */
    {"T3325", "T3525"}, {"T3402", "T3502"}, {"T3410", "T3510"}, {"T3411", "T3511"}, {"T3412", "T3512"},
    {"T3417", "T3517"}, {"T3418", "T3520"}, {"T3420", "T3520"}, {"T3421", "T3521"}, {"T3422", "T3522"},
    {"T3430", "T3510"}, {"T3440", "T3540"}, {"T3450", "T3550"}, {"T3460", "T3560"}, {"T3470", "T3570"},
    {"T3482", "T3580"},

    /* Nodes, links and identities */
    {"5G-GUTI", "5G-GUTI"}, {"GUTI", "5G-GUTI"}, {"GUTIs", "5G-GUTIs"}, {"S-TMSI", "5G-S-TMSI"},
    {"an eKSI", "an ngKSI"}, {"eKSI", "ngKSI"}, {"KASME", "KAMF"}, {"APN", "DNN"},
    {"An eNodeB", "A gNB"}, {"an eNodeB", "a gNB"}, {"eNodeB", "gNB"},
    {"MME", "AMF"}, {"an HSS", "a UDM"}, {"HSS", "UDM"},
    {"S1AP", "NGAP"}, {"S1 connection", "NG connection"},
    {"EEA0", "5G-EA0"}, {"EIA0", "5G-IA0"},
    {"invalid for EPS", "invalid for 5GS"},
    {"access class 11 to 15", "high priority access"},
};

static const struct {
    const char *eps;
    const char *in_5gs;
} clauses[] = {
#define SAME(eps, in_5gs) {EPS_CLAUSE eps, "TS 24.501 " in_5gs}
    SAME("4.4.4.2", "4.4.4.2"), SAME("4.4.4.3", "4.4.4.3"), SAME("4.4.5", "4.4.5"), SAME("7.4", "7.4"),
    SAME("5.4.1.3", "5.4.4.3"), SAME("5.4.2.5", "5.4.1.3.5"), SAME("5.4.3.3", "5.4.2.3"), SAME("5.5.1.2.2", "5.5.1.2.2"),
    SAME("5.5.1.2.4", "5.5.1.2.4"), SAME("5.5.1.2.5", "5.5.1.2.5"), SAME("5.5.1.2.6", "5.5.1.2.7"),
    SAME("5.5.1.2.6 l", "5.5.1.2.7 e"), SAME("5.5.1.2.6 m", "5.5.1.2.7 a"),
    SAME("5.5.2.2.2", "5.5.2.2.2"), SAME("5.5.2.3.2", "5.5.2.3.2"),
    SAME("5.5.3.2.2", "5.5.1.3.2"), SAME("5.5.3.2.4", "5.5.1.3.4"),
    SAME("5.5.3.2.6 b", "5.5.1.3.7 e"), SAME("5.5.3.2.6 k", "5.5.1.3.7 e"),
    SAME("5.6.1.5", "5.6.1.5"), SAME("5.6.1.6 l", "5.6.1.7 l"),
    SAME("8.2.29.7", "8.2.6.3"), SAME("8.2.29.8", "8.2.6.6"),
};
/* clang-format on */

/* By the text for EPS. Wireshark dissects in one thread. */
static GHashTable *texts;

/* Returns the index of the term that `rest` starts with, or the number of terms. */
static size_t
term_at(const char *rest)
{
    size_t i = 0;

    while (i < G_N_ELEMENTS(terms) && (*rest != *terms[i].eps || !g_str_has_prefix(rest, terms[i].eps) ||
                                       g_ascii_isalnum(rest[strlen(terms[i].eps)])))
        i++;
    return i;
}

static char *
translate(const char *text)
{
    GString *out = g_string_new(NULL);
    bool is_quoted = false;

    for (const char *rest = text; *rest;) {
        bool starts_word = rest == text || !(g_ascii_isalnum(rest[-1]) || rest[-1] == '%');
        size_t i = starts_word && !is_quoted ? term_at(rest) : G_N_ELEMENTS(terms);

        if (i == G_N_ELEMENTS(terms)) {
            is_quoted ^= *rest == '"';
            g_string_append_c(out, *rest++);
            continue;
        }
        g_string_append(out, terms[i].in_5gs);
        rest += strlen(terms[i].eps);
    }
    if (g_str_has_prefix(text, "TAU"))
        out->str[0] = g_ascii_toupper(out->str[0]);
    return g_string_free(out, FALSE);
}

const char *
in_terms_of(system_t system, const char *text)
{
    if (system != SYSTEM_5GS || !text)
        return text;
    if (!texts)
        texts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);

    char *translated = g_hash_table_lookup(texts, text);

    if (!translated) {
        translated = translate(text);
        g_hash_table_insert(texts, g_strdup(text), translated);
    }
    return translated;
}

const char *
sentence_in_terms_of(wmem_allocator_t *memory, system_t system, const char *text)
{
    if (system != SYSTEM_5GS || !text)
        return text;

    char *translated = translate(text);

    text = wmem_strdup(memory, translated);
    g_free(translated);
    return text;
}

const char *
clause_of_5gs(const char *clause, const char *otherwise)
{
    if (!clause || !g_str_has_prefix(clause, EPS_CLAUSE))
        return clause;
    for (size_t i = 0; i < G_N_ELEMENTS(clauses); i++) {
        if (strcmp(clauses[i].eps, clause) == 0)
            return clauses[i].in_5gs;
    }
    return otherwise;
}

const char *
system_name(system_t system)
{
    return system == SYSTEM_5GS ? "5gs" : "eps";
}

void
terms_cleanup(void)
{
    g_clear_pointer(&texts, g_hash_table_unref);
}
