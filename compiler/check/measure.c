/* The hunt needs the size of each range and of each dimension of a param. It has no use for the
 * spec's outputs, so it compiles the spec with outputs that give those sizes instead. */
#include "check/hunt.h"

static void add_output(Arena *arena, Model *model, Expr *value)
{
    Stmt *result = NEW(arena, Stmt);
    *result = (Stmt){STMT_RETURN, value->at, .value = value};
    Routine *output = NEW(arena, Routine);
    *output = (Routine){arena_format(arena, "measure_%d", model->outputs.count), value->at,
                        .type = value->type};
    PUSH(arena, output->body, result);
    PUSH(arena, model->outputs, output);
}

static void add_ends(Arena *arena, Model *model, Expr *first, Expr *last)
{
    if (first) {
        add_output(arena, model, first);
        add_output(arena, model, last);
    }
}

const Model *with_measures(Arena *arena, const Model *model)
{
    Model *copy = NEW(arena, Model);
    *copy = *model;
    copy->outputs = (Routines){0};
    for (int i = 0; i < model->instance.count; i++) {
        const Symbol *symbol = model->instance.at[i]->symbol;
        if (symbol)
            add_ends(arena, copy, symbol->first, symbol->last);
        for (int d = 0; symbol && symbol->kind == SYMBOL_PARAM && d < symbol->dimensions.count; d++)
            add_ends(arena, copy, symbol->dimensions.at[d].first, symbol->dimensions.at[d].last);
    }
    return copy;
}

static int64_t output_at_root(Hunt *hunt, int output)
{
    BbpValue value;
    hunt->model->output(hunt->thread, output, node_at(hunt, &hunt->trail, 0), hunt->items, &value);
    return *(const int64_t *)value.elements;
}

void take_measures(Hunt *hunt)
{
    int count = hunt->model->outputs.count / 2;
    hunt->measures = HUNT_ARRAY(hunt, BbpRange, count);
    for (int i = 0; i < count; i++) {
        int64_t first = output_at_root(hunt, 2 * i), last = output_at_root(hunt, 2 * i + 1);
        uint64_t steps = (uint64_t)last - (uint64_t)first;
        hunt->measures[i] = (BbpRange){first, last < first        ? 0
                                              : steps < INT64_MAX ? (int64_t)steps + 1
                                                                  : INT64_MAX};
    }
}

BbpRange measure_of(const Hunt *hunt, Dimension dimension)
{
    const Expr *first = dimension.range ? dimension.range->first : dimension.first;
    Routines outputs = hunt->findings->model->outputs;
    for (int i = 0; i < outputs.count; i += 2)
        if (outputs.at[i]->body.at[0]->value == first)
            return hunt->measures[i / 2];
    return (BbpRange){1, hunt->n};
}
