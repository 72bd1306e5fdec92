/* Keeps the stories that could excuse a UE's request, and closes them on evidence.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_PROCEDURE_STORIES_H
#define EMM_TAU_PROCEDURE_STORIES_H

#include "procedure/step.h"

/* For each request, before it is judged. */
void stories_observe(const step_t *step);

/* For the UE's own detach, which a UE that missed its reject may send while it waits for its retry. */
void stories_observe_detach(const step_t *step);

#endif
