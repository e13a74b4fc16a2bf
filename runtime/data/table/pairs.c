/* A matrix that is written as a row for each pair: an edge list, or a table in long form. */
#include "data/source/label_set.h"
#include "data/source/spec.h"
#include "data/source/text.h"
#include "data/table/tables.h"

enum {
    MOST_TITLES = 8
};

static bool heads_end(const char *heading, const BbpParameter *parameter, int end)
{
    static const char *const words[] = {"from|origin|orig|source|src|tail",
                                        "to|destination|dest|target|dst|head"};
    static const char *const letters[] = {"i|u|start|row|var1", "j|v|end|col|column|var2"};
    if (!bbp_spec_is_square(parameter))
        return !strpbrk(heading, "0123456789") &&
               bbp_text_names_range(heading, bbp_text_letter_count(heading),
                                    parameter->dimensions[end].range);
    return bbp_text_is_one_of(heading, strlen(heading), letters[end]) ||
           (bbp_text_has_word(heading, words[end]) && !bbp_text_has_word(heading, words[!end]));
}

static bool find_named_ends(BbpPairs *pairs, int row, const BbpParameter *parameter)
{
    const BbpGrid *grid = &pairs->grid;
    for (int end = 0; end < 2; end++) {
        pairs->ends[end] = -1;
        for (int c = grid->rows[row].length - 1; c >= 0; c--)
            if (heads_end(bbp_grid_cell(grid, row, c).text, parameter, end))
                pairs->ends[end] = c;
    }
    if (pairs->ends[0] < 0 || pairs->ends[1] < 0 || pairs->ends[0] == pairs->ends[1] ||
        grid->rows[row].filled < 3 || row + 1 == grid->row_count || grid->rows[row + 1].length < 3)
        return false;
    if (bbp_grid_heads_places(grid, row, pairs->ends[1]))
        return false;
    /* A machine may be called "machine", but then each job has one row. */
    BbpDatum firsts = bbp_grid_labels(grid, pairs->ends[0], row + 1, grid->row_count - row - 1);
    return bbp_spec_is_square(parameter) ||
           bbp_label_distinct(grid->reader, &firsts).count < firsts.count;
}

/* A sheet merges the cells of a run of pairs that have the same first end. */
static BbpDatum read_ends(const BbpGrid *grid, int column, int first_row, bool may_be_merged)
{
    BbpDatum ends = bbp_grid_labels(grid, column, first_row, grid->row_count - first_row);
    for (int i = 1; may_be_merged && grid->source->is_sheet && i < ends.count; i++)
        if (!*ends.items[i].text)
            ends.items[i].text = ends.items[i - 1].text;
    return ends;
}

/* Three columns of which the first two hold labels. Numbers are taken for labels only where the
 * rows make no square matrix, or are just the three edges of a triangle. */
static bool looks_like_pairs(const BbpGrid *grid, int first, int column, bool square)
{
    int rows = grid->row_count - first, texts = 0, wholes = 0, corners = 0;
    for (int r = first; r < grid->row_count; r++)
        if (grid->rows[r].length != column + 3)
            return false;
    BbpDatum firsts = read_ends(grid, column, first, true);
    for (int r = first; r < grid->row_count; r++) {
        int64_t ends[2] = {0};
        for (int end = 0; end < 2; end++) {
            BbpCell cell = bbp_grid_cell(grid, r, column + end);
            cell.text = end ? cell.text : firsts.items[r - first].text;
            texts += *cell.text && !bbp_cell_is_value(cell, BBP_REAL) && *cell.text != '-';
            wholes += bbp_text_whole(cell.text, &ends[end]) && ends[end] >= 0;
        }
        if (ends[0] != ends[1] && (uint64_t)(ends[0] | ends[1]) < 4)
            corners ^= 1 << ends[0] ^ 1 << ends[1] ^ 16 << (r - first) % 3;
    }
    if (texts == 2 * rows)
        return square || bbp_label_distinct(grid->reader, &firsts).count < rows;
    if (!square || wholes != 2 * rows || rows < 3)
        return false;
    if (rows == 3)
        return corners == 0x70 && strcmp(bbp_grid_cell(grid, first + 1, column + 1).text,
                                         bbp_grid_cell(grid, first + 2, column + 2).text) != 0;
    return bbp_label_distinct(grid->reader, &firsts).count < rows;
}

bool bbp_pairs_have_stacked_header(const BbpGrid *grid)
{
    return grid->column_count == 3 && grid->row_count > 1 && grid->rows->filled == 1 &&
           *bbp_grid_cell(grid, 0, 2).text;
}

