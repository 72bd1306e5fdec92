/* Follows the procedures other than an attach, TAU or service request to their outcomes, for a tap listener.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_TAPS_DIALOGUES_H
#define EMM_TAU_WIRESHARK_TAPS_DIALOGUES_H

#include "engine/result.h"

/* A dialogue as a listener was last told of it, with its UE at its start. */
typedef struct {
    const dialogue_t *dialogue;
    const directions_t *directions;
    const char *outcome; /* a name of outcome_name(), or "no_answer_due" */
    imsi_t imsi;
    guti_t guti;
    tai_t tai;
    uint32_t ue;
    uint32_t number; /* the listener may set it when it is first told */
    uint8_t cause;
} watched_t;

/* `before` is NULL for a new one. */
typedef void (*dialogue_changed_t)(const watched_t *before, watched_t *now, void *user_data);

typedef struct watch watch_t;

watch_t *watch_new(dialogue_changed_t changed, void *user_data);
void watch_free(watch_t *watch);

void watch_add(watch_t *watch, const result_t *result);

/* Reports the outcomes that changed in frames which the listener didn't get. */
void watch_catch_up(watch_t *watch);

/* A listener may outlive the capture, and with it the dialogues. */
void watches_forget_all(void);

/* The name of the cause of its reject, or NULL. */
const char *watched_cause_name(const watched_t *watched);

#endif
