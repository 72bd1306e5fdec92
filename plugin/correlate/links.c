/* Finds the link that a packet travelled on.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "correlate/links.h"

struct links {
    const capture_t *capture;
    wmem_map_t *by_key;
    link_t *newest;
    link_t *in_frame;
};

links_t *
links_new(const capture_t *capture)
{
    links_t *links = wmem_new(capture->memory, links_t);

    *links = (links_t){.capture = capture, .by_key = wmem_map_new(capture->memory, g_int64_hash, g_int64_equal)};
    return links;
}

void
links_free(links_t *links)
{
    for (link_t *link = links->newest; link; link = link->older) {
        schedule_free(&link->ue_deadlines);
        schedule_free(&link->transaction_deadlines);
    }
}

/* The same for both directions. Loggers and GTP nodes change their source port, so only SCTP's counts. */
static uint64_t
link_key(link_kind_t kind, const path_t *path)
{
    uint64_t a = kind != LINK_ASSOCIATION ? path->source.address : endpoint_print(path->source);
    uint64_t b = kind != LINK_ASSOCIATION ? path->destination.address : endpoint_print(path->destination);

    return (MIN(a, b) + kind) * UINT64_C(0x100000001b3) + MAX(a, b);
}

static link_t *
mark_alive(links_t *links, link_t *link)
{
    if (link && link->frame != links->capture->frame) {
        link->frame = links->capture->frame;
        link->next_in_frame = links->in_frame;
        links->in_frame = link;
    }
    return link;
}

link_t *
links_find(links_t *links, link_kind_t kind, const path_t *path)
{
    uint64_t key = link_key(kind, path);

    return mark_alive(links, wmem_map_lookup(links->by_key, &key));
}

link_t *
links_get(links_t *links, link_kind_t kind, const path_t *path)
{
    link_t *link = links_find(links, kind, path);

    if (link)
        return link;
    link = wmem_new0(links->capture->memory, link_t);
    link->key = link_key(kind, path);
    link->older = links->newest;
    links->newest = link;
    wmem_map_insert(links->by_key, &link->key, link);
    return mark_alive(links, link);
}

void
links_add_path(links_t *links, link_t *link, link_kind_t kind, const path_t *path)
{
    uint64_t key = link_key(kind, path);

    wmem_map_insert(links->by_key, wmem_memdup(links->capture->memory, &key, sizeof key), mark_alive(links, link));
}

void
links_begin_frame(links_t *links)
{
    links->in_frame = NULL;
}

link_t *
links_in_frame(const links_t *links)
{
    return links->in_frame;
}

unsigned
links_count_paths(const links_t *links)
{
    return wmem_map_size(links->by_key);
}

unsigned
links_count_one_way(const links_t *links, direction_t only)
{
    unsigned count = 0;

    for (const link_t *link = links->newest; link; link = link->older)
        count += directions_only(&link->directions) == only;
    return count;
}