BbpPairs bbp_pairs_find(BbpGrid grid, int parameter)
{
    const BbpParameter *wanted = &grid.reader->model->parameters[parameter];
    BbpPairs pairs = {.grid = grid};
    for (int row = 0; row < grid.row_count && row < MOST_TITLES; row++) {
        if (find_named_ends(&pairs, row, wanted)) {
            pairs.grid.rows += row;
            pairs.grid.row_count -= row;
            pairs.has_header = pairs.is_named = true;
            return pairs;
        }
    }
    pairs.ends[0] = pairs.ends[1] = -1;
    int column = grid.column_count - 3;
    if (grid.row_count < 2 || (column != 0 && (column != 1 || !bbp_columns_is_index(&grid, 0))))
        return pairs;
    pairs.has_header = bbp_pairs_have_stacked_header(&grid) ||
                       !bbp_cell_is_value(bbp_grid_cell(&grid, 0, column + 2), wanted->type);
    bool is_labelled_matrix = column == 1 && grid.row_count == 4;
    if (!is_labelled_matrix &&
        looks_like_pairs(&grid, pairs.has_header, column, bbp_spec_is_square(wanted))) {
        pairs.ends[0] = column;
        pairs.ends[1] = column + 1;
    }
    return pairs;
}

static BbpDatum blank_matrix(BbpReader *reader, const char *at, int rows, int columns)
{
    BbpDatum matrix = bbp_datum_list(reader, at, (size_t)rows);
    for (int i = 0; i < rows; i++) {
        matrix.items[i] = bbp_datum_list(reader, at, (size_t)columns);
        for (int j = 0; j < columns; j++)
            matrix.items[i].items[j] = bbp_datum_blank(at);
    }
    return matrix;
}

/* A list in which no pair comes both ways is of two-way roads. */
static void complete_arcs(BbpReader *reader, const BbpSource *source, const char *name,
                          BbpDatum *matrix)
{
    int64_t both_ways = 0, one_way = 0, unlisted = 0;
    for (int i = 0; i < matrix->count; i++) {
        for (int j = 0; j < i; j++) {
            int listed = (matrix->items[i].items[j].kind != BBP_DATUM_BLANK) +
                         (matrix->items[j].items[i].kind != BBP_DATUM_BLANK);
            ++*(listed == 2 ? &both_ways : listed ? &one_way : &unlisted);
        }
    }
    for (int i = 0; i < matrix->count; i++) {
        for (int j = 0; j < matrix->count; j++) {
            BbpDatum *entry = &matrix->items[i].items[j], *back = &matrix->items[j].items[i];
            if (i == j || entry->kind != BBP_DATUM_BLANK)
                continue;
            if (!both_ways && back->kind != BBP_DATUM_BLANK)
                *entry = *back;
            else
                *entry = (BbpDatum){BBP_DATUM_INFINITE, .at = entry->at, .text = "not listed"};
        }
    }
    if (unlisted || (both_ways && one_way))
        bbp_reader_warn(reader, source, matrix->at,
                        "each pair in '%s' goes %s, and the %lld arcs that are not listed do not "
                        "exist",
                        name, both_ways ? "only the way that it is listed" : "both ways",
                        (long long)(2 * unlisted + (both_ways ? one_way : 0)));
}

BbpGiven *bbp_pairs_give(BbpReader *reader, BbpValues *values, int parameter,
                         const BbpSource *source, const BbpDatum ends[2], const BbpDatum *entries)
{
    const BbpParameter *wanted = &reader->model->parameters[parameter];
    bool square = bbp_spec_is_square(wanted);
    BbpDatum labels[2] = {ends[0], ends[1]};
    if (square) {
        labels[0] = labels[1] = bbp_datum_list(reader, entries->at, 2 * (size_t)entries->count);
        for (int i = 0; i < labels->count; i++)
            labels->items[i] = ends[i / entries->count].items[i % entries->count];
    }
    const BbpLabelSet *sets[2];
    for (int end = 0; end < 2; end++) {
        labels[end] = bbp_label_distinct(reader, &labels[end]);
        sets[end] = bbp_label_set_new(reader, &labels[end]);
        bbp_values_label(reader, values, parameter, end, source, labels[end]);
    }
    int alike[2];
    if (bbp_label_find_alike(sets[0], alike))
        bbp_reader_warn(reader, source, labels->items[alike[1]].at,
                        "%s and %s are taken to be different",
                        bbp_reader_quote_all(reader, labels->items[alike[0]].text),
                        bbp_reader_quote_all(reader, labels->items[alike[1]].text));
    bbp_reader_limit(reader, source, entries->at, (size_t)labels[0].count * labels[1].count);
    BbpDatum matrix = blank_matrix(reader, entries->at, labels[0].count, labels[1].count);
    for (int i = 0; i < entries->count; i++) {
        const BbpDatum *from = &ends[0].items[i], *to = &ends[1].items[i];
        if (!*from->text || !*to->text)
            bbp_reader_fail(reader, source, (*from->text ? to : from)->at,
                            "this pair lacks an end");
        BbpDatum *entry = &matrix.items[bbp_label_place(sets[0], from->text)]
                               .items[bbp_label_place(sets[1], to->text)];
        if (entry->kind != BBP_DATUM_BLANK && !bbp_datum_equal(entry, &entries->items[i]))
            bbp_reader_fail(reader, source, entries->items[i].at,
                            "the pair %s, %s has another value on line %d",
                            bbp_reader_quote_all(reader, from->text),
                            bbp_reader_quote_all(reader, to->text),
                            bbp_source_line(source, entry->at));
        *entry = entries->items[i];
        if (entry->kind == BBP_DATUM_BLANK && square) /* listed, but with no value */
            entry->kind = BBP_DATUM_NULL;
    }
    if (square && bbp_spec_holds_numbers(wanted))
        complete_arcs(reader, source, wanted->name, &matrix);
    for (int i = 0; !square && i < matrix.count; i++)
        for (int j = 0; j < labels[1].count; j++)
            if (matrix.items[i].items[j].kind == BBP_DATUM_BLANK)
                bbp_reader_fail(reader, source, labels[0].items[i].at,
                                "'%s' has no value for the pair %s, %s", wanted->name,
                                bbp_reader_quote_all(reader, labels[0].items[i].text),
                                bbp_reader_quote_all(reader, labels[1].items[j].text));
    BbpGiven *given = bbp_values_give(reader, values, parameter, source, matrix);
    given->how = "a list of pairs";
    return given;
}

