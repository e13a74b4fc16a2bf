/* Splitting CSV into cells, with libcsv. */
#include "data/grid.h"

#include "data/text.h"

#include <csv.h>

typedef struct {
    BbpGrid *grid;
    struct csv_parser parser;
    BbpVector cells, rows;
    size_t row_start;
    const char *cell_start, *at;
    const char *broken;
} Splitter;

/* Titles and labels may hold any of the three, so it is the one that the most lines hold. A tie
 * goes against the comma, which may be a decimal mark. */
static char detect_delimiter(const char *text)
{
    static const char delimiters[] = "\t;,";
    int64_t lines[3] = {0};
    bool in_line[3] = {false}, quoted = false;
    for (const char *at = text; *at; at++) {
        const char *delimiter = strchr(delimiters, *at);
        if (*at == '"') {
            quoted = !quoted;
        } else if (*at == '\n') {
            memset(in_line, 0, sizeof in_line);
            quoted = false;
        } else if (delimiter && !quoted && !in_line[delimiter - delimiters]) {
            in_line[delimiter - delimiters] = true;
            lines[delimiter - delimiters]++;
        }
    }
    int best = 2;
    for (int i = 1; i >= 0; i--)
        if (lines[i] > 0 && lines[i] >= lines[best])
            best = i;
    return delimiters[best];
}

static const char *trim(BbpReader *reader, const char *text, size_t length)
{
    if (length == 0)
        return "";
    char *copy = bbp_reader_copy(reader, text, length), *end;
    copy += bbp_skip_space(copy) - copy;
    for (char *at = end = copy; *at; at += bbp_skip_space(at) - at)
        end = ++at;
    *end = '\0';
    return copy;
}

static void end_cell(void *text, size_t length, void *argument)
{
    Splitter *splitter = argument;
    BbpReader *reader = splitter->grid->reader;
    const char *at = splitter->cell_start;
    if (splitter->cells.count == BBP_MAX_VALUES)
        bbp_reader_fail(reader, splitter->grid->source, at,
                        "the file holds more than the limit of %d values", BBP_MAX_VALUES);
    while (at < splitter->at && (*at == ' ' || *at == '\n' || (*at == '"' && length > 0)))
        at++;
    BbpCell cell = {trim(reader, text, length), at};
    *(BbpCell *)bbp_vector_extend(reader, &splitter->cells, 1, sizeof cell) = cell;
    splitter->cell_start = splitter->at + 1;
}

static void end_row(int terminator, void *argument)
{
    (void)terminator;
    Splitter *splitter = argument;
    const BbpCell *cells = (BbpCell *)splitter->cells.at + splitter->row_start;
    BbpRow row = {.length = (int)(splitter->cells.count - splitter->row_start),
                  .end = splitter->at};
    for (int i = 0; i < row.length; i++)
        row.filled += *cells[i].text != '\0';
    if (row.filled == 0 || (row.filled == 1 && strncmp(cells[0].text, "# ", 2) == 0)) {
        splitter->cells.count = splitter->row_start;
        return;
    }
    *(BbpRow *)bbp_vector_extend(splitter->grid->reader, &splitter->rows, 1, sizeof row) = row;
    splitter->row_start = splitter->cells.count;
}

/* Quoted cells may hold a stray quote, but one that never closes would swallow the file. */
static void split(BbpThread *thread, void *argument)
{
    Splitter *splitter = argument;
    struct csv_parser *parser = &splitter->parser;
    const BbpSource *source = splitter->grid->source;
    /* libcsv tells no positions, so it gets a byte at a time. */
    for (splitter->at = source->text; *splitter->at; splitter->at++) {
        csv_set_blk_size(parser, csv_get_buffer_size(parser) + 1); /* so that it doubles */
        if (csv_parse(parser, splitter->at, 1, end_cell, end_row, splitter) != 1)
            bbp_unwind(thread, BBP_OUT_OF_MEMORY, "%s: error: out of memory", source->name);
    }
    csv_set_opts(parser, CSV_STRICT | CSV_STRICT_FINI);
    if (csv_fini(parser, end_cell, end_row, splitter) != 0)
        splitter->broken = bbp_skip_space(splitter->cell_start);
}

static void free_parser(void *argument)
{
    csv_free(&((Splitter *)argument)->parser);
}

static int is_space(unsigned char c)
{
    return c == ' ';
}

