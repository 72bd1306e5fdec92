/* The engine's sink: hands each thing that correlation emits to the stage that deals with it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_DISPATCH_H
#define EMM_TAU_ENGINE_DISPATCH_H

#include "engine/engine.h"

/* It lasts as long as the memory of the engine's capture. */
sink_t *dispatch_new(const engine_t *engine);

#endif
