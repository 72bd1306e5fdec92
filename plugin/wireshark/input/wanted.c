/* Asks Wireshark to keep the fields that we read, at the least cost to each packet.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/input/wanted.h"

#include <string.h>

#include "wireshark/input/fields.h"

/* Wireshark primes each wanted field anew for every packet, and we want about 200. But after a packet it unprimes only
 * the fields that occurred in it (proto_tree_reset). So once all are primed, it is enough to ask for those that have
 * occurred. Only releases that are known to do so are trusted with that. */
#define STAYS_PRIMED (WIRESHARK_VERSION_MAJOR == 4 && WIRESHARK_VERSION_MINOR <= 6)

static dissector_handle_t handle;
static GArray *asked;       /* Wireshark owns it */
static GByteArray *dormant; /* by a field's id: whether it is primed, and not asked for. NULL while all are asked for */

void
wanted_ask(dissector_handle_t postdissector, bool is_needed)
{
    handle = postdissector;
    asked = is_needed ? fields_wanted() : NULL;
    wanted_free();
    set_postdissector_wanted_hfids(handle, asked);
}

/* A protocol is unprimed with any of its fields, also with those of somebody's filter. */
static void
ask_for_protocols_only(void)
{
    GArray *protocols = g_array_new(FALSE, FALSE, sizeof(int));
    guint size = (guint)g_array_index(asked, int, asked->len - 1) + 1;

    dormant = g_byte_array_set_size(g_byte_array_new(), size);
    memset(dormant->data, 0, size);
    for (guint i = 0; i < asked->len; i++) {
        int id = g_array_index(asked, int, i);

        if (proto_registrar_is_protocol(id))
            g_array_append_val(protocols, id);
        else
            dormant->data[id] = true;
    }
    asked = protocols;
    set_postdissector_wanted_hfids(handle, asked);
}

static void
ask_for_fields_in(const proto_node *tree)
{
    for (const proto_node *node = tree->first_child; node; node = node->next) {
        int id = PNODE_FINFO(node) ? PNODE_FINFO(node)->hfinfo->id : 0;

        if ((guint)id < dormant->len && dormant->data[id]) {
            dormant->data[id] = false;
            g_array_append_val(asked, id);
        }
        if (node->first_child)
            ask_for_fields_in(node);
    }
}

void
wanted_end_packet(const packet_info *pinfo, proto_tree *tree)
{
    if (!STAYS_PRIMED || !asked || !asked->len || !tree)
        return;
    if (PINFO_FD_VISITED(pinfo)) { /* it may unprime anything, and in a live capture the first pass goes on */
        if (dormant)
            wanted_ask(handle, true);
        return;
    }
    if (!dormant)
        ask_for_protocols_only();
    ask_for_fields_in(tree);
}

void
wanted_free(void)
{
    g_clear_pointer(&dormant, g_byte_array_unref);
}
