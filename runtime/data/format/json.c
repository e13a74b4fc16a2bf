/* JSON data: an object keyed by parameter name, a table, or one parameter's value. */
#include "data/format/formats.h"
#include "data/source/spec.h"
#include "data/source/text.h"
#include "data/table/distance.h"
#include "data/table/tables.h"

typedef struct {
    BbpReader *reader;
    const BbpSource *source;
    BbpValues *values;
} Json;

/* MiniZinc writes a set as {"set": [1, [3, 5]]}, and a member of an enum as {"e": "weld"}. */
static void unwrap(BbpDatum *datum)
{
    for (int i = 0; datum->kind >= BBP_DATUM_LIST && i < datum->count; i++)
        unwrap(&datum->items[i]);
    const BbpDatum *set = bbp_json_member(datum, "set"), *member = bbp_json_member(datum, "e");
    if (member && datum->count == 2 && member->kind == BBP_DATUM_TEXT) {
        *datum = *member;
    } else if (set && datum->count == 2 && set->kind == BBP_DATUM_LIST) {
        *datum = *set;
        datum->kind = BBP_DATUM_SET;
        for (int i = 0; i < datum->count; i++)
            if (datum->items[i].kind == BBP_DATUM_LIST && datum->items[i].count == 2)
                datum->items[i].kind = BBP_DATUM_RANGE;
        if (datum->count == 1 && datum->items->kind == BBP_DATUM_RANGE)
            *datum = *datum->items;
    }
}

/* Whether it is a list of records, of [from, to, value], or a frame in parts. */
static bool is_table(const BbpDatum *datum, const BbpParameter *parameter)
{
    if (datum->kind != BBP_DATUM_LIST || datum->count == 0)
        return bbp_json_member(datum, "data") &&
               (bbp_json_member(datum, "columns") || bbp_json_member(datum, "schema"));
    const BbpDatum *first = datum->items;
    return first->kind == BBP_DATUM_OBJECT ||
           (parameter->rank == 2 && first->kind == BBP_DATUM_LIST && first->count == 3 &&
            (first->items[0].kind == BBP_DATUM_TEXT ||
             (bbp_spec_is_square(parameter) && datum->count > 3)) &&
            bbp_datum_is_number(&first->items[2]));
}

static void give(const Json *json, int parameter, const BbpDatum *datum)
{
    const BbpParameter *wanted = &json->reader->model->parameters[parameter];
    BbpGrid grid = {0};
    if ((wanted->rank == 1 || wanted->rank == 2) && is_table(datum, wanted))
        grid = bbp_json_table(json->reader, json->source, datum);
    grid.name = wanted->name;
    if (grid.row_count > 0)
        bbp_tables_read(&grid, 1, json->values);
    else
        bbp_keys_give(json->reader, json->values, parameter, json->source, *datum);
}

/* "locations": [[x, y], ...]. Pairs do not say which is the latitude, so those need names. */
static bool read_coordinates(const Json *json, BbpDatum key, const BbpDatum *list, int matrix)
{
    if (list->kind != BBP_DATUM_LIST || list->count == 0 ||
        !bbp_text_has_word(key.text, "coordinates|coords|coord|locations|points|positions|xy"))
        return false;
    BbpPoint *points = bbp_reader_allocate(json->reader, (size_t)list->count, sizeof *points);
    for (int i = 0; i < list->count; i++) {
        const BbpDatum *point = &list->items[i];
        double axes[3] = {0};
        if (point->kind != BBP_DATUM_LIST || point->count < 2 || point->count > 3)
            return false;
        for (int axis = 0; axis < point->count; axis++) {
            if (!bbp_datum_is_number(&point->items[axis]))
                return false;
            axes[axis] = bbp_datum_value(&point->items[axis]);
        }
        points[i] = (BbpPoint){axes[0], axes[1], axes[2], point->at};
    }
    bbp_distance_give_plain(json->reader, json->values, matrix, json->source, points, list->count,
                            false);
    return true;
}

static int lacking_matrix(const Json *json)
{
    int matrix = bbp_values_unnamed(json->reader->model, json->values, 2);
    return bbp_values_lack(json->reader->model, json->values, matrix) ? matrix : -1;
}

static bool lacks_arrays(const Json *json)
{
    const BbpModel *model = json->reader->model;
    for (int i = 0; i < model->parameter_count; i++)
        if (model->parameters[i].rank > 0 && bbp_values_lack(model, json->values, i))
            return true;
    return false;
}

