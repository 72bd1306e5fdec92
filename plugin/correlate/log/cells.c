/* Works out the serving cell in a log, from the modem's own word or else from the SIB1s.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/log/cells.h"

#include <string.h>

/* Two cells read this close together were being compared, and either may have won. */
#define SCAN_INTERVAL (SECONDS(1) / 25)

/* An eNodeB's log, or a sniffer's, repeats the SIB1 of each of its cells more often than this. */
#define BROADCAST_INTERVAL SECONDS(3)

/* Without ARFCNs, the newest SIB1 may be from any of the carriers that one search goes through. */
#define SEARCH_INTERVAL SECONDS(5)

static bool
same_broadcast(const cell_t *a, const cell_t *b)
{
    return a->system == b->system && a->arfcn == b->arfcn && a->pci == b->pci && a->tac == b->tac && a->csg == b->csg &&
           memcmp(a->plmns, b->plmns, sizeof a->plmns) == 0;
}

void
cells_note(cells_t *cells, const radio_pdu_t *sib1, usec_t time)
{
    cell_t cell = {.time = time,
                   .arfcn = sib1->arfcn,
                   .tac = sib1->tac,
                   .system = sib1->system,
                   .plmn_count = (uint8_t)sib1->plmn_count,
                   .csg = sib1->csg_cell,
                   .id = sib1->cell,
                   .pci = sib1->pci};
    size_t older = 0;

    memcpy(cell.plmns, sib1->plmns, sizeof cell.plmns);
    while (older < cells->count && !same_broadcast(&cells->recent[older], &cell))
        older++;
    if (older == cells->count && cells->count < CELLS_MAX)
        cells->count++;
    memmove(cells->recent + 1, cells->recent, MIN(older, CELLS_MAX - 1) * sizeof cell);
    cells->recent[0] = cell;
}

void
cells_camp(cells_t *cells, const serving_cell_t *cell)
{
    cells->serving = *cell;
    cells->is_camped = cell->tai.plmn != 0;
}

void
cells_leave(cells_t *cells)
{
    cells->is_camped = false;
}

void
cells_locate_record(const cells_t *cells, connection_t *connection)
{
    if (cells->is_camped) {
        connection->tai = cells->serving.tai;
        connection->cell = cells->serving.id;
    }
}

void
cells_end_search(cells_t *cells)
{
    for (size_t i = 0; i < cells->count; i++)
        cells->recent[i].is_past = true;
}

/* Whether the UE may be in `rival`, though it has read `newest` since. */
static bool
competes(const cells_t *cells, const cell_t *rival, const cell_t *newest, const radio_pdu_t *pdu)
{
    usec_t interval = newest->time - rival->time;

    if (newest != cells->recent) /* it has scanned on since */
        return true;
    if (pdu->has_rnti)
        return interval < BROADCAST_INTERVAL;
    return interval < ((pdu->arfcn && newest->arfcn) || rival->is_past ? SCAN_INTERVAL : SEARCH_INTERVAL);
}

static const cell_t *
cell_by_pci(const cells_t *cells, const radio_pdu_t *pdu)
{
    for (size_t i = 0; i < cells->count; i++) {
        const cell_t *cell = &cells->recent[i];

        if (cell->system == pdu->system && cell->arfcn == pdu->arfcn && cell->pci == pdu->pci)
            return cell;
    }
    return NULL;
}

static const cell_t *
likely_cell(const cells_t *cells, const radio_pdu_t *pdu)
{
    const cell_t *newest = NULL;
    bool has_arfcn = false; /* some tools write 0 for every carrier, others only for those that GSMTAP can't number */

    for (size_t i = 0; i < cells->count; i++)
        has_arfcn |= cells->recent[i].system == pdu->system &&
                     (cells->recent[i].arfcn == pdu->arfcn || (cells->recent[i].arfcn && pdu->arfcn));
    for (size_t i = 0; i < cells->count; i++) {
        const cell_t *cell = &cells->recent[i];

        if (cell->system != pdu->system || (has_arfcn && cell->arfcn != pdu->arfcn))
            continue;
        if (!newest)
            newest = cell;
        else if (competes(cells, cell, newest, pdu))
            return NULL;
    }
    return newest;
}

static plmn_t
chosen_plmn(const cell_t *cell, const radio_pdu_t *pdu, plmn_t earlier)
{
    if (pdu->selected_plmn) {
        plmn_t plmn = pdu->selected_plmn <= cell->plmn_count ? cell->plmns[pdu->selected_plmn - 1] : 0;

        /* TS 36.331 5.3.3.4: the UE names its registered PLMN only if it has chosen another. We missed a SIB1. */
        return pdu->plmn_count > 0 && pdu->plmns[0] == plmn ? 0 : plmn;
    }
    for (size_t i = 0; i < cell->plmn_count; i++) {
        if (cell->plmns[i] == earlier || cell->plmn_count == 1)
            return cell->plmns[i];
    }
    return 0;
}

/* A PCI comes again in other places, and in a shared cell the UE may since have chosen another PLMN. */
static bool
is_in_logged_cell(const serving_cell_t *logged, const radio_pdu_t *pdu, const cell_t *broadcast, tai_t tai)
{
    if (!pdu->has_pci || pdu->system != SYSTEM_EPS || !logged->tai.plmn || logged->arfcn != pdu->arfcn ||
        logged->pci != pdu->pci)
        return false;
    if (!broadcast)
        return true;
    if (broadcast->tac != logged->tai.tac)
        return logged->time > broadcast->time;
    return !pdu->selected_plmn || !tai.plmn || tai.plmn == logged->tai.plmn;
}

void
cells_locate(const cells_t *cells, const radio_pdu_t *pdu, plmn_t plmn, connection_t *connection)
{
    const cell_t *cell = pdu->has_pci ? cell_by_pci(cells, pdu) : likely_cell(cells, pdu);

    plmn = cell ? chosen_plmn(cell, pdu, plmn) : 0;
    connection->tai = (tai_t){plmn, plmn ? cell->tac & 0xffffff : 0, pdu->system};
    connection->cell = plmn ? cell->id : 0;
    connection->csg_cell = cell ? tri(cell->csg) : TRI_UNKNOWN;
    if (is_in_logged_cell(&cells->serving, pdu, cell, connection->tai)) {
        connection->tai = cells->serving.tai;
        connection->cell = cells->serving.id;
    }
}
