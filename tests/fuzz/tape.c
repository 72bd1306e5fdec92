/* Reads and writes tapes. A call is its kind, then a number and a value for each member that isn't zero, then 0.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "tape.h"

#include <string.h>

typedef enum {
    FORM_END,
    FORM_ANY,    /* any bits */
    FORM_NUMBER, /* from 0 to `highest` */
    FORM_OCTETS, /* an octets_t */
    FORM_NAS     /* an array of nas_pdu_t with its count at `highest`; each mention adds one */
} form_t;

typedef struct {
    form_t form;
    size_t offset;
    size_t size;
    uint64_t highest;
} member_t;

/* clang-format off */
#define MEMBER(form, name, highest) {form, offsetof(call_t, name), sizeof(((call_t *)NULL)->name), highest}
#define ANY(name) MEMBER(FORM_ANY, name, 0)
#define UP_TO(name, highest) MEMBER(FORM_NUMBER, name, highest)
#define OCTETS(name) MEMBER(FORM_OCTETS, name, 0)
#define NAS_PDUS(pdu) MEMBER(FORM_NAS, pdu.nas, offsetof(call_t, pdu.nas_count))
#define FLAG(name) UP_TO(name, 1)
#define DIRECTION(name) UP_TO(name, DIRECTION_DOWNLINK)
#define PLMN(name) UP_TO(name, 0xffffff)
#define IMSI(name) UP_TO(name, UINT64_C(1999999999999999))
#define S_TMSI(name) ANY(name.m_tmsi), ANY(name.mme_code), FLAG(name.system)
#define CORE_KEY(name) FLAG(name.has_rand), ANY(name.rand), ANY(name.kasme)
#define PATH ANY(path.source.address), ANY(path.source.port), ANY(path.destination.address), \
             ANY(path.destination.port), ANY(path.tag)
#define MEMBERS(...) (const member_t[]){__VA_ARGS__, {FORM_END, 0, 0, 0}}

static const member_t *const members_of[CALL_COUNT] = {
    [CALL_KEY] = MEMBERS(
        IMSI(key.imsi), FLAG(key.has_kasme), FLAG(key.has_secrets), ANY(key.kasme), ANY(key.k), ANY(key.opc)),
    [CALL_NAS] = MEMBERS(
        DIRECTION(nas.input.direction), FLAG(nas.input.from_log), IMSI(nas.input.imsi), PLMN(nas.input.serving),
        OCTETS(nas.pdu)),
    [CALL_SETTINGS] = MEMBERS(
        FLAG(settings.strict), UP_TO(settings.margin, SECONDS(UINT32_MAX)), UP_TO(settings.margin_percent, 100),
        UP_TO(settings.mode, MODE_NB_S1), UP_TO(settings.t3402, SECONDS(UINT32_MAX)),
        UP_TO(settings.t3412, SECONDS(UINT32_MAX))),
    [CALL_FRAME] = MEMBERS(
        ANY(frame.seconds), UP_TO(frame.microseconds, G_USEC_PER_SEC - 1), FLAG(frame.backwards)),
    [CALL_S1AP] = MEMBERS(
        PATH, UP_TO(s1.kind, S1_REROUTE), DIRECTION(s1.direction), FLAG(s1.has_enb_id), FLAG(s1.has_mme_id),
        ANY(s1.enb_id), ANY(s1.mme_id), ANY(s1.enodeb), PLMN(s1.tai_plmn), ANY(s1.tac),
        UP_TO(s1.access, ACCESS_EXCEPTION_DATA), S_TMSI(s1.s_tmsi), IMSI(s1.imsi), FLAG(s1.cs_domain),
        FLAG(s1.csg_cell), FLAG(s1.ce_mode_b), FLAG(s1.satellite), UP_TO(s1.release, RELEASE_REFUSED),
        ANY(s1.container), UP_TO(s1.nb_iot_tac_count, NB_IOT_TACS_MAX), ANY(s1.nb_iot_tacs),
        UP_TO(s1.bearer_count, BEARERS_MAX), ANY(s1.bearers[0]), ANY(s1.bearers[1]), FLAG(s1.system),
        FLAG(s1.in_nr_cell), FLAG(s1.non_3gpp), FLAG(s1.falls_back), NAS_PDUS(s1)),
    [CALL_RADIO] = MEMBERS(
        PATH, UP_TO(radio.kind, RADIO_RELEASE), DIRECTION(radio.direction), FLAG(radio.has_rnti), ANY(radio.rnti),
        ANY(radio.arfcn), FLAG(radio.narrowband), UP_TO(radio.access, ACCESS_EXCEPTION_DATA), S_TMSI(radio.s_tmsi),
        IMSI(radio.imsi), FLAG(radio.cs_domain), FLAG(radio.csg_cell), ANY(radio.tac),
        UP_TO(radio.selected_plmn, UINT8_MAX), UP_TO(radio.plmn_count, CELL_PLMNS_MAX), ANY(radio.plmns),
        UP_TO(radio.release, RELEASE_REFUSED), ANY(radio.extended_wait), FLAG(radio.wait_for_cp_data),
        FLAG(radio.system), FLAG(radio.falls_back), NAS_PDUS(radio)),
    [CALL_CORE] = MEMBERS(
        PATH, UP_TO(core.protocol, CORE_SGSAP), UP_TO(core.procedure, CORE_PROCEDURE_COUNT - 1),
        UP_TO(core.role, ROLE_COUNT - 1), ANY(core.teid), ANY(core.sequence), ANY(core.session), ANY(core.result),
        IMSI(core.imsi), PLMN(core.guti.plmn), ANY(core.guti.mme_group), S_TMSI(core.guti), PLMN(core.gprs.plmn),
        ANY(core.gprs.p_tmsi), ANY(core.gprs.lac), ANY(core.gprs.rac), ANY(core.gprs.signature),
        FLAG(core.gprs.has_p_tmsi), FLAG(core.gprs.has_signature), OCTETS(core.quoted.octets),
        FLAG(core.quoted.truncated), UP_TO(core.from_mme, TRI_YES), FLAG(core.operation_indication),
        FLAG(core.sgw_change), ANY(core.nas_count), UP_TO(core.tunnel_count, CORE_TUNNELS_MAX), ANY(core.tunnels[0]),
        ANY(core.tunnels[1]), ANY(core.tunnels[2]), ANY(core.tunnels[3]), UP_TO(core.key_count, CORE_KEYS_MAX),
        CORE_KEY(core.keys[0]), CORE_KEY(core.keys[1])),
    [CALL_GPRS] = MEMBERS(
        PATH, UP_TO(gprs.interface, INTERFACE_COUNT - 1), OCTETS(gprs.message), PLMN(gprs.plmn), IMSI(gprs.imsi),
        ANY(gprs.tlli), ANY(gprs.source_reference), ANY(gprs.destination_reference)),
    [CALL_LINK_DAMAGED] = MEMBERS(
        PATH, UP_TO(damage.kind, LINK_LOG), UP_TO(damage.why, UNREADABLE_COUNT - 1)),
};
/* clang-format on */

