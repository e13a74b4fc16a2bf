/* What the given data has and a variant lacks. A counterexample that lacks little is the best, and
 * each thing that it lacks is an `assert` that would rule it out. */
#include <inttypes.h>

#include "core/format.h"
#include "front/find.h"
#include "support/text.h"
#include "tools/check/variant.h"

enum {
    MOST_COMPARISONS = 30000000, /* a property that takes more to establish is not claimed */
    MOST_ASSERTS = 3
};

int64_t array_count(const BbpValue *value)
{
    int64_t count = 1;
    for (int d = 0; d < value->rank; d++)
        count *= value->dimensions[d].count > 0 ? value->dimensions[d].count : 0;
    return count;
}

size_t array_element_bytes(const BbpValue *value)
{
    if (value->type == BBP_SET)
        return (size_t)BBP_WORDS(value->members.count) * sizeof(uint64_t);
    return value->type == BBP_INT_LIST || value->type == BBP_REAL_LIST ? sizeof(BbpList)
                                                                       : sizeof(BbpNumber);
}

double array_number(const BbpValue *value, int64_t index)
{
    const BbpNumber *element = (const BbpNumber *)value->elements + index;
    return value->type == BBP_REAL ? element->real : (double)element->integer;
}

static bool is_numeric(const BbpValue *value)
{
    return value->type == BBP_INT || value->type == BBP_REAL;
}

int64_t array_side(const BbpValue *value)
{
    const BbpRange *sides = value->dimensions;
    return is_numeric(value) && value->rank == 2 && sides[0].first == sides[1].first &&
                   sides[0].count == sides[1].count
               ? sides[0].count
               : 0;
}

/* Of the variant's value, or the param's own. A matrix is square only if it must be. */
static unsigned properties_of(const Param *param, const BbpValue *value)
{
    if (!is_numeric(value))
        return 0;
    const Dimension *dimensions = param->symbol->dimensions.at;
    bool is_square =
        value->rank == 2 && dimensions[0].range && dimensions[0].range == dimensions[1].range;
    int64_t count = array_count(value), side = is_square ? array_side(value) : 0;
    bool has[PROPERTIES] = {
        [PROPERTY_NOT_NEGATIVE] = true,
        [PROPERTY_SYMMETRIC] = is_square,
        [PROPERTY_ZERO_DIAGONAL] = is_square,
        [PROPERTY_METRIC] = is_square && count * side <= MOST_COMPARISONS,
        [PROPERTY_POSITIVE] = true,
        [PROPERTY_DISTINCT] = value->rank == 1 && count <= MOST_COMPARISONS / (count + 1),
        [PROPERTY_IN_RANGE] = true,
    };
    for (int64_t i = 0; i < count; i++) {
        double number = array_number(value, i);
        int64_t row = side ? i / side : 0, column = side ? i % side : 1;
        has[PROPERTY_NOT_NEGATIVE] &= number >= 0;
        has[PROPERTY_SYMMETRIC] &= side && number == array_number(value, column * side + row);
        has[PROPERTY_ZERO_DIAGONAL] &= row != column || number == 0;
        has[PROPERTY_POSITIVE] &= row == column || number > 0;
        has[PROPERTY_IN_RANGE] &= number >= param->least && number <= param->greatest;
        for (int64_t via = 0; has[PROPERTY_METRIC] && via < side; via++)
            has[PROPERTY_METRIC] =
                row == column || number <= array_number(value, row * side + via) +
                                               array_number(value, via * side + column);
        for (int64_t other = 0; has[PROPERTY_DISTINCT] && other < i; other++)
            has[PROPERTY_DISTINCT] = number != array_number(value, other);
    }
    unsigned properties = 0;
    for (Property property = 0; property < PROPERTIES; property++)
        properties |= (unsigned)has[property] << property;
    return properties;
}

void properties_note(Param *param)
{
    const BbpValue *value = &param->value;
    bool has_numbers = is_numeric(value) || value->type == BBP_BOOL;
    for (int64_t i = 0, seen = 0; has_numbers && i < array_count(value); i++) {
        double number = array_number(value, i);
        if (number >= NO_ARC)
            continue;
        param->least = seen ? fmin(param->least, number) : number;
        param->greatest = seen++ ? fmax(param->greatest, number) : number;
    }
    param->properties = param->is_default ? (unsigned)is_numeric(value) << PROPERTY_NOT_NEGATIVE
                                          : properties_of(param, value);
}

static unsigned lacking(const Variant *variant, int index)
{
    const Param *param = &variant->params[index];
    const BbpValue *value = &variant->values[index];
    return param->is_size || !value->elements ? 0
                                              : param->properties & ~properties_of(param, value);
}

static bool compares_with_zero(const Expr *expr, void *context)
{
    (void)context;
    if (expr->kind != EXPR_OPERATOR || expr->op < OP_LESS || expr->op > OP_GREATER_EQUAL)
        return false;
    const Expr *least = expr->operands.at[expr->op >= OP_GREATER];
    if (least->kind == EXPR_OPERATOR && least->op == OP_TO_REAL)
        least = least->operands.at[0];
    return (least->kind == EXPR_INT || least->kind == EXPR_REAL) && !least->integer &&
           least->real == 0;
}