/* Under a key that is no parameter: "jobs": [{"duration": 4, "due": 9}, ...]. */
static bool read_inner(const Json *json, BbpDatum key, const BbpDatum *datum)
{
    if (datum->kind < BBP_DATUM_LIST || !lacks_arrays(json))
        return false;
    int matrix = lacking_matrix(json);
    if (matrix >= 0 && bbp_spec_is_square(&json->reader->model->parameters[matrix]) &&
        read_coordinates(json, key, datum, matrix))
        return true;
    BbpGrid grid = bbp_json_table(json->reader, json->source, datum);
    if (grid.row_count > 0 && bbp_tables_know_header(&grid, json->values))
        return bbp_tables_read(&grid, 1, json->values);
    if (matrix < 0 || datum->kind != BBP_DATUM_OBJECT || datum->count == 0 ||
        datum->items[1].kind != BBP_DATUM_OBJECT ||
        !bbp_text_has_word(key.text, "distance|distances|dist|durations|times|cost|costs|matrix"))
        return false;
    give(json, matrix, datum);
    bbp_reader_note(json->reader, json->source, key.at, "'%s' is read from the key %s",
                    json->reader->model->parameters[matrix].name,
                    bbp_reader_quote_all(json->reader, key.text));
    return true;
}

/* Gives the members that name something, and leaves the others in the object. */
static void read_named(const Json *json, BbpDatum *object)
{
    int left = 0;
    for (int i = 0; i < object->count; i += 2) {
        BbpDatum key = object->items[i], datum = object->items[i + 1];
        int parameter = bbp_keys_find(json->reader, json->values, json->source, key);
        if (parameter >= 0) {
            give(json, parameter, &datum);
        } else if (!bbp_keys_give_labels(json->reader, json->values, json->source, key, datum)) {
            object->items[left++] = key;
            object->items[left++] = datum;
        }
    }
    object->count = left;
}

static void read_members(const Json *json, BbpDatum object)
{
    BbpReader *reader = json->reader;
    read_named(json, &object);
    int matrix = lacking_matrix(json), left = 0;
    if (matrix >= 0 && bbp_json_find_matrix(reader, json->source, &object, matrix, json->values)) {
        if (!lacks_arrays(json))
            return; /* the rest of a service's reply is of no interest */
        matrix = -1;
    }
    for (int i = 0; i < object.count; i += 2) {
        if (!read_inner(json, object.items[i], &object.items[i + 1])) {
            object.items[left++] = object.items[i];
            object.items[left++] = object.items[i + 1];
        }
    }
    object.count = left;
    BbpGrid rest = {0};
    if (matrix >= 0 && lacking_matrix(json) >= 0)
        rest = bbp_json_table(reader, json->source, &object);
    if (rest.row_count > 0 && bbp_tables_know_header(&rest, json->values))
        bbp_tables_read(&rest, 1, json->values);
    else
        for (int i = 0; i < object.count; i += 2)
            bbp_keys_warn(reader, json->source, object.items[i]);
}

/* Whether every member is an object of plain values, and none is a matrix or a single value. */
static bool is_frame(const Json *json, const BbpDatum *object)
{
    const BbpModel *model = json->reader->model;
    if (object->kind != BBP_DATUM_OBJECT)
        return false;
    for (int i = 0; i < object->count; i += 2) {
        const BbpDatum *member = &object->items[i + 1];
        int parameter = bbp_spec_heading(model, object->items[i].text);
        if (member->kind != BBP_DATUM_OBJECT ||
            (member->count > 0 && member->items[1].kind == BBP_DATUM_OBJECT) ||
            (parameter >= 0 && model->parameters[parameter].rank == 2 && member->count > 0 &&
             member->items[1].kind == BBP_DATUM_LIST))
            return false;
    }
    return object->count > 0;
}

static bool is_all_numbers(const BbpDatum *frame)
{
    for (int i = 1; i < frame->count; i += 2)
        for (int j = 1; j < frame->items[i].count; j += 2)
            if (frame->items[i].items[j].kind == BBP_DATUM_TEXT)
                return false;
    return true;
}

/* A program's dictionary has a key for each row. pandas has one for each column, and writes no
 * blanks and no gaps. */
static void read_square_frame(const Json *json, int matrix, BbpDatum *frame)
{
    bool by_columns = frame->items[1].at[-1] == ':';
    for (int i = 1; i < frame->count; i += 2)
        by_columns &= frame->items[i].count == frame->count;
    BbpGiven *given = bbp_keys_give(json->reader, json->values, matrix, json->source, *frame);
    BbpDatum *rows = given->datum;
    bool symmetric = true;
    for (int i = 0; i < rows->count; i++)
        for (int j = 0; j < i; j++)
            symmetric &= bbp_datum_equal(&rows->items[i].items[j], &rows->items[j].items[i]);
    if (symmetric)
        return;
    if (by_columns) {
        *rows = bbp_datum_transpose(json->reader, rows);
        given->how = "nested objects, the outer key being the second index";
    }
    bbp_reader_note(json->reader, json->source, frame->at,
                    "the outer keys are taken for the %s of '%s'%s",
                    by_columns ? "columns" : "rows", json->reader->model->parameters[matrix].name,
                    by_columns ? ", as pandas writes them" : "");
}

