/* The procedures that build a node or put a number on one. */
#include <float.h>

#include "front/find.h"
#include "lower/lowering.h"

static bool calls_c(const Expr *expr, void *context)
{
    (void)context;
    return expr->kind == EXPR_CALL && expr->function->extern_file;
}

bool block_is_provable(const Block *block)
{
    return !block_has_stmt(block, STMT_WHILE) &&
           !find_in_block(block, &(ModelSearch){.expr = calls_c});
}

static Lowering *begin(Program *program, const char *name, Location at, bool fast)
{
    Lowering *lowering = lowering_begin(program, name, at, !fast);
    lowering->fast = fast;
    return lowering;
}

Procedure *lower_root(Program *program, bool fast)
{
    Lowering *lowering = begin(program, "root", (Location){0}, fast);
    Steps *outside = lowering->out;
    lowering->procedure->node_names[NODE_SELF] = "node";
    lowering->self = NODE_SELF;
    assign(lowering, value_read(program, program->remaining), value_full(program, program->items));
    for (int i = 0; i < program->model->states.count; i++) {
        const Symbol *state = program->model->states.at[i];
        lower_initial_value(lowering, program->bindings[state->id].var, state);
    }
    for (int i = 0; fast && i < program->sums.count; i++) {
        Value *target = open_steady(lowering, &program->sums.at[i]);
        assign(lowering, target, lower_expr(lowering, program->sums.at[i].generator));
        lowering->out = outside;
    }
    return lowering_end(lowering);
}

static void update_sum(Lowering *lowering, const Steady *sum)
{
    Steps *outside = lowering->out;
    const Clause *clause = &sum->generator->clauses.at[0];
    Value *total = open_steady(lowering, sum);
    lowering->program->bindings[clause->variable->id] = (Binding){.value = lowering->item};
    open_filter(lowering, clause);
    Operator op = clause->domain.value->kind == EXPR_PLACED ? OP_ADD : OP_SUBTRACT;
    Value *term = lower_expr(lowering, sum->generator->operands.at[0]);
    assign(lowering, total, arithmetic(lowering, op, total, term, sum->generator->at));
    lowering->out = outside;
}

static Lowering *begin_child(Program *program, const char *name, int end, bool fast)
{
    const Placement *placement = &program->model->placement[end];
    Lowering *lowering = begin(program, name, placement->at, fast);
    Var *item = placement->item ? new_local(lowering, placement->item)
                                : program_new_var(program, "item", HOME_LOCAL, TYPE_INT);
    item->is_mutable = false;
    item->low = program->items->first;
    item->high = program->items->last;
    if (placement->item)
        program->bindings[placement->item->id] = (Binding){.var = item};
    lowering->procedure->item = item;
    lowering->procedure->node_names[NODE_A] = "parent";
    lowering->item = value_read(program, item);
    lowering->end = end;
    lowering->least_depth = 1;
    lowering->least_left = 0;
    lowering->hopeless = HOPELESS_DROPS;
    return lowering;
}

Procedure *lower_sum_term(Program *program, const Steady *sum)
{
    Lowering *lowering = begin_child(program, "term", END_APPEND, true);
    update_sum(lowering, sum);
    return lowering_end(lowering);
}

static void shadow(Lowering *lowering, Var *state, bool arrays_too)
{
    Program *program = lowering->program;
    Steps *outside = lowering->out;
    Var *local = NULL;
    if (!state->rank || arrays_too) {
        Value *indices[MAX_RANK] = {0};
        local = state->symbol ? new_local(lowering, state->symbol)
                              : new_temporary(lowering, "running", TYPE_INT);
        var_shape_like(local, state);
        declare(lowering, local, state->rank ? NULL : value_of_node(program, state, NODE_A));
        open_elements(lowering, state, NULL, indices);
        if (state->rank)
            assign(lowering, value_element(program, local, NODE_SELF, indices),
                   value_element(program, state, NODE_A, indices));
        lowering->out = outside;
    }
    PUSH(program->arena, lowering->shadows, ((Shadow){state, local}));
}

