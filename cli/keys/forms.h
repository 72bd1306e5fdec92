/* The forms that a key file may have.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_FORMS_H
#define EMM_TAU_CLI_FORMS_H

#include "cli/keys/table.h"

/* Each adds the keys in the text to the table. It returns NULL, or what is wrong and where, to be freed with g_free().
 */

/* A row for each subscriber: a spreadsheet, a typed list, srsRAN's user_db.csv or Wireshark's own table. */
char *rows_read(key_table_t *table, const char *text);

/* An object for each subscriber, as mongoexport and MongoDB's shell write those of Open5GS. */
char *objects_read(key_table_t *table, const char *text);

bool is_list_of_objects(const char *text);

#endif
