/* Answering the model's request for each parameter: from -D, the file, or the arrays' shapes. */
#include "data/data.h"

#include "core/terms.h"
#include "data/source/spec.h"

#include <inttypes.h>

BbpData *bbp_input_data(BbpThread *thread, const BbpInput *input, int instance)
{
    BbpReader *reader = bbp_allocate_or_unwind(thread, sizeof *reader);
    *reader = (BbpReader){.thread = thread, .model = thread->model};
    BbpData *data = bbp_reader_allocate(reader, 1, sizeof *data);
    size_t count = (size_t)thread->model->parameter_count;
    *data = (BbpData){.reader = reader,
                      .input = input,
                      .instance = &input->instances[instance],
                      .loaded = bbp_reader_allocate(reader, count, sizeof *data->loaded)};
    bbp_scale_choose(data);
    return data;
}

void bbp_data_load_first(BbpThread *thread, BbpData *data)
{
    thread->model->load_first(thread, data);
    thread->instance->scale = data->scale;
    const BbpModel *model = thread->model;
    BbpCostUnit *unit = &thread->instance->unit;
    *unit = (BbpCostUnit){model->real_cost, model->maximises, .term_count = model->term_count};
    for (int i = 0; i < unit->term_count; i++)
        unit->divisors[i] = bbp_data_divisor(data, i ? model->outputs.count + i : 0);
    bbp_terms_lay_out(thread);
}

void bbp_data_load(BbpThread *thread, BbpData *data)
{
    bbp_data_load_first(thread, data);
    thread->model->load_rest(thread);
}

BbpGiven *bbp_data_given(const BbpData *data, int parameter)
{
    BbpGiven *given = &data->input->defined.given[parameter];
    if (!given->source && data->instance)
        given = &data->instance->given[parameter];
    return given->source ? given : NULL;
}

/* Returns the array that the size comes from, or -1. Its length may be BBP_SHAPELESS. */
static int find_shape(const BbpData *data, int size, int64_t *length, int64_t *offset)
{
    const BbpModel *model = data->reader->model;
    int array = -1;
    for (int i = 0; i < model->parameter_count; i++) {
        const BbpParameter *parameter = &model->parameters[i];
        const BbpGiven *given = bbp_data_given(data, i);
        for (int d = 0; given && d < parameter->rank; d++) {
            if (parameter->dimensions[d].size_parameter != size)
                continue;
            int64_t found = bbp_values_length(given, parameter->rank, d);
            if (array < 0 || (*length <= 0 && found > *length)) {
                array = i;
                *length = found;
                *offset = parameter->dimensions[d].size_offset;
            }
        }
    }
    return array;
}

static bool infer_size(BbpData *data, int size, BbpValue *value)
{
    BbpReader *reader = data->reader;
    const BbpParameter *parameters = reader->model->parameters;
    int64_t length = 0, offset = 0;
    int array = find_shape(data, size, &length, &offset);
    if (array < 0 || (length < 0 && parameters[size].has_default))
        return false;
    if (length == BBP_SHAPELESS) {
        const BbpGiven *given = bbp_data_given(data, array);
        bbp_reader_fail(reader, given->source, given->at,
                        "'%s' is not given, and cannot be inferred from '%s', which should be an "
                        "array of %d dimension%s",
                        parameters[size].name, parameters[array].name, parameters[array].rank,
                        parameters[array].rank == 1 ? "" : "s");
    }
    int64_t *inferred = bbp_reader_allocate(reader, 1, sizeof *inferred);
    *inferred = (int64_t)((uint64_t)(length > 0 ? length : 0) - (uint64_t)offset);
    value->elements = inferred;
    data->loaded[size].inferred_from = parameters[array].name;
    return true;
}

/* Refuses an absurd size before the spec's own code can loop over it. */
static void check_size(BbpReader *reader, int parameter, const BbpGiven *given, int64_t size)
{
    const char *name = reader->model->parameters[parameter].name;
    int64_t length = bbp_spec_implied_length(reader->model, parameter, size);
    if (length > BBP_MAX_VALUES)
        bbp_reader_fail(reader, given->source, given->at,
                        "%s = %" PRId64 " is too large: the limit for an array is %d elements",
                        name, size, BBP_MAX_VALUES);
    if (length < 0 && size < 0)
        bbp_reader_fail(reader, given->source, given->at,
                        "%s = %" PRId64 " is a size, and cannot be negative", name, size);
}

static BBP_NORETURN void fail_for_lack(BbpData *data, int index)
{
    const BbpModel *model = data->reader->model;
    const BbpParameter *parameter = &model->parameters[index];
    const BbpSource *source = data->input->source;
    const char *form = parameter->rank ? "@FILE" : "VALUE";
    if (data->trial)
        bbp_layout_lacks(data, index);
    /* The array that would have given a size is what the user has really left out. */
    const char *array = "";
    for (int i = model->parameter_count - 1; i >= 0; i--)
        for (int d = 0; d < model->parameters[i].rank; d++)
            if (model->parameters[i].dimensions[d].size_parameter == index)
                array =
                    bbp_reader_format(data->reader, " (nor for '%s', whose shape would give it)",
                                      model->parameters[i].name);
    if (source)
        bbp_reader_fail(data->reader, source, source->text,
                        "no value for '%s'%s; add it to the file, or pass -D %s=%s",
                        parameter->name, array, parameter->name, form);
    bbp_unwind(data->reader->thread, BBP_DATA_ERROR,
               "%s:%d:%d: error: no value for '%s'%s; name a data file, or pass -D %s=%s",
               model->spec_path, parameter->line, parameter->column, parameter->name, array,
               parameter->name, form);
}

bool bbp_data_get(BbpThread *thread, BbpData *data, int parameter, BbpValue *value)
{
    data->reader->thread = thread;
    if (data->reader->model->parameters[parameter].is_decimal_one) {
        value->elements = &data->scale.one;
        data->loaded[parameter].value = *value;
        return true;
    }
    const BbpGiven *given = bbp_data_given(data, parameter);
    bool may_be_size = value->rank == 0 && value->type == BBP_INT;
    bool found = given || (may_be_size && infer_size(data, parameter, value));
    if (given)
        bbp_data_convert(data, parameter, given, value);
    if (given && may_be_size)
        check_size(data->reader, parameter, given, *(const int64_t *)value->elements);
    if (!found && !data->reader->model->parameters[parameter].has_default)
        fail_for_lack(data, parameter);
    data->loaded[parameter].value = *value;
    if (!found)
        data->loaded[parameter].value.elements = NULL;
    return found;
}
