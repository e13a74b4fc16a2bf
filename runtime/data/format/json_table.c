/* Tables in JSON: a list of records, a list of rows, and the other forms that pandas writes. */
#include "data/format/formats.h"
#include "data/source/calendar.h"
#include "data/source/label_set.h"
#include "data/source/text.h"
#include "data/table/tables.h"

static BbpCell cell_of(BbpReader *reader, const BbpDatum *datum)
{
    const char *text = bbp_datum_spelling(reader, datum);
    if (datum->kind == BBP_DATUM_TEXT)
        return (BbpCell){text, datum->at, NULL};
    if (datum->kind == BBP_DATUM_BOOL)
        text = datum->number.integer ? "true" : "false";
    else if (datum->kind == BBP_DATUM_INFINITE)
        text = "inf";
    else if (!text)
        text = datum->kind == BBP_DATUM_NULL ? "" : "[...]";
    return (BbpCell){text, datum->at, datum};
}

static bool all_are(const BbpDatum *datum, BbpDatumKind kind)
{
    int step = datum->kind == BBP_DATUM_OBJECT ? 2 : 1;
    if (step == 1 && datum->kind != BBP_DATUM_LIST)
        return false;
    for (int i = step - 1; i < datum->count; i += step)
        if (datum->items[i].kind != kind)
            return false;
    return datum->count > 0;
}

/* A row for each record, and a column for each key that any has. Records that have keys of their
 * own get a first column of those. */
static BbpGrid from_records(const BbpGrid *like, const BbpDatum *records)
{
    BbpReader *reader = like->reader;
    int keyed = records->kind == BBP_DATUM_OBJECT, count = records->count >> keyed;
    size_t total = 0;
    for (int i = 0; i < count; i++)
        total += (size_t)records->items[(i << keyed) + keyed].count / 2;
    BbpDatum keys = bbp_datum_list(reader, records->at, total);
    for (int i = keys.count = 0; i < count; i++) {
        const BbpDatum *record = &records->items[(i << keyed) + keyed];
        for (int j = 0; j < record->count; j += 2)
            keys.items[keys.count++] = record->items[j];
    }
    keys = bbp_label_distinct(reader, &keys);
    if ((size_t)keys.count * (size_t)count > 4 * total + BBP_MAX_WARNINGS || keys.count == 0)
        return *like;
    const BbpLabelSet *columns = bbp_label_set_new(reader, &keys);
    BbpGrid grid = bbp_grid_new(like, count + 1, keys.count + keyed, records->at);
    for (int c = 0; c < keys.count; c++)
        bbp_grid_put(&grid, 0, c + keyed, cell_of(reader, &keys.items[c]));
    for (int i = 0; i < count; i++) {
        const BbpDatum *record = &records->items[(i << keyed) + keyed];
        for (int c = 0; c < grid.column_count; c++)
            grid.rows[i + 1].cells[c].at = record->at;
        if (keyed)
            bbp_grid_put(&grid, i + 1, 0, cell_of(reader, record - 1));
        for (int j = 0; j < record->count; j += 2)
            bbp_grid_put(&grid, i + 1, keyed + bbp_label_place(columns, record->items[j].text),
                         cell_of(reader, &record->items[j + 1]));
    }
    return grid;
}

/* `header` and `index` may be NULL. */
static BbpGrid from_rows(const BbpGrid *like, const BbpDatum *rows, const BbpDatum *header,
                         const BbpDatum *index)
{
    int width = rows->items->count, top = header != NULL, left = index != NULL;
    for (int i = 0; i < rows->count; i++)
        if (rows->items[i].count != width)
            return *like;
    if (width == 0 || (header && (header->kind != BBP_DATUM_LIST || header->count != width)) ||
        (index && (index->kind != BBP_DATUM_LIST || index->count != rows->count)))
        return *like;
    BbpGrid grid = bbp_grid_new(like, rows->count + top, width + left, rows->at);
    for (int c = 0; header && c < width; c++)
        bbp_grid_put(&grid, 0, c + left, cell_of(like->reader, &header->items[c]));
    for (int r = 0; r < rows->count; r++) {
        if (index)
            bbp_grid_put(&grid, r + top, 0, cell_of(like->reader, &index->items[r]));
        for (int c = 0; c < width; c++)
            bbp_grid_put(&grid, r + top, c + left, cell_of(like->reader, &rows->items[r].items[c]));
    }
    return grid;
}

/* Those of an object's lists that are as long as its first. */
static BbpGrid from_columns(const BbpGrid *like, const BbpDatum *object)
{
    BbpDatum columns = bbp_datum_list(like->reader, object->at, (size_t)object->count / 2);
    BbpDatum header = bbp_datum_list(like->reader, object->at, (size_t)columns.count);
    for (int i = columns.count = 0; i < object->count; i += 2) {
        const BbpDatum *list = &object->items[i + 1];
        if (list->kind == BBP_DATUM_LIST && list->count > 0 &&
            (columns.count == 0 || list->count == columns.items->count)) {
            header.items[columns.count] = object->items[i];
            columns.items[columns.count++] = *list;
        }
    }
    header.count = columns.count;
    if (columns.count == 0)
        return *like;
    BbpGrid turned = from_rows(like, &columns, NULL, &header);
    return bbp_grid_transpose(&turned);
}

static bool is_epoch_milliseconds(BbpCell cell)
{
    return cell.datum && cell.datum->kind == BBP_DATUM_INTEGER &&
           cell.datum->number.integer % 1000 == 0 && cell.datum->number.integer >= 100000000000 &&
           cell.datum->number.integer < 10000000000000;
}

/* pandas writes a date as the milliseconds since 1970. Beside minutes or days, that is no number.
 */
