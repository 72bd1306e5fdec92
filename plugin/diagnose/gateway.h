/* The problem of a UE that was accepted, and whose user plane the gateway then did not connect.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_DIAGNOSE_GATEWAY_H
#define EMM_TAU_DIAGNOSE_GATEWAY_H

#include "diagnose/diagnosis.h"

/* The look's flow has just taken this message. */
void diagnose_gateway_answer(const look_t *look, const core_message_t *message);

/* This request has been open for too long. */
void diagnose_gateway_silence(const look_t *look, const core_message_t *request);

#endif
