#include "data/source/spec.h"

#include "data/source/text.h"

static bool is_spelt(const char *text, size_t length, const char *name)
{
    return strncmp(text, name, length) == 0 && strlen(name) == length;
}

int bbp_spec_parameter(const BbpModel *model, const char *name, size_t length)
{
    int found = -1, matches = 0;
    for (int i = 0; i < model->parameter_count; i++) {
        if (model->parameters[i].is_decimal_one)
            continue;
        if (is_spelt(name, length, model->parameters[i].name))
            return i;
        if (bbp_text_is(name, length, model->parameters[i].name)) {
            found = i;
            matches++;
        }
    }
    return matches == 1 ? found : -1;
}

int bbp_spec_heading(const BbpModel *model, const char *heading)
{
    return bbp_spec_parameter(model, heading, bbp_text_heading_length(heading));
}

int bbp_spec_heading_with_unit(const BbpModel *model, const char *heading)
{
    const char *unit = NULL;
    if (bbp_text_unit(heading, &unit) == 0 || unit[strcspn(unit, " _")])
        return -1;
    size_t length = (size_t)(unit - heading);
    if (length > 4 && bbp_text_starts_like(unit - 4, 4, " in "))
        length -= 4;
    while (length > 0 && strchr(" _-./,", heading[length - 1]))
        length--;
    return bbp_spec_parameter(model, heading, length);
}

bool bbp_spec_same_range(const BbpDimension *a, const BbpDimension *b)
{
    if (a->range && b->range)
        return strcmp(a->range, b->range) == 0;
    return a == b || (a->size_parameter >= 0 && a->size_parameter == b->size_parameter &&
                      a->size_offset == b->size_offset);
}

bool bbp_spec_is_permuted(const BbpModel *model, const BbpDimension *dimension)
{
    return dimension->range && strcmp(dimension->range, model->permuted) == 0;
}

bool bbp_spec_holds_numbers(const BbpParameter *parameter)
{
    return parameter->type == BBP_INT || parameter->type == BBP_REAL;
}

bool bbp_spec_holds_members(BbpType type)
{
    return type == BBP_SET || type == BBP_INT_LIST || type == BBP_REAL_LIST;
}

bool bbp_spec_is_square(const BbpParameter *parameter)
{
    return parameter->rank == 2 && !bbp_spec_holds_members(parameter->type) &&
           bbp_spec_same_range(&parameter->dimensions[0], &parameter->dimensions[1]);
}

const BbpLayout *bbp_spec_layout(const BbpModel *model, bool tsplib)
{
    for (int i = 0; i < model->layout_count; i++)
        if (!model->layouts[i].read == tsplib)
            return &model->layouts[i];
    return NULL;
}

int64_t bbp_spec_implied_length(const BbpModel *model, int parameter, int64_t value)
{
    int64_t longest = INT64_MIN;
    for (int i = 0; i < model->parameter_count; i++) {
        for (int d = 0; d < model->parameters[i].rank; d++) {
            const BbpDimension *dimension = &model->parameters[i].dimensions[d];
            int64_t length;
            if (dimension->size_parameter != parameter)
                continue;
            if (__builtin_add_overflow(value, dimension->size_offset, &length))
                length = value;
            longest = length > longest ? length : longest;
        }
    }
    return longest == INT64_MIN ? 0 : longest;
}
