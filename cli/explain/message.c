/* Writes what one NAS message is, what it holds, and what it obliges a UE to do.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/explain/message.h"

#include "cli/explain/cause.h"
#include "cli/explain/values.h"
#include "codec/nas5gs/message.h"
#include "procedure/machine.h"
#include "report/words.h"
#include "codec/nas/reader.h"

/* The first octet of a 5GMM and of a 5GSM message (TS 24.007 11.2.3.1A) */
#define IS_5GS(octet) ((octet) == 0x7e || (octet) == 0x2e)

/* Fills in the event as a modem's log would give it, where a missing security header proves nothing. */
static nas_fit_t
read_pdu(event_t *event, const envelope_t *envelope)
{
    octets_t sealed;
    bool is_gprs = !envelope->header && nas_read_gprs(envelope->body, &event->nas);
    nas_fit_t fit = is_gprs                          ? NAS_WHOLE
                    : envelope->system == SYSTEM_5GS ? n1_read(envelope->body, DIRECTION_UNKNOWN, &event->nas, &sealed)
                                                     : nas_read(envelope->body, DIRECTION_UNKNOWN, &event->nas);

    event->kind = is_gprs ? EVENT_GPRS : EVENT_NAS;
    event->name = event->nas.name;
    event->frame = 1;
    event->vantage = VANTAGE_NAS;
    event->direction = event->nas.direction;
    event->header = envelope->header;
    event->protection = envelope->header ? PROTECTION_INTEGRITY : PROTECTION_UNKNOWN;
    return fit;
}

/* Ciphertext may look like the start of a message, and almost any octets like a short SERVICE REQUEST. */
static bool
is_readable(const event_t *event, const envelope_t *envelope, octets_t pdu, nas_fit_t fit)
{
    if (envelope_is_ciphered(envelope))
        return fit == NAS_WHOLE;
    if (envelope->header == HEADER_SERVICE_REQUEST)
        return pdu.length == envelope->body.length;
    return fit != NAS_MALFORMED && event->nas.type != NAS_TEST_CONTROL;
}

static char *
why_unreadable(const event_t *event, const envelope_t *envelope, octets_t pdu)
{
    if (envelope_is_ciphered(envelope))
        return g_strdup("this NAS message is ciphered, or damaged. Give its plain form from the modem's log, or check "
                        "the capture with --keys.");
    if (event->name && event->nas.type != NAS_TEST_CONTROL)
        return g_strdup_printf("this starts like a NAS message (%s), but is cut short or malformed.", event->name);
    if (pdu.length < 2)
        return g_strdup("one octet is no NAS message. For a cause, give its number alone, as in 22 or 0x16.");
    return g_strdup_printf(
        "%02x %02x starts no NAS message that is known here, and a cause is one number up to 255. Leave out a "
        "log's own header and offsets: a plain message starts with 07 (EMM), ?2 (ESM), 7e or 2e (5G).",
        pdu.data[0], pdu.data[1]);
}

static void
write_heading(page_t *page, const event_t *event)
{
    static const char *const directions[] = {"", ", from the UE", ", from the network"};

    page_add(page, STYLE_STRONG, "%s", event->name);
    page_add(page, STYLE_PLAIN, "%s%s", directions[event->direction],
             event->header ? ", integrity protected (the MAC is not checked)" : "");
    page_end_line(page);
}

static void
write_answer(page_t *page, wmem_allocator_t *scope, const answer_t *answer)
{
    if (!answer->reaction.actions)
        return;
    cause_write_duty(page, SYSTEM_EPS, "The", &answer->reaction);
    for (action_t action = 0; action < ACTION_COUNT; action++) {
        if (answer_demands(answer, BIT(action)))
            cause_write_action(page, words_action(scope, answer, action), NULL);
    }
    if (!answer->cause)
        return;
    if (answer->condition_met != TRI_YES)
        cause_write_remark(page, "It is an abnormal case unless", condition_text(answer->cause->condition));
    if (nas_is_reject(answer->type) && answer->protection != PROTECTION_INTEGRITY)
        cause_write_remark(page, "If it was sent unprotected", reaction_if_unprotected(answer->cause));
}

/* The plugin's own procedures say it, for a UE of which nothing else is known. */
static void
write_duties(page_t *page, const event_t *event)
{
    wmem_allocator_t *scope = wmem_allocator_new(WMEM_ALLOCATOR_SIMPLE);
    arena_t arena = arena_on(scope);
    settings_t settings = SETTINGS_DEFAULT;
    ue_t ue = {0};
    step_t step = {.arena = &arena, .settings = &settings, .ue = &ue, .event = event};

    machine_observe(&step);
    if (step.answer)
        write_answer(page, scope, step.answer);
    wmem_destroy_allocator(scope);
}

/* A Registration Reject doesn't say which kind of registration it answers. */
static unsigned
refusals_in_5gs(const nas_message_t *nas)
{
    if (nas->type == NAS_TAU_REJECT)
        return BIT(REFUSAL_TAU) | BIT(REFUSAL_ATTACH);
    if (nas->type == NAS_DETACH_REQUEST && nas->subtype == DETACH_REATTACH_NOT_REQUIRED)
        return BIT(REFUSAL_DETACH);
    return nas->type == NAS_SERVICE_REJECT ? BIT(REFUSAL_SERVICE) : 0;
}

static void
write_causes(page_t *page, const event_t *event)
{
    const nas_message_t *nas = &event->nas;

    if (nas_has(nas, IE_CAUSE))
        cause_write_meaning(page, nas->system, nas->cause);
    if (nas->system == SYSTEM_5GS) {
        cause_write_handling(page, SYSTEM_5GS, nas->cause, nas_has(nas, IE_CAUSE) ? refusals_in_5gs(nas) : 0);
        if (n1_has(nas, N1_IE_SESSION_CAUSE) || nas->esm.cause)
            cause_write_5gsm(page, nas->esm.cause);
        return;
    }
    write_duties(page, event);
    if (nas->esm.cause) {
        cause_write_esm_meaning(page, nas->esm.cause);
        cause_write_esm_duty(page, "The", esm_reaction_to(nas, event->protection), *nas->esm.apn ? nas->esm.apn : NULL);
    }
}

char *
message_explain(page_t *page, octets_t pdu)
{
    envelope_t envelope = IS_5GS(pdu.data[0]) ? n1_envelope_open(pdu) : envelope_open(pdu);
    event_t event = {0};
    nas_fit_t fit = read_pdu(&event, &envelope);

    if (!is_readable(&event, &envelope, pdu, fit))
        return why_unreadable(&event, &envelope, pdu);
    write_heading(page, &event);
    values_write(page, &event.nas);
    if (fit != NAS_WHOLE && event.nas.type != NAS_SERVICE_REQUEST)
        cause_write_remark(page, "Caution",
                           "not every octet is accounted for, so this may be cut short, or hold more than one message");
    write_causes(page, &event);
    return NULL;
}
