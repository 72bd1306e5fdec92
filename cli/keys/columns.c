/* Tells which cell of a row is which part of a subscriber's keys: by a header's names, or else by the cells' shapes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cli/keys/columns.h"

#include <string.h>

#include "codec/nas/keyring.h"

static const struct {
    const char *name;
    part_t part;
} names[] = {{"imsi", PART_IMSI},
             {"supi", PART_IMSI},
             {"kasme", PART_KASME},
             {"k", PART_K},
             {"ki", PART_K},
             {"key", PART_K},
             {"opc", PART_OPC},
             {"op", PART_OP},
             {"opopc", PART_OP_OR_OPC},
             {"opcop", PART_OP_OR_OPC}};

/* Reads "K_ASME", "OP/OPc", "Ki (hex)" and Open5GS's "security.opc". PART_COUNT for any other text. */
static part_t
part_named(const char *cell)
{
    const char *dot = strrchr(cell, '.');
    char word[8] = "";
    size_t length = 0;

    for (const char *c = dot && dot[1] ? dot + 1 : cell; *c && !strchr("([", *c) && length + 1 < sizeof word; c++) {
        if (g_ascii_isalnum(*c))
            word[length++] = g_ascii_tolower(*c);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        if (g_str_equal(word, names[i].name))
            return names[i].part;
    }
    return PART_COUNT;
}

bool
is_column_name(const char *cell)
{
    return part_named(cell) != PART_COUNT;
}

bool
columns_from_header(char **cells, columns_t *columns)
{
    columns_t named = {0};

    for (unsigned i = 0; cells[i]; i++) {
        part_t part = part_named(cells[i]);

        if (key_length(cells[i]) || is_whole_imsi(cells[i]))
            return false;
        if (part != PART_COUNT && !named.positions[part])
            named.positions[part] = i + 1;
    }

    unsigned *at = named.positions;

    if (!at[PART_KASME] && !(at[PART_K] && (at[PART_IMSI] || at[PART_OPC] || at[PART_OP] || at[PART_OP_OR_OPC])))
        return false;
    *columns = named;
    return true;
}

static unsigned
digits_in(const char *text)
{
    unsigned digits = 0;

    for (; *text; text++)
        digits += g_ascii_isdigit(*text);
    return digits;
}

/* The nearest before the keys, since a note may hold an IMEI. A damaged IMSI is taken too, and a name is not. */
static unsigned
find_imsi(char **cells, unsigned first_key)
{
    enum {
        DIGITS_OF_A_DAMAGED_IMSI = 5 /* 1.01E+12 */
    };

    for (unsigned i = first_key; i-- > 0;) {
        if (is_whole_imsi(cells[i]))
            return i + 1;
    }
    for (unsigned i = first_key; i-- > 0;) {
        if (digits_in(cells[i]) >= DIGITS_OF_A_DAMAGED_IMSI)
            return i + 1;
    }
    for (unsigned i = first_key; cells[i]; i++) {
        if (is_whole_imsi(cells[i]))
            return i + 1;
    }
    return 0;
}

/* From the IMSI on: KASME; or K and OPc; or, as in Wireshark's table, all three. */
static columns_t
columns_by_position(char **cells)
{
    unsigned count = g_strv_length(cells), imsi = MAX(find_imsi(cells, count), 1), keys = 0;

    while (imsi + keys < count && keys < 3 &&
           (!*cells[imsi + keys] || digits_in(cells[imsi + keys]) >= 4 || key_length(cells[imsi + keys])))
        keys++;
    while (keys > 0 && !*cells[imsi + keys - 1])
        keys--;
    if (keys == 2 || (keys == 3 && key_length(cells[imsi]) == EPS_KEY_LEN))
        return (columns_t){{[PART_IMSI] = imsi, [PART_K] = imsi + 1, [PART_OPC] = imsi + 2}};
    if (keys == 3)
        return (columns_t){{[PART_IMSI] = imsi, [PART_KASME] = imsi + 1, [PART_K] = imsi + 2, [PART_OPC] = imsi + 3}};
    return (columns_t){{[PART_IMSI] = imsi, [PART_KASME] = imsi + 1}};
}

columns_t
columns_from_shapes(char **cells)
{
    columns_t columns = {0};
    unsigned *at = columns.positions, first_key = 0;

    for (unsigned i = 0; cells[i]; i++) {
        size_t length = key_length(cells[i]);
        part_t part = length == KASME_LEN ? PART_KASME : at[PART_K] ? PART_OP_OR_OPC : PART_K;

        if (length && !at[part])
            at[part] = i + 1;
        if (length && !first_key)
            first_key = i + 1;
    }
    if (!first_key || !at[PART_K] != !at[PART_OP_OR_OPC])
        return columns_by_position(cells);
    at[PART_IMSI] = find_imsi(cells, first_key - 1);
    return columns;
}

subscriber_t
columns_pick(const columns_t *columns, char **cells)
{
    subscriber_t subscriber = {0};
    unsigned count = g_strv_length(cells), either = columns->positions[PART_OP_OR_OPC];

    for (part_t part = 0; part < PART_COUNT; part++) {
        unsigned position = columns->positions[part];

        subscriber.parts[part] = position && position <= count ? cells[position - 1] : NULL;
    }

    /* srsRAN says in the cell before which of the two it is. */
    part_t kind = either > 1 && either <= count ? part_named(cells[either - 2]) : PART_COUNT;

    if (kind == PART_OP || kind == PART_OPC)
        subscriber.parts[kind] = cells[either - 1];
    return subscriber;
}
