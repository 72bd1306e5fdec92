/* Text for a terminal: colour and progress only on a real one, and no control character from outside.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/terminal.h"

#include "cli/portable.h"

#define ERASE_LINE "\r\x1b[K"

static GMutex lock;
static bool shows_progress;

static bool
is_terminal(FILE *stream)
{
    return stream && g_log_writer_supports_color(file_descriptor(stream)) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

page_t
page_new(FILE *stream)
{
    const char *no_colour = g_getenv("NO_COLOR");

    return (page_t){g_string_new(NULL), is_terminal(stream) && !(no_colour && *no_colour)};
}

/* Format characters include those that turn the direction of writing. */
static void
add_escaped(GString *out, const char *text)
{
    char *valid = g_utf8_make_valid(text, -1);

    for (const char *p = valid; *p; p = g_utf8_next_char(p)) {
        gunichar c = g_utf8_get_char(p);

        if (g_unichar_isprint(c))
            g_string_append_unichar(out, c);
        else
            g_string_append_printf(out, c <= 0xff ? "\\x%02x" : "\\u%04x", c);
    }
    g_free(valid);
}

void
page_add(page_t *page, style_t style, const char *format, ...)
{
    static const char *const codes[] = {[STYLE_STRONG] = "1",
                                        [STYLE_FAINT] = "2",
                                        [STYLE_GOOD] = "1;32",
                                        [STYLE_DOUBTFUL] = "1;33",
                                        [STYLE_BAD] = "1;31"};
    bool is_styled = page->has_colour && style != STYLE_PLAIN;
    va_list arguments;

    va_start(arguments, format);

    char *text = g_strdup_vprintf(format, arguments);

    va_end(arguments);
    if (is_styled)
        g_string_append_printf(page->text, "\x1b[%sm", codes[style]);
    add_escaped(page->text, text);
    if (is_styled)
        g_string_append(page->text, "\x1b[0m");
    g_free(text);
}

void
page_end_line(page_t *page)
{
    g_string_append_c(page->text, '\n');
}

void
page_print(page_t *page, FILE *stream)
{
    g_mutex_lock(&lock);
    if (shows_progress)
        fputs(ERASE_LINE, stderr);
    fputs(page->text->str, stream);
    fflush(stream);
    g_mutex_unlock(&lock);
    g_string_free(page->text, TRUE);
}

void
terminal_complain(const char *format, ...)
{
    page_t page = page_new(stderr);
    va_list arguments;

    va_start(arguments, format);

    char *text = g_strdup_vprintf(format, arguments);

    va_end(arguments);
    page_add(&page, STYLE_PLAIN, "emm-tau: %s", text);
    page_end_line(&page);
    page_print(&page, stderr);
    g_free(text);
}

void
terminal_progress(const char *text)
{
    if (!is_terminal(stderr))
        return;
    g_mutex_lock(&lock);
    fprintf(stderr, ERASE_LINE "%s", text);
    shows_progress = *text != '\0';
    g_mutex_unlock(&lock);
}