/* A number is kept in its low octets. */
G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN);

/* Past its end, a tape holds zeros. */
static void
take(tape_t *tape, void *value, size_t size)
{
    size_t length = MIN(size, tape->rest.length);

    memset(value, 0, size);
    memcpy(value, tape->rest.data, length);
    tape->rest.data += length;
    tape->rest.length -= length;
}

static uint64_t
take_number(tape_t *tape, size_t size)
{
    uint64_t number = 0;

    take(tape, &number, size);
    return number;
}

static octets_t
take_octets(tape_t *tape)
{
    size_t length = take_number(tape, sizeof(uint16_t));

    length = MIN(length, tape->rest.length);
    if (!length)
        return (octets_t){0};

    uint8_t *data = g_malloc(length);

    take(tape, data, length);
    g_ptr_array_add(tape->lent, data);
    return (octets_t){data, length};
}

static void
take_member(tape_t *tape, const member_t *member, call_t *call)
{
    void *value = (char *)call + member->offset;

    if (member->form == FORM_ANY) {
        take(tape, value, member->size);
    } else if (member->form == FORM_NUMBER) {
        uint64_t number = take_number(tape, member->size) % (member->highest + 1);

        memcpy(value, &number, member->size);
    } else if (member->form == FORM_OCTETS) {
        *(octets_t *)value = take_octets(tape);
    } else {
        size_t *count = (void *)((char *)call + member->highest);
        uint64_t flags = take_number(tape, 1);
        nas_pdu_t pdu = {take_octets(tape), flags & 1, flags & 2 ? SYSTEM_5GS : SYSTEM_EPS};

        if (*count < member->size / sizeof pdu)
            ((nas_pdu_t *)value)[(*count)++] = pdu;
    }
}

tape_t
tape_open(octets_t octets)
{
    return (tape_t){octets, g_ptr_array_new_with_free_func(g_free)};
}

bool
tape_next(tape_t *tape, call_kind_t kinds, call_t *call)
{
    size_t count = 0;

    g_ptr_array_set_size(tape->lent, 0);
    if (!tape->rest.length) {
        g_clear_pointer(&tape->lent, g_ptr_array_unref);
        return false;
    }
    memset(call, 0, sizeof *call);
    call->kind = take_number(tape, 1) % kinds;
    while (members_of[call->kind][count].form)
        count++;
    for (size_t number; (number = take_number(tape, 1) % (count + 1)) != 0;)
        take_member(tape, &members_of[call->kind][number - 1], call);
    return true;
}

static void
put_number(GByteArray *tape, uint64_t number, guint size)
{
    g_byte_array_append(tape, (const uint8_t *)&number, size);
}

static void
put_octets(GByteArray *tape, octets_t octets)
{
    guint length = MIN(octets.length, UINT16_MAX);

    put_number(tape, length, sizeof(uint16_t));
    g_byte_array_append(tape, octets.data, length);
}

static bool
is_zero(const uint8_t *value, size_t size)
{
    while (size && !value[size - 1])
        size--;
    return size == 0;
}

static void
put_member(GByteArray *tape, const member_t *member, size_t number, const call_t *call)
{
    const void *value = (const char *)call + member->offset;

    if (member->form == FORM_NAS) {
        const size_t *count = (const void *)((const char *)call + member->highest);

        for (const nas_pdu_t *pdu = value; pdu < (const nas_pdu_t *)value + *count; pdu++) {
            put_number(tape, number, 1);
            put_number(tape, pdu->truncated + 2u * (pdu->system == SYSTEM_5GS), 1);
            put_octets(tape, pdu->octets);
        }
    } else if (!is_zero(value, member->size)) {
        put_number(tape, number, 1);
        if (member->form == FORM_OCTETS)
            put_octets(tape, *(const octets_t *)value);
        else
            g_byte_array_append(tape, value, member->size);
    }
}

void
tape_append(GByteArray *tape, const call_t *call)
{
    put_number(tape, call->kind, 1);
    for (size_t i = 0; members_of[call->kind][i].form; i++)
        put_member(tape, &members_of[call->kind][i], i + 1, call);
    put_number(tape, 0, 1);
}