/* Copies the cells into the rows, without the columns that nothing fills. */
static void build_rows(BbpGrid *grid, const Splitter *splitter)
{
    BbpReader *reader = grid->reader;
    const BbpRow *written = splitter->rows.at;
    const BbpCell *from = splitter->cells.at;
    bool *used = bbp_reader_allocate(reader, splitter->cells.count, sizeof *used);
    grid->row_count = (int)splitter->rows.count;
    for (int r = 0; r < grid->row_count; from += written[r++].length)
        for (int c = 0; c < written[r].length; c++)
            used[c] |= *from[c].text != '\0';

    BbpCell *to = bbp_reader_allocate(reader, splitter->cells.count, sizeof *to);
    grid->rows = bbp_reader_allocate(reader, splitter->rows.count, sizeof *grid->rows);
    from = splitter->cells.at;
    for (int r = 0; r < grid->row_count; from += written[r++].length) {
        BbpRow *row = &grid->rows[r];
        *row = (BbpRow){.cells = to, .filled = written[r].filled, .end = written[r].end};
        for (int c = 0; c < written[r].length; c++)
            if (used[c])
                to[row->length++] = from[c];
        to += row->length;
    }
    bbp_grid_drop_rows(grid, 0);
}

const char *bbp_grid_parse(BbpReader *reader, const BbpSource *source, BbpGrid *grid)
{
    *grid = (BbpGrid){reader, source, .delimiter = detect_delimiter(source->text)};
    Splitter splitter = {.grid = grid, .cell_start = source->text};
    csv_init(&splitter.parser, 0);
    csv_set_delim(&splitter.parser, (unsigned char)grid->delimiter);
    csv_set_space_func(&splitter.parser, is_space);
    bbp_reader_protect(reader, split, free_parser, &splitter);
    build_rows(grid, &splitter);
    bbp_release(reader->thread, splitter.cells.at);
    bbp_release(reader->thread, splitter.rows.at);
    return splitter.broken;
}

BbpCell bbp_grid_cell(const BbpGrid *grid, int row, int column)
{
    const BbpRow *cells = &grid->rows[row];
    return column < cells->length ? cells->cells[column] : (BbpCell){"", cells->end};
}

void bbp_grid_drop_rows(BbpGrid *grid, int count)
{
    grid->rows += count;
    grid->row_count -= count;
    grid->column_count = 0;
    /* A title may have filled a column, at either side, that is now empty. */
    int margin = grid->row_count ? INT32_MAX : 0;
    for (int r = 0; r < grid->row_count; r++) {
        for (int c = 0; c < grid->rows[r].length; c++) {
            if (*grid->rows[r].cells[c].text) {
                margin = c < margin ? c : margin;
                grid->column_count = c < grid->column_count ? grid->column_count : c + 1;
            }
        }
    }
    if (margin == 0 || margin == INT32_MAX)
        return;
    const BbpRow *rows = grid->rows;
    grid->rows = bbp_reader_allocate(grid->reader, (size_t)grid->row_count, sizeof *rows);
    grid->column_count -= margin;
    for (int r = 0; r < grid->row_count; r++) {
        int skipped = margin < rows[r].length ? margin : rows[r].length;
        grid->rows[r] = rows[r];
        grid->rows[r].cells += skipped;
        grid->rows[r].length -= skipped;
    }
}

void bbp_grid_drop_totals(BbpGrid *grid, bool column)
{
    int *count = column ? &grid->column_count : &grid->row_count;
    BbpCell label = bbp_grid_cell(grid, column ? 0 : *count - 1, column ? *count - 1 : 0);
    size_t length = strcspn(label.text, ":");
    if (*count < 3 || (!bbp_names_range(label.text, length, "totals") &&
                       !bbp_same_word(label.text, length, "grand total") &&
                       !bbp_same_word(label.text, length, "sum")))
        return;
    bbp_reader_warn(grid->reader, grid->source, label.at,
                    "the %s %s is taken for totals, and ignored", column ? "column" : "row",
                    bbp_reader_quote(grid->reader, label.text, length));
    --*count;
}

bool bbp_grid_transpose(const BbpGrid *grid, BbpGrid *turned)
{
    size_t rows = (size_t)grid->column_count, length = (size_t)grid->row_count;
    if (rows * length > 4 * grid->source->length)
        return false;
    *turned = *grid;
    turned->row_count = grid->column_count;
    turned->column_count = grid->row_count;
    turned->rows = bbp_reader_allocate(grid->reader, rows, sizeof *turned->rows);
    for (int r = 0; r < turned->row_count; r++) {
        BbpCell *cells = bbp_reader_allocate(grid->reader, length, sizeof *cells);
        BbpRow *row = &turned->rows[r];
        *row = (BbpRow){.cells = cells, .length = grid->row_count};
        for (int c = 0; c < row->length; c++) {
            cells[c] = bbp_grid_cell(grid, c, r);
            row->filled += *cells[c].text != '\0';
            row->end = cells[c].at;
        }
    }
    return true;
}
