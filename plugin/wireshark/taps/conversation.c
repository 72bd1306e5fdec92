/* The conversation filter "EMM UE".
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/compat.h"

#include <epan/conversation_filter.h>

#include "wireshark/numbering.h"
#include "wireshark/taps/taps.h"

/* A packet may hold several UEs, and may settle the deadline of yet another. Its first message decides. */
static const result_t *
subject_of(const packet_info *pinfo)
{
    const analysis_t *analysis = taps_analysis();
    const result_t *subject = NULL;
    uint32_t frame = numbering_in_file(pinfo->num);

    for (const result_t *result = analysis ? analysis_results(analysis, frame, pinfo->pool) : NULL; result;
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
conversation_register(void)
{
    register_conversation_filter("emm_tau", "EMM UE", CONVERSATION_CALLBACKS(has_ue, build_filter));
}
