/* The kinds of problem, and a capture's log of them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "diagnose/problem.h"

#define TEXT_MAX 400

const problem_info_t problem_info[PROBLEM_KINDS] = {
    [PROBLEM_AUTHENTICATION] = {"authentication", "Authentication failed"},
    [PROBLEM_SECURITY_MODE] = {"security_mode", "The UE refused the Security Mode Command"},
    [PROBLEM_REJECTED] = {"rejected", "The network rejected or detached the UE"},
    [PROBLEM_UNANSWERED] = {"unanswered", "A request got no answer"},
    [PROBLEM_NOT_DELIVERED] = {"not_delivered", "An Accept did not take effect"},
    [PROBLEM_PDN] = {"pdn", "A PDN connection or a bearer failed"},
    [PROBLEM_EPS_FALLBACK] = {"eps_fallback", "A UE that was sent to LTE for a call was not served there"},
    [PROBLEM_PING_PONG] = {"ping_pong", "Updates back and forth between two areas"},
    [PROBLEM_NOT_GRANTED] = {"not_granted", "Accepted without something that the UE asked for"},
};

void
problem_log_free(problem_log_t *log)
{
    g_clear_pointer(&log->links, g_hash_table_unref);
}

problem_t *
problem_log_add(problem_log_t *log)
{
    problem_t *problem = arena_new(log->arena, problem_t);

    *(log->last_problem ? &log->last_problem->next : &log->problems) = problem;
    log->last_problem = problem;
    return problem;
}

outage_t *
problem_log_add_outage(problem_log_t *log)
{
    outage_t *outage = arena_new(log->arena, outage_t);

    *(log->last_outage ? &log->last_outage->next : &log->outages) = outage;
    log->last_outage = outage;
    return outage;
}

static problem_link_t *
first_link(const problem_log_t *log, uint32_t frame)
{
    return frame <= log->last_linked_frame && log->links ? g_hash_table_lookup(log->links, GUINT_TO_POINTER(frame))
                                                         : NULL;
}

void
problem_log_link(problem_log_t *log, uint32_t frame, problem_link_t link)
{
    if (!log->links)
        log->links = g_hash_table_new(NULL, NULL);

    problem_link_t *added = arena_new(log->arena, problem_link_t);
    problem_link_t *last = first_link(log, frame);

    *added = link;
    while (last && last->next)
        last = last->next;
    if (last)
        last->next = added;
    else
        g_hash_table_insert(log->links, GUINT_TO_POINTER(frame), added);
    log->last_linked_frame = MAX(log->last_linked_frame, frame);
}

const problem_link_t *
problem_log_links(const problem_log_t *log, uint32_t frame)
{
    return first_link(log, frame);
}

const char *
problem_log_text(problem_log_t *log, const char *format, ...)
{
    char text[TEXT_MAX];
    va_list arguments;

    va_start(arguments, format);
    g_vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!log->texts)
        log->texts = wmem_map_new(log->arena->memory, g_str_hash, g_str_equal);

    char *kept = wmem_map_lookup(log->texts, text);

    if (!kept) {
        kept = wmem_strdup(log->arena->memory, text);
        wmem_map_insert(log->texts, kept, kept);
    }
    return kept;
}
