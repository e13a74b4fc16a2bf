/* What a heuristic runs. Its step is a placement without `prune`, and without the state that only
 * the bounds need. And where what the cost needs of the prefix and of the suffix never meet, any
 * prefix can be costed against any suffix at once. That makes trying an item in every position
 * linear, as Taillard found for the flow shop. */
#include "abi/model.h"
#include "opt/passes.h"

static void remove_drop(Builder *builder, Step *step, void *context)
{
    (void)context;
    if (step->kind != STEP_DROP)
        step_append(builder, step);
}

Procedure *opt_without_drops(Plan *plan, const Procedure *placement)
{
    Procedure *copy = procedure_copy(plan->program, placement);
    steps_expand(plan->program, &copy->body, remove_drop, NULL);
    return copy;
}

static Value *stop_pruning(Value *value, void *context)
{
    Program *program = context;
    return value->var == program->engine.pruning ? value_bool(program, false) : value;
}

Procedure *opt_without_pruning(Plan *plan, const Procedure *placement)
{
    Procedure *copy = procedure_copy(plan->program, placement);
    steps_rewrite(plan->program, &copy->body, stop_pruning, plan->program);
    opt_simplify(plan, copy);
    return copy;
}

/* Returns the cost, with them. */
static Procedure *slice_for_cost(Plan *plan, const Family *family, Procedure *const steps[2])
{
    Procedure *cost = procedure_copy(plan->program, family->cost);
    Steps *bodies[] = {&cost->body, &steps[0]->body, &steps[plan->ends - 1]->body};
    opt_slice(1 + plan->ends, bodies, NULL, KEEP_JUMPS);
    return cost;
}

static void make_steps(Plan *plan, Family *family)
{
    for (int end = 0; end < plan->ends; end++) {
        Procedure *step = family->step[end] = opt_without_pruning(plan, family->place[end]);
        step->kind = PROCEDURE_STEP;
        step->name = end == END_APPEND ? "step_append" : "step_prepend";
        step->is_hot = true;
    }
    slice_for_cost(plan, family, family->step);
}

static bool is_unsafe(Step *step, void *context)
{
    (void)context;
    return step->kind == STEP_LOOP || step_calls(step, CALL_EXTERN);
}

/* Past a miss the state is one that the spec never meant, so a check that fails is no error. */
static void forgive(Builder *builder, Step *step, void *context)
{
    const Plan *plan = context;
    Program *program = builder->program;
    Builder inside = {program, builder->out, step->at};
    bool is_miss = step->kind == STEP_DO && value_is_call(step->value, CALL_NOTE_MISS);
    if (step->kind == STEP_CHECK)
        step_open_if(&inside, value_not(program, step->value));
    else
        step_append(builder, step);
    if (step->is_arc)
        step_add(&inside, STEP_DO)->value =
            VALUE_CALL_OF(program, CALL_NOTE_MISS, TYPE_BOOL,
                          value_int(program, BBP_NO_ARC_REQUIREMENT), value_real(program, 1));
    if (step->is_arc || is_miss ? !plan->survives_misses : step->kind == STEP_CHECK)
        step_add(&inside, STEP_DROP)->fate = FATE_INFEASIBLE;
}

static bool is_progress(const Value *value, void *context)
{
    const Program *program = context;
    return value->var == program->depth || value->var == program->appended ||
           value->var == program->remaining;
}

static void finish_lenient_step(Plan *plan)
{
    Procedure *step = plan->lenient_step;
    Procedure *cost = procedure_copy(plan->program, plan->reference.cost);
    step->kind = PROCEDURE_STEP;
    opt_slice(2, (Steps *[]){&cost->body, &step->body}, NULL, KEEP_JUMPS);
    bool is_safe = !steps_search(&cost->body, is_unsafe, NULL);
    plan->costs_prefixes = is_safe || plan->program->model->complete;
    plan->survives_misses = is_safe && !steps_search(&step->body, is_unsafe, NULL);
    plan->cost_reads_progress =
        steps_search_values(&plan->reference.cost->body, is_progress, plan->program);
    plan->step_makes_lists = steps_call(&step->body, CALL_LIST_NEW);
    steps_expand(plan->program, &step->body, forgive, plan);
}

static bool cut_short(Step *loop, void *context)
{
    Program *program = context;
    enum {
        MORE_ROUNDS = 3
    };
    if (loop->kind == STEP_FOR && !loop->value && step_mentions(loop, program->order))
        loop->last = value_binary(program, OP_MIN, loop->last,
                                  value_offset(program, loop->first, MORE_ROUNDS));
    return false;
}

