/* Runs the events of a device's log, and runs them again when a later record tells more.
 *
 * It keeps the UE as it was before each entry of the journal, so that it can wind the UE back. The results of the
 * earlier records are then brought up to date, which a second pass shows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_REPLAY_H
#define EMM_TAU_ENGINE_REPLAY_H

#include "correlate/log/hindsight.h"
#include "engine/engine.h"

/* Takes the UE through a new entry. */
void replay_take_entry(const engine_t *engine, const journal_t *journal, journal_entry_t *entry, link_t *link);

/* Gives a further copy of an entry its result. The entry's event holds what the copy has told. */
void replay_take_copy(const engine_t *engine, journal_t *journal, size_t index, const event_t *copy, bool tells_more);

/* Shows an Accept and its Complete as those of the SIM whose request it answered. */
void replay_correct(const engine_t *engine, const journal_t *journal, const correction_t *correction);

#endif
