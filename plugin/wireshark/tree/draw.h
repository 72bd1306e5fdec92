/* What the parts of the packet details share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_TREE_DRAW_H
#define EMM_TAU_WIRESHARK_TREE_DRAW_H

#include "wireshark/numbering.h"
#include "wireshark/tree/registry.h"
#include "report/words.h"
#include "spec/terms.h"

/* One result being drawn. Our items are all generated, and cover no octets. */
typedef struct {
    tvbuff_t *tvb;
    packet_info *pinfo;
    wmem_allocator_t *scope;
    const result_t *result;
} draw_t;

/* Whether anybody will see this field: a person, a filter or a column. If not, its text need not be made. */
static inline bool
draw_wants(proto_tree *tree, int id)
{
    return proto_field_is_referenced(tree, id);
}

static inline proto_item *
generated(proto_item *item)
{
    proto_item_set_generated(item);
    return item;
}

static inline proto_item *
draw_string(const draw_t *draw, proto_tree *tree, int id, const char *value)
{
    return generated(proto_tree_add_string(tree, id, draw->tvb, 0, 0, value));
}

/* The value is for filters, the label for people. */
static inline proto_item *
draw_labelled(const draw_t *draw, proto_tree *tree, int id, const char *value, const char *label)
{
    return generated(proto_tree_add_string_format(tree, id, draw->tvb, 0, 0, value, "%s", label));
}

/* A link to a frame leads to the number that Wireshark shows for it. */
static inline proto_item *
draw_number(const draw_t *draw, proto_tree *tree, int id, uint32_t value)
{
    if (proto_registrar_get_ftype(id) == FT_FRAMENUM)
        value = numbering_shown(value);
    return generated(proto_tree_add_uint(tree, id, draw->tvb, 0, 0, value));
}

static inline proto_item *
draw_flag(const draw_t *draw, proto_tree *tree, int id, bool value)
{
    return generated(proto_tree_add_boolean(tree, id, draw->tvb, 0, 0, value));
}

static inline proto_item *
draw_time(const draw_t *draw, proto_tree *tree, int id, usec_t span)
{
    nstime_t time = {(time_t)(span / G_USEC_PER_SEC), (int)(span % G_USEC_PER_SEC) * 1000};

    return generated(proto_tree_add_time(tree, id, draw->tvb, 0, 0, &time));
}

/* draw_ue.c: who the UE is, and what it holds after this message */
void draw_identity(const draw_t *draw, proto_tree *tree);
void draw_state(const draw_t *draw, proto_tree *tree);

/* draw_problem.c: what went wrong, and why */
void draw_problem(const draw_t *draw, proto_tree *tree, const problem_t *problem);

/* draw_core.c: the core network's part */
void draw_core(const draw_t *draw, proto_tree *tree);

/* draw_answer.c: the cause, and what the UE must do */
void draw_answer(const draw_t *draw, proto_tree *tree);

#endif