static void lower_placement(Lowering *lowering, bool arrays_in_locals)
{
    Program *program = lowering->program;
    const Block *body = &program->model->placement[lowering->end].body;
    for (int i = 0; i < program->node.count; i++) {
        Var *var = program->node.at[i];
        if (var->symbol ? block_assigns(body, var->symbol)
                        : var->role == ROLE_SUM && lowering->fast)
            shadow(lowering, var, arrays_in_locals);
    }
    lowering->placing = true;
    for (int i = 0; lowering->fast && i < program->sums.count; i++)
        update_sum(lowering, &program->sums.at[i]);
    lower_block(lowering, body);
    lowering->placing = false;
}

static bool touches_child(const Value *value, void *context)
{
    (void)context;
    return value->var && value->var->home == HOME_NODE && value->node == NODE_SELF;
}

/* As late as possible, so that a child that fails a `require` costs no copy. */
static void copy_parent(Lowering *lowering)
{
    Steps *body = lowering->out;
    Step *copy = add_step(lowering, STEP_COPY);
    int at = 0;
    while (!step_search_values(body->at[at], touches_child, NULL))
        at++;
    for (int i = body->count - 1; i > at; i--)
        body->at[i] = body->at[i - 1];
    body->at[at] = copy;
}

Procedure *lower_place(Program *program, int end, PlaceTests tests, bool fast)
{
    static const char *const names[][2] = {
        {"append", "prepend"}, {"step_append", "step_prepend"}, {"build_append", "build_prepend"}};
    Lowering *lowering = begin_child(program, names[tests][end], end, fast);
    lowering->procedure->node_names[NODE_SELF] = "child";
    lowering->procedure->is_hot = tests != PLACE_WHOLE;
    lowering->procedure->may_work_in_place = tests == PLACE_WITHOUT_PRUNE;
    lowering->tests = tests;
    lower_placement(lowering, false);

    /* The parent is read up to here, and may be the same memory as the child. */
    for (int i = 0; i < lowering->shadows.count; i++) {
        const Shadow *kept = &lowering->shadows.at[i];
        if (kept->local)
            assign(lowering, value_read(program, (Var *)kept->state),
                   value_read(program, kept->local));
    }
    if (program->order) {
        Value *position = lower_position(lowering);
        assign(lowering, value_element(program, program->order, NODE_SELF, &position),
               value_binary(program, OP_SUBTRACT, lowering->item, program->items->first));
    }
    Var *count = end == END_APPEND ? program->appended : program->prepended;
    assign(lowering, value_read(program, count), lower_count(lowering, count));
    assign(lowering, value_read(program, program->remaining), lower_remaining(lowering, NODE_SELF));
    copy_parent(lowering);
    return lowering_end(lowering);
}

static Value *real_as_cost(Lowering *lowering, Value *real, Location at)
{
    Program *program = lowering->program;
    real = settle(lowering, "real", real);
    Value *finite = value_binary(program, OP_LESS_EQUAL, value_unary(program, OP_ABS, real),
                                 value_real(program, DBL_MAX));
    int guard = check(lowering, 0, finite, at, "overflow: the result is not a finite number: {r}",
                      (Value *[]){real, NULL, NULL});
    return guarded(lowering, value_call(program, CALL_COST_OF_REAL, TYPE_INT, 1, &real), guard);
}

/* A real bound on an int cost is rounded up, but not past what may be rounding error. */
static Value *rounded_up(Lowering *lowering, Value *real, Location at)
{
    Program *program = lowering->program;
    real = settle(lowering, "real", real);
    Value *relative = value_binary(program, OP_MULTIPLY, value_unary(program, OP_ABS, real),
                                   value_real(program, 1e-12));
    Value *error = value_binary(program, OP_ADD, relative, value_real(program, 1e-6));
    return lower_real_to_int(lowering, OP_CEIL, value_binary(program, OP_SUBTRACT, real, error),
                             at);
}

