/* Follows one UE's NAS security context, to verify its messages and to read the ciphered ones (TS 24.301 4.4).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "codec/nas/security.h"

#include <string.h>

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
};

const char *
unreadable_reason(unreadable_t unreadable)
{
    return reasons[unreadable];
}

static bool
mac_fits(const nas_keys_t *keys, const envelope_t *envelope, bool downlink, uint32_t count)
{
    uint8_t mac[4];

    /* A SERVICE REQUEST carries the two low octets only (9.9.3.28). */
    return eps_mac(keys->eia, keys->integrity, count, 0, downlink, envelope->covered.data, envelope->covered.length,
                   mac) &&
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
        kdf_nas_keys(root->kasme, 0, eia, unused, keys.integrity);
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
    if (try_key(security, input, security->agreed, envelope, direction, 1) ||
        (security->agreed && try_key(security, input, security->agreed->other_guess, envelope, direction, 1)) ||
        (security->keys && try_key(security, input, security->keys->root, envelope, direction, 1)))
        return true;

    size_t count = keyring_candidates(input->keyring, input->imsi, keys);
    bool meant_for_it = security->agreed && !security->agreed->other_guess;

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

    return security->keys || (security->wrong_key && security->selected) ? MAC_BAD : MAC_UNCHECKED;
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
        *security = (security_t){0};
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
        kdf_nas_keys(security->keys->root->kasme, eea, 0, key, unused);
        if (eps_cipher(eea, key, security->keys->count[downlink], 0, downlink, envelope->body.data, octets.length,
                       plain) &&
            nas_read(octets, outcome->direction, message) >= (known ? NAS_TOLERATED : NAS_WHOLE)) {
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
        return nas_read(envelope->body, outcome->direction, message) == NAS_WHOLE ? READABLE : UNREADABLE_MALFORMED;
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
    if (security->agreed)
        outcome->imsi = security->agreed->imsi;
}

security_outcome_t
security_read(security_t *security, const security_input_t *input, const envelope_t *envelope, nas_message_t *message)
{
    security_outcome_t outcome = {.direction = input->direction};
    nas_fit_t fit = nas_read(envelope->body, input->direction, message);
    bool ciphered = envelope_is_ciphered(envelope);

    if (envelope->header == HEADER_EMM_TRANSPORT) {
        *message = (nas_message_t){.type = NAS_EMM_TRANSPORT, .name = nas_type_name(NAS_EMM_TRANSPORT)};
        fit = NAS_TOLERATED;
    }
    if (!ciphered && fit != NAS_MALFORMED) {
        outcome.direction = message->direction ? message->direction : input->direction;
        switch_context(security, input, envelope, message, &outcome);
    }
    outcome.mac = check_mac(security, input, envelope, &outcome.direction);
    /* A modem that logs the plain text under the old header, or blanks the MAC, spoils it. */
    if (outcome.mac == MAC_BAD && input->from_log &&
        ((ciphered && fit != NAS_MALFORMED && security->ciphering != TRI_NO) ||
         !big_endian(envelope->mac.data, envelope->mac.length)))
        outcome.mac = MAC_UNCHECKED;
    if (outcome.mac == MAC_GOOD)
        outcome.imsi = security->keys->root->imsi;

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
