/* The links of a capture, and the deadlines that pass on them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "track/links.h"

/* The same for both directions. Loggers and GTP nodes change their source port, so only SCTP's counts. */
static uint64_t
link_key(link_kind_t kind, const path_t *path)
{
    uint64_t a = kind != LINK_ASSOCIATION ? path->source.address : endpoint_print(path->source);
    uint64_t b = kind != LINK_ASSOCIATION ? path->destination.address : endpoint_print(path->destination);

    return (MIN(a, b) + kind) * UINT64_C(0x100000001b3) + MAX(a, b);
}

static link_t *
mark_alive(analysis_t *analysis, link_t *link)
{
    if (link && link->frame != analysis->frame) {
        link->frame = analysis->frame;
        link->next_in_frame = analysis->links_in_frame;
        analysis->links_in_frame = link;
    }
    return link;
}

link_t *
link_find(analysis_t *analysis, link_kind_t kind, const path_t *path)
{
    uint64_t key = link_key(kind, path);

    return mark_alive(analysis, wmem_map_lookup(analysis->links, &key));
}

link_t *
link_get(analysis_t *analysis, link_kind_t kind, const path_t *path)
{
    link_t *link = link_find(analysis, kind, path);

    if (link)
        return link;
    link = wmem_new0(analysis->memory, link_t);
    link->key = link_key(kind, path);

    link->older = analysis->newest_link;
    analysis->newest_link = link;
    wmem_map_insert(analysis->links, &link->key, link);
    return mark_alive(analysis, link);
}

void
link_add_path(analysis_t *analysis, link_t *link, link_kind_t kind, const path_t *path)
{
    uint64_t key = link_key(kind, path);

    wmem_map_insert(analysis->links, wmem_memdup(analysis->memory, &key, sizeof key), mark_alive(analysis, link));
}

static gint
compare_deadlines(gconstpointer a, gconstpointer b, gpointer unused)
{
    const deadline_t *first = a;
    const deadline_t *second = b;

    (void)unused;
    return (first->time > second->time) - (first->time < second->time);
}

void
link_set_deadline(link_t *link, deadline_t *deadline, usec_t time)
{
    if (deadline->place && link && deadline->time == time &&
        g_sequence_iter_get_sequence(deadline->place) == link->deadlines)
        return;
    if (deadline->place)
        g_sequence_remove(deadline->place);
    deadline->place = NULL;
    deadline->time = time;
    if (!time || !link)
        return;
    if (!link->deadlines)
        link->deadlines = g_sequence_new(NULL);
    deadline->place = g_sequence_insert_sorted(link->deadlines, deadline, compare_deadlines, NULL);
}

void
link_expire_deadlines(analysis_t *analysis, link_t *link)
{
    while (link->deadlines && !g_sequence_is_empty(link->deadlines)) {
        deadline_t *deadline = g_sequence_get(g_sequence_get_begin_iter(link->deadlines));

        if (deadline->time > analysis->time)
            return;
        link_set_deadline(link, deadline, 0);
        deadline->expire(analysis, link, deadline);
    }
}

void
links_free(analysis_t *analysis)
{
    for (link_t *link = analysis->newest_link; link; link = link->older)
        g_clear_pointer(&link->deadlines, g_sequence_free);
}
