/* Runs the loops of an expensive bound or placement with a lane for each round. `choose_loops`
 * marks the outermost that can be, so that the proof of width covers their numbers, and
 * `vectorise_loops` puts a vector form beside each. The loop as written still runs where a check in
 * it might fail, where its set is sparse, and where there are no lanes or they are 64 bits wide. */
#include "opt/elements.h"
#include "opt/reductions.h"

enum {
    ALWAYS_DENSE = 32, /* a range this short is a few vectors */
    SPARSE = 8,        /* a vector is worth about one round in so many */
};

typedef struct {
    Program *program;
    Step *loop;
    Effects effects;
    Value *first, *last; /* that a round may have */
    Elements elements;
    Scans scans;
    Value *is_fit; /* whether to use the lanes this time */
} Loop;

static void require(Loop *loop, Value *condition)
{
    loop->is_fit = value_binary(loop->program, OP_AND, loop->is_fit, condition);
}

/* A condition on what the loop leaves alone, under which this one holds in every round; or NULL. */
static Value *in_every_round(const Loop *loop, Value *condition)
{
    Program *program = loop->program;
    Value *const *operands = condition->operands.at;
    int64_t shift = 0;
    if (effects_preserve(&loop->effects, condition))
        return condition;
    if (value_is_operator(condition, OP_AND)) {
        Value *left = in_every_round(loop, operands[0]);
        Value *right = in_every_round(loop, operands[1]);
        return left && right ? value_binary(program, OP_AND, left, right) : NULL;
    }
    if ((!value_is_operator(condition, OP_LESS_EQUAL) &&
         !value_is_operator(condition, OP_GREATER_EQUAL)) ||
        operands[0]->type != TYPE_INT || !effects_preserve(&loop->effects, operands[1]) ||
        !linear_difference(operands[0], value_read(program, loop->loop->var), &shift))
        return NULL;
    Value *end = condition->op == OP_LESS_EQUAL ? loop->last : loop->first;
    return value_binary(program, condition->op, value_offset(program, end, shift), operands[1]);
}

/* A check may guard the next, so they are gathered in the order that they are written. */
static void take_out_checks(Loop *loop, Steps *steps)
{
    Steps kept = {0};
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        Value *condition = step->kind == STEP_CHECK ? in_every_round(loop, step->value) : NULL;
        if (condition)
            require(loop, condition);
        else
            PUSH(loop->program->arena, kept, step);
        take_out_checks(loop, &step->body);
        take_out_checks(loop, &step->otherwise);
    }
    *steps = kept;
}

static bool has_no_lanes(Step *step, void *context)
{
    (void)context;
    return step->kind == STEP_CHECK || step->kind == STEP_LOOP || step->kind == STEP_DO ||
           step->kind == STEP_COPY ||
           (step->kind == STEP_DECLARE && (step->var->rank || type_is_list(step->var->type))) ||
           (step->target && step->target->kind != VALUE_READ);
}

/* The lanes push in their order, so a list may get one int from each round, and not be read. */
static bool pushes_out_of_order(Step *step, void *context)
{
    const Loop *loop = context;
    if (step->kind != STEP_PUSH)
        return step_is_loop(step) && steps_contain(&step->body, STEP_PUSH);
    const Usage *usage = effects_usage(&loop->effects, step->target->var);
    return loop->loop->reversed || step->target->type != TYPE_INT_LIST || step->target->var->rank ||
           usage->reads || usage->writes > 1;
}

/* The lanes' variables of reductions, scans and elements vary, whatever they are given. */
static Map find_varying(const Loop *loop, const Steps *declarations)
{
    Program *program = loop->program;
    Vars seeds = {0};
    PUSH(program->arena, seeds, loop->loop->var);
    for (int i = 0; i < loop->elements.count; i++)
        PUSH(program->arena, seeds, loop->elements.at[i].variable->var);
    for (int i = 0; i < loop->scans.count; i++)
        PUSH(program->arena, seeds, loop->scans.at[i].lanes->var);
    for (int i = 0; i < declarations->count; i++)
        PUSH(program->arena, seeds, declarations->at[i]->var);
    return varying_find(program, &loop->loop->body, &seeds);
}

static bool is_no_int(const Value *value, void *varying)
{
    return value->type != TYPE_INT && value->type != TYPE_BOOL && value->type != TYPE_INT_LIST &&
           varying_value(varying, value);
}

