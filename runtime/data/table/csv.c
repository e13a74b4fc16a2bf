/* Splitting text into cells. */
#include "data/source/text.h"
#include "data/table/grid.h"

typedef struct {
    BbpGrid *grid;
    const char *at;
    BbpVector cells, rows;
    int width; /* of the widest row so far */
    int column;
} Scanner;

/* Titles and labels may hold any of the three, so it is the one that the most lines hold. A tie
 * goes against the comma, which may be a decimal mark. */
char bbp_csv_delimiter(const char *text)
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

static bool ends_cell(const Scanner *scanner, const char *at)
{
    char delimiter = scanner->grid->delimiter;
    return !*at || *at == '\n' || (delimiter == ' ' ? bbp_text_blank_length(at) : *at == delimiter);
}

static const char *skip_padding(const Scanner *scanner, const char *at)
{
    return scanner->grid->delimiter == ' ' ? bbp_text_skip_blanks(at) : at + strspn(at, " ");
}

static const char *trim(char *text)
{
    text += bbp_text_skip_space(text) - text;
    char *end = text;
    for (char *at = text; *at; at += bbp_text_skip_space(at) - at)
        end = ++at;
    *end = '\0';
    return text;
}

static void doubt(Scanner *scanner, const char *quote, const char *fault)
{
    if (!scanner->grid->bad_quote) {
        scanner->grid->bad_quote = quote;
        scanner->grid->quote_fault = fault;
    }
}

/* The cells of the line from `at` on, quote or no quote. Sets whether one starts with a digit. */
static int count_cells(const Scanner *scanner, const char *at, bool *has_number)
{
    int cells = 1;
    for (*has_number = bbp_text_is_digit(*at); *at && *at != '\n'; at++) {
        cells += *at == scanner->grid->delimiter;
        *has_number |=
            *at == scanner->grid->delimiter && bbp_text_is_digit(at[1 + strspn(at + 1, " ")]);
    }
    return cells;
}

/* A cell may run over several lines. But if the first of those and another look like rows of the
 * table, a stray quote is swallowing rows. */
static bool swallows_rows(const Scanner *scanner, const char *open, const char *close)
{
    const char *at = memchr(open, '\n', (size_t)(close - open));
    bool has_number;
    int least = scanner->width > 2 ? scanner->width - 1 : 2; /* an empty note may be left out */
    if (!at || scanner->width == 0 ||
        scanner->column + count_cells(scanner, open, &has_number) < least)
        return false;
    for (; at; at = memchr(at + 1, '\n', (size_t)(close - at - 1)))
        if (count_cells(scanner, at + 1, &has_number) >= least && has_number)
            return true;
    return false;
}

/* A quote closes the cell only at its end, so `"6" bolt"` keeps its inch mark. */
static BbpCell scan_quoted(Scanner *scanner)
{
    const char *open = scanner->at, *close = open + 1;
    bool has_stray = false;
    for (; *close; close++) {
        if (*close != '"')
            continue;
        if (close[1] == '"')
            close++;
        else if (ends_cell(scanner, close + 1) ||
                 ends_cell(scanner, skip_padding(scanner, close + 1)))
            break;
        else
            has_stray = true;
    }
    if (!*close)
        doubt(scanner, open, "this quote is never closed");
    else if (swallows_rows(scanner, open, close) ||
             (has_stray && memchr(open, '\n', (size_t)(close - open))))
        doubt(scanner, open,
              "this quote is closed only in a later row, and would swallow the rows between; "
              "remove it, or double it inside a quoted cell");
    char *text = bbp_reader_allocate(scanner->grid->reader, (size_t)(close - open), 1), *to = text;
    for (const char *from = open + 1; from < close; from++) {
        from += *from == '"' && from[1] == '"';
        *to++ = *from;
    }
    scanner->at = *close ? close + 1 : close;
    return (BbpCell){trim(text), *text ? bbp_text_skip_space(open + 1) : open, NULL};
}

static BbpCell scan_cell(Scanner *scanner)
{
    const char *start = scanner->at = skip_padding(scanner, scanner->at);
    if (*start == '"' && !scanner->grid->source->is_sheet)
        return scan_quoted(scanner);
    while (!ends_cell(scanner, scanner->at))
        scanner->at++;
    size_t length = (size_t)(scanner->at - start);
    return (BbpCell){length ? trim(bbp_reader_copy(scanner->grid->reader, start, length)) : "",
                     start, NULL};
}

