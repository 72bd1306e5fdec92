/* --explain: the meaning of a cause, or of one NAS message, with no capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/explain/explain.h"

#include "cli/explain/cause.h"
#include "cli/explain/message.h"
#include "cli/explain/question.h"
#include "cli/input/files.h"
#include "cli/results/summary.h"
#include "spec/terms.h"

#define INPUT_MAX 65536

/* NULL if there is too much of it. Windows' Notepad and PowerShell may write UTF-16. */
static char *
read_standard_input(void)
{
    char *input = g_malloc0(INPUT_MAX + 2);
    size_t length = fread(input, 1, INPUT_MAX + 1, stdin);
    char *text = NULL;

    if (length <= INPUT_MAX && (g_str_has_prefix(input, "\xff\xfe") || g_str_has_prefix(input, "\xfe\xff")))
        text = g_convert(input, (gssize)length, "UTF-8", "UTF-16", NULL, NULL, NULL);
    if (length <= INPUT_MAX && !text)
        text = g_utf8_make_valid(input, (gssize)length);
    g_free(input);
    return text;
}

int
explain(char **words)
{
    bool is_piped = g_str_equal(words[0], STANDARD_STREAM) && !words[1];
    char *text = is_piped ? read_standard_input() : g_strjoinv(" ", words);
    question_t question = {0};
    char *problem =
        text ? question_parse(&question, text) : g_strdup("--explain takes one message, of 64 KiB at most.");
    page_t page = page_new(stdout);

    if (!problem && question.message)
        problem = message_explain(&page, (octets_t){question.message->data, question.message->len});
    else if (!problem)
        cause_explain(&page, question.protocols, question.cause);
    page_print(&page, stdout);

    int status = problem ? EXIT_NOT_CHECKED : EXIT_CLEAN;

    if (problem)
        terminal_complain("%s", problem);
    g_clear_pointer(&question.message, g_byte_array_unref);
    g_free(problem);
    g_free(text);
    terms_cleanup();
    return status;
}
