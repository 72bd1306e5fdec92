/* Follows one UE's NAS security context, to verify its messages and to read the ciphered ones (TS 24.301 4.4).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas/security.h"

#include <string.h>

#include "codec/nas5gs/message.h"
#include "codec/nas/reader.h"

#define ALGORITHM_MAX 3
#define COUNT_MASK 0xffffffu

/* Our own bounds on guessing, when the capture starts after the Security Mode Command. */
#define SEARCHES_MAX 4    /* messages on which the keyring is tried */
#define OVERFLOWS_MAX 256 /* wraps of the sequence number, shared among the candidate keys */
#define RESYNC_WRAPS 4    /* wraps that may go unseen once the key is known */

struct nas_keys {
    const subscriber_key_t *root;
    uint8_t integrity[EPS_KEY_LEN];
    uint8_t eia;
    uint32_t count[2]; /* the last verified, uplink and downlink */
};

static const char *const reasons[UNREADABLE_COUNT] = {
    [UNREADABLE_CIPHERED] = "ciphered, and no key is at hand",
    [UNREADABLE_WRONG_KEY] = "ciphered, and the key at hand doesn't verify its MAC",
    [UNREADABLE_NO_ALGORITHM] = "ciphered, and this build lacks SNOW 3G and ZUC (they need Intel IPsec-MB)",
    [UNREADABLE_PDCP] = "RRC that PDCP ciphered or left undecoded, which may hold NAS",
    [UNREADABLE_BAD_MAC] = "bad MAC, so its receiver may have discarded it",
    [UNREADABLE_MALFORMED] = "malformed NAS message",
    [UNREADABLE_TRUNCATED] = "truncated by the capture",
    [UNREADABLE_CARRIER] = "malformed S1AP or RRC message",
    [UNREADABLE_NON_3GPP] = "sent over non-3GPP access, which is not checked",
};

const char *
unreadable_reason(unreadable_t unreadable)
{
    return reasons[unreadable];
}

/* 5GS runs the algorithms of EPS, with other keys and with the BEARER of 3GPP access (TS 33.501 6.4.3.1, annex D). */
static unsigned
bearer_of(const envelope_t *envelope)
{
    return envelope->system == SYSTEM_5GS;
}

static void
derive_keys(const envelope_t *envelope, const subscriber_key_t *root, unsigned eea, unsigned eia,
            uint8_t k_enc[EPS_KEY_LEN], uint8_t k_int[EPS_KEY_LEN])
{
    (envelope->system == SYSTEM_5GS ? kdf_5gs_nas_keys : kdf_nas_keys)(root->kasme, eea, eia, k_enc, k_int);
}

static nas_fit_t
read_plain(const envelope_t *envelope, octets_t plain, direction_t direction, nas_message_t *message)
{
    octets_t sealed;

    return envelope->system == SYSTEM_5GS ? n1_read(plain, direction, message, &sealed)
                                          : nas_read(plain, direction, message);
}

static bool
mac_fits(const nas_keys_t *keys, const envelope_t *envelope, bool downlink, uint32_t count)
{
    uint8_t mac[4];

    /* A SERVICE REQUEST carries the two low octets only (9.9.3.28). */
    return eps_mac(keys->eia, keys->integrity, count, bearer_of(envelope), downlink, envelope->covered.data,
                   envelope->covered.length, mac) &&
           memcmp(mac + sizeof mac - envelope->mac.length, envelope->mac.data, envelope->mac.length) == 0;
}

/* 4.4.3.1: finds the NAS COUNT behind the sequence number, from one wrap back (a late copy) to `wraps` ahead. */
static bool
verify_one_way(nas_keys_t *keys, const envelope_t *envelope, bool downlink, unsigned wraps)
{
    uint32_t step = envelope->sequence_mask + 1u;
    uint32_t nearest = (keys->count[downlink] & ~(step - 1)) | envelope->sequence;

    for (unsigned i = 0; i <= wraps + 1; i++) {
        uint32_t count = (i <= wraps ? nearest + i * step : nearest - step) & COUNT_MASK;

        if (mac_fits(keys, envelope, downlink, count)) {
            keys->count[downlink] = count;
            return true;
        }
    }
    return false;
}

/* The MAC covers the direction, so it also settles an unknown one. */
static bool
verify(nas_keys_t *keys, const envelope_t *envelope, direction_t *direction, unsigned wraps)
{
    for (direction_t way = DIRECTION_UPLINK; way <= DIRECTION_DOWNLINK; way++) {
        if ((!*direction || *direction == way) && verify_one_way(keys, envelope, way == DIRECTION_DOWNLINK, wraps)) {
            *direction = way;
            return true;
        }
    }
    return false;
}