static Value *mask_of_block(const Loop *loop, Vectoriser *vectoriser)
{
    Program *program = loop->program;
    if (loop->loop->value) {
        Value *mask = VALUE_CALL_OF(program, CALL_MEMBERS, TYPE_BOOL, loop->loop->value,
                                    vectoriser->first, vectoriser->at);
        mask->form = FORM_LANES;
        return mask;
    }
    Value *beyond = value_binary(program, OP_SUBTRACT, loop->last, vectoriser->first);
    return value_binary(program, OP_LESS_EQUAL,
                        lanes_call(program, CALL_COUNT_FROM, TYPE_INT, value_int(program, 0)),
                        lanes_call(program, CALL_SATURATE, TYPE_INT, beyond));
}

static bool goes_down(const Loop *loop)
{
    return loop->loop->reversed && loop->scans.count;
}

static void open_blocks(const Loop *loop, Vectoriser *vectoriser)
{
    Program *program = loop->program;
    Builder *to = &vectoriser->to;
    Value *lanes = value_call(program, CALL_LANE_COUNT, TYPE_INT, 0, NULL);
    Value *span = value_binary(program, OP_SUBTRACT, loop->last, loop->first);
    Step *blocks = step_open_for(to, "block", value_int(program, 0),
                                 value_binary(program, OP_FLOOR_DIVIDE, span, lanes));
    blocks->reversed = goes_down(loop);
    vectoriser->at = step_constant(
        to, "offset", value_binary(program, OP_MULTIPLY, value_read(program, blocks->var), lanes));
    vectoriser->first = value_binary(program, OP_ADD, vectoriser->at, loop->first);
    vectoriser->range = loop->loop->value
                            ? loop->loop->value->members
                            : linear_find_range(program, loop->first, loop->last, true);
}

/* The rounds' numbers move on by a vector, which is cheaper than making them anew. */
static void count_rounds(const Loop *loop, Vectoriser *vectoriser, Builder *outside)
{
    Program *program = loop->program;
    Value *lanes = value_call(program, CALL_LANE_COUNT, TYPE_INT, 0, NULL);
    loop->loop->var->form = FORM_LANES;
    if (goes_down(loop)) {
        step_declare(&vectoriser->to, loop->loop->var,
                     lanes_call(program, CALL_COUNT_FROM, TYPE_INT, vectoriser->first));
        return;
    }
    Value *rounds = step_variable(outside, "rounds",
                                  lanes_call(program, CALL_COUNT_FROM, TYPE_INT, loop->first));
    step_declare(&vectoriser->to, loop->loop->var, rounds);
    step_assign(
        &vectoriser->to, rounds,
        value_binary(program, OP_ADD, rounds, lanes_call(program, CALL_SPLAT, TYPE_INT, lanes)));
}

/* Uses up the loop, which must be a copy. Returns whether `out` has its vector form. */
static bool vectorise(Plan *plan, Loop *loop, Vectoriser *vectoriser, Steps *out)
{
    Program *program = plan->program;
    Step *step = loop->loop;
    Reductions reductions = {0};
    take_out_checks(loop, &step->body);
    if (!vectoriser->is_trial)
        lanes_tabulate_formulas(program, step);
    loop->effects = effects_of_step(program, step);
    if (effects_jump(&loop->effects) || steps_exit_from(&step->body, step) ||
        steps_search(&step->body, has_no_lanes, NULL) ||
        steps_search(&step->body, pushes_out_of_order, loop))
        return false;
    loop->scans = scans_find(program, step);
    if (!elements_find(program, step, &loop->effects, &loop->elements) ||
        !reductions_find(program, step, &loop->effects, &loop->scans, &reductions))
        return false;
    scans_rename(program, step, &loop->scans);
    Builder outside = {program, out, step->at};
    reductions_begin(&outside, step, &reductions);
    vectoriser->varying = find_varying(loop, out);
    if (steps_search_values(&step->body, is_no_int, &vectoriser->varying))
        return false;

    Steps blocks = {0};
    Effects changing = effects_of_step(program, step);
    vectoriser->to = (Builder){program, &blocks, step->at};
    vectoriser->before = outside;
    vectoriser->loop = &changing;
    vectoriser->item = step->var;
    open_blocks(loop, vectoriser);
    count_rounds(loop, vectoriser, &outside);
    lanes_push_mask(vectoriser, mask_of_block(loop, vectoriser), NULL, false);
    elements_load(vectoriser, step, &loop->elements);
    if (vectoriser->has_failed)
        return false;
    scans_begin(vectoriser, &loop->scans, step->reversed);
    lanes_vectorise_steps(vectoriser, &step->body);
    elements_store(vectoriser, &loop->elements);
    scans_end(vectoriser, &loop->scans, step->reversed);
    steps_append(&outside, &blocks);
    reductions_end(&outside, step, &reductions, loop->first);
    return !vectoriser->has_failed;
}