/* numpy puts "# " before a header. */
static bool is_commented_header(const Scanner *scanner)
{
    const char *at = scanner->at, *next = at + strcspn(at, "\n");
    return scanner->rows.count == 0 && at[0] == '#' && at[1] == ' ' &&
           *bbp_text_skip_space(next) != '#' &&
           (scanner->grid->delimiter == ' ' ||
            (bbp_text_is_letter(at[2]) &&
             memchr(at, scanner->grid->delimiter, (size_t)(next - at))));
}

static void scan_row(Scanner *scanner)
{
    BbpGrid *grid = scanner->grid;
    size_t first = scanner->cells.count;
    BbpRow row = {0};
    scanner->at += is_commented_header(scanner) ? 2 : 0;
    bool is_comment = grid->delimiter == ' ' && *scanner->at == '#';
    for (;; scanner->at += grid->delimiter != ' ') {
        bbp_reader_limit(grid->reader, grid->source, scanner->at, scanner->cells.count + 1);
        scanner->column = row.length;
        BbpCell cell = scan_cell(scanner);
        *(BbpCell *)bbp_reader_extend(grid->reader, &scanner->cells, 1, sizeof cell) = cell;
        row.length++;
        row.filled += *cell.text != '\0';
        scanner->at = skip_padding(scanner, scanner->at);
        if (!*scanner->at || *scanner->at == '\n')
            break;
    }
    row.end = scanner->at;
    scanner->at += *scanner->at == '\n';
    const BbpCell *cells = (BbpCell *)scanner->cells.at + first;
    if (row.filled == 0 || is_comment || (row.filled == 1 && strncmp(cells->text, "# ", 2) == 0)) {
        scanner->cells.count = first;
        return;
    }
    scanner->width = row.length > scanner->width ? row.length : scanner->width;
    *(BbpRow *)bbp_reader_extend(grid->reader, &scanner->rows, 1, sizeof row) = row;
}

/* R's write.table, and pandas' printed frames, leave out the corner above the rows' names. */
static bool lacks_corner(const Scanner *scanner)
{
    const BbpRow *rows = scanner->rows.at;
    const BbpCell *cells = scanner->cells.at;
    for (size_t r = 1; r < scanner->rows.count; r++)
        if (rows[r].length != rows->length + 1)
            return false;
    if (scanner->rows.count < 3)
        return false;
    const char *name = cells[rows->length].at;
    return name[-1] == '"' ||
           (scanner->grid->delimiter == ' ' && rows->length > 1 && !bbp_cell_is_number(cells[0]));
}

/* Copies the cells into the rows, without the columns that nothing fills. */
static void build_rows(BbpGrid *grid, const Scanner *scanner)
{
    BbpReader *reader = grid->reader;
    const BbpRow *written = scanner->rows.at;
    const BbpCell *from = scanner->cells.at;
    bool *used = bbp_reader_allocate(reader, (size_t)scanner->width, sizeof *used);
    grid->row_count = (int)scanner->rows.count;
    for (int r = 0; r < grid->row_count; from += written[r++].length)
        for (int c = 0; c < written[r].length; c++)
            used[c] |= *from[c].text != '\0';

    BbpCell *to = bbp_reader_allocate(reader, scanner->cells.count + 1, sizeof *to);
    grid->rows = bbp_reader_allocate(reader, scanner->rows.count, sizeof *grid->rows);
    from = scanner->cells.at;
    for (int r = 0; r < grid->row_count; from += written[r++].length) {
        BbpRow *row = &grid->rows[r];
        *row = (BbpRow){.cells = to, .filled = written[r].filled, .end = written[r].end};
        if (r == 0 && lacks_corner(scanner))
            to[row->length++] = (BbpCell){"", from->at, NULL};
        for (int c = 0; c < written[r].length; c++)
            if (used[c])
                to[row->length++] = from[c];
        to += row->length;
    }
    bbp_grid_drop_rows(grid, 0);
}

BbpGrid bbp_csv_parse(BbpReader *reader, const BbpSource *source, char delimiter)
{
    BbpGrid grid = {reader, source, .delimiter = delimiter};
    Scanner scanner = {.grid = &grid, .at = source->text};
    while (*scanner.at)
        scan_row(&scanner);
    build_rows(&grid, &scanner);
    bbp_release(reader->thread, scanner.cells.at);
    bbp_release(reader->thread, scanner.rows.at);
    return grid;
}