static void make_opening_cost(Plan *plan)
{
    const Procedure *cost = plan->reference.cost;
    if (!plan->survives_misses || steps_degree(&cost->body) != 1 ||
        !steps_mention(&cost->body, plan->program->order))
        return;
    plan->opening_cost = procedure_copy(plan->program, cost);
    plan->opening_cost->name = "opening_cost";
    steps_search(&plan->opening_cost->body, cut_short, plan->program);
}

typedef struct {
    Program *program;
    Effects effects;
    const Var *count; /* of the items at its end */
} End;

static bool is_changed_at(const Value *value, void *context)
{
    const End *end = context;
    const Var *var = value->var;
    return var && var->home == HOME_NODE &&
           (var == end->count || var == end->program->depth || var == end->program->remaining ||
            var == end->program->order || effects_usage(&end->effects, var)->writes);
}

static Value *read_from_suffix(Value *value, void *suffix)
{
    if (is_changed_at(value, suffix)) {
        value = value_copy(((End *)suffix)->program, value, NULL);
        value->node = NODE_B;
    }
    return value;
}

/* What `require` reads does not count: the heuristic finds out whether it ever fails. */
static Procedure *make_join(Plan *plan, const Family *family)
{
    Program *program = plan->program;
    Procedure *steps[] = {opt_without_drops(plan, family->step[0]),
                          opt_without_drops(plan, family->step[1])};
    Procedure *join = slice_for_cost(plan, family, steps);
    End ends[] = {{program, effects_of(program, &steps[0]->body), program->appended},
                  {program, effects_of(program, &steps[1]->body), program->prepended}};
    if (steps_search_values(&join->body, is_changed_at, &(End){.program = program}))
        return NULL;
    for (int end = 0; end < 2; end++)
        if (steps_search_values(&steps[end]->body, is_changed_at, &ends[!end]))
            return NULL;
    steps_rewrite(program, &join->body, read_from_suffix, &ends[END_PREPEND]);
    join->kind = PROCEDURE_JOIN;
    join->name = "join";
    return join;
}

static bool may_fail_on_a_node(Step *step, void *context)
{
    (void)context;
    return step->kind == STEP_LOOP ||
           (step->kind == STEP_CHECK && !step->is_overflow && !value_is_of_instance(step->value)) ||
           (step->kind == STEP_IF && steps_contain(&step->body, STEP_CHECK)) ||
           steps_contain(&step->otherwise, STEP_CHECK);
}

static bool meets_fate(Step *step, void *fate)
{
    return step->kind == STEP_DROP && step->fate == *(Fate *)fate;
}

static void slice_relaxed_step(Plan *plan)
{
    Steps *bodies[2 * BBP_MAX_TERMS + 1];
    int count = 0;
    for (int i = 0; i < plan->relaxed_costs.count; i++) {
        bodies[count++] = &procedure_copy(plan->program, plan->relaxed_costs.at[i])->body;
        bodies[count++] = &procedure_copy(plan->program, plan->relaxed_totals.at[i])->body;
    }
    bodies[count++] = &plan->relaxed_step->body;
    opt_slice(count, bodies, NULL, KEEP_JUMPS);
}

void opt_heuristic_steps(Plan *plan)
{
    Family *reference = &plan->reference;
    Family *fast = plan->fast.root ? &plan->fast : NULL;
    make_steps(plan, reference);
    if (fast)
        make_steps(plan, fast);
    finish_lenient_step(plan);
    make_opening_cost(plan);
    if (plan->relaxed_step)
        slice_relaxed_step(plan);
    for (int end = 0; end < plan->ends; end++) {
        plan->has_require |=
            steps_search(&reference->step[end]->body, meets_fate, &(Fate){FATE_INFEASIBLE});
        plan->has_prune |=
            steps_search(&reference->place[end]->body, meets_fate, &(Fate){FATE_PRUNED});
    }
    plan->has_require |= plan->program->choices.count > 0;
    Procedure *join = plan->ends == 2 ? make_join(plan, reference) : NULL;
    bool is_safe = join && !steps_call(&join->body, CALL_EXTERN) &&
                   !steps_search(&join->body, may_fail_on_a_node, NULL);
    /* An order that fails a `require` may be one whose cost fails too. */
    if (!join || (plan->has_require && !is_safe) || (fast && !(fast->join = make_join(plan, fast))))
        return;
    reference->join = join;
    plan->joins_partial_orders = is_safe;
}