static void read_measure(const BbpPairs *pairs, int column, int parameter, BbpValues *values)
{
    BbpGrid grid = pairs->grid;
    BbpReader *reader = grid.reader;
    const BbpParameter *wanted = &reader->model->parameters[parameter];
    bbp_grid_drop_totals(&grid, false);
    int first = pairs->has_header, count = grid.row_count - first;
    bbp_grid_survey_numbers(&grid);
    BbpDatum ends[2], entries = bbp_datum_list(reader, grid.rows->cells->at, (size_t)count);
    for (int end = 0; end < 2; end++)
        ends[end] = read_ends(&grid, pairs->ends[end], first, pairs->ends[end] < pairs->ends[!end]);
    for (int i = 0; i < count; i++) {
        if (grid.rows[first + i].filled > grid.rows->length)
            BBP_GRID_FAIL(&grid, bbp_grid_cell(&grid, first + i, grid.rows->length).at,
                          "this row has more cells than the header's %d", grid.rows->length);
        entries.items[i] =
            bbp_cell_value(&grid, bbp_grid_cell(&grid, first + i, column), wanted->type);
    }
    BbpCell heading = bbp_grid_cell(&grid, 0, column);
    bbp_values_unit(reader, values, grid.source, heading.text, heading.at);
    BbpGiven *given = bbp_pairs_give(reader, values, parameter, grid.source, ends, &entries);
    if (!pairs->is_named && !bbp_spec_is_square(wanted))
        given->lie = BBP_LIES_EITHER_WAY;
    else if (!pairs->is_named)
        bbp_reader_note(reader, grid.source, entries.at,
                        "each row is read as an edge of '%s': from, to and a value", wanted->name);
}

/* Each column that names a matrix fills it. Of the others, one fills `parameter`, or if that is -1
 * the matrix that is still lacking. */
void bbp_pairs_read(const BbpPairs *pairs, int parameter, BbpValues *values)
{
    const BbpGrid *grid = &pairs->grid;
    BbpReader *reader = grid->reader;
    BbpDatum names = bbp_datum_list(reader, NULL, (size_t)grid->column_count);
    int *columns = bbp_reader_allocate(reader, (size_t)grid->column_count, sizeof *columns);
    bool any = false;
    names.count = 0;
    for (int c = 0; c < grid->rows->length; c++) {
        BbpCell heading = bbp_grid_cell(grid, 0, c);
        int named = bbp_spec_heading(reader->model, heading.text);
        if (c == pairs->ends[0] || c == pairs->ends[1])
            continue;
        if (named >= 0 && reader->model->parameters[named].rank == 2 && !values->part) {
            read_measure(pairs, c, named, values);
            any = true;
        } else if (!pairs->is_named
                       ? c == grid->column_count - 1
                       : *heading.text && !bbp_text_heads_labels(heading.text) &&
                             (grid->rows->filled == 3 ||
                              bbp_cell_is_value(bbp_grid_cell(grid, 1, c), BBP_REAL))) {
            columns[names.count] = c;
            names.items[names.count++] = bbp_datum_text(heading.text, heading.at);
        }
    }
    parameter = parameter >= 0 ? parameter : bbp_values_unnamed(reader->model, values, 2);
    if (any && !bbp_values_lack(reader->model, values, parameter))
        return;
    if (parameter < 0 || names.count == 0)
        BBP_GRID_FAIL(grid, grid->rows->cells->at,
                      "this is a list of pairs; head a column with the name of the matrix that it "
                      "fills");
    read_measure(
        pairs, columns[bbp_tables_choose_measure(reader, grid->source, values, parameter, &names)],
        parameter, values);
}