static Value *is_dense(Program *program, Value *set)
{
    Value *count = set->members->count;
    Value *members = value_binary(program, OP_MULTIPLY, value_unary(program, OP_LENGTH, set),
                                  value_int(program, SPARSE));
    return value_binary(
        program, OP_OR,
        value_binary(program, OP_LESS_EQUAL, count, value_int(program, ALWAYS_DENSE)),
        value_binary(program, OP_GREATER_EQUAL, members, count));
}

/* An `if` whose body is the loop's vector form, or NULL. With `is_trial` it changes nothing, but
 * leaves the local arrays that it would load in `arrays`. */
static Step *vector_form(Plan *plan, const Step *step, bool is_trial, Vars *arrays)
{
    Program *program = plan->program;
    const Range *members = step->value ? step->value->members : NULL;
    if (step->kind != STEP_FOR || (step->value && !members))
        return NULL;
    Copier copier = copier_new(program);
    Loop loop = {program, copier_step(&copier, step), .is_fit = value_bool(program, true)};
    loop.effects = effects_of_step(program, loop.loop);
    loop.first = members ? members->first : step->first;
    loop.last = members ? members->last : step->last;
    if (members)
        require(&loop, is_dense(program, step->value));
    Vectoriser vectoriser = {plan, program, .masks_at.arena = program->arena, .is_trial = is_trial};
    Step *form = NEW(program->arena, Step);
    bool is_done = vectorise(plan, &loop, &vectoriser, &form->body);
    *form = (Step){STEP_IF, step->at, .value = loop.is_fit, .body = form->body, .has_lanes = true};
    *arrays = vectoriser.arrays;
    return is_done ? form : NULL;
}

bool opt_loop_can_have_lanes(Plan *plan, const Step *loop)
{
    return vector_form(plan, loop, true, &(Vars){0}) != NULL;
}

/* A loop in no other and with none inside is too small a part of the work, unless it builds the
 * children that a filter has passed. There, the end of a loop over a set is hard to predict. */
static void choose_in(Plan *plan, const Procedure *procedure, const Steps *steps, bool is_nested)
{
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        Vars arrays = {0};
        step->has_lanes = step_is_loop(step) &&
                          (is_nested || steps_degree(&step->body) ||
                           (procedure->is_hot && (step_stores_elements(step) || step->value))) &&
                          vector_form(plan, step, true, &arrays);
        for (int at = 0; step->has_lanes && at < arrays.count; at++)
            arrays.at[at]->is_narrow = true;
        if (!step->has_lanes) {
            choose_in(plan, procedure, &step->body, is_nested || step_is_loop(step));
            choose_in(plan, procedure, &step->otherwise, is_nested);
        }
    }
}

void opt_choose_loops(Plan *plan)
{
    const Family *fast = &plan->fast;
    for (int end = 0; fast->root && end < plan->ends; end++) {
        choose_in(plan, fast->place[end], &fast->place[end]->body, false);
        if (fast->build[end])
            choose_in(plan, fast->build[end], &fast->build[end]->body, false);
    }
    for (int i = plan->lane_bounds; i < fast->bounds.count; i++)
        if (!fast->bounds.at[i]->checked)
            choose_in(plan, fast->bounds.at[i], &fast->bounds.at[i]->body, false);
}

static void add_vector_form(Builder *builder, Step *step, void *context)
{
    Plan *plan = context;
    Vars arrays = {0};
    bool is_chosen = step->has_lanes && vector_form(plan, step, true, &arrays);
    for (int i = 0; i < arrays.count; i++)
        is_chosen &= arrays.at[i]->is_narrow;
    step->has_lanes = false;
    if (is_chosen) {
        step_append(builder, vector_form(plan, step, false, &arrays));
        builder->out = &steps_last(builder->out)->otherwise;
        plan->has_loop_lanes = true;
    }
    step_append(builder, step);
}

/* A heuristic takes step upon step, whose scalar chains overlap as scans cannot. */
static bool forgo_scans(Step *step, void *program)
{
    step->has_lanes = step->has_lanes && !scans_find(program, step).count;
    return false;
}

bool opt_vectorise_loops(Plan *plan, Procedure *procedure)
{
    if (procedure->kind == PROCEDURE_STEP)
        steps_search(&procedure->body, forgo_scans, plan->program);
    elements_find_copies(&procedure->body);
    steps_expand(plan->program, &procedure->body, add_vector_form, plan);
    if (steps_call(&procedure->body, CALL_LANE_COUNT))
        opt_slice(1, (Steps *[]){&procedure->body}, NULL, KEEP_JUMPS | KEEP_STORES | KEEP_CHECKS);
    return false;
}
