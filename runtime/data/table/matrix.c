/* Reading a table as one two-dimensional parameter: its data, and none of what stands beside it. */
#include "data/source/label_set.h"
#include "data/source/spec.h"
#include "data/source/text.h"
#include "data/table/tables.h"

/* The rows of a matrix, or its columns. */
typedef struct {
    const BbpMatrix *matrix;
    bool are_rows, have_labels;
    int *kept; /* their numbers in the grid */
    int count;
} Lines;

static const BbpParameter *parameter_of(const BbpMatrix *matrix)
{
    return &matrix->grid.reader->model->parameters[matrix->parameter];
}

static BbpCell cell_of(const Lines *lines, int line, int across)
{
    return bbp_grid_cell(&lines->matrix->grid, lines->are_rows ? line : across,
                         lines->are_rows ? across : line);
}

static Lines all_lines(const BbpMatrix *matrix, bool rows)
{
    int first = rows ? matrix->has_header : matrix->has_labels;
    int end = rows ? matrix->grid.row_count : matrix->grid.column_count;
    Lines lines = {matrix, rows, rows ? matrix->has_labels : matrix->has_header,
                   bbp_reader_allocate(matrix->grid.reader, (size_t)end, sizeof(int)), 0};
    for (int line = first; line < end; line++)
        lines.kept[lines.count++] = line;
    return lines;
}

static BbpDatum texts_of(const Lines *lines, int across)
{
    const BbpGrid *grid = &lines->matrix->grid;
    BbpDatum texts = bbp_datum_list(grid->reader, grid->rows->cells->at, (size_t)lines->count);
    for (int i = 0; i < lines->count; i++) {
        BbpCell cell = cell_of(lines, lines->kept[i], across);
        texts.items[i] = bbp_datum_text(cell.text, cell.at);
    }
    return texts;
}

static bool is_text_line(const Lines *lines, int line, const Lines *others)
{
    int texts = 0;
    for (int i = 0; i < others->count; i++) {
        BbpCell cell = cell_of(lines, line, others->kept[i]);
        if (bbp_cell_is_value(cell, parameter_of(lines->matrix)->type) && *cell.text)
            return false;
        texts += *cell.text && strcmp(cell.text, "-") != 0;
    }
    return texts > 0;
}

/* Whether it numbers the others, each one more than the last. */
static bool is_serial(const Lines *lines, int line, const Lines *others)
{
    int64_t first = 0, number;
    for (int i = 0; i < others->count; i++) {
        if (!bbp_text_whole(cell_of(lines, line, others->kept[i]).text, &number))
            return false;
        first = i ? first : number;
        if ((uint64_t)number - (uint64_t)first != (uint64_t)i)
            return false;
    }
    return others->count >= 4;
}

/* Small sums, as of noughts and ones, agree by chance. */
static bool is_sum(const Lines *lines, int line, const Lines *others)
{
    for (int i = 0; i < others->count; i++) {
        double rest = 0, total = 0;
        for (int k = 0; k < lines->count; k++) {
            BbpCell cell = cell_of(lines, lines->kept[k], others->kept[i]);
            BbpDatum datum;
            if (bbp_text_number(cell.text, strlen(cell.text), '.', &datum))
                *(lines->kept[k] == line ? &total : &rest) += bbp_datum_value(&datum);
        }
        if (total < 10 || fabs(total - rest) > 1e-9 * total)
            return false;
    }
    return lines->count >= 3 && others->count >= 3;
}

/* What a line with this label holds instead of data, or NULL. "" is for ids, which surprise nobody.
 */
