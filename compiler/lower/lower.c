/* A procedure for each routine of the spec. */
#include "lower/lower.h"

#include <float.h>

#include "front/derivation.h"
#include "lower/lowering.h"

static Procedure *lower_root(Lowering *lowering)
{
    Program *program = lowering->program;
    lower_begin(lowering, PROCEDURE_ROOT, "root",
                program->model->states.count ? program->model->states.at[0]->at
                                             : program->model->permuted->at);
    step_assign(&lowering->to, value_read(program, program->remaining),
                value_full(program, program->items));
    lower_root_remaining(lowering);
    for (int i = 0; i < program->model->states.count; i++) {
        const Symbol *state = program->model->states.at[i];
        lowering->to.at = state->at;
        lower_initial_value(lowering, lowering->bindings[state->id].var, state);
    }
    return lower_end(lowering);
}

static Procedure *lower_placement(Lowering *lowering, const Placement *placement, int end)
{
    Program *program = lowering->program;
    lower_begin(lowering, PROCEDURE_PLACEMENT, end == END_APPEND ? "append" : "prepend",
                placement->at);
    Var *item = placement->item ? lower_var(lowering, placement->item, HOME_LOCAL)
                                : program_new_var(program, "j", HOME_LOCAL, TYPE_INT);
    item->is_mutable = false;
    item->low = program->items->first;
    item->high = program->items->last;
    if (placement->item)
        lowering->bindings[placement->item->id] = (Binding){.var = item};
    lowering->procedure->item = item;
    lowering->procedure->end = end;
    lowering->least_left = 0;
    lowering->travels = true;
    lower_take_copy(lowering, value_read(program, item));
    lower_choose(lowering, &placement->choices);
    lower_block(lowering, &placement->body);
    return lower_end(lowering);
}

static Value *real_as_cost(Lowering *lowering, Value *real, Location at)
{
    Program *program = lowering->program;
    real = lower_pinned(lowering, "real", real);
    Value *finite = value_binary(program, OP_LESS_EQUAL, value_unary(program, OP_ABS, real),
                                 value_real(program, DBL_MAX));
    int guard =
        lower_check(lowering, 0, finite, at, "overflow: the result is not a finite number: {r}",
                    (Value *[]){real, NULL, NULL});
    return value_guarded(program, VALUE_CALL_OF(program, CALL_COST_OF_REAL, TYPE_INT, real), guard);
}

/* A real bound on an int cost is rounded up, but not past what may be rounding error. */
static Value *rounded_up(Lowering *lowering, Value *real, Location at)
{
    Program *program = lowering->program;
    real = lower_pinned(lowering, "real", real);
    Value *relative = value_binary(program, OP_MULTIPLY, value_unary(program, OP_ABS, real),
                                   value_real(program, 1e-12));
    Value *error = value_binary(program, OP_ADD, relative, value_real(program, 1e-6));
    return lower_real_to_int(lowering, OP_CEIL, value_binary(program, OP_SUBTRACT, real, error),
                             at);
}

/* Of a cost of several terms, or of a bound on one. */
static Value *lower_terms(Lowering *lowering, const Routine *routine)
{
    Values terms = {0};
    for (; routine; routine = routine->next_term) {
        Value *term = lower_body(lowering, &routine->body, routine->type);
        if (term->type == TYPE_REAL)
            term = rounded_up(lowering, term, routine->at);
        PUSH(lowering->program->arena, terms, lower_pinned(lowering, "term", term));
    }
    return value_call(lowering->program, CALL_COST_OF_TERMS, TYPE_INT, terms.count, terms.at);
}

/* A node that is no solution has no cost. */
static void lower_completeness(Lowering *lowering, const Routine *complete)
{
    Program *program = lowering->program;
    Value *holds = lower_body(lowering, &complete->body, complete->type);
    Builder to = lowering->to;
    step_open_if(&to, value_not(program, holds));
    step_return(&to, value_extreme(program, TYPE_INT, 1));
}

