/* The sink takes all that correlation finds out. The engine implements it.
 *
 * Correlation may read a UE, to decide whose message it has before it. It can change one only through these calls.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_SINK_H
#define EMM_TAU_CORRELATE_SINK_H

#include "correlate/subscriber.h"
#include "ue/core_message.h"

struct correction;
struct core_view;
struct journal;
struct journal_entry;

/* A message of the core network, with its place in its exchange. */
typedef struct {
    const char *name;
    const char *caveat;
    core_message_t message;
    uint32_t copy_of;          /* the frame that it repeats, or 0 */
    uint32_t request_frame;    /* of the message that it replies to, or 0 */
    struct core_view *request; /* in a response: what the sink returned for its request, or NULL */
} core_event_t;

typedef struct sink sink_t;

struct sink {
    /* Makes a zeroed subscriber, with a UE of which nothing is known. */
    subscriber_t *(*new_subscriber)(sink_t *);
    /* The two are one subscriber, and `other` is known only from the core network. */
    void (*merge)(sink_t *, subscriber_t *other, subscriber_t *heir);
    /* The UE that went under `from` is that of `heir`, and goes on there. */
    void (*hand_over)(sink_t *, subscriber_t *from, subscriber_t *heir);

    /* A message on S1 or on the air. */
    void (*message)(sink_t *, subscriber_t *, struct link *, const event_t *);
    /* A repeat of the message in an earlier frame. */
    void (*copy)(sink_t *, subscriber_t *, const event_t *, uint32_t original_frame);
    /* An event without a result of its own: a conclusion of ours, or what S1AP says around a NAS message. */
    void (*aside)(sink_t *, subscriber_t *, const event_t *);
    /* A GMM message. `copy_of` is the frame that it repeats, or 0. */
    void (*gprs)(sink_t *, subscriber_t *, const event_t *, interface_t, uint32_t copy_of);

    struct core_view *(*core_message)(sink_t *, subscriber_t *, const core_event_t *);
    /* No reply to this message came, though the capture would have shown one. */
    void (*core_silence)(sink_t *, subscriber_t *, const core_message_t *);

    /* A device's log: a new entry of its journal, a further copy of an entry, and a guess that is settled. */
    void (*log_entry)(sink_t *, struct journal *, struct journal_entry *, struct link *);
    void (*log_copy)(sink_t *, struct journal *, size_t index, const event_t *copy, bool tells_more);
    void (*log_correction)(sink_t *, const struct journal *, const struct correction *);

    /* These belong to no subscriber. An echo is a second tap's copy of an earlier frame. */
    void (*echo)(sink_t *, uint32_t original_frame);
    void (*unreadable)(sink_t *, const char *name, unreadable_t why);
    void (*caveat)(sink_t *, const char *text);
};

#define EMIT(sink, call, ...) ((sink)->call((sink), __VA_ARGS__))

#endif
