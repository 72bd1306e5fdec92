/* Keeps the results of every frame for later passes, in about a seventh of their size.
 *
 * It knows a result only as octets, so a field that is added to result_t or ue_view_t needs nothing here. What such a
 * field points to must last as long as the analysis.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_ENGINE_ARCHIVE_H
#define EMM_TAU_ENGINE_ARCHIVE_H

#include "engine/result.h"

typedef struct archive archive_t;

archive_t *archive_new(wmem_allocator_t *memory);
void archive_free(archive_t *archive);

/* Takes the results of a frame that is later than all so far. Of lasting results it keeps only the address. */
void archive_add(archive_t *archive, const result_t *first);

/* The results of this frame, or NULL. Unless they are lasting, they are copies in `scope`. */
const result_t *archive_find(archive_t *archive, uint32_t frame, wmem_allocator_t *scope);

#endif