static const char *why_not_data(const Lines *lines, int line, const Lines *others)
{
    const char *label = cell_of(lines, line, 0).text;
    bool first = line == lines->kept[0];
    if (bbp_text_heads_labels(label) ||
        (!lines->are_rows && bbp_columns_is_index(&lines->matrix->grid, line)) ||
        bbp_text_names_range(label, strlen(label), lines->matrix->grid.reader->model->permuted))
        return "";
    if (bbp_text_has_word(label, "total|totals|sum|subtotal|mean|average|avg"))
        return "totals";
    if (bbp_text_has_word(label,
                          "due|deadline|date|release|ready|priority|weight|quantity|qty|demand|"
                          "cost|price|profit|revenue|penalty|value"))
        return "something else";
    if (!lines->are_rows && is_text_line(lines, line, others))
        return "text";
    if (first && !lines->are_rows &&
        (!*label || bbp_text_is_one_of(label, strlen(label), BBP_ITEM_NOUNS)))
        return "ids";
    /* Under "M1" or "Stage 1", 1 2 3 4 is data. */
    return first && !lines->are_rows && !lines->matrix->has_labels &&
                   !strpbrk(label, "0123456789") && is_serial(lines, line, others)
               ? "ids"
               : NULL;
}

static void leave_out(const Lines *lines, int line, const char *why)
{
    const BbpGrid *grid = &lines->matrix->grid;
    BbpCell label = cell_of(lines, line, 0);
    if (*why)
        BBP_GRID_WARN(grid, label.at, "the %s %s is taken for %s, and is no part of '%s'",
                      lines->are_rows ? "row" : "column", bbp_cell_quote(grid, label), why,
                      parameter_of(lines->matrix)->name);
}

/* Returns a line of ids among those that it leaves out, or -1. */
static int keep_data(Lines *lines, const Lines *others)
{
    const BbpGrid *grid = &lines->matrix->grid;
    int count = 0, ids = -1;
    BbpDatum across = texts_of(others, 0);
    const BbpLabelSet *places = bbp_label_set_new(grid->reader, &across);
    const char **reasons = bbp_reader_allocate(grid->reader, (size_t)lines->count, sizeof *reasons);
    for (int i = 0; i < lines->count; i++) {
        bool is_place = others->have_labels &&
                        bbp_label_place(places, cell_of(lines, lines->kept[i], 0).text) >= 0;
        reasons[i] = is_place ? NULL : why_not_data(lines, lines->kept[i], others);
        count += !reasons[i];
    }
    if (count == 0) /* "weight 1", "weight 2" */
        return -1;
    for (int i = count = 0; i < lines->count; i++) {
        int line = lines->kept[i];
        if (!reasons[i])
            lines->kept[count++] = line;
        else if (*reasons[i])
            leave_out(lines, line, reasons[i]);
        else if (*cell_of(lines, line, 0).text)
            ids = line;
    }
    lines->count = count;
    return ids;
}

/* Totals may be labelled in any language, or not at all. */
static void drop_sum(Lines *lines, const Lines *others)
{
    const BbpGrid *grid = &lines->matrix->grid;
    int last = lines->count ? lines->kept[lines->count - 1] : 0;
    if (lines->count == 0 || !is_sum(lines, last, others))
        return;
    if (lines->have_labels && !strpbrk(cell_of(lines, last, 0).text, "0123456789")) {
        leave_out(lines, last, "totals");
        lines->count--;
    } else {
        BBP_GRID_WARN(grid, cell_of(lines, last, 0).at,
                      "this %s is the sum of the others, but is read as data; if it holds totals, "
                      "label it 'Total'",
                      lines->are_rows ? "row" : "column");
    }
}

/* The first row sets the width, but for an empty cell at its end. Half a matrix has rows that grow
 * or shrink by one. */
