/* The conversation filter "EMM UE".
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "compat.h"

#include <epan/conversation_filter.h>
#include <epan/proto_data.h>

#include "taps/taps.h"
#include "track/result.h"

static int protocol_id;

/* A packet may hold several UEs, and may settle the deadline of yet another. Its first message decides. */
static const result_t *
subject_of(packet_info *pinfo)
{
    const result_t *subject = NULL;

    for (const result_t *result = p_get_proto_data(wmem_file_scope(), pinfo, protocol_id, 0); result;
         result = result->next) {
        if (result->ue && (!subject || (!subject->name && result->name)))
            subject = result;
    }
    return subject;
}

static callback_bool_t
has_ue(CONVERSATION_PARAMETERS)
{
    return subject_of(pinfo) != NULL;
}

static char *
build_filter(CONVERSATION_PARAMETERS)
{
    const result_t *result = subject_of(pinfo);

    if (!result)
        return NULL;
    if (result->same_as)
        return g_strdup_printf("emm_tau.ue == %u || emm_tau.ue == %u", result->ue, result->same_as);
    return g_strdup_printf("emm_tau.ue == %u", result->ue);
}

void
conversation_register(int protocol)
{
    protocol_id = protocol;
    register_conversation_filter("emm_tau", "EMM UE", CONVERSATION_CALLBACKS(has_ue, build_filter));
}
