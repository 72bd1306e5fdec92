/* The few facts that the command holds for each UE of a capture: its identities, and which UE it turned out to be.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/run/ues.h"

#include "codec/nas/message.h"

typedef struct {
    char *imsi;
    char *guti;
    uint32_t merged_into;
    bool is_seen;
    bool has_ladder;
} entry_t;

struct ues {
    GArray *entries; /* by the UEs' numbers, which count from 1 */
    bool keeps_gutis;
};

ues_t *
ues_new(bool keeps_gutis)
{
    ues_t *ues = g_new(ues_t, 1);

    *ues = (ues_t){g_array_new(FALSE, TRUE, sizeof(entry_t)), keeps_gutis};
    return ues;
}

void
ues_free(ues_t *ues)
{
    FOR_EACH (entry_t, entry, ues->entries) {
        g_free(entry->imsi);
        g_free(entry->guti);
    }
    g_array_unref(ues->entries);
    g_free(ues);
}

/* The pointer holds until a higher number is asked for. */
static entry_t *
entry_of(ues_t *ues, uint32_t number)
{
    if (number > ues->entries->len)
        g_array_set_size(ues->entries, number);

    entry_t *entry = &g_array_index(ues->entries, entry_t, number - 1);

    entry->is_seen = true;
    return entry;
}

static uint32_t
resolve(ues_t *ues, uint32_t number)
{
    while (entry_of(ues, number)->merged_into)
        number = entry_of(ues, number)->merged_into;
    return number;
}

static void
update_text(char **kept, const char *text)
{
    if (text && !text_is(*kept, text)) {
        g_free(*kept);
        *kept = g_strdup(text);
    }
}

void
ues_note_event(ues_t *ues, const event_record_t *event)
{
    uint32_t owner = resolve(ues, event->ue);
    uint32_t other = event->same_as ? resolve(ues, event->same_as) : owner;

    if (other != owner)
        entry_of(ues, other)->merged_into = owner;

    entry_t *entry = entry_of(ues, event->ue);

    update_text(&entry->imsi, event->imsi);
    if (ues->keeps_gutis)
        update_text(&entry->guti, event->guti);
    entry->has_ladder |= nas_is_reject(event->message) || event->message == NAS_AUTHENTICATION_REJECT;
}

void
ues_give_ladder(ues_t *ues, uint32_t number)
{
    entry_of(ues, number)->has_ladder = true;
}

void
ues_finish(ues_t *ues, report_t *report, source_t source)
{
    for (uint32_t number = 1; number <= ues->entries->len; number++) {
        if (g_array_index(ues->entries, entry_t, number - 1).has_ladder)
            ues_give_ladder(ues, resolve(ues, number));
    }
    for (uint32_t number = 1; number <= ues->entries->len; number++) {
        const entry_t *entry = &g_array_index(ues->entries, entry_t, number - 1);
        ue_record_t ue = {source, entry->imsi, entry->guti, number, entry->merged_into, entry->has_ladder};

        if (entry->is_seen)
            report_add(report, LIST_UES, &ue);
    }
}

const char *
ues_imsi(ues_t *ues, uint32_t number)
{
    return entry_of(ues, resolve(ues, number))->imsi;
}

bool
ues_has_ladder(ues_t *ues, uint32_t number)
{
    return entry_of(ues, resolve(ues, number))->has_ladder;
}
