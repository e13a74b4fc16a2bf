/* MiniZinc data: assignments, and which dimension each index set of an array is. */
#include "data/format/minizinc.h"

#include "data/format/formats.h"
#include "data/source/spec.h"
#include "data/source/text.h"

enum {
    MOST_SKIPPED = 64
};

bool bbp_minizinc_detect(const BbpSource *source)
{
    const char *name = bbp_minizinc_skip_comments(source->text);
    bool names_delimiter = strncmp(name, "sep=", 4) == 0 && strchr(",;\t", name[4]); /* Excel */
    bool assigns = bbp_text_is_letter(*name) &&
                   *bbp_minizinc_skip_comments(name + bbp_text_word_length(name)) == '=';
    return (assigns && !names_delimiter) || (strstr(name, "= [") && strstr(name, "];"));
}

/* `Jobs` names the range, and `1..n` its size. So does `JOB`, after `JOB = 1..n`. */
static int score_dimension(const BbpModel *model, const BbpIndexSet *index, const BbpDimension *own)
{
    size_t length = bbp_text_word_length(index->name);
    if (bbp_text_names_range(index->name, length, own->range))
        return 2;
    const char *size = index->name;
    if (index->set.kind == BBP_DATUM_RANGE && bbp_text_is_letter(*index->set.items[1].at))
        size = index->set.items[1].at;
    return own->size_parameter >= 0 &&
           bbp_spec_parameter(model, size, bbp_text_word_length(size)) == own->size_parameter;
}

/* An index set keeps its place unless its name fits another dimension better. */
static int *find_order(const BbpMinizinc *parser, const BbpParameter *parameter)
{
    const BbpModel *model = parser->reader->model;
    const BbpIndexSet *sets = parser->index_sets;
    const BbpDimension *own = parameter->dimensions;
    int *order = bbp_reader_allocate(parser->reader, BBP_MAX_RANK, sizeof *order);
    for (int k = 0; k < BBP_MAX_RANK; k++)
        order[k] = k;
    for (bool better = parameter->rank == parser->index_set_count; better;) {
        better = false;
        for (int a = 0; a < parameter->rank; a++) {
            for (int b = 0; b < a; b++) {
                int x = order[a], y = order[b];
                if (score_dimension(model, &sets[a], &own[y]) +
                        score_dimension(model, &sets[b], &own[x]) <=
                    score_dimension(model, &sets[a], &own[x]) +
                        score_dimension(model, &sets[b], &own[y]))
                    continue;
                order[a] = y;
                order[b] = x;
                better = true;
            }
        }
    }
    return order;
}

static void give(BbpMinizinc *parser, int parameter, BbpDatum value, BbpValues *values)
{
    BbpReader *reader = parser->reader;
    const BbpParameter *wanted = &reader->model->parameters[parameter];
    const int *order = find_order(parser, wanted);
    int rank = parser->index_set_count;
    if (rank > 0)
        value = bbp_minizinc_fold(parser, value, parser->index_sets, order, rank);
    const BbpLabels *earlier = values->labels;
    while (earlier && earlier->next)
        earlier = earlier->next;
    BbpGiven *given = bbp_keys_give(reader, values, parameter, parser->source, value);
    /* In `[1: 10, 2: 4]` the keys are indices, and no names. */
    for (BbpLabels *labels = earlier ? earlier->next : values->labels; labels;
         labels = labels->next)
        labels->is_hidden =
            labels->texts.count > 0 && bbp_text_is_digit(*labels->texts.items->text);
    given->flat_order = rank == wanted->rank ? order : NULL;
    given->lie = BBP_LIES_AS_USUAL;
    for (int k = 0; k < rank && rank == wanted->rank; k++) {
        BbpDatum set = parser->index_sets[k].set;
        bool is_enum = set.kind == BBP_DATUM_SET;
        for (int i = 0; is_enum && i < set.count; i++)
            is_enum = set.items[i].kind == BBP_DATUM_TEXT;
        set.kind = BBP_DATUM_LIST;
        if (is_enum)
            bbp_values_label(reader, values, parameter, order[k], parser->source, set)->is_quoted =
                true;
    }
}

