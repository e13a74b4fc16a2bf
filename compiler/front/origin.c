/* Which params each value is made of. That tells the readers which ints are members of a range, the
 * results which outputs are times, and lowering which tables may hold arcs that do not exist. */
#include "front/checker.h"
#include "front/flow.h"

enum {
    MOST_PARAMS = 64
};

/* Each mask has a bit for each param. */
typedef struct {
    uint64_t copies;        /* it may be an element of these, unchanged */
    uint64_t adds, repeats; /* it grows with these; with some, by more than they do */
    uint64_t takes;         /* it falls with these */
    bool is_arc;            /* it is infinite where an entry of a matrix is */
    bool is_product;        /* of two numbers from the data, and so perhaps far larger than any */
} Origin;

typedef struct {
    Walk walk;
    Flows flows;
    Origin *origins; /* by slot */
    Symbol *params[MOST_PARAMS];
    int param_count;
    uint64_t contested; /* params that index more than one range */
} Tracer;

static Origin either(Origin a, Origin b)
{
    return (Origin){a.copies | b.copies, a.adds | b.adds,      a.repeats | b.repeats,
                    a.takes | b.takes,   a.is_arc || b.is_arc, a.is_product || b.is_product};
}

static Origin origin_of(const Tracer *tracer, const Expr *expr);

static Origin any_of(const Tracer *tracer, Expr *const *exprs, int count)
{
    Origin origin = {0};
    for (int i = 0; i < count; i++)
        origin = either(origin, origin_of(tracer, exprs[i]));
    return origin;
}

static Origin of_operator(const Tracer *tracer, const Expr *expr)
{
    Origin left = origin_of(tracer, expr->operands.at[0]);
    Origin right = any_of(tracer, expr->operands.at + 1, expr->operands.count - 1);
    Origin both = either(left, right);
    both.copies = 0;
    switch (expr->op) {
    case OP_ADD:
        both.repeats |= left.adds & right.adds;
        return both;
    case OP_SUBTRACT:
        return (Origin){0,           left.adds,      left.repeats, both.takes | right.adds,
                        left.is_arc, both.is_product};
    case OP_NEGATE:
        return (Origin){.takes = left.adds | left.takes, .is_product = left.is_product};
    case OP_MODULO:
    case OP_LENGTH:
        return (Origin){0};
    case OP_DIVIDE:
    case OP_FLOOR_DIVIDE:
    case OP_SQRT:
    case OP_MULTIPLY:
        both.repeats |= both.adds;
        both.is_product |=
            expr->op == OP_MULTIPLY && (left.adds | left.takes) && (right.adds | right.takes);
        both.is_arc = left.is_arc || (expr->op == OP_MULTIPLY && right.is_arc);
        return both;
    default:
        return both;
    }
}

static Origin origin_of(const Tracer *tracer, const Expr *expr)
{
    Expr *const *operands = expr->operands.at;
    if (expr->type.kind == TYPE_BOOL || expr->type.kind == TYPE_SET)
        return (Origin){0};
    switch (expr->kind) {
    case EXPR_READ:
        return tracer->origins[expr->symbol->id];
    case EXPR_CALL:
        return tracer->origins[flow_function_slot(&tracer->flows, expr->function)];
    case EXPR_OPERATOR:
        return of_operator(tracer, expr);
    case EXPR_LIST_AT:
        return origin_of(tracer, operands[0]);
    case EXPR_LIST:
    case EXPR_CHOICE:
        return any_of(tracer, operands, expr->operands.count);
    case EXPR_GENERATOR: {
        GeneratorKind kind = expr->generator;
        Origin origin =
            any_of(tracer, operands, kind == GENERATOR_SORTED ? 1 : expr->operands.count);
        if (kind == GENERATOR_SUM || kind == GENERATOR_MST || kind == GENERATOR_ASSIGNMENT)
            return (Origin){0, origin.adds, origin.adds, origin.takes, false, origin.is_product};
        origin.is_arc &= kind != GENERATOR_MAX; /* the longest arc is a limit, and no arc itself */
        return origin;
    }
    default:
        return (Origin){0};
    }
}

static void note_index(Tracer *tracer, const Expr *index, const Symbol *range)
{
    uint64_t copies = origin_of(tracer, index).copies;
    for (int i = 0; i < tracer->param_count && copies >> i; i++) {
        Symbol *param = tracer->params[i];
        if (!(copies >> i & 1) || param->type.kind != TYPE_INT || range->first->kind != EXPR_INT)
            continue;
        tracer->contested |= (uint64_t)(param->indexes && param->indexes != range) << i;
        param->indexes = tracer->contested >> i & 1 ? NULL : range;
    }
}

static bool find_indices(Walk *walk, const Expr *expr)
{
    for (int d = 0; expr->kind == EXPR_READ && d < expr->operands.count; d++)
        if (expr->symbol->dimensions.at[d].range)
            note_index((Tracer *)walk, expr->operands.at[d], expr->symbol->dimensions.at[d].range);
    if (expr->kind == EXPR_IN && expr->domain.kind == DOMAIN_SET)
        note_index((Tracer *)walk, expr->operands.at[0], expr->domain.value->type.range);
    return true;
}

static void seed_params(Tracer *tracer, const Model *model)
{
    for (int i = 0; i < model->instance.count; i++) {
        Symbol *param = (Symbol *)model->instance.at[i]->symbol;
        if (!param || param->kind != SYMBOL_PARAM)
            continue;
        uint64_t bit = tracer->param_count < MOST_PARAMS ? (uint64_t)1 << tracer->param_count : 0;
        if (bit)
            tracer->params[tracer->param_count++] = param;
        tracer->origins[param->id] = (Origin){
            bit, bit, .is_arc = param->dimensions.count > 1 && type_is_number(param->type)};
    }
}

static bool is_same(Origin a, Origin b)
{
    return a.copies == b.copies && a.adds == b.adds && a.repeats == b.repeats &&
           a.takes == b.takes && a.is_arc == b.is_arc && a.is_product == b.is_product;
}

void origin_trace(Arena *arena, Model *model)
{
    Tracer tracer = {{.expr = find_indices}, .flows = flow_find(arena, model)};
    const Flows *flows = &tracer.flows;
    tracer.origins = NEW_ARRAY(arena, Origin, flows->slot_count);
    seed_params(&tracer, model);
    for (bool changed = true; changed;) {
        changed = false;
        for (const Flow *flow = flows->flows.at; flow < flows->flows.at + flows->flows.count;
             flow++) {
            Origin *held = &tracer.origins[flow->slot],
                   more = either(*held, origin_of(&tracer, *flow->value));
            changed |= !is_same(*held, more);
            *held = more;
        }
    }
    flow_walk(flows, &tracer.walk);
    for (int i = 0; i < model->instance.count; i++) {
        Symbol *symbol = (Symbol *)model->instance.at[i]->symbol;
        if (!symbol || symbol->dimensions.count == 0 || !type_is_number(symbol->type))
            continue;
        symbol->holds_arcs = tracer.origins[symbol->id].is_arc;
        symbol->is_product = tracer.origins[symbol->id].is_product;
    }
    for (int i = 0; i < flows->routines.count; i++) {
        Origin origin = tracer.origins[flow_routine_slot(flows, i)];
        flows->routines.at[i]->adds = origin.adds & ~origin.repeats;
        flows->routines.at[i]->takes = origin.takes;
        flows->routines.at[i]->is_product = origin.is_product;
    }
}
