/* The keys at hand: the user's, and those that the capture itself carries.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas/keyring.h"

#include <string.h>

#include "codec/crypto/key_text.h"
#include "codec/crypto/milenage.h"

struct keyring {
    wmem_allocator_t *memory;
    wmem_map_t *by_imsi;
    wmem_map_t *by_rand;
    const subscriber_key_t *user_keys[KEYRING_CANDIDATES_MAX]; /* the first rows of the user's table */
    size_t user_key_count;
};

static guint
rand_hash(gconstpointer rand)
{
    return (guint)fingerprint((octets_t){rand, RAND_LEN});
}

static gboolean
rand_equal(gconstpointer a, gconstpointer b)
{
    return memcmp(a, b, RAND_LEN) == 0;
}

static bool
is_given(const char *text)
{
    return text && text[strspn(text, " \t")] != '\0';
}

static imsi_t
parse_imsi(const char *text)
{
    char **groups = g_strsplit_set(text, " \t-", -1);
    char *digits = g_strjoinv("", groups);
    imsi_t imsi = imsi_from_text(digits);

    g_free(digits);
    g_strfreev(groups);
    return imsi;
}

char *
keyring_parse(const char *imsi, const char *kasme, const char *k, const char *opc, subscriber_key_t *key)
{
    char *error = NULL;

    *key = (subscriber_key_t){
        .imsi = is_given(imsi) ? parse_imsi(imsi) : 0, .has_kasme = is_given(kasme), .has_secrets = is_given(k)};
    if (is_given(imsi) && !key->imsi)
        return g_strdup("An IMSI has 6 to 15 decimal digits");
    if (is_given(k) != is_given(opc) || (!key->has_kasme && !key->has_secrets))
        return g_strdup("Give either KASME, or both K and OPc");
    if (key->has_kasme)
        error = key_text_parse(kasme, "KASME", key->kasme, sizeof key->kasme);
    if (key->has_secrets && !error)
        error = key_text_parse(k, "K", key->k, sizeof key->k);
    if (key->has_secrets && !error)
        error = key_text_parse(opc, "OPc", key->opc, sizeof key->opc);
    return error;
}

keyring_t *
keyring_new(wmem_allocator_t *memory)
{
    keyring_t *keyring = wmem_new0(memory, keyring_t);

    keyring->memory = memory;
    keyring->by_imsi = wmem_map_new(memory, g_int64_hash, g_int64_equal);
    keyring->by_rand = wmem_map_new(memory, rand_hash, rand_equal);
    return keyring;
}

static subscriber_key_t *
new_kasme(keyring_t *keyring, imsi_t imsi, const uint8_t kasme[KASME_LEN])
{
    subscriber_key_t *key = wmem_new0(keyring->memory, subscriber_key_t);

    key->imsi = imsi;
    key->has_kasme = true;
    memcpy(key->kasme, kasme, KASME_LEN);
    return key;
}

static void
file_by_imsi(keyring_t *keyring, subscriber_key_t *key)
{
    if (key->imsi)
        key->next = wmem_map_insert(keyring->by_imsi, &key->imsi, key);
}

void
keyring_add_user_key(keyring_t *keyring, const subscriber_key_t *key)
{
    subscriber_key_t *copy = wmem_memdup(keyring->memory, key, sizeof *key);

    file_by_imsi(keyring, copy);
    if (keyring->user_key_count < KEYRING_CANDIDATES_MAX)
        keyring->user_keys[keyring->user_key_count++] = copy;
}

void
keyring_add_context(keyring_t *keyring, imsi_t imsi, const uint8_t kasme[KASME_LEN], uint32_t count)
{
    subscriber_key_t *key = new_kasme(keyring, imsi, kasme);

    key->count = count;
    file_by_imsi(keyring, key);
}

void
keyring_add_vector(keyring_t *keyring, imsi_t imsi, const uint8_t rand[RAND_LEN], const uint8_t kasme[KASME_LEN])
{
    subscriber_key_t *key = new_kasme(keyring, imsi, kasme);

    file_by_imsi(keyring, key); /* for when the Authentication Request is itself ciphered, or lost */
    const subscriber_key_t *same_rand = wmem_map_lookup(keyring->by_rand, rand);

    /* A test HSS may give one RAND to every subscriber, and then it identifies none. */
    if (same_rand && same_rand->imsi != imsi)
        key = new_kasme(keyring, 0, kasme);
    wmem_map_insert(keyring->by_rand, wmem_memdup(keyring->memory, rand, RAND_LEN), key);
}