typedef struct {
    BbpMinizinc *parser;
    BbpDatum value;
} Attempt;

static void attempt_value(BbpThread *thread, void *argument)
{
    (void)thread;
    Attempt *attempt = argument;
    attempt->value = bbp_minizinc_parse_value(attempt->parser);
}

/* A value that the spec has no use for may be any expression. */
static BbpDatum parse_unused(BbpMinizinc *parser, int *skipped)
{
    const char *at = parser->at;
    Attempt attempt = {.parser = parser};
    BbpFault fault = bbp_guard(parser->reader->thread, attempt_value, &attempt);
    if (fault == BBP_OK)
        return attempt.value;
    if (fault != BBP_DATA_ERROR || ++*skipped > MOST_SKIPPED)
        bbp_reader_rethrow(parser->reader, fault);
    for (bool quoted = false; *at && (quoted || (*at != ';' && strncmp(at, "/*", 2) != 0));) {
        quoted ^= *at == '"';
        at = quoted ? at + 1 + (*at == '\\' && at[1]) : bbp_minizinc_skip_comments(at + 1);
    }
    parser->at = at;
    parser->depth = parser->index_set_count = 0;
    parser->pending.count = 0;
    return bbp_datum_blank(at);
}

/* file: {name "=" value ";"}, where the last ";" may be missing */
void bbp_minizinc_read(BbpReader *reader, const BbpSource *source, BbpValues *values)
{
    BbpMinizinc parser = {reader, source, bbp_minizinc_skip_comments(source->text),
                          .has_operators = true};
    for (int skipped = 0; *parser.at;) {
        if (!bbp_text_is_letter(*parser.at))
            bbp_minizinc_fail_expecting(&parser, "a parameter's name");
        BbpDatum key = bbp_minizinc_parse_word(&parser);
        if (!bbp_minizinc_accept(&parser, "="))
            bbp_minizinc_fail_expecting(&parser, "'='");
        int parameter = bbp_keys_find(reader, values, source, key);
        parser.index_set_count = 0;
        BbpDatum value =
            parameter < 0 ? parse_unused(&parser, &skipped) : bbp_minizinc_parse_value(&parser);
        if (*parser.at && !bbp_minizinc_accept(&parser, ";"))
            bbp_minizinc_fail_expecting(&parser, "';'");
        if (parameter >= 0)
            give(&parser, parameter, value, values);
        else if (!bbp_keys_give_labels(reader, values, source, key, value))
            bbp_keys_warn(reader, source, key);
        if ((bbp_datum_is_number(&value) || bbp_minizinc_set_size(&value) >= 0) &&
            parser.constant_count < BBP_MINIZINC_MOST_CONSTANTS) {
            parser.constants[parser.constant_count].name = key.text;
            parser.constants[parser.constant_count++].value = value;
        }
    }
    bbp_release(reader->thread, parser.pending.at);
}

void bbp_minizinc_read_value(BbpReader *reader, const BbpSource *source, int parameter,
                             BbpValues *values)
{
    const BbpParameter *wanted = &reader->model->parameters[parameter];
    BbpMinizinc parser = {reader, source, .at = bbp_minizinc_skip_comments(source->text)};
    BbpDatum list = bbp_minizinc_parse_items(&parser, parser.at, "");
    if (*parser.at || list.count == 0)
        bbp_minizinc_fail_expecting(&parser, list.count ? "the end of the value" : "a value");
    bbp_release(reader->thread, parser.pending.at);
    /* `-D due=7` is the one-element case of `-D due=7,9,4`. */
    bool is_one = list.kind == BBP_DATUM_LIST && list.count == 1 &&
                  (list.items->kind >= BBP_DATUM_LIST ||
                   (wanted->rank != 1 && !bbp_spec_holds_members(wanted->type)));
    parser.index_set_count *= is_one;
    give(&parser, parameter, is_one ? list.items[0] : list, values);
}
