/* How an instance's decimals become ints, and what number stands for an arc that does not exist. */
#include "data/data.h"
#include "data/source/spec.h"

enum {
    MOST_PLACES = 18,
    /* Data written with this few places is kept exact while it fits in EXACT_BITS. Longer fractions
     * were computed, and keep twelve digits. Missing arcs need room above the largest number. */
    WRITTEN_PLACES = 9,
    EXACT_BITS = 50,
    ROUNDED_BITS = 40,
    BITS_FOR_NO_ARC = 8
};

typedef struct Survey Survey;
struct Survey {
    const BbpParameter *parameter;
    const BbpGiven *given;
    void (*visit)(Survey *survey, const BbpDatum *number);
    int places;
    double largest, largest_decimal;
    int64_t longest; /* dimension */
    const BbpGiven *with_no_arc;
    bool has_real_no_arc;
    double one, worst_error;
    BbpDatum worst;
    const BbpGiven *worst_given;
};

static void walk(Survey *survey, const BbpDatum *datum)
{
    if (datum->kind == BBP_DATUM_LIST || datum->kind == BBP_DATUM_FLAT) {
        survey->longest = datum->count > survey->longest ? datum->count : survey->longest;
        for (int i = 0; i < datum->count; i++)
            walk(survey, &datum->items[i]);
    } else if (bbp_datum_is_no_arc(datum, survey->parameter)) {
        survey->with_no_arc = survey->given;
        survey->has_real_no_arc |= survey->parameter->type == BBP_REAL;
    } else if (bbp_datum_is_number(datum)) {
        survey->visit(survey, datum);
    }
}

/* An int that lies between two others tells nothing new. */
static void walk_array(Survey *survey, const BbpValue *array)
{
    for (int d = 0; d < array->rank; d++)
        if (array->dimensions[d].count > survey->longest)
            survey->longest = array->dimensions[d].count;
    const BbpNumber *numbers = array->elements;
    int64_t count = bbp_array_count(array), low = INT64_MAX, high = INT64_MIN;
    for (int64_t element = 0; count <= BBP_MAX_VALUES && element < count; element++) {
        int64_t integer = numbers[element].integer;
        if (low <= integer && integer <= high)
            continue;
        BbpDatum datum = bbp_array_element(array, element, survey->given->at);
        walk(survey, &datum);
        if (array->type == BBP_INT && !bbp_datum_is_no_arc(&datum, survey->parameter)) {
            low = integer < low ? integer : low;
            high = integer > high ? integer : high;
        }
    }
}

static void walk_all(const BbpData *data, Survey *survey)
{
    const BbpModel *model = data->reader->model;
    for (int i = 0; i < model->parameter_count; i++) {
        survey->parameter = &model->parameters[i];
        const BbpGiven *given = survey->given = bbp_data_given(data, i);
        if (!given || !bbp_spec_holds_numbers(survey->parameter))
            continue;
        if (given->datum) {
            walk(survey, given->datum);
            continue;
        }
        walk_array(survey, given->array);
    }
}

static double rounding_error(double value, double one)
{
    return fabs(round(value * one) - value * one) / fabs(value * one);
}

static void measure(Survey *survey, const BbpDatum *number)
{
    double value = fabs(bbp_datum_value(number));
    double *largest = survey->parameter->is_decimal ? &survey->largest_decimal : &survey->largest;
    *largest = value > *largest ? value : *largest;
    /* 0.1 + 0.2 was meant to be 0.3. */
    while (number->kind == BBP_DATUM_REAL && survey->parameter->is_decimal &&
           survey->places < MOST_PLACES && rounding_error(value, survey->one) > 0x1p-51) {
        survey->places++;
        survey->one *= 10;
    }
}

static void find_worst(Survey *survey, const BbpDatum *number)
{
    if (number->kind != BBP_DATUM_REAL || !survey->parameter->is_decimal)
        return;
    double error = rounding_error(number->number.real, survey->one);
    if (error > survey->worst_error) {
        survey->worst_error = error;
        survey->worst = *number;
        survey->worst_given = survey->given;
    }
}