static Value *lower_bound_value(Lowering *lowering, const Routine *bound, Value *cutoff)
{
    Program *program = lowering->program;
    bool real_cost = program->model->cost->type.kind == TYPE_REAL;
    Value *value = lower_body(lowering, &bound->body, bound->type, real_cost ? NULL : cutoff);
    if (!real_cost)
        return value->type == TYPE_REAL ? rounded_up(lowering, value, bound->at) : value;
    if (value->type != TYPE_REAL)
        value = value_unary(program, OP_TO_REAL, value);
    return real_as_cost(lowering, value, bound->at);
}

Procedure *lower_screen(Program *program, int end, const Routines *bounds, int count)
{
    Lowering *lowering =
        begin_child(program, end == END_APPEND ? "screen_append" : "screen_prepend", end, true);
    lowering->procedure->is_hot = true;
    lower_placement(lowering, true);
    lowering->hopeless = HOPELESS_RETURNS;
    lowering->hopeless_result = value_extreme(program, TYPE_INT, 1);
    for (int i = 0; i < count; i++) {
        Value *value = lower_bound_value(lowering, bounds->at[i], NULL);
        Step *step = add_step(lowering, STEP_BOUND);
        step->value = value;
        step->comment = arena_format(program->arena, "bound %s", bounds->at[i]->name);
    }
    return lowering_end(lowering);
}

static Lowering *begin_measure(Program *program, const char *name, const Routine *routine,
                               bool fast)
{
    Lowering *lowering = begin(program, name, routine->at, fast);
    lowering->procedure->checked |= !block_is_provable(&routine->body);
    lowering->procedure->node_names[NODE_A] = "node";
    lowering->hopeless = HOPELESS_RETURNS;
    lowering->hopeless_result = value_extreme(program, TYPE_INT, 1);
    return lowering;
}

static Procedure *lower_measure(Lowering *lowering, const Routine *routine)
{
    Program *program = lowering->program;
    Value *value = lower_body(lowering, &routine->body, routine->type, NULL);
    if (value->type == TYPE_REAL) {
        value = real_as_cost(lowering, value, routine->at);
    } else if (lowering->procedure->checked && routine == program->model->cost) {
        value = settle(lowering, "cost", value); /* the greatest int stands for no cost at all */
        check(lowering, 0, value_binary(program, OP_LESS, value, value_int(program, INT64_MAX)),
              routine->at, "overflow: the cost is {}", (Value *[]){value, NULL, NULL});
    }
    return_value(lowering, value);
    return lowering_end(lowering);
}

Procedure *lower_cost(Program *program, bool fast)
{
    const Routine *cost = program->model->cost;
    return lower_measure(begin_measure(program, "cost", cost, fast), cost);
}

Procedure *lower_guide(Program *program, bool fast)
{
    const Routine *guide = program->model->guide;
    Lowering *lowering = begin_measure(program, "guide", guide, fast);
    lowering->least_left = 0;
    return lower_measure(lowering, guide);
}

Procedure *lower_bound(Program *program, const Routine *bound, bool fast)
{
    Lowering *lowering =
        begin_measure(program, arena_format(program->arena, "bound_%s", bound->name), bound, fast);
    lowering->least_left = 1;
    Value *cutoff = NULL;
    if (!lowering->procedure->checked) /* proved numbers are too small to overflow against it */
        cutoff = value_read(
            program, program_new_var(program, "cutoff_within_reach(cutoff)", HOME_LOCAL, TYPE_INT));
    return_value(lowering, lower_bound_value(lowering, bound, cutoff));
    return lowering_end(lowering);
}

Procedure *lower_output(Program *program, const Routine *output)
{
    Lowering *lowering =
        begin(program, arena_format(program->arena, "output_%s", output->name), output->at, false);
    lowering->procedure->node_names[NODE_A] = "node";
    Var *order = program_new_var(program, "order", HOME_LOCAL, TYPE_INT);
    order->role = ROLE_ITEMS;
    order->rank = 1;
    order->dimensions[0] = program->positions;
    lowering->whole_order = order;
    Value *value = lower_body(lowering, &output->body, output->type, NULL);
    if (type_is_list(value->type))
        value = value_call(program, CALL_LIST_KEEP, value->type, 1, &value);
    return_value(lowering, value);
    return lowering_end(lowering);
}