/* Takes `root` into use if this PDU verifies with it. */
static bool
try_key(security_t *security, const security_input_t *input, const subscriber_key_t *root, const envelope_t *envelope,
        direction_t *direction, unsigned wraps)
{
    const nas_keys_t *old = security->keys && security->keys->root == root ? security->keys : NULL;
    uint8_t unused[EPS_KEY_LEN];

    for (uint8_t eia = 1; root && root->has_kasme && eia <= ALGORITHM_MAX; eia++) {
        nas_keys_t keys = {.root = root, .eia = eia};

        if (security->selected && eia != security->eia)
            continue;
        for (size_t i = 0; i < 2; i++)
            keys.count[i] = old ? old->count[i] : root->count;
        derive_keys(envelope, root, 0, eia, unused, keys.integrity);
        if (verify(&keys, envelope, direction, wraps)) {
            security->keys = wmem_memdup(input->memory, &keys, sizeof keys);
            security->wrong_key = false;
            return true;
        }
    }
    return false;
}

static bool
search_keys(security_t *security, const security_input_t *input, const envelope_t *envelope, direction_t *direction)
{
    const subscriber_key_t *keys[KEYRING_CANDIDATES_MAX];

    /* Two octets of MAC are too few to pick a key by. */
    if (envelope->header == HEADER_SERVICE_REQUEST || security->searches >= SEARCHES_MAX)
        return false;
    for (const subscriber_key_t *guess = security->agreed; guess; guess = guess->other_guess) {
        if (try_key(security, input, guess, envelope, direction, 1))
            return true;
    }
    if (security->keys && try_key(security, input, security->keys->root, envelope, direction, 1))
        return true;

    size_t count = keyring_candidates(input->keyring, input->imsi, keys);
    bool meant_for_it = security->agreed && !security->agreed->other_guess && !security->agreed->is_guess;

    for (size_t i = 0; i < count; i++) {
        unsigned wraps = security->selected || !input->imsi ? RESYNC_WRAPS : OVERFLOWS_MAX / (unsigned)count;

        if (try_key(security, input, keys[i], envelope, direction, wraps))
            return true;
        meant_for_it |= input->imsi && keys[i]->imsi == input->imsi && (keys[i]->has_kasme || !security->agreed);
    }
    security->searches += count > 0;
    security->wrong_key = meant_for_it;
    return false;
}

static mac_check_t
check_mac(security_t *security, const security_input_t *input, const envelope_t *envelope, direction_t *direction)
{
    if (!envelope->sequence_mask)
        return MAC_UNCHECKED;
    if (security->selected && (security->eia == 0 || !eps_algorithm_available(security->eia)))
        return MAC_UNCHECKED;
    if (security->keys && verify(security->keys, envelope, direction, RESYNC_WRAPS))
        return MAC_GOOD;
    if (search_keys(security, input, envelope, direction))
        return MAC_GOOD;

    /* One table holds KASME and KAMF, so a row for this IMSI may be meant for the other system. */
    return security->keys || (security->wrong_key && security->selected && envelope->system == SYSTEM_EPS)
               ? MAC_BAD
               : MAC_UNCHECKED;
}

/* A Security Mode Command, or a request under another eKSI, changes the context before its own MAC is checked. */
static void
switch_context(security_t *security, const security_input_t *input, const envelope_t *envelope,
               const nas_message_t *message, security_outcome_t *outcome)
{
    bool command = message->type == NAS_SECURITY_MODE_COMMAND;

    if (!command && (message->direction != DIRECTION_UPLINK || !nas_has(message, IE_KSI)))
        return;
    if (!command && security->has_ksi && security->ksi != message->ksi)
        *security = (security_t){.system = security->system, .other_system = security->other_system};
    security->has_ksi = true;
    security->ksi = message->ksi;
    if (!command)
        return;
    security->selected = true;
    security->eea = message->eea;
    security->eia = message->eia;
    security->ciphering = tri(message->eea != 0);
    security->searches = 0;
    if (envelope->header != HEADER_NONE && !search_keys(security, input, envelope, &outcome->direction))
        security->keys = NULL;
}

