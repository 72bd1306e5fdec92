/* The procedures that one UE has running.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "ue/procedures.h"

procedure_t *
procedures_find(procedure_t *procedures, procedure_id_t id, unsigned key)
{
    while (procedures && !(procedures->id == id && procedures->key == key))
        procedures = procedures->next;
    return procedures;
}

procedure_t *
procedures_pending(procedure_t *procedures)
{
    while (procedures && (procedure_info[procedures->id].concurrency != RUNS_ALONE || procedures->accept))
        procedures = procedures->next;
    return procedures;
}

procedure_t *
procedures_accepted(procedure_t *procedures)
{
    while (procedures && !procedures->accept)
        procedures = procedures->next;
    return procedures;
}

procedure_t *
procedures_add(procedure_t **procedures, arena_t *arena, procedure_t procedure)
{
    procedure.next = *procedures;
    *procedures = arena_new(arena, procedure_t);
    **procedures = procedure;
    return *procedures;
}

void
procedures_end(procedure_t **procedures, arena_t *arena, procedure_t *procedure)
{
    if (!procedure)
        return;
    while (*procedures != procedure)
        procedures = &(*procedures)->next;
    *procedures = procedure->next;
    arena_give_back(arena, procedure, sizeof *procedure);
}