static void fit_places(const BbpData *data, Survey *survey)
{
    int room = survey->with_no_arc ? BITS_FOR_NO_ARC : 0, places = survey->places;
    if (places <= WRITTEN_PLACES &&
        survey->largest_decimal * survey->one <= ldexp(1, EXACT_BITS - room))
        return;
    for (; survey->places > 0 &&
           survey->largest_decimal * survey->one > ldexp(1, ROUNDED_BITS - room);
         survey->places--)
        survey->one /= 10;
    if (survey->places == places || !data->reader->warn)
        return;
    survey->visit = find_worst;
    walk_all(data, survey);
    if (survey->worst_error > 1e-6)
        bbp_reader_warn(
            data->reader, survey->worst_given->source, survey->worst.at,
            "%s is rounded to %d decimal places, to make room for numbers as large as %s",
            bbp_datum_describe(data->reader, &survey->worst), survey->places,
            bbp_format_real(survey->largest_decimal).text);
}

/* It must dwarf any sum of the data, and yet a few times n of it must fit in an int. A real is kept
 * nearer to the data, so that taking it from a sum again leaves most of the digits. */
static void choose_no_arc(BbpData *data, const Survey *survey)
{
    double n = exp2(ceil(log2((double)survey->longest + 1)));
    double most = fmax(fmax(survey->largest, survey->largest_decimal * survey->one), 1);
    double sum = n * exp2(ceil(log2(most)));
    double no_arc = survey->has_real_no_arc ? fmin(0x1p24 * sum, 0x1p48 / n) : 0x1p48 / n;
    no_arc = fmax(no_arc, fmax(fmin(0x1p12 * sum, 0x1p56 / n), 8 * sum));
    if (no_arc > 0x1p62 / n)
        bbp_reader_fail(data->reader, survey->with_no_arc->source, survey->with_no_arc->at,
                        "beside arcs that do not exist, numbers as large as %s cannot be added up",
                        bbp_format_real(most).text);
    data->scale.no_arc = (int64_t)no_arc;
    data->scale.infinite = (int64_t)fmax(sqrt(no_arc * sum), no_arc / 0x1p12);
    data->scale.infinite_cost =
        data->reader->model->real_cost ? bbp_cost_of_real(no_arc / 2) : (BbpCost)(no_arc / 2);
}

void bbp_scale_choose(BbpData *data)
{
    const BbpModel *model = data->reader->model;
    Survey survey = {.visit = measure, .one = 1};
    bool matters = false;
    data->scale = (BbpScale){.one = 1, .infinite_cost = BBP_INFINITE};
    for (int i = 0; i < model->parameter_count; i++)
        matters |= model->parameters[i].is_decimal || model->parameters[i].rank > 1;
    if (!matters)
        return;
    walk_all(data, &survey);
    fit_places(data, &survey);
    data->scale.one = (int64_t)survey.one;
    if (survey.with_no_arc)
        choose_no_arc(data, &survey);
}

bool bbp_data_is_no_arc(const BbpData *data, const BbpValue *value, int64_t element)
{
    if (!data->scale.no_arc || value->rank < 2 || value->type > BBP_REAL)
        return false;
    BbpNumber number = ((const BbpNumber *)value->elements)[element];
    return value->type == BBP_REAL ? number.real == (double)data->scale.no_arc
                                   : number.integer == data->scale.no_arc;
}

double bbp_data_divisor(const BbpData *data, int quantity)
{
    return pow((double)data->scale.one, data->reader->model->quantities[quantity].degree);
}

void bbp_data_export(const BbpData *data, int parameter, BbpValue *value)
{
    bool divides = data->reader->model->parameters[parameter].is_decimal && data->scale.one > 1;
    BbpNumber *numbers = value->elements;
    for (int64_t i = bbp_array_count(value) - 1; i >= 0; i--) {
        if (bbp_data_is_no_arc(data, value, i))
            numbers[i] = bbp_array_no_arc(divides ? BBP_REAL : value->type);
        else if (divides)
            numbers[i].real = (double)numbers[i].integer / (double)data->scale.one;
    }
    value->type = divides ? BBP_REAL : value->type;
}
