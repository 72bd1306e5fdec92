/* Turns what the user named into a list of files to read, and a list of all that is left out.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/input/inputs.h"

#include <string.h>

#include <glib/gstdio.h>

#include "cli/input/archives.h"
#include "cli/input/content.h"
#include "cli/interrupt.h"

typedef struct {
    inputs_t inputs;
    bool wants_reports;
    GHashTable *seen;      /* the identities of files */
    GHashTable *own_files; /* those of the key file and the reports */
    allowance_t allowance; /* of the outermost archive */
    unsigned depth;        /* of archives */
} finder_t;

static void visit_file(finder_t *finder, const char *path, const char *name, bool is_named);

static void
input_free(void *data)
{
    input_t *input = data;

    g_free(input->name);
    g_free(input->path);
    g_free(input->problem);
    g_free(input);
}

/* Takes the problem. */
static void
add_input(finder_t *finder, const char *path, const char *name, char *problem, unsigned interfaces)
{
    input_t input = {g_strdup(name), g_strdup(path), problem, interfaces};

    g_ptr_array_add(finder->inputs.files, g_memdup2(&input, sizeof input));
}

static void
skip(finder_t *finder, const char *name, const char *kind, const char *what, const char *reason)
{
    report_add(finder->inputs.rest, LIST_SKIPPED,
               &(skip_record_t){.source = {0, name}, .kind = kind, .what = what, .reason = reason, .count = 1});
}

static void
skip_file(finder_t *finder, const char *name, const char *reason)
{
    skip(finder, name, SKIP_FILE, finder->wants_reports ? "files that are no reports" : "files that are no captures",
         reason);
}

static bool
is_hidden(const char *name)
{
    char *base = g_path_get_basename(name);
    bool is_hidden = base[0] == '.';

    g_free(base);
    return is_hidden;
}

/* A file with the name of a capture and some other content is a damaged capture, and must fail. That doesn't go for
 * the "._" files that macOS puts beside others. */
static bool
is_wanted(const finder_t *finder, const content_t *content, const char *name)
{
    if (finder->wants_reports)
        return content->kind == CONTENT_JSON_REPORT || (g_str_has_suffix(name, ".json") && !is_hidden(name));
    return content->kind == CONTENT_CAPTURE || content->kind == CONTENT_FOREIGN_LOG ||
           content->kind == CONTENT_UNREADABLE || (is_named_like_capture(name) && !is_hidden(name));
}

static void
visit_entries(finder_t *finder, const GPtrArray *entries, const char *archive, bool is_only_compressed)
{
    for (unsigned i = 0; i < entries->len; i++) {
        const entry_t *entry = entries->pdata[i];
        char *name = is_only_compressed ? g_strdup(archive) : g_strconcat(archive, "/", entry->name, NULL);

        if (entry->problem)
            add_input(finder, NULL, name, g_strdup(entry->problem), 1);
        else if (entry->path)
            visit_file(finder, entry->path, name, false);
        else
            skip_file(finder, name, "It is a link or a device, and those are not taken from an archive.");
        g_free(name);
    }
}

/* One with nothing for us in it, as a spreadsheet or a slide deck is, counts as a single file. */
static void
visit_archive(finder_t *finder, const char *path, const char *name, bool is_only_compressed, bool is_named)
{
    GArray *skipped = finder->inputs.rest->lists[LIST_SKIPPED];
    unsigned files_before = finder->inputs.files->len, skipped_before = skipped->len;
    char *problem = NULL;

    if (finder->depth == 0)
        finder->allowance = archive_allowance(path);
    if (finder->depth == ARCHIVE_DEPTH_MAX && !is_only_compressed) {
        problem =
            g_strdup("It lies inside " G_STRINGIFY(ARCHIVE_DEPTH_MAX) " other archives, which is the limit. "
                                                                      "Unpack those yourself, and give the folder.");
    } else {
        GPtrArray *entries = archive_unpack(path, is_only_compressed, &finder->allowance, &problem);

        finder->depth++;
        visit_entries(finder, entries, name, is_only_compressed);
        finder->depth--;
        g_ptr_array_unref(entries);
    }
    if (problem) {
        add_input(finder, NULL, name, problem, 1);
    } else if (finder->inputs.files->len == files_before && is_named) {
        add_input(finder, NULL, name, g_strdup("No file in this archive can be checked."), 1);
    } else if (finder->inputs.files->len == files_before) {
        g_array_set_size(skipped, skipped_before);
        skip_file(finder, name, "It is a document, or an archive with nothing to check.");
    }
}

static const char *
reason_to_skip(const finder_t *finder, content_kind_t kind)
{
    if (kind == CONTENT_EMPTY)
        return "It is empty.";
    if (finder->wants_reports)
        return kind == CONTENT_CAPTURE ? "It is a capture that none of the reports covers." : "It is no JSON report.";
    return "It is in no format that Wireshark reads as a capture.";
}

