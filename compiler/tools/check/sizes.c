/* The tester needs the size of each range and of each dimension of a param. It has no use for the
 * spec's outputs, so it compiles the spec with outputs that give those sizes instead. */
#include "tools/check/tester.h"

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

const Model *sizes_as_outputs(Arena *arena, const Model *model)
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

static int64_t output_at_root(Tester *tester, int output)
{
    BbpValue value;
    tester->model->output(tester->thread, output, trail_node(tester, &tester->trail, 0),
                          tester->items, &value);
    return *(const int64_t *)value.elements;
}

void sizes_read(Tester *tester)
{
    int count = tester->model->outputs.count / 2;
    tester->sizes = TESTER_ARRAY(tester, BbpRange, count);
    for (int i = 0; i < count; i++) {
        int64_t first = output_at_root(tester, 2 * i), last = output_at_root(tester, 2 * i + 1);
        uint64_t steps = (uint64_t)last - (uint64_t)first;
        tester->sizes[i] = (BbpRange){first, last < first        ? 0
                                             : steps < INT64_MAX ? (int64_t)steps + 1
                                                                 : INT64_MAX};
    }
}

BbpRange sizes_of(const Tester *tester, Dimension dimension)
{
    const Expr *first = dimension.range ? dimension.range->first : dimension.first;
    Routines outputs = tester->findings->model->outputs;
    for (int i = 0; i < outputs.count; i += 2)
        if (outputs.at[i]->body.at[0]->value == first)
            return tester->sizes[i / 2];
    return (BbpRange){1, tester->n};
}
