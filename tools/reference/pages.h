/* The reference pages, in Markdown.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_REFERENCE_PAGES_H
#define EMM_TAU_REFERENCE_PAGES_H

#include <glib.h>

void write_causes(GString *page);
void write_esm_causes(GString *page);
void write_rules(GString *page);

#endif
