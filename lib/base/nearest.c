/* SPDX-License-Identifier: MIT */
#include "lib/base/nearest.h"

#include <stdbool.h>
#include <string.h>
#include <strings.h>

#include "lib/base/util.h"

enum { MAX_NAME_LENGTH = 63, ROWS = 3 };

static bool same(const char *a, const char *b)
{
    return strncasecmp(a, b, 1) == 0;
}

size_t epd_edit_distance(const char *typed, const char *name)
{
    const size_t length = strnlen(name, MAX_NAME_LENGTH);
    size_t rows[ROWS][MAX_NAME_LENGTH + 1] = {{0}};
    for (size_t j = 0; j <= length; j++)
        rows[0][j] = j;
    size_t i = 0;
    for (; typed[i]; i++) {
        const size_t *before = rows[(i + 2) % ROWS], *last = rows[i % ROWS];
        size_t *row = rows[(i + 1) % ROWS];
        row[0] = i + 1;
        for (size_t j = 0; j < length; j++) {
            const size_t changed = last[j] + !same(typed + i, name + j);
            row[j + 1] = EPD_MIN(changed, EPD_MIN(last[j + 1], row[j]) + 1);
            if (i && j && same(typed + i, name + j - 1) && same(typed + i - 1, name + j))
                row[j + 1] = EPD_MIN(row[j + 1], before[j - 1] + 1);
        }
    }
    return rows[i % ROWS][length];
}
