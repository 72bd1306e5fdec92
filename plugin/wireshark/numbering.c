/* Translates between the frame numbers of the file and those that Wireshark shows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wireshark/numbering.h"

/* The first frame of a run in which none was dropped. */
typedef struct {
    uint32_t shown;
    uint32_t in_file;
} run_t;

static GArray *runs; /* NULL until a frame is dropped */
static uint32_t last_shown;

void
numbering_count(uint32_t shown)
{
    if (shown == last_shown) {
        run_t run = {shown, numbering_in_file(shown) + 1};

        if (!runs)
            runs = g_array_new(FALSE, FALSE, sizeof run);
        if (runs->len && g_array_index(runs, run_t, runs->len - 1).shown == shown)
            g_array_set_size(runs, runs->len - 1);
        g_array_append_val(runs, run);
    }
    last_shown = shown;
}

void
numbering_reset(void)
{
    g_clear_pointer(&runs, g_array_unref);
    last_shown = 0;
}

/* The last run that starts at or before the frame. */
static run_t
run_of(uint32_t frame, bool is_shown)
{
    unsigned low = 0;

    for (unsigned high = runs ? runs->len : 0; low < high;) {
        unsigned middle = low + (high - low) / 2;
        const run_t *run = &g_array_index(runs, run_t, middle);

        if ((is_shown ? run->shown : run->in_file) <= frame)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? g_array_index(runs, run_t, low - 1) : (run_t){0};
}

uint32_t
numbering_in_file(uint32_t shown)
{
    run_t run = run_of(shown, true);

    return run.in_file + (shown - run.shown);
}

uint32_t
numbering_shown(uint32_t in_file)
{
    run_t run = run_of(in_file, false);
    uint32_t shown = run.shown + (in_file - run.in_file);

    return numbering_in_file(shown) == in_file ? shown : 0;
}