static bool has_names(const BbpGrid *grid)
{
    for (int c = 1; c < grid->column_count; c++)
        if (!bbp_cell_is_value(bbp_grid_cell(grid, 1, c), BBP_REAL) ||
            bbp_columns_heads_rows(grid->reader->model, bbp_grid_cell(grid, 0, c).text, NULL))
            return true;
    return false;
}

static bool holds_lists(const BbpDatum *datum)
{
    for (int i = 0; i < datum->count; i++)
        if (datum->items[i].kind >= BBP_DATUM_LIST)
            return true;
    return false;
}

static bool read_frame(const Json *json, BbpDatum *frame)
{
    const BbpModel *model = json->reader->model;
    BbpGrid grid = bbp_json_table(json->reader, json->source, frame);
    int matrix = lacking_matrix(json);
    if (grid.row_count > 0 && bbp_tables_know_header(&grid, json->values))
        return bbp_tables_read(&grid, 1, json->values);
    if (matrix < 0 || (is_frame(json, frame) && holds_lists(&frame->items[1])))
        return false;
    if (bbp_spec_is_square(&model->parameters[matrix]) && is_frame(json, frame) &&
        is_all_numbers(frame) && frame->items[1].count > 0) {
        read_square_frame(json, matrix, frame);
        return true;
    }
    if (grid.row_count == 0)
        return false;
    /* The index of a frame has lost its name. Most likely it is of the items. */
    if (!*grid.rows->cells->text && !bbp_spec_is_square(&model->parameters[matrix]) &&
        grid.row_count > grid.column_count && !has_names(&grid))
        bbp_grid_put(&grid, 0, 0, (BbpCell){"item", frame->at, NULL});
    return bbp_tables_read(&grid, 1, json->values);
}

/* Records may also stand one on each line. */
static BbpDatum parse_roots(const Json *json)
{
    const char *cursor = json->source->text;
    BbpVector roots = {0};
    do {
        if (roots.count > 0 && (*cursor != '{' || cursor[-1] != '\n'))
            bbp_reader_fail(json->reader, json->source, cursor,
                            "invalid JSON: expected the end of the file");
        BbpDatum root = bbp_json_parse(json->reader, json->source, &cursor);
        *(BbpDatum *)bbp_reader_extend(json->reader, &roots, 1, sizeof root) = root;
    } while (*cursor);
    BbpDatum *first = roots.at;
    return roots.count == 1
               ? *first
               : (BbpDatum){BBP_DATUM_LIST, (int)roots.count, first->at, .items = first};
}

static bool names_parameter(const Json *json, const BbpDatum *object)
{
    for (int i = 0; i < object->count; i += 2)
        if (bbp_spec_heading(json->reader->model, object->items[i].text) >= 0)
            return true;
    return false;
}

/* {"job": ["a", "b"], "saw": [3, 5], "drill": [4, 1]} */
static bool is_named_columns(const Json *json, const BbpDatum *object)
{
    for (int i = 1; i < object->count; i += 2) {
        const BbpDatum *list = &object->items[i];
        if (list->kind != BBP_DATUM_LIST || list->count != object->items[1].count ||
            list->count == 0 ||
            (i == 1 ? list->items->kind != BBP_DATUM_TEXT : !bbp_datum_is_number(list->items)))
            return false;
    }
    return object->count > 4 && !names_parameter(json, object);
}

void bbp_json_read(BbpReader *reader, const BbpSource *source, BbpValues *values)
{
    Json json = {reader, source, values};
    const BbpParameter *parameters = reader->model->parameters;
    BbpDatum root = parse_roots(&json);
    unwrap(&root);
    int wanted = values->wanted, matrix = lacking_matrix(&json);
    bool is_object = root.kind == BBP_DATUM_OBJECT;
    if ((is_table(&root, &(BbpParameter){.rank = 2}) ||
         (is_object && (is_frame(&json, &root) || is_named_columns(&json, &root)))) &&
        read_frame(&json, &root))
        return;
    /* A list for each row, or a value for each item, under its label. */
    bool is_keyed =
        is_object && wanted >= 0 && parameters[wanted].rank == 1 && root.count > 0 &&
        (bbp_spec_holds_members(parameters[wanted].type) ? !names_parameter(&json, &root)
                                                         : !holds_lists(&root));
    if (is_object && !is_keyed) {
        read_members(&json, root);
    } else if (wanted >= 0) {
        give(&json, wanted, &root);
    } else if (matrix >= 0 && root.kind == BBP_DATUM_LIST) {
        give(&json, matrix, &root);
        values->given[matrix].lie =
            bbp_matrix_usual_lie(reader->model, &parameters[matrix], &values->given[matrix]);
    } else {
        bbp_reader_fail(reader, source, root.at,
                        "JSON data must be an object keyed by parameter name, or records that are; "
                        "for one parameter's value, pass -D name=@FILE");
    }
}