/* A file that the user named is always tried, so that tshark can say what is wrong with it. */
static void
visit_file(finder_t *finder, const char *path, const char *name, bool is_named)
{
    content_t content = content_of(path, name);
    bool is_packed = content.kind == CONTENT_PACKED && finder->depth <= ARCHIVE_DEPTH_MAX && !finder->wants_reports;

    if (content.kind == CONTENT_ARCHIVE || is_packed) {
        visit_archive(finder, path, name, is_packed, is_named);
    } else if (is_named || is_wanted(finder, &content, name)) {
        add_input(finder, path, name, content.advice ? g_strconcat("It ", content.advice, NULL) : NULL,
                  content.interfaces);
        return;
    } else if (content.kind != CONTENT_JSON_REPORT) { /* a campaign keeps each beside its capture */
        skip_file(finder, name, reason_to_skip(finder, content.kind));
    }
    if (finder->depth > 0)
        g_unlink(path);
}

static int
compare_paths(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Lists all but the folders that it enters. */
static void
search_folder(GPtrArray *found, const char *path, bool is_named)
{
    bool enters = is_named || (g_file_test(path, G_FILE_TEST_IS_DIR) && !g_file_test(path, G_FILE_TEST_IS_SYMLINK) &&
                               !is_hidden(path));
    GDir *folder = enters ? g_dir_open(path, 0, NULL) : NULL;

    if (!folder) {
        g_ptr_array_add(found, g_strdup(path));
        return;
    }
    for (const char *name; (name = g_dir_read_name(folder));) {
        char *child = g_build_filename(path, name, NULL);

        search_folder(found, child, false);
        g_free(child);
    }
    g_dir_close(folder);
}

static void
visit_path(finder_t *finder, const char *path, bool is_named)
{
    char *identity = file_identity(path);
    bool is_folder = g_file_test(path, G_FILE_TEST_IS_DIR);

    if (!is_named && g_hash_table_contains(finder->own_files, identity) && !finder->wants_reports) {
        g_free(identity);
        return;
    }
    if (!g_hash_table_add(finder->seen, identity))
        return;

    char *problem = interrupt_has_come() ? g_strdup("Interrupted before its turn.") : file_problem(path);

    if (problem || (is_named && file_is_pipe(path)))
        add_input(finder, path, path, problem, 1);
    else if (is_folder)
        skip(finder, path, SKIP_FOLDER, "folders", "It is hidden, or a link. Name it to have it searched.");
    else if (file_is_pipe(path))
        skip_file(finder, path, "It is a pipe or a device. Name it to have it read.");
    else
        visit_file(finder, path, path, is_named);
}

static void
visit_folder(finder_t *finder, const char *path)
{
    GPtrArray *found = g_ptr_array_new_with_free_func(g_free);
    unsigned before = finder->inputs.files->len;
    bool was_seen = false;

    search_folder(found, path, true);
    g_ptr_array_sort(found, compare_paths);
    for (unsigned i = 0; i < found->len; i++) {
        char *identity = file_identity(found->pdata[i]);

        was_seen |= g_hash_table_contains(finder->seen, identity);
        visit_path(finder, found->pdata[i], false);
        g_free(identity);
    }
    if (finder->inputs.files->len == before && !was_seen)
        add_input(
            finder, NULL, path,
            g_strdup_printf("No file in this folder is %s.", finder->wants_reports ? "a JSON report" : "a capture"), 1);
    g_ptr_array_unref(found);
}

static GHashTable *
new_identity_set(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

inputs_t
inputs_find(const options_t *options)
{
    finder_t finder = {.inputs = {g_ptr_array_new_with_free_func(input_free), report_new(0)},
                       .wants_reports = options->sum,
                       .seen = new_identity_set(),
                       .own_files = new_identity_set()};

    if (options->keys)
        g_hash_table_add(finder.own_files, file_identity(options->keys));
    for (format_t format = 0; format < FORMAT_COUNT; format++) {
        if (options->outputs[format] && !file_is_pipe(options->outputs[format]))
            g_hash_table_add(finder.own_files, file_identity(options->outputs[format]));
    }
    for (char **name = options->names; name && *name; name++) {
        if (g_file_test(*name, G_FILE_TEST_IS_DIR))
            visit_folder(&finder, *name);
        else
            visit_path(&finder, *name, true);
    }
    g_hash_table_unref(finder.own_files);
    g_hash_table_unref(finder.seen);
    return finder.inputs;
}

void
inputs_clear(inputs_t *inputs)
{
    g_clear_pointer(&inputs->files, g_ptr_array_unref);
    g_clear_pointer(&inputs->rest, report_free);
}

char *
input_reword(const input_t *input, char *message)
{
    if (!input || !input->path || !message)
        return message;

    char **parts = g_strsplit(message, input->path, -1);
    char *reworded = g_strjoinv(input->name, parts);

    g_strfreev(parts);
    g_free(message);
    return reworded;
}
