/* The temporary identities that a UE holds.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "ue/identity.h"

void
identity_assign(identity_t *identity, answer_t *answer)
{
    if (!guti_matches(answer->guti, identity->guti))
        identity->old_guti = identity->guti;
    else if (!guti_is_set(identity->old_guti) || guti_matches(answer->guti, identity->old_guti))
        identity->old_guti = (guti_t){0};
    identity->guti = answer->guti;
    identity->origin = answer;
    identity->is_certain = true;
    identity->old_is_replaced = identity->is_shared = false;
}

static void
drop_guti(identity_t *identity)
{
    identity->guti = (guti_t){0};
    identity->is_certain = identity->old_is_replaced = false;
    identity->origin = NULL;
}

void
identity_learn(identity_t *identity, const event_t *request)
{
    guti_t native = event_is_from_other_rat(request) ? request->nas.additional_guti : request->nas.guti;
    bool is_deleted = identity->deleted_by && guti_matches(native, identity->deleted_by->guti);
    bool is_replaced = identity->old_is_replaced && guti_matches(native, identity->old_guti);

    if (native.plmn && !is_deleted && !is_replaced) {
        if (!guti_matches(native, identity->guti)) {
            identity->old_guti = identity->guti;
            drop_guti(identity);
        }
        identity->guti = native;
        identity->is_certain = true;
    } else if (request->nas.imsi || request->nas.n1.concealed) {
        drop_guti(identity);
    }
    if (request->system == SYSTEM_5GS && event_is_from_other_system(request))
        identity->other_guti = guti_in_other_system(request->nas.guti);
}

void
identity_delete(identity_t *identity, answer_t *origin)
{
    /* The GUTI that the UE used counts, whatever else we believed it to hold. */
    if (guti_is_set(identity->guti))
        identity->deleted_by = origin;
    drop_guti(identity);
    identity->old_guti = (guti_t){0};
}

void
identity_take_back(identity_t *identity, const answer_t *answer)
{
    if (identity->origin == answer && guti_is_set(identity->old_guti)) {
        identity->guti = identity->old_guti;
        identity->old_guti = answer->guti;
    } else if (identity->deleted_by == answer) {
        identity->guti = answer->guti;
    }
}

void
identity_change_system(identity_t *identity, system_t system, bool is_deleted)
{
    guti_t left = identity->deleted_by && !guti_is_set(identity->guti) ? identity->deleted_by->guti : identity->guti;

    if (guti_is_set(left) && left.system == system) /* the layer below NAS has named it there already */
        return;
    *identity = (identity_t){
        .deleted_by = is_deleted ? identity->deleted_by : NULL,
        .old_guti = identity->other_guti, /* until it shows that it still has this */
        .other_guti = left,
        .is_shared = identity->is_shared,
    };
}

void
identity_gain(identity_t *identity, guti_t guti)
{
    identity->old_guti = identity->guti;
    identity->guti = guti;
}

void
identity_lose(identity_t *identity, guti_t guti)
{
    if (guti_matches(guti, identity->guti))
        identity->guti = identity->old_guti;
    if (guti_matches(guti, identity->old_guti))
        identity->old_guti = (guti_t){0};
}