static unreadable_t
decipher(security_t *security, const security_input_t *input, const envelope_t *envelope, nas_message_t *message,
         security_outcome_t *outcome)
{
    bool downlink = outcome->direction == DIRECTION_DOWNLINK;
    bool known = security->selected || security->eea != 0;
    uint8_t last_eea = known ? security->eea : ALGORITHM_MAX;
    uint8_t *plain = wmem_alloc(input->memory, envelope->body.length);
    octets_t octets = {plain, envelope->body.length};
    uint8_t key[EPS_KEY_LEN];
    uint8_t unused[EPS_KEY_LEN];

    /* With the Security Mode Command unseen, the algorithm is the one that gives a whole message. */
    for (uint8_t eea = known ? security->eea : 1; eea <= last_eea; eea++) {
        derive_keys(envelope, security->keys->root, eea, 0, key, unused);
        if (eps_cipher(eea, key, security->keys->count[downlink], bearer_of(envelope), downlink, envelope->body.data,
                       octets.length, plain) &&
            read_plain(envelope, octets, outcome->direction, message) >= (known ? NAS_TOLERATED : NAS_WHOLE)) {
            security->eea = eea;
            security->ciphering = TRI_YES;
            outcome->deciphered = octets;
            return READABLE;
        }
    }
    wmem_free(input->memory, plain);
    if (!known)
        return UNREADABLE_CIPHERED;
    return eps_algorithm_available(security->eea) ? UNREADABLE_MALFORMED : UNREADABLE_NO_ALGORITHM;
}

static unreadable_t
why_ciphered(const security_t *security, const security_input_t *input)
{
    const subscriber_key_t *keys[KEYRING_CANDIDATES_MAX];
    bool available = eps_algorithm_available(security->eea) && eps_algorithm_available(security->eia);

    if (security->selected && !available && (security->agreed || keyring_candidates(input->keyring, input->imsi, keys)))
        return UNREADABLE_NO_ALGORITHM;
    return security->wrong_key || security->keys ? UNREADABLE_WRONG_KEY : UNREADABLE_CIPHERED;
}

/* `fit` is how the body reads as it stands. EEA0 uses the same header as a real cipher (4.4.5). */
static unreadable_t
read_ciphered(security_t *security, const security_input_t *input, const envelope_t *envelope, nas_fit_t fit,
              nas_message_t *message, security_outcome_t *outcome)
{
    if (security->ciphering == TRI_NO && fit != NAS_MALFORMED)
        return READABLE;
    if (fit == NAS_WHOLE && !input->link_ciphers && (security->ciphering == TRI_UNKNOWN || input->from_log)) {
        if (security->ciphering == TRI_UNKNOWN)
            security->ciphering = TRI_NO;
        return READABLE;
    }
    if (security->selected && security->eea == 0) {
        security->ciphering = TRI_UNKNOWN; /* another Security Mode Command may have gone unseen */
        return UNREADABLE_MALFORMED;
    }
    if (outcome->mac == MAC_GOOD) {
        unreadable_t unreadable = decipher(security, input, envelope, message, outcome);

        /* A good MAC and no algorithm that fits leaves EEA0. */
        if (unreadable != UNREADABLE_CIPHERED || fit != NAS_WHOLE)
            return unreadable;
        return read_plain(envelope, envelope->body, outcome->direction, message) == NAS_WHOLE ? READABLE
                                                                                              : UNREADABLE_MALFORMED;
    }
    /* What starts like a plain EMM message is more likely a damaged one than a sign of ciphering. */
    if (security->ciphering != TRI_YES && fit == NAS_MALFORMED && nas_is_emm(message->type))
        return UNREADABLE_MALFORMED;
    if (fit == NAS_MALFORMED)
        security->ciphering = TRI_YES;
    outcome->may_be_plain = fit != NAS_MALFORMED;
    return why_ciphered(security, input);
}

static void
note_challenge(security_t *security, const security_input_t *input, const nas_message_t *message,
               security_outcome_t *outcome)
{
    security->agreed = keyring_answer(input->keyring, message, input->imsi, input->serving);
    security->searches = 0;
    if (security->agreed && !security->agreed->is_guess)
        outcome->imsi = security->agreed->imsi;
}

/* The NAS COUNT with this sequence number that comes next after `last`, or is `last`. */
static uint32_t
count_from(uint32_t last, uint8_t sequence)
{
    return (last + (uint8_t)(sequence - last)) & COUNT_MASK;
}

/* A UE that enters a system goes on with the native context that it had there, or with one mapped from the context that
 * it leaves. Which it is, and with which algorithms, only a MAC can tell (TS 24.501 4.4.2). */
static void
change_system(security_t *security, const security_input_t *input, system_t system)
{
    const nas_keys_t *left = security->keys;
    const subscriber_key_t *guesses = NULL;

    if (security->other_system) {
        subscriber_key_t *native = wmem_memdup(input->memory, security->other_system->root, sizeof *native);

        native->other_guess = NULL;
        native->is_guess = true;
        native->count = security->other_system->count[0];
        guesses = native;
    }
    if (left && system == SYSTEM_EPS)
        guesses = keyring_map(input->keyring, left->root, KDF_TO_EPS_IN_HANDOVER, left->count[1] + 1, guesses);
    *security = (security_t){.system = (uint8_t)system, .agreed = guesses, .other_system = left};
}

