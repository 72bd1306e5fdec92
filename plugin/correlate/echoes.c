/* Spots a capture that was merged from taps whose clocks differ, where the same traffic comes twice at a fixed offset.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/echoes.h"

#include "correlate/glance.h"
#include "correlate/sightings.h"
#include "spec/caveats.h"

#define OFFSET_MIN INT64_C(2000)   /* closer copies are those of one clock */
#define TRANSIT_MAX SECONDS(2)     /* what a message may take from one link to another */
#define JITTER_MAX INT64_C(50000)  /* of an offset */
#define CANDIDATE_LIFE MINUTES(1)  /* an offset that nothing has confirmed by then was a resend */
#define OFFSETS_MAX SIGHTING_MARKS /* further taps, or one clock as it drifts */
#define SEARCH_MAX 4096            /* sightings */
#define RETRANSMISSION_TURNS 2     /* changes of the sender, which a timer's retransmissions hardly make */

/* What a PDU is known again by. */
typedef struct {
    uint64_t print;
    const nas_pdu_t *nas;  /* or NULL */
    direction_t direction; /* as the layer below tells it */
    bool has_mac;
} mark_t;

struct echoes {
    capture_t *capture;
    sink_t *sink;
    sightings_t sightings; /* with a mark for each offset, since one sighting explains one echo */
    usec_t offsets[OFFSETS_MAX];
    unsigned offset_count; /* ever found */
    struct {
        usec_t offset; /* or 0 */
        usec_t time;
        direction_t direction;
    } candidate;
};

echoes_t *
echoes_new(capture_t *capture, sink_t *sink)
{
    echoes_t *echoes = wmem_new(capture->memory, echoes_t);

    *echoes = (echoes_t){.capture = capture, .sink = sink};
    return echoes;
}

static bool
fits_offset(usec_t delay, usec_t offset)
{
    return ABS(delay - offset) <= MIN(offset / 4, JITTER_MAX);
}

static void
add_offset(echoes_t *echoes, usec_t offset)
{
    if (!echoes->capture->clocks_differ)
        EMIT(echoes->sink, caveat,
             wmem_strdup_printf(echoes->capture->memory,
                                CAVEAT_CLOCKS_DIFFER " by %" G_GINT64_FORMAT ".%03d s: the same messages come twice. "
                                                     "Check each tap alone, or align them with editcap -t",
                                offset / G_USEC_PER_SEC, (int)(offset % G_USEC_PER_SEC / 1000)));
    echoes->capture->clocks_differ = true;
    echoes->offsets[echoes->offset_count++ % OFFSETS_MAX] = offset;
    echoes->candidate.offset = 0;
}

/* The sighting that lies this far back, unless it has had its echo already. */
static const sighting_t *
claim_at(const echoes_t *echoes, uint64_t print, usec_t offset, unsigned slot)
{
    const sightings_t *sightings = &echoes->sightings;
    usec_t time = echoes->capture->time - offset;
    unsigned low = 0;

    /* The layers of a log are not quite in order. */
    for (unsigned high = sightings->count; low < high;) {
        unsigned middle = low + (high - low) / 2;

        if (sightings_time(sightings, sightings_at(sightings, middle)) < time - CLOCK_STEP_BACK)
            low = middle + 1;
        else
            high = middle;
    }
    for (unsigned i = low; i < MIN(sightings->count, low + SEARCH_MAX); i++) {
        sighting_t *sighting = sightings_at(sightings, i);

        if (sightings_time(sightings, sighting) > time + CLOCK_STEP_BACK)
            break;
        if (sighting_has_print(sighting, print) && !(sighting->marks & BIT(slot)) &&
            fits_offset(echoes->capture->time - sightings_time(sightings, sighting), offset)) {
            sighting->marks |= BIT(slot);
            return sighting;
        }
    }
    return NULL;
}

static direction_t
direction_of(const glance_t *glance, mark_t mark)
{
    return mark.direction ? mark.direction : glance->nas.direction;
}

/* A node may resend a message to the octet. But the other side won't do the same after the same delay. */
static const sighting_t *
try_candidate(echoes_t *echoes, mark_t mark)
{
    if (!echoes->candidate.offset || echoes->capture->time - echoes->candidate.time > CANDIDATE_LIFE || !mark.nas)
        return NULL;

    glance_t glance = glance_at(mark.nas, mark.direction);
    direction_t direction = direction_of(&glance, mark);

    if (!direction || direction == echoes->candidate.direction)
        return NULL;

    const sighting_t *original = claim_at(echoes, mark.print, echoes->candidate.offset, 0);

    if (original)
        add_offset(echoes, echoes->candidate.offset);
    return original;
}

