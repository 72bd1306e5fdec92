/* Works out the serving cell in a log, from the modem's own word or else from the SIB1s.
 *
 * A UE also reads the SIB1 of cells that it only scans, so the answer is "unknown" when in doubt.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CORRELATE_LOG_CELLS_H
#define EMM_TAU_CORRELATE_LOG_CELLS_H

#include "correlate/pdu.h"

#define CELLS_MAX 8

typedef struct {
    usec_t time;
    uint32_t arfcn;
    uint32_t tac;
    uint8_t system; /* system_t */
    uint8_t plmn_count;
    bool csg;
    plmn_t plmns[CELL_PLMNS_MAX];
    uint32_t id;
    uint16_t pci;
    bool is_past; /* it was read before the last connection ended */
} cell_t;

/* As a modem logs it, when it camps and some milliseconds after a handover. */
typedef struct {
    usec_t time;
    tai_t tai;
    uint32_t id;
    uint32_t arfcn;
    uint16_t pci;
} serving_cell_t;

typedef struct {
    size_t count;
    cell_t recent[CELLS_MAX]; /* the last different SIB1s, newest first */
    serving_cell_t serving;
    bool is_camped; /* in `serving`, as far as the log shows */
} cells_t;

void cells_note(cells_t *cells, const radio_pdu_t *sib1, usec_t time);

void cells_camp(cells_t *cells, const serving_cell_t *cell);

/* The UE may no longer be in the cell that it has logged. */
void cells_leave(cells_t *cells);

/* Sets the TAI and the cell for a NAS record outside RRC, if the modem has logged them. */
void cells_locate_record(const cells_t *cells, connection_t *connection);

/* A connection has ended, so the SIB1s that follow belong to a new search for a cell. */
void cells_end_search(cells_t *cells);

/* Sets the TAI, the cell and the CSG indication for a connection on which `pdu` was sent. `plmn` is the PLMN that the
 * UE had chosen before, if `pdu` doesn't choose one. */
void cells_locate(const cells_t *cells, const radio_pdu_t *pdu, plmn_t plmn, connection_t *connection);

#endif