/* `complete` may be NULL. */
static Procedure *lower_valuation(Lowering *lowering, const char *name, const Routine *routine,
                                  bool is_cost, const Routine *complete)
{
    Program *program = lowering->program;
    lower_begin(lowering, PROCEDURE_MEASURE, name, routine->at);
    lowering->least_left = is_cost ? -1 : 0;
    lowering->travels = is_cost;
    if (complete)
        lower_completeness(lowering, complete);
    Value *value = routine->next_term ? lower_terms(lowering, routine)
                                      : lower_body(lowering, &routine->body, routine->type);
    if (value->type == TYPE_REAL) {
        value = real_as_cost(lowering, value, routine->at);
    } else if (is_cost && !routine->next_term) { /* the greatest int stands for no cost at all */
        value = lower_pinned(lowering, "cost", value);
        if (lower_check(lowering, 0,
                        value_binary(program, OP_LESS, value, value_int(program, INT64_MAX)),
                        routine->at, "overflow: the cost is {}", (Value *[]){value, NULL, NULL}))
            steps_last(lowering->to.out)->is_overflow = true;
    }
    step_return(&lowering->to, value);
    return lower_end(lowering);
}

static Procedure *lower_measure(Lowering *lowering, const char *name, const Routine *routine)
{
    return lower_valuation(lowering, name, routine, false, NULL);
}

static Procedures lower_each_term(Lowering *lowering, const char *name, const Routine *term,
                                  bool is_cost, const Routine *complete)
{
    Arena *arena = lowering->program->arena;
    Procedures each = {0};
    for (; term; term = term->next_term) {
        Routine alone = *term;
        alone.next_term = NULL;
        const char *numbered = arena_format(arena, "%s_%d", name, each.count + 1);
        PUSH(arena, each, lower_valuation(lowering, numbered, &alone, is_cost, complete));
    }
    return each;
}

static const char *routine_name(Lowering *lowering, const char *kind, const Routine *routine)
{
    return arena_format(lowering->program->arena, "%s_%s", kind, routine->name);
}

static Procedure *lower_bound(Lowering *lowering, const Routine *bound)
{
    Program *program = lowering->program;
    lower_begin(lowering, PROCEDURE_BOUND, routine_name(lowering, "bound", bound), bound->at);
    lowering->least_left = 1;
    Value *value = program->model->cost->next_term
                       ? lower_terms(lowering, bound)
                       : lower_body(lowering, &bound->body, bound->type);
    bool is_real = value->type == TYPE_REAL;
    if (program->model->cost->type.kind == TYPE_REAL)
        value = real_as_cost(lowering, is_real ? value : value_unary(program, OP_TO_REAL, value),
                             bound->at);
    else if (is_real)
        value = rounded_up(lowering, value, bound->at);
    step_return(&lowering->to, value);
    return lower_end(lowering);
}

static Procedure *lower_output(Lowering *lowering, const Routine *output)
{
    lower_begin(lowering, PROCEDURE_OUTPUT, routine_name(lowering, "output", output), output->at);
    Program *program = lowering->program;
    const Clauses *choices = &program->model->placement[END_APPEND].choices;
    for (int i = 0; i < choices->count; i++)
        lower_bind(lowering, choices->at[i].variable,
                   value_read(program, program->choices.at[i].chosen));
    Value *value = lower_body(lowering, &output->body, output->type);
    if (type_is_list(value->type))
        value = VALUE_CALL_OF(lowering->program, CALL_LIST_KEEP, value->type, value);
    step_return(&lowering->to, value);
    return lower_end(lowering);
}

/* The depth is tested first, so every position that is read is filled. */
static Value *is_prefix(Lowering *lowering, NodeRef node, const Expr *items)
{
    Program *program = lowering->program;
    Builder to = lowering->to;
    Value *length = value_int(program, items->operands.count);
    Value *matches = step_variable(&to, "matches", value_bool(program, false));
    step_open_if(
        &to, value_binary(program, OP_EQUAL, value_of_node(program, program->depth, node), length));
    step_assign(&to, matches, value_bool(program, true));
    for (int i = 0; i < items->operands.count; i++) {
        Value *item =
            value_element(program, program->order, node, (Value *[]){value_int(program, i + 1)});
        Value *is_listed = value_binary(program, OP_EQUAL, item,
                                        value_int(program, items->operands.at[i]->integer));
        step_assign(&to, matches, value_binary(program, OP_AND, matches, is_listed));
    }
    return matches;
}