static bool check_rows(const BbpMatrix *matrix)
{
    const BbpGrid *grid = &matrix->grid;
    int first = matrix->has_header, step = 0;
    bool is_half = bbp_spec_is_square(parameter_of(matrix)) && grid->row_count > first + 1;
    for (int r = first + 1; is_half && r < grid->row_count; r++) {
        step = r == first + 1 ? grid->rows[r].length - grid->rows[r - 1].length : step;
        is_half =
            (step == 1 || step == -1) && grid->rows[r].length == grid->rows[r - 1].length + step;
    }
    /* A sheet does not store the empty cells at the end of a row. */
    bool is_padded = grid->source->is_sheet && !bbp_grid_is_sparse(grid);
    int width =
        grid->rows[0].length < grid->column_count ? grid->rows[0].length : grid->column_count;
    for (int r = 1; r < grid->row_count && !is_half && !is_padded; r++) {
        int length = grid->rows[r].length;
        while (length > width && !*bbp_grid_cell(grid, r, length - 1).text)
            length--;
        if (length != width)
            BBP_GRID_FAIL(grid, bbp_grid_cell(grid, r, length < width ? length : width).at,
                          "this row has %d cell%s, but the first row has %d", length,
                          length == 1 ? "" : "s", width);
    }
    return is_half;
}

static BbpDatum read_cells(const Lines *rows, const Lines *columns, bool is_half)
{
    const BbpMatrix *matrix = rows->matrix;
    const BbpGrid *grid = &matrix->grid;
    const char *at = bbp_grid_cell(grid, matrix->has_header && rows->count, 0).at;
    bbp_reader_limit(grid->reader, grid->source, at, (size_t)rows->count * (size_t)columns->count);
    /* In so small a table, ",1,2" could be a header or a row that starts on the diagonal. */
    bool is_doubtful = matrix->has_header && grid->column_count == 3 && !*grid->rows->cells->text &&
                       strcmp(bbp_grid_cell(grid, 0, 1).text, "1") == 0;
    BbpDatum table = bbp_datum_list(grid->reader, at, (size_t)rows->count);
    for (int i = 0; i < rows->count; i++) {
        int row = rows->kept[i], count = columns->count;
        while (is_half && count > 0 && columns->kept[count - 1] >= grid->rows[row].length)
            count--;
        BbpDatum *line = &table.items[i];
        *line = bbp_datum_list(grid->reader, bbp_grid_cell(grid, row, matrix->has_labels).at,
                               (size_t)count);
        for (int j = 0; j < count; j++) {
            line->items[j] = bbp_cell_value(grid, bbp_grid_cell(grid, row, columns->kept[j]),
                                            parameter_of(matrix)->type);
            if (is_doubtful && line->items[j].kind == BBP_DATUM_BLANK)
                line->items[j].kind = BBP_DATUM_OTHER;
        }
    }
    return table;
}

static void read_labels(const Lines *lines, int dimension, int ids, BbpValues *values)
{
    const BbpMatrix *matrix = lines->matrix;
    const BbpGrid *grid = &matrix->grid;
    BbpValues aside = {0};
    BbpLabels *also = ids < 0 ? NULL
                              : bbp_values_label(grid->reader, lines->have_labels ? &aside : values,
                                                 matrix->parameter, dimension, grid->source,
                                                 texts_of(lines, ids));
    if (!lines->have_labels)
        return;
    BbpLabels *labels = bbp_values_label(grid->reader, values, matrix->parameter, dimension,
                                         grid->source, texts_of(lines, 0));
    labels->also = also;
    size_t prefix; /* a frame numbers its rows and columns from 0 unless it is told their names */
    labels->is_guessed = bbp_label_counts_up(&labels->texts, &prefix) && lines->count > 0 &&
                         strcmp(labels->texts.items->text, "0") == 0 && !*grid->rows->cells->text;
}