static void restore_dates(BbpGrid *grid)
{
    bool has_unit = false;
    const char *word;
    for (int c = 0; c < grid->column_count; c++)
        has_unit |= bbp_text_unit(grid->rows->cells[c].text, &word) >= 1;
    for (int c = 0; has_unit && c < grid->column_count; c++) {
        int dates = 0;
        for (int r = 1; r < grid->row_count; r++)
            dates += is_epoch_milliseconds(grid->rows[r].cells[c]);
        for (int r = 1; dates == grid->row_count - 1 && r < grid->row_count; r++) {
            BbpCell *cell = &grid->rows[r].cells[c];
            BbpTimeStyle style = {BBP_YEAR_FIRST, '-', .before_time = ' '};
            cell->text = bbp_reader_format(
                grid->reader, "%s",
                bbp_calendar_format(&style, bbp_datum_value(cell->datum) / 1000).text);
            cell->datum = NULL;
        }
    }
}

/* Keys that are numbers are ids, unless they only number a frame's rows. */
static void head_keys(BbpGrid *grid)
{
    BbpDatum keys = bbp_grid_labels(grid, 0, 1, grid->row_count - 1);
    keys = bbp_label_distinct(grid->reader, &keys);
    size_t prefix;
    for (int c = 1; c < grid->column_count; c++)
        if (bbp_columns_heads_rows(grid->reader->model, grid->rows->cells[c].text, NULL))
            return;
    if (bbp_columns_is_index(grid, 0) &&
        (!bbp_label_counts_up(&keys, &prefix) || strcmp(keys.items->text, "0") != 0))
        bbp_grid_put(grid, 0, 0, (BbpCell){"id", grid->rows->cells->at, NULL});
}

/* Finds the two labels in "('a', 'b')", which is how Python spells a pair that is a key. */
static bool split_tuple(BbpReader *reader, BbpCell cell, BbpCell ends[2])
{
    if (cell.datum && cell.datum->kind == BBP_DATUM_LIST && cell.datum->count == 2) {
        for (int end = 0; end < 2; end++)
            ends[end] = cell_of(reader, &cell.datum->items[end]);
        return true;
    }
    const char *at = cell.text;
    for (int end = 0; end < 2; end++) {
        if (*at != "(,"[end])
            return false;
        at = bbp_text_skip_blanks(at + 1);
        int quoted = *at == '\'' || *at == '"';
        size_t length = strcspn(at + quoted, !quoted ? ",)" : *at == '"' ? "\"" : "'");
        ends[end] = (BbpCell){bbp_reader_copy(reader, at + quoted, length), cell.at, NULL};
        at += quoted + length;
        at += quoted && *at;
    }
    return strcmp(at, ")") == 0;
}

/* A frame that is indexed by pairs gets a column for each end. */
static BbpGrid split_pairs(BbpGrid grid)
{
    BbpCell ends[2];
    for (int r = 1; r < grid.row_count; r++)
        if (!split_tuple(grid.reader, bbp_grid_cell(&grid, r, 0), ends))
            return grid;
    if (grid.row_count < 2 || *grid.rows->cells->text)
        return grid;
    BbpGrid split =
        bbp_grid_new(&grid, grid.row_count, grid.column_count + 1, grid.rows->cells->at);
    for (int r = 0; r < grid.row_count; r++) {
        if (r > 0 && split_tuple(grid.reader, bbp_grid_cell(&grid, r, 0), ends))
            for (int end = 0; end < 2; end++)
                bbp_grid_put(&split, r, end, ends[end]);
        for (int c = 1; c < grid.column_count; c++)
            bbp_grid_put(&split, r, c + 1, bbp_grid_cell(&grid, r, c));
    }
    return split;
}

static BbpGrid find_table(const BbpGrid *like, const BbpDatum *datum)
{
    const BbpDatum *data = bbp_json_member(datum, "data");
    const BbpDatum *header = bbp_json_member(datum, "columns");
    if (data && header && all_are(data, BBP_DATUM_LIST) && data->kind == BBP_DATUM_LIST)
        return from_rows(like, data, header, bbp_json_member(datum, "index"));
    if (data && bbp_json_member(datum, "schema"))
        return find_table(like, data);
    if (datum->kind == BBP_DATUM_LIST && all_are(datum, BBP_DATUM_LIST))
        return from_rows(like, datum, NULL, NULL);
    if (!all_are(datum, BBP_DATUM_OBJECT))
        return datum->kind == BBP_DATUM_OBJECT ? from_columns(like, datum) : *like;
    BbpGrid grid = from_records(like, datum);
    if (datum->kind == BBP_DATUM_LIST || grid.row_count == 0)
        return grid;
    /* The outer keys are columns, as pandas has them, unless the inner ones are known, or each
     * holds a name beside its numbers. */
    int texts = 0;
    for (int c = 1; c < grid.column_count; c++)
        texts +=
            !grid.rows[1].cells[c].datum && !bbp_cell_is_value(grid.rows[1].cells[c], BBP_REAL);
    BbpCell ends[2];
    if (!bbp_tables_know_first_row(&grid) && (texts == 0 || texts == grid.column_count - 1) &&
        !split_tuple(grid.reader, bbp_grid_cell(&grid, 1, 0), ends))
        grid = bbp_grid_transpose(&grid);
    head_keys(&grid);
    return grid;
}

BbpGrid bbp_json_table(BbpReader *reader, const BbpSource *source, const BbpDatum *datum)
{
    BbpGrid grid = split_pairs(find_table(&(BbpGrid){reader, source, .delimiter = ','}, datum));
    if (grid.row_count > 0)
        restore_dates(&grid);
    return grid;
}