size_t
keyring_candidates(const keyring_t *keyring, imsi_t imsi, const subscriber_key_t *candidates[KEYRING_CANDIDATES_MAX])
{
    const subscriber_key_t *key = imsi ? wmem_map_lookup(keyring->by_imsi, &imsi) : NULL;
    size_t count = 0;

    for (; key && count < KEYRING_CANDIDATES_MAX; key = key->next)
        candidates[count++] = key;
    for (size_t i = 0; i < keyring->user_key_count && count < KEYRING_CANDIDATES_MAX; i++) {
        if (!imsi || !keyring->user_keys[i]->imsi)
            candidates[count++] = keyring->user_keys[i];
    }
    return count;
}

static subscriber_key_t *
derive(keyring_t *keyring, const subscriber_key_t *sim, const nas_message_t *challenge, plmn_t serving)
{
    const uint8_t network[] = {(uint8_t)(serving >> 16), (uint8_t)(serving >> 8), (uint8_t)serving};
    uint8_t kasme[KASME_LEN];

    if (!sim->has_secrets || !milenage_kasme(sim->k, sim->opc, challenge->rand, challenge->autn, network, kasme))
        return NULL;
    /* Test SIMs often share their secrets, so a match says nothing about the IMSI. */
    return new_kasme(keyring, 0, kasme);
}

/* Puts the KAMF for this SUPI and serving network in front of `others`, if the challenge was made for this SIM. */
static const subscriber_key_t *
derive_kamf(keyring_t *keyring, const subscriber_key_t *sim, const nas_message_t *challenge, imsi_t supi,
            plmn_t serving, const subscriber_key_t *others)
{
    label_t plmn = plmn_label(serving);
    label_t digits = imsi_label(supi);
    char network[40];
    uint8_t kamf[KASME_LEN];

    /* TS 24.501 9.12.1: the MNC has three digits here. */
    g_snprintf(network, sizeof network, "5G:mnc%s%s.mcc%.3s.3gppnetwork.org", plmn.text[6] ? "" : "0", plmn.text + 4,
               plmn.text);
    if (!milenage_kamf(sim->k, sim->opc, challenge->rand, challenge->autn,
                       &(kamf_binding_t){network, digits.text, challenge->n1.abba}, kamf))
        return others;

    subscriber_key_t *key = new_kasme(keyring, supi, kamf);

    key->other_guess = others;
    key->is_guess = true;
    return key;
}

/* KAMF depends on the SUPI. Where a SUCI hides it, each SIM that fits gives a guess, and a MAC then tells which it is.
 */
static const subscriber_key_t *
answer_in_5gs(keyring_t *keyring, const nas_message_t *challenge, imsi_t imsi, plmn_t serving)
{
    const subscriber_key_t *sims[KEYRING_CANDIDATES_MAX];
    const subscriber_key_t *guesses = NULL;
    size_t count = nas_has(challenge, IE_AUTN) ? keyring_candidates(keyring, imsi, sims) : 0;

    for (size_t i = 0; i < count; i++) {
        imsi_t supi = imsi ? imsi : sims[i]->imsi;

        if (!supi || !sims[i]->has_secrets)
            continue;
        guesses = derive_kamf(keyring, sims[i], challenge, supi, serving ? serving : imsi_home(supi, 2), guesses);
        if (!serving)
            guesses = derive_kamf(keyring, sims[i], challenge, supi, imsi_home(supi, 3), guesses);
    }
    return guesses;
}

const subscriber_key_t *
keyring_map(keyring_t *keyring, const subscriber_key_t *source, kdf_mapping_t mapping, uint32_t count,
            const subscriber_key_t *others)
{
    uint8_t mapped[KASME_LEN];

    kdf_mapped_key(source->kasme, mapping, count, mapped);

    subscriber_key_t *key = new_kasme(keyring, source->imsi, mapped);

    key->other_guess = others;
    key->is_guess = true;
    key->count = mapping == KDF_TO_5GS_IN_IDLE_MODE ? 0 : count; /* TS 33.501 8.6 */
    return key;
}

const subscriber_key_t *
keyring_answer(keyring_t *keyring, const nas_message_t *challenge, imsi_t imsi, plmn_t serving)
{
    if (challenge->system == SYSTEM_5GS)
        return answer_in_5gs(keyring, challenge, imsi, serving);

    const subscriber_key_t *vector = wmem_map_lookup(keyring->by_rand, challenge->rand);

    if (vector && (!imsi || !vector->imsi || vector->imsi == imsi))
        return vector;

    const subscriber_key_t *sims[KEYRING_CANDIDATES_MAX];
    size_t count = keyring_candidates(keyring, imsi, sims);

    for (size_t i = 0; i < count; i++) {
        /* A test SIM is mostly at home, with an MNC of two digits or three. */
        subscriber_key_t *key = derive(keyring, sims[i], challenge, serving ? serving : imsi_home(sims[i]->imsi, 2));

        if (key && !serving)
            key->other_guess = derive(keyring, sims[i], challenge, imsi_home(sims[i]->imsi, 3));
        if (key)
            return key;
    }
    return NULL;
}
