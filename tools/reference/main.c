/* Writes the reference pages from the plugin's own tables.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdbool.h>
#include <string.h>

#include "pages.h"
#include "spec/terms.h"

/* A page is generated from this line to its end. What stands before the line is kept. */
#define MARK "<!-- Generated from plugin/spec by: cmake --build build --target reference -->\n\n"

static GString *
written_part(const char *path)
{
    char *text = NULL;
    const char *mark = g_file_get_contents(path, &text, NULL, NULL) ? strstr(text, MARK) : NULL;
    GString *part = g_string_new_len(text, mark ? mark - text : 0);

    g_free(text);
    return part;
}

static bool
save(const char *folder, const char *name, void (*write)(GString *))
{
    char *path = g_build_filename(folder, name, NULL);
    GString *page = g_string_append(written_part(path), MARK);
    GError *error = NULL;

    write(page);

    bool saved = g_file_set_contents(path, page->str, (gssize)page->len, &error);

    if (!saved)
        g_printerr("emm_tau_reference: %s\n", error->message);
    g_clear_error(&error);
    g_free(path);
    g_string_free(page, TRUE);
    return saved;
}

int
main(int argc, char **argv)
{
    if (argc != 2) {
        g_printerr("Usage: emm_tau_reference FOLDER\n");
        return 2;
    }

    bool saved = save(argv[1], "causes.md", write_causes) && save(argv[1], "causes-5g.md", write_causes_5gs) &&
                 save(argv[1], "rules.md", write_rules) && save(argv[1], "architecture.md", write_states);

    terms_cleanup();
    return saved ? 0 : 1;
}
