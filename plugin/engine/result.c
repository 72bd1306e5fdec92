/* Copies a result out of its frame.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "engine/result.h"

void
result_copy(result_copy_t *copy, const result_t *result)
{
    copy->result = *result;
    copy->result.next = NULL;
    copy->result.view = &copy->view;
    copy->view = *result->view;
    copy->view.timers = copy->timers;
    for (size_t i = 0; i < copy->view.timer_count; i++)
        copy->timers[i] = result->view->timers[i];
}

const result_t *
result_keep(wmem_allocator_t *scope, const result_t *result)
{
    if (result->is_lasting)
        return result;

    result_copy_t *copy =
        wmem_alloc(scope, offsetof(result_copy_t, timers) + result->view->timer_count * sizeof(running_timer_t));

    result_copy(copy, result);
    return &copy->result;
}

void
result_release(wmem_allocator_t *scope, const result_t *kept)
{
    if (!kept->is_lasting)
        wmem_free(scope, (void *)kept);
}
