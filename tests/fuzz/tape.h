/* A tape is a sequence of calls into the analysis, as octets. It is the input of both fuzzers.
 *
 * Any octets make a valid tape, and every value on it stays within what the carriers' readers can produce. The seeds
 * are tapes that recorder.c writes while tshark reads our scenarios.
 *
 * To add a kind of PDU: give it a call_kind_t and a member of call_t here, a list of members in tape.c, a case in
 * fuzz_engine.c and a WRAP() in recorder.c. Its scenarios then become seeds.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_FUZZ_TAPE_H
#define EMM_TAU_FUZZ_TAPE_H

#include "engine/analysis.h"

typedef enum {
    CALL_KEY,
    CALL_NAS, /* for the NAS fuzzer; the rest is for the model's */
    CALL_SETTINGS,
    CALL_FRAME,
    CALL_S1AP,
    CALL_RADIO,
    CALL_CORE,
    CALL_GPRS,
    CALL_LINK_DAMAGED,
    CALL_COUNT
} call_kind_t;

typedef struct {
    call_kind_t kind;
    path_t path;
    union {
        subscriber_key_t key;
        struct {
            security_input_t input;
            octets_t pdu;
        } nas;
        settings_t settings;
        struct {
            uint32_t seconds; /* since the frame before */
            uint32_t microseconds;
            bool backwards;
        } frame;
        s1_pdu_t s1;
        radio_pdu_t radio;
        core_pdu_t core;
        gprs_pdu_t gprs;
        struct {
            link_kind_t kind;
            unreadable_t why;
        } damage;
    };
} call_t;

typedef struct {
    octets_t rest;
    GPtrArray *lent; /* the last call's octets, each in a block of its own so that a sanitizer guards them */
} tape_t;

tape_t tape_open(octets_t octets);

/* Reads a call of one of the first `kinds` kinds, and frees the last call's octets. At the end, returns false. */
bool tape_next(tape_t *tape, call_kind_t kinds, call_t *call);

void tape_append(GByteArray *tape, const call_t *call);

/* libFuzzer's entry points */
int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
