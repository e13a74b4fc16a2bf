#include "data/source/values.h"

#include "data/source/text.h"

BbpValues bbp_values_new(BbpReader *reader)
{
    size_t count = (size_t)reader->model->parameter_count;
    return (BbpValues){bbp_reader_allocate(reader, count, sizeof(BbpGiven)), .wanted = -1};
}

BbpGiven *bbp_values_give_array(BbpReader *reader, BbpValues *values, int parameter,
                                const BbpSource *source, const char *at, const BbpValue *array)
{
    BbpGiven *given = &values->given[parameter];
    const char *name = reader->model->parameters[parameter].name;
    if (given->source == source && given->at && !source->is_sheet)
        bbp_reader_fail(reader, source, at, "'%s' is given twice, first on line %d", name,
                        bbp_source_line(source, given->at));
    if (given->source)
        bbp_reader_fail(reader, source, at, "'%s' is given twice, first at %s", name,
                        bbp_reader_locate(reader, given->source, given->at));
    *given = (BbpGiven){source, at, .array = array};
    return given;
}

BbpGiven *bbp_values_give(BbpReader *reader, BbpValues *values, int parameter,
                          const BbpSource *source, BbpDatum datum)
{
    BbpGiven *given = bbp_values_give_array(reader, values, parameter, source, datum.at, NULL);
    given->datum = bbp_reader_allocate(reader, 1, sizeof datum);
    *given->datum = datum;
    return given;
}

BbpLabels *bbp_values_label(BbpReader *reader, BbpValues *values, int parameter, int dimension,
                            const BbpSource *source, BbpDatum texts)
{
    BbpLabels *labels = bbp_reader_allocate(reader, 1, sizeof *labels), **end = &values->labels;
    *labels = (BbpLabels){parameter, dimension, source, .texts = texts};
    while (*end)
        end = &(*end)->next;
    return *end = labels;
}

void bbp_values_unit(BbpReader *reader, BbpValues *values, const BbpSource *source,
                     const char *heading, const char *at)
{
    const char *word;
    double seconds = bbp_text_unit(heading, &word);
    if (seconds == 0)
        return;
    BbpUnit *unit = bbp_reader_allocate(reader, 1, sizeof *unit);
    *unit = (BbpUnit){seconds, heading, at, source, values->units};
    values->units = unit;
}

typedef enum {
    GIVEN,
    DEFINED,
    DEFAULTED,
    LACKING
} Need;

static Need need_of(const BbpModel *model, const BbpValues *values, int parameter)
{
    if (values->given[parameter].source || model->parameters[parameter].is_decimal_one)
        return GIVEN;
    if (values->wanted >= 0)
        return parameter == values->wanted ? LACKING : GIVEN;
    if (values->defined && values->defined->given[parameter].source)
        return DEFINED;
    return model->parameters[parameter].has_default ? DEFAULTED : LACKING;
}

bool bbp_values_lack(const BbpModel *model, const BbpValues *values, int parameter)
{
    return parameter >= 0 && need_of(model, values, parameter) == LACKING;
}

int bbp_values_unnamed(const BbpModel *model, const BbpValues *values, int rank)
{
    int found = -1, count = 0;
    Need greatest = DEFINED;
    for (int i = 0; i < model->parameter_count; i++) {
        Need need = need_of(model, values, i);
        if (model->parameters[i].rank != rank || need < greatest)
            continue;
        count = need == greatest ? count + 1 : 1;
        greatest = need;
        found = i;
    }
    return count == 1 ? found : -1;
}

int64_t bbp_values_length(const BbpGiven *given, int rank, int dimension)
{
    if (given->array)
        return given->array->dimensions[dimension].count;
    const BbpDatum *datum = given->datum;
    for (int d = 0;; d++, datum = datum->items) {
        if (datum->kind != BBP_DATUM_LIST && !(datum->kind == BBP_DATUM_FLAT && rank == 1))
            return BBP_SHAPELESS;
        if (d == dimension)
            return datum->count;
        if (datum->count == 0)
            return BBP_ANY_LENGTH;
    }
}