/* From idle mode, the NAS COUNT of the TAU Request goes into the mapped key (TS 33.501 8.2, 8.5.2). On the way to EPS,
 * the keys of 5GS protect that request, and so it verifies with none of those of EPS. */
static bool
note_arrival(security_t *security, const security_input_t *input, const envelope_t *envelope,
             const nas_message_t *request)
{
    const nas_keys_t *left = security->other_system;
    bool to_eps = request->from_5g && request->type == NAS_TAU_REQUEST && envelope->header == HEADER_PROTECTED;

    if (left && (to_eps || n1_has(request, N1_IE_EPS_CONTAINER))) {
        uint32_t count = count_from(left->count[0], to_eps ? envelope->sequence : request->n1.eps_sequence);

        security->agreed =
            keyring_map(input->keyring, left->root, to_eps ? KDF_TO_EPS_IN_IDLE_MODE : KDF_TO_5GS_IN_IDLE_MODE, count,
                        security->agreed);
        security->searches = 0;
        security->keys = to_eps ? NULL : security->keys;
    }
    return to_eps;
}

/* TS 24.501 4.4.6: an initial message is in the clear, but for the value of its container. */
static void
unseal(security_t *security, const security_input_t *input, const envelope_t *envelope, nas_message_t *message)
{
    octets_t sealed;
    uint8_t key[EPS_KEY_LEN];
    uint8_t unused[EPS_KEY_LEN];

    n1_read(envelope->body, DIRECTION_UPLINK, message, &sealed);

    uint8_t *plain = wmem_alloc(input->memory, sealed.length);

    for (uint8_t eea = 1; eea <= ALGORITHM_MAX; eea++) {
        derive_keys(envelope, security->keys->root, eea, 0, key, unused);
        if (eps_cipher(eea, key, security->keys->count[0], bearer_of(envelope), false, sealed.data, sealed.length,
                       plain) &&
            n1_unseal(message, (octets_t){plain, sealed.length}))
            break;
    }
    wmem_free(input->memory, plain);
}

security_outcome_t
security_read(security_t *security, const security_input_t *input, const envelope_t *envelope, nas_message_t *message)
{
    security_outcome_t outcome = {.direction = input->direction};
    nas_fit_t fit = read_plain(envelope, envelope->body, input->direction, message);
    bool ciphered = envelope_is_ciphered(envelope);
    bool is_signed_elsewhere = false;

    if (envelope->system != security->system)
        change_system(security, input, envelope->system);
    if (envelope->header == HEADER_EMM_TRANSPORT) {
        *message = (nas_message_t){.type = NAS_EMM_TRANSPORT, .name = nas_type_name(NAS_EMM_TRANSPORT)};
        fit = NAS_TOLERATED;
    }
    if (!ciphered && fit != NAS_MALFORMED) {
        outcome.direction = message->direction ? message->direction : input->direction;
        switch_context(security, input, envelope, message, &outcome);
        is_signed_elsewhere = note_arrival(security, input, envelope, message);
    }
    if (!is_signed_elsewhere)
        outcome.mac = check_mac(security, input, envelope, &outcome.direction);
    /* A modem that logs the plain text under the old header, or blanks the MAC, spoils it. */
    if (outcome.mac == MAC_BAD && input->from_log &&
        ((ciphered && fit != NAS_MALFORMED && security->ciphering != TRI_NO) ||
         !big_endian(envelope->mac.data, envelope->mac.length)))
        outcome.mac = MAC_UNCHECKED;
    if (outcome.mac == MAC_GOOD)
        outcome.imsi = security->keys->root->imsi;
    if (outcome.mac == MAC_GOOD && !ciphered && message->n1.is_partial)
        unseal(security, input, envelope, message);

    if (ciphered)
        outcome.unreadable = read_ciphered(security, input, envelope, fit, message, &outcome);
    else if (fit == NAS_MALFORMED)
        outcome.unreadable = UNREADABLE_MALFORMED;
    if (outcome.unreadable)
        return outcome;

    if (!outcome.direction)
        outcome.direction = message->direction;
    /* 4.4.4.2. The MME, on the other hand, goes on with a request whose MAC fails (4.4.4.3). */
    if (outcome.mac == MAC_BAD && security->keys && outcome.direction != DIRECTION_UPLINK)
        outcome.unreadable = UNREADABLE_BAD_MAC;
    else if (message->type == NAS_AUTHENTICATION_REQUEST)
        note_challenge(security, input, message, &outcome);
    return outcome;
}
