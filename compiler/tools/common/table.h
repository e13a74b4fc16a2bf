/* A table of text, for the terminal and for a report. */
#ifndef BBPC_TOOLS_COMMON_TABLE_H
#define BBPC_TOOLS_COMMON_TABLE_H

#include <stdio.h>

#include "driver/file.h"
#include "report/page.h"

/* The cells go row by row, and the first row holds the headings. */
typedef struct {
    Arena *arena;
    int columns;
    int text_columns; /* these come first; the rest are numbers */
    int indent;       /* on the terminal */
    Strings cells;
} Table;

void table_add(Table *table, const char *format, ...) __attribute__((format(printf, 2, 3)));
void table_print(const Table *table, FILE *out);
void table_to_page(const Table *table, BbpPage *page);

#endif
