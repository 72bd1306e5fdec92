/* --explain: the meaning of a cause, or of one NAS message, with no capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_CLI_EXPLAIN_EXPLAIN_H
#define EMM_TAU_CLI_EXPLAIN_EXPLAIN_H

/* `words` make up the question; a single "-" stands for standard input. Returns the exit status. */
int explain(char **words);

#endif