/* An atlas leaves out the row and the column that would be empty: b, c, d beside a, b, c. */
static bool read_atlas(const Lines lines[2], const BbpDatum *table, BbpValues *values)
{
    const BbpGrid *grid = &lines->matrix->grid;
    BbpDatum labels[] = {texts_of(&lines[0], 0), texts_of(&lines[1], 0)}, lists[3];
    int n = labels[0].count;
    if (!lines[0].have_labels || !lines[1].have_labels || n < 2 || labels[1].count != n)
        return false;
    int lower = strcmp(labels[0].items[0].text, labels[1].items[1].text) == 0;
    for (int i = 1; i < n; i++)
        if (strcmp(labels[!lower].items[i - 1].text, labels[lower].items[i].text) != 0)
            return false;
    for (int k = 0; k < 3; k++)
        lists[k] = bbp_datum_list(grid->reader, table->at, (size_t)n * (size_t)(n + 1) / 2);
    for (int i = 0, count = 0; i < n; i++) {
        const BbpDatum *row = &table->items[i];
        int first = lower ? 0 : i, length = lower ? i + 1 : n - i,
            skipped = row->count == n ? 0 : first;
        if (row->count != n && row->count != length)
            return false;
        for (int j = 0; j < row->count; j++) {
            int column = j + skipped;
            if (column < first || column >= first + length) {
                if (row->items[j].kind != BBP_DATUM_BLANK)
                    return false;
                continue;
            }
            lists[lower].items[count] = labels[0].items[i];
            lists[!lower].items[count] = labels[1].items[column];
            lists[2].items[count++] = row->items[j];
        }
    }
    bbp_pairs_give(grid->reader, values, lines->matrix->parameter, grid->source, lists, &lists[2])
        ->how = "half a matrix, mirrored";
    return true;
}

void bbp_matrix_read(const BbpMatrix *found, BbpValues *values)
{
    BbpMatrix own = *found, *matrix = &own;
    BbpGrid *grid = &own.grid;
    BbpReader *reader = grid->reader;
    const BbpParameter *parameter = parameter_of(matrix);
    bool is_half = check_rows(matrix);
    if (matrix->note)
        BBP_GRID_WARN(grid, matrix->note, "from here on the rows hold no values, and are ignored");
    bbp_grid_drop_totals(grid, false);
    bbp_grid_drop_totals(grid, true);
    bbp_grid_survey_numbers(grid);
    BbpLie lie;
    bool turned = bbp_matrix_is_turned(matrix, &lie), square = bbp_spec_is_square(parameter);
    Lines lines[2] = {all_lines(matrix, true), all_lines(matrix, false)};
    int ids[2] = {-1, -1};
    /* A matrix that is square already has totals both ways, or none. */
    bool may_have_sums = !square || lines[0].count != lines[1].count ||
                         (is_sum(&lines[0], grid->row_count - 1, &lines[1]) &&
                          is_sum(&lines[1], grid->column_count - 1, &lines[0]));
    for (int side = 1; side >= 0 && !is_half; side--) {
        /* Items may be called anything. */
        bool are_items =
            bbp_spec_is_permuted(reader->model, &parameter->dimensions[side != turned]);
        if (lines[side].have_labels &&
            (square ? lines[side].count > lines[!side].count : !are_items))
            ids[!side] = keep_data(&lines[side], &lines[!side]);
        if (may_have_sums)
            drop_sum(&lines[side], &lines[!side]);
    }
    if (!matrix->has_header && !matrix->has_labels && !square && is_serial(&lines[1], 0, &lines[0]))
        BBP_GRID_WARN(grid, grid->rows->cells->at,
                      "the first column counts up, but is read as data; if it holds ids, add a "
                      "header that calls it 'id'");
    BbpDatum table = read_cells(&lines[0], &lines[1], is_half);
    if (square && read_atlas(lines, &table, values))
        return;
    turned &= !is_half;
    BbpGiven *given = bbp_values_give(reader, values, matrix->parameter, grid->source,
                                      turned ? bbp_datum_transpose(reader, &table) : table);
    given->lie = lie;
    given->how = turned ? "a table whose columns are the first index"
                        : "a table whose rows are the first index";
    given->is_turned = turned;
    for (int side = 0; side < 2; side++)
        read_labels(&lines[side], side != turned, ids[side], values);
    for (int c = 0; matrix->has_header && c < grid->column_count; c++) {
        BbpCell heading = bbp_grid_cell(grid, 0, c);
        if (c < matrix->has_labels || strpbrk(heading.text, "(["))
            bbp_values_unit(reader, values, grid->source, heading.text, heading.at);
    }
}