/* A true repeat has a new MAC (TS 24.301 4.4.3.1), so an old one suggests an offset. But a test network with a fixed
 * RAND gives the same MACs after every attach, so the message must also name the UE. */
static const sighting_t *
try_mac(echoes_t *echoes, uint8_t link, mark_t mark)
{
    const sighting_t *original = sightings_by_mac(&echoes->sightings, mark.print);
    usec_t delay = original ? echoes->capture->time - sightings_time(&echoes->sightings, original) : 0;

    if (!original || delay < (original->link == link ? OFFSET_MIN : TRANSIT_MAX))
        return NULL;

    glance_t glance = glance_at(mark.nas, mark.direction);

    if (!glance.readable || !guti_is_set(glance.nas.guti))
        return NULL;
    if (echoes->capture->clocks_differ) {
        add_offset(echoes, delay);
        return original;
    }
    echoes->candidate.offset = delay;
    echoes->candidate.time = echoes->capture->time;
    echoes->candidate.direction = direction_of(&glance, mark);
    echoes->capture->may_be_echo = true;
    return NULL;
}

static const sighting_t *
find_original(echoes_t *echoes, uint8_t link, mark_t mark)
{
    const sighting_t *original = NULL;

    for (unsigned i = 0; !original && i < MIN(echoes->offset_count, OFFSETS_MAX); i++)
        original = claim_at(echoes, mark.print, echoes->offsets[i], i);
    if (!original)
        original = try_candidate(echoes, mark);
    return original || !mark.has_mac ? original : try_mac(echoes, link, mark);
}

static bool
take(echoes_t *echoes, const link_t *link, mark_t mark)
{
    const sighting_t *original = find_original(echoes, (uint8_t)link->key, mark);

    if (original) {
        EMIT(echoes->sink, echo, original->frame);
        return true;
    }
    sightings_add(&echoes->sightings, echoes->capture->time, echoes->capture->frame, (uint8_t)link->key, mark.print,
                  mark.has_mac);
    return false;
}

static uint64_t
mix(uint64_t print, uint64_t value)
{
    print = (print ^ value) * UINT64_C(0x9e3779b97f4a7c15);
    return print ^ print >> 32;
}

static mark_t
mark_nas(const nas_pdu_t *pdu, direction_t direction, uint64_t lower_layers)
{
    octets_t mac = envelope_open(pdu->octets).mac;

    return (mark_t){mix(fingerprint(pdu->octets), lower_layers), pdu, direction, big_endian(mac.data, mac.length) != 0};
}

bool
echoes_take_s1ap(echoes_t *echoes, const link_t *link, const s1_pdu_t *pdu)
{
    uint64_t print =
        mix(mix(mix(mix(pdu->kind, pdu->direction), pdu->enb_id), pdu->mme_id), pdu->s_tmsi.m_tmsi ^ pdu->imsi);
    bool returns_nas = pdu->kind == S1_NOT_DELIVERED || pdu->kind == S1_REROUTE;

    return take(echoes, link,
                pdu->nas_count && !returns_nas ? mark_nas(pdu->nas, pdu->direction, print) : (mark_t){.print = print});
}

bool
echoes_take_radio(echoes_t *echoes, const link_t *link, const radio_pdu_t *pdu)
{
    uint64_t print = mix(mix(mix(mix(mix(pdu->kind, pdu->direction), pdu->rnti), pdu->arfcn), pdu->tac),
                         pdu->s_tmsi.m_tmsi ^ pdu->imsi);

    return take(echoes, link, pdu->nas_count ? mark_nas(pdu->nas, pdu->direction, print) : (mark_t){.print = print});
}

/* Wireshark takes a second tap's SCTP chunks for retransmissions, and doesn't decode them. */
void
echoes_take_retransmission(echoes_t *echoes, link_t *link, const path_t *path, usec_t delay)
{
    uint64_t sender = endpoint_print(path->source);

    if (echoes->capture->clocks_differ || delay < OFFSET_MIN)
        return;
    if (fits_offset(delay, link->retransmissions.delay))
        link->retransmissions.turns += sender != link->retransmissions.sender;
    else
        link->retransmissions.turns = 0;
    link->retransmissions.delay = delay;
    link->retransmissions.sender = sender;
    if (link->retransmissions.turns >= RETRANSMISSION_TURNS)
        add_offset(echoes, delay);
}

void
echoes_forget(echoes_t *echoes)
{
    sightings_clear(&echoes->sightings);
    echoes->candidate.offset = 0;
}

void
echoes_free(echoes_t *echoes)
{
    sightings_clear(&echoes->sightings);
}
