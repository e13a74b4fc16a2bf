#include "tools/common/table.h"

#include "output/write.h"

void table_add(Table *table, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    PUSH(table->arena, table->cells, arena_vformat(table->arena, format, arguments));
    va_end(arguments);
}

void table_print(const Table *table, FILE *out)
{
    int *widths = NEW_ARRAY(table->arena, int, table->columns);
    for (int i = 0; i < table->cells.count; i++) {
        int width = bbp_write_terminal_text(NULL, table->cells.at[i]);
        if (width > widths[i % table->columns])
            widths[i % table->columns] = width;
    }
    int owed = 0; /* blanks are written only before text, so that no line ends in one */
    for (int i = 0; i < table->cells.count; i++) {
        const char *cell = table->cells.at[i];
        int column = i % table->columns,
            spare = widths[column] - bbp_write_terminal_text(NULL, cell);
        bool numeric = column >= table->text_columns;
        owed = (column == 0 ? table->indent : owed + 2) + (numeric ? spare : 0);
        if (*cell) {
            fprintf(out, "%*s", owed, "");
            bbp_write_terminal_text(out, cell);
            owed = 0;
        }
        owed += numeric ? 0 : spare;
        fputs(column == table->columns - 1 ? "\n" : "", out);
    }
}

void table_to_page(const Table *table, BbpPage *page)
{
    bbp_page_table(page, NULL);
    for (int i = 0; i < table->cells.count; i++) {
        if (i < table->columns)
            bbp_page_column(page, i >= table->text_columns, "%s", table->cells.at[i]);
        else
            bbp_page_cell(page, "%s", table->cells.at[i]);
    }
}