static bool asserts_a_sign(const Model *model)
{
    for (int i = 0; i < model->instance.count; i++)
        if (model->instance.at[i]->kind == STMT_ASSERT &&
            find_in_stmt(model->instance.at[i], &(ModelSearch){.expr = compares_with_zero}))
            return true;
    return false;
}

void properties_compare(Variant *variant)
{
    for (int i = 0; i < variant->count; i++) {
        unsigned properties = lacking(variant, i);
        variant->lacking += __builtin_popcount(properties);
        variant->is_doubtful |= properties >> PROPERTY_NOT_NEGATIVE & 1;
    }
    variant->is_doubtful &= !asserts_a_sign(variant->given->findings->model);
}

/* An end of a dimension, as the spec might spell it. */
static const char *end_text(Arena *arena, const Expr *expr)
{
    if (expr->kind == EXPR_INT)
        return arena_format(arena, "%" PRId64, expr->integer);
    if (expr->kind == EXPR_READ && !expr->operands.count)
        return expr->symbol->name;
    if (expr->kind != EXPR_OPERATOR || expr->op < OP_ADD || expr->op > OP_MULTIPLY)
        return "(...)";
    return arena_format(arena, "(%s %c %s)", end_text(arena, expr->operands.at[0]),
                        "+-*"[expr->op - OP_ADD], end_text(arena, expr->operands.at[1]));
}

static const char *dimension_text(Arena *arena, Dimension dimension)
{
    return dimension.range ? dimension.range->name
                           : arena_format(arena, "%s..%s", end_text(arena, dimension.first),
                                          end_text(arena, dimension.last));
}

/* No name may hide another. */
static const char *index_name(Arena *arena, const Model *model, int number)
{
    const char *name = arena_format(arena, "%c", 'i' + number);
    for (int i = 0; i < model->instance.count; i++) {
        const Symbol *symbol = model->instance.at[i]->symbol;
        if (symbol && strcmp(symbol->name, name) == 0)
            return arena_format(arena, "index_%s", name);
    }
    return name;
}

static const char *assert_text(Arena *arena, const Model *model, const Param *param,
                               Property property)
{
    const char *x = param->symbol->name, *i = index_name(arena, model, 0),
               *j = index_name(arena, model, 1), *k = index_name(arena, model, 2);
    const Dimension *dimensions = param->symbol->dimensions.at;
    int rank = param->value.rank;
    const char *all = rank ? dimension_text(arena, dimensions[0]) : "";
    if (property == PROPERTY_SYMMETRIC)
        return arena_format(arena, "all(%s[%s, %s] == %s[%s, %s] for %s, %s in %s)", x, i, j, x, j,
                            i, i, j, all);
    if (property == PROPERTY_ZERO_DIAGONAL)
        return arena_format(arena, "all(%s[%s, %s] == 0 for %s in %s)", x, i, i, i, all);
    if (property == PROPERTY_METRIC)
        return arena_format(
            arena, "all(%s[%s, %s] <= %s[%s, %s] + %s[%s, %s] for %s, %s, %s in %s if %s != %s)", x,
            i, j, x, i, k, x, k, j, i, j, k, all, i, j);
    if (property == PROPERTY_DISTINCT)
        return arena_format(arena, "all(%s[%s] != %s[%s] for %s, %s in %s if %s < %s)", x, i, x, j,
                            i, j, all, i, j);
    Text element = {.arena = arena}, loops = {.arena = arena};
    text_add(&element, x);
    for (int d = 0; d < rank; d++) {
        const char *index = index_name(arena, model, d);
        text_format(&element, "%s%s%s", d ? ", " : "[", index, d == rank - 1 ? "]" : "");
        text_format(&loops, " for %s in %s", index, dimension_text(arena, dimensions[d]));
    }
    x = text_string(&element);
    const char *test =
        arena_format(arena, "%s %s 0", x, property == PROPERTY_POSITIVE ? ">" : ">=");
    if (property == PROPERTY_IN_RANGE)
        test = arena_format(arena, "%s >= %s and %s <= %s", x, bbp_format_real(param->least).text,
                            x, bbp_format_real(param->greatest).text);
    if (property == PROPERTY_POSITIVE && rank == 2 && dimensions[0].range &&
        dimensions[0].range == dimensions[1].range)
        text_format(&loops, " if %s != %s", i, j);
    return rank ? arena_format(arena, "all(%s%s)", test, text_string(&loops)) : test;
}

Strings properties_asserts(const Variant *variant)
{
    Arena *arena = variant->given->check->arena;
    Strings asserts = {0};
    for (Property property = 0; property < PROPERTIES; property++) {
        for (int i = 0; i < variant->count && asserts.count < MOST_ASSERTS; i++) {
            unsigned properties = lacking(variant, i);
            bool is_weakest =
                property < PROPERTY_POSITIVE || !(properties & ((1U << property) - 1));
            if (properties >> property & 1 && is_weakest)
                PUSH(arena, asserts,
                     arena_format(arena, "assert %s;",
                                  assert_text(arena, variant->given->findings->model,
                                              &variant->params[i], property)));
        }
    }
    return asserts;
}
