/* Writes the values that a NAS message holds, as far as the analysis reads them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/explain/values.h"

#include "codec/nas5gs/message.h"
#include "report/words.h"
#include "spec/sessions_5gs.h"
#include "spec/terms.h"
#include "codec/nas/layout.h"

#define NAME_OF(names, index) ((index) < G_N_ELEMENTS(names) ? (names)[index] : NULL)

/* Writes nothing if the value is NULL or empty. */
static void
write_value(page_t *page, const char *name, const char *value)
{
    if (!value || !*value)
        return;
    page_add(page, STYLE_PLAIN, INDENT "%s: %s", name, value);
    page_end_line(page);
}

static void
write_timer(page_t *page, const char *name, int32_t seconds)
{
    write_value(page, name, seconds == TIMER_DEACTIVATED ? "deactivated" : words_duration(SECONDS(seconds)).text);
}

/* 9.9.3.7, 9.9.3.10, 9.9.3.11, 9.9.3.13, 9.9.3.17 and 9.9.3.27. NULL for a message that has none. */
static const char *
subtype_name(const nas_message_t *message)
{
    static const char *const attaches[] = {[ATTACH_EPS] = "EPS only",
                                           [ATTACH_COMBINED] = "combined",
                                           [ATTACH_RLOS] = "restricted local operator services",
                                           [ATTACH_EMERGENCY] = "emergency",
                                           [ATTACH_DISASTER_ROAMING] = "disaster roaming"};
    static const char *const own_detaches[] = {NULL, "EPS", "IMSI", "combined"};
    static const char *const detaches[] = {NULL, "re-attach required", "re-attach not required", "IMSI"};
    static const char *const identities[] = {NULL, "IMSI", "IMEI", "IMEISV", "TMSI"};
    static const char *const services[] = {[SERVICE_MO_CSFB] = "originating CS fallback",
                                           [SERVICE_MT_CSFB] = "terminating CS fallback",
                                           [SERVICE_EMERGENCY_CSFB] = "CS fallback for an emergency call",
                                           [SERVICE_PACKET] = "packet services"};
    unsigned subtype = message->subtype;

    if (message->system == SYSTEM_5GS)
        return message->n1.registration_type ? n1_registration_type_name(message->n1.registration_type) : NULL;
    switch (message->type) {
    case NAS_ATTACH_REQUEST:
    case NAS_ATTACH_ACCEPT:
        return NAME_OF(attaches, subtype);
    case NAS_TAU_REQUEST:
        return nas_update_type_name(subtype);
    case NAS_TAU_ACCEPT:
        return nas_has_reserved_result(message) ? "a reserved result"
               : nas_is_combined(message)       ? "combined"
                                                : "EPS only";
    case NAS_DETACH_REQUEST:
        return message->direction == DIRECTION_UPLINK ? NAME_OF(own_detaches, subtype) : NAME_OF(detaches, subtype);
    case NAS_IDENTITY_REQUEST:
        return NAME_OF(identities, subtype);
    case NAS_EXTENDED_SERVICE_REQUEST:
        return NAME_OF(services, subtype);
    default:
        return NULL;
    }
}

static void
write_identities(page_t *page, const nas_message_t *message)
{
    if (message->imsi)
        write_value(page, "IMSI", imsi_label(message->imsi).text);
    if (message->guti.plmn)
        write_value(page, in_terms_of(message->system, "GUTI"), guti_label(message->guti).text);
    if (message->additional_guti.plmn)
        write_value(page, "Additional GUTI", guti_label(message->additional_guti).text);
    if (message->last_visited_tai.plmn)
        write_value(page, "Last visited TAI", tai_label(message->last_visited_tai).text);
    for (size_t i = 0; i < message->tai_count; i++)
        write_value(page, "TAI", tai_label(message->tai_list[i]).text);
    for (size_t i = 0; i < message->plmn_count; i++)
        write_value(page, "Equivalent PLMN", plmn_label(message->equivalent_plmns[i]).text);
}

static void
write_security(page_t *page, const nas_message_t *message)
{
    bool is_5gs = message->system == SYSTEM_5GS;
    label_t label;

    g_snprintf(label.text, sizeof label.text, "%u%s", message->ksi, message->ksi == KSI_NO_KEY ? " (no key)" : "");
    if (nas_has(message, IE_KSI))
        write_value(page, is_5gs ? "ngKSI" : "eKSI", label.text);
    g_snprintf(label.text, sizeof label.text, is_5gs ? "NEA%u and NIA%u" : "EEA%u and EIA%u", message->eea,
               message->eia);
    if (nas_has(message, IE_ALGORITHMS))
        write_value(page, "Algorithms", label.text);
}

static void
write_timers(page_t *page, const nas_message_t *message)
{
    static const char *const names[IE_TIMERS_END] = {[IE_T3324] = "T3324",
                                                     [IE_T3346] = "T3346",
                                                     [IE_T3402] = "T3402",
                                                     [IE_T3412] = "T3412",
                                                     [IE_T3412_EXTENDED] = "T3412 extended",
                                                     [IE_T3442] = "T3442",
                                                     [IE_T3447] = "T3447",
                                                     [IE_T3448] = "T3448"};

    for (nas_ie_t ie = IE_T3324; ie < IE_TIMERS_END; ie++) {
        if (names[ie] && nas_has(message, ie))
            write_timer(page, in_terms_of(message->system, names[ie]), nas_timer(message, ie));
    }
}

static void
write_services(page_t *page, const nas_message_t *message)
{
    if (message->flag && message->type == NAS_TAU_REQUEST)
        write_value(page, "Flag", in_terms_of(message->system, "active flag"));
    if (message->flag && message->type == NAS_DETACH_REQUEST && message->direction == DIRECTION_UPLINK)
        write_value(page, "Flag", "switch-off");
    if (nas_has(message, IE_VOICE_DOMAIN))
        write_value(page, "Usage", message->voice_centric ? "voice centric" : "data centric");
    if (nas_has(message, IE_NETWORK_FEATURES))
        write_value(page, "IMS voice", message->ims_voice ? "supported" : "not supported");
    if (message->sms_only)
        write_value(page, "CS domain", "SMS only");
    if (nas_has(message, IE_EXTENDED_DRX))
        write_value(page, "eDRX", message->direction == DIRECTION_UPLINK ? "asked for" : "granted");
}

static void
write_session(page_t *page, const nas_message_t *message)
{
    const esm_message_t *esm = &message->esm;

    if (message->system == SYSTEM_EPS && esm->type && esm->type != message->type)
        write_value(page, "Holds", nas_type_name(esm->type));
    write_value(page, message->system == SYSTEM_5GS ? "DNN" : "APN",
                esm->defers_apn ? "to follow, once it can be ciphered" : esm->apn);
    if (message->system == SYSTEM_EPS)
        write_value(page, "PDN type", pdn_type_name(esm->pdn_type));
    if (esm->has_backoff)
        write_timer(page, "Back-off timer", esm->backoff);
    for (size_t i = 0; i < message->n1.rejected.count; i++) {
        page_add(page, STYLE_PLAIN, INDENT "Slice %s: %s", slice_label(message->n1.rejected.slices[i]).text,
                 slice_cause_find(message->n1.rejected.causes[i])->name);
        page_end_line(page);
    }
}

void
values_write(page_t *page, const nas_message_t *message)
{
    write_value(page, "Type", subtype_name(message));
    write_identities(page, message);
    write_security(page, message);
    write_timers(page, message);
    write_services(page, message);
    write_session(page, message);
}