static Value *lower_listed(Lowering *lowering, const Exprs *listed)
{
    Program *program = lowering->program;
    Value *holds = step_variable(&lowering->to, "holds", value_bool(program, false));
    for (int i = 0; i + 1 < listed->count; i += 2) {
        Value *winner = is_prefix(lowering, NODE_A, listed->at[i]);
        Value *pair =
            value_binary(program, OP_AND, winner, is_prefix(lowering, NODE_B, listed->at[i + 1]));
        step_assign(&lowering->to, holds, value_binary(program, OP_OR, holds, pair));
    }
    return holds;
}

/* It returns true at its very end, and nowhere else. */
static Procedure *lower_rule(Lowering *lowering, const Routine *rule)
{
    Program *program = lowering->program;
    lower_begin(lowering, PROCEDURE_RULE, routine_name(lowering, "dominance", rule), rule->at);
    Value *holds = rule->listed.count ? lower_listed(lowering, &rule->listed)
                                      : lower_body(lowering, &rule->body, rule->type);
    Builder refusal = lowering->to;
    step_open_if(&refusal, value_not(program, holds));
    step_return(&refusal, value_bool(program, false));
    step_return(&lowering->to, value_bool(program, true));
    return lower_end(lowering);
}

static void lower_derived(Lowering *lowering, const Derivation *derived, Plan *plan)
{
    plan->relaxed_step =
        lower_placement(lowering, &derived->relaxed->placement[END_APPEND], END_APPEND);
    plan->relaxed_step->name = "relaxed_append";
    plan->relaxed_costs = lower_each_term(lowering, "relaxed_cost", derived->relaxed->cost, true,
                                          derived->relaxed_complete);
    plan->relaxed_totals =
        lower_each_term(lowering, "relaxed_total", derived->relaxed_total, false, NULL);
    plan->totals = lower_each_term(lowering, "total", derived->total, false, NULL);
    if (derived->signs_hold)
        plan->signs_hold = lower_measure(lowering, "signs_hold", derived->signs_hold);
}

Plan *lower_spec(Arena *arena, const Model *model, const Sextuple *sextuple)
{
    if (sextuple->derives_bound)
        model = model->derived->carrying;
    Program *program = program_new(arena, model);
    Lowering *lowering =
        &(Lowering){.program = program, .bindings = NEW_ARRAY(arena, Binding, model->symbol_count)};
    Plan *plan = NEW(arena, Plan);
    *plan = (Plan){program, sextuple, .ends = model->placement[END_PREPEND].declared ? 2 : 1};
    lower_globals(lowering);
    plan->load = lower_load(lowering);
    for (int i = 0; i < model->layouts.count; i++) {
        const Layout *layout = &model->layouts.at[i];
        PUSH(arena, plan->layouts, layout->tsplib_size ? NULL : lower_layout(lowering, layout));
    }
    for (int i = 0; i < program->instance.count; i++) /* it is loaded now */
        program->instance.at[i]->is_mutable = false;

    Family *family = &plan->reference;
    family->root = lower_root(lowering);
    for (int end = 0; end < plan->ends; end++)
        family->place[end] = lower_placement(lowering, &model->placement[end], end);
    family->cost = lower_valuation(lowering, "cost", model->cost, true, model->complete);
    if (model->cost->next_term)
        plan->terms = lower_each_term(lowering, "cost_term", model->cost, false, NULL);
    const Routine *guide = sextuple_guide(model, sextuple);
    family->guide = guide ? lower_measure(lowering, "guide", guide) : NULL;
    for (int i = 0; i < sextuple->bounds.count; i++)
        PUSH(arena, family->bounds, lower_bound(lowering, sextuple->bounds.at[i]));
    for (int i = 0; i < sextuple->dominances.count; i++)
        PUSH(arena, plan->rules, lower_rule(lowering, sextuple->dominances.at[i]));
    lowering->is_lenient = true;
    plan->lenient_step = lower_placement(lowering, &model->placement[END_APPEND], END_APPEND);
    plan->lenient_step->name = "lenient_append";
    lowering->is_lenient = false;
    if (sextuple->derives_bound)
        lower_derived(lowering, model->derived, plan);
    for (int i = 0; i < model->outputs.count; i++)
        PUSH(arena, plan->outputs, lower_output(lowering, model->outputs.at[i]));
    return plan;
}
