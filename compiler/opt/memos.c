#include "opt/memos.h"

#include "abi/thread.h"

enum {
    MOST_RESULTS = 16
};

static Inputs inputs_of_var(Memoiser *memoiser, Var *var)
{
    if (var->home != HOME_NODE)
        return var->home == HOME_ENGINE ? UNKEYED : *MAP_RECORD(&memoiser->inputs, var, Inputs);
    int at = 0;
    while (at < memoiser->fields.count && memoiser->fields.at[at] != var)
        at++;
    if (var->rank || type_is_list(var->type) || at == MOST_FIELDS)
        return UNKEYED;
    if (at == memoiser->fields.count)
        PUSH(memoiser->program->arena, memoiser->fields, var);
    return UINT64_C(1) << at;
}

/* What the step reads, or writes beside others that read more. */
static Inputs inputs_of(Memoiser *memoiser, const Effects *effects)
{
    Inputs inputs = 0;
    for (int i = 0; i < effects->vars.count; i++)
        inputs |= inputs_of_var(memoiser, effects->vars.at[i]);
    return inputs;
}

static bool spread_inputs(Memoiser *memoiser, const Effects *effects)
{
    Inputs inputs = inputs_of(memoiser, effects);
    bool has_grown = false;
    for (int i = 0; i < effects->vars.count; i++) {
        const Usage *usage = effects_usage(effects, effects->vars.at[i]);
        Inputs *own = MAP_RECORD(&memoiser->inputs, effects->vars.at[i], Inputs);
        if (usage->writes || usage->declaration) {
            has_grown |= (inputs & ~*own) != 0;
            *own |= inputs;
        }
    }
    return has_grown;
}

Memoiser memos_begin(Plan *plan)
{
    Memoiser memoiser = {plan, plan->program, .inputs.arena = plan->program->arena};
    memoiser.depth = inputs_of_var(&memoiser, plan->program->depth);
    return memoiser;
}

void memos_find_inputs(Memoiser *memoiser, const Steps *steps, Inputs *inputs)
{
    Effects effects[MOST_STEPS];
    for (int i = 0; i < steps->count; i++) {
        effects[i] = effects_of_step(memoiser->program, steps->at[i]);
        for (int v = 0; v < effects[i].vars.count; v++)
            if (effects_usage(&effects[i], effects[i].vars.at[v])->declaration)
                *MAP_RECORD(&memoiser->inputs, effects[i].vars.at[v], Inputs) = 0;
    }
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (int i = 0; i < steps->count; i++)
            has_grown |= spread_inputs(memoiser, &effects[i]);
    }
    /* An assignment is left to stop at the cutoff. */
    for (int i = 0; i < steps->count; i++)
        inputs[i] =
            effects_jump(&effects[i]) || steps_call(&(Steps){&steps->at[i], 1, 0}, CALL_ASSIGNMENT)
                ? UNKEYED
                : inputs_of(memoiser, &effects[i]);
}

/* Steps that run one after the other, and what later ones need of them. */
typedef struct {
    Steps before, steps;
    Vars numbers;
    Var *list;
} Part;

static bool is_cheap_constant(const Step *step, const Effects *earlier)
{
    return step->kind == STEP_DECLARE && step->value && !step->var->is_mutable &&
           !value_has_call(step->value) && !value_has_guard(step->value) &&
           effects_preserve(earlier, step->value);
}

static bool is_used_up(const Value *value, void *list)
{
    return value_is_call(value, CALL_LIST_SORT) && value_reads(value, list);
}

static bool find_results(const Memoiser *memoiser, Part *part, const Steps *after, Inputs inputs)
{
    Program *program = memoiser->program;
    Effects effects = effects_of(program, &part->steps);
    Effects later = effects_of(program, after);
    for (int i = 0; i < effects.vars.count; i++) {
        Var *var = effects.vars.at[i];
        const Usage *usage = effects_usage(&effects, var);
        const Usage *outside = effects_usage(&later, var);
        if (!(usage->writes || usage->declaration) || !(outside->reads || outside->writes))
            continue;
        bool is_list = type_is_list(var->type);
        if (var->rank || var->members || part->numbers.count == MOST_RESULTS ||
            (is_list && (part->list || var->type != TYPE_INT_LIST || outside->writes ||
                         steps_search_values(after, is_used_up, var))))
            return false;
        if (is_list)
            part->list = var;
        else
            PUSH(program->arena, part->numbers, var);
    }
    /* A list that two loops fill is filled as quickly as it is fetched, unless that is from the
     * few that the depths have. */
    if (part->list)
        return !(inputs & ~memoiser->depth) || steps_degree(&part->steps) > 2 ||
               steps_call(&part->steps, CALL_PRODUCT);
    return part->numbers.count > 0;
}

static Value *as_number(Program *program, Value *value)
{
    if (value->type == TYPE_BOOL)
        return value_choice(program, value, value_int(program, 1), value_int(program, 0));
    return value->type == TYPE_REAL ? VALUE_CALL_OF(program, CALL_BITS_OF_REAL, TYPE_INT, value)
                                    : value;
}

static Value *from_number(Program *program, Value *number, TypeKind type)
{
    if (type == TYPE_BOOL)
        return value_binary(program, OP_NOT_EQUAL, number, value_int(program, 0));
    return type == TYPE_REAL ? VALUE_CALL_OF(program, CALL_REAL_OF_BITS, TYPE_REAL, number)
                             : number;
}

static Value *list_of(Builder *builder, const char *hint, const Values *numbers)
{
    return step_constant(
        builder, hint,
        value_call(builder->program, CALL_LIST_OF, TYPE_INT_LIST, numbers->count, numbers->at));
}

/* Declares the results before the part, which then assigns them. */
static void declare_outside(Builder *builder, const Part *part)
{
    Program *program = builder->program;
    for (int i = 0; i < part->steps.count; i++) {
        Step *step = part->steps.at[i];
        Var *var = step->var;
        bool is_result = var == part->list;
        for (int n = 0; n < part->numbers.count; n++)
            is_result |= var == part->numbers.at[n];
        if (step->kind != STEP_DECLARE || !is_result)
            continue;
        var->is_mutable = true;
        var->definition = NULL;
        step_declare(builder, var, value_zero(program, var->type, NULL));
        *step =
            (Step){STEP_ASSIGN, step->at, .target = value_read(program, var), .value = step->value};
    }
}

static void remember(Memoiser *memoiser, Builder builder, const Part *part, Inputs inputs)
{
    Program *program = memoiser->program;
    Value *memo = value_int(program, memoiser->plan->memos++);
    Values words = {0};
    Values numbers = {0};
    for (int i = 0; i < memoiser->fields.count; i++)
        if (inputs >> i & 1)
            PUSH(program->arena, words,
                 as_number(program, value_of_node(program, memoiser->fields.at[i], NODE_A)));
    steps_append(&builder, &part->before);
    declare_outside(&builder, part);
    Value *key = list_of(&builder, "key", &words);
    Value *known = step_constant(&builder, "known",
                                 VALUE_CALL_OF(program, CALL_RECALL, TYPE_INT_LIST, memo, key));
    Step *branch = step_open_if(&builder, value_binary(program, OP_EQUAL,
                                                       value_unary(program, OP_LENGTH, known),
                                                       value_int(program, 0)));
    Builder recalling = {program, &branch->otherwise, builder.at};
    steps_append(&builder, &part->steps);
    for (int i = 0; i < part->numbers.count; i++) {
        Value *result = value_read(program, part->numbers.at[i]);
        PUSH(program->arena, numbers, as_number(program, result));
        step_assign(&recalling, result,
                    from_number(program, value_list_at(program, known, value_int(program, i + 1)),
                                result->type));
    }
    Value *operands[] = {memo, key, list_of(&builder, "results", &numbers), NULL};
    if (part->list) {
        operands[3] = value_array(program, part->list);
        step_assign(&recalling, value_read(program, part->list),
                    VALUE_CALL_OF(program, CALL_RECALL_LIST, TYPE_INT_LIST, memo, known));
    }
    step_add(&builder, STEP_DO)->value =
        value_call(program, CALL_REMEMBER, TYPE_INT, part->list ? 4 : 3, operands);
}

bool memos_remember(Memoiser *memoiser, Steps *body, int first, int last, Inputs inputs)
{
    Program *program = memoiser->program;
    Part part = {0};
    for (int i = first; i <= last; i++) {
        Effects earlier = effects_of(program, &part.steps);
        step_append(&(Builder){.program = program,
                               .out = is_cheap_constant(body->at[i], &earlier) ? &part.before
                                                                               : &part.steps},
                    body->at[i]);
    }
    if (memoiser->plan->memos == BBP_MOST_MEMOS ||
        !find_results(memoiser, &part, &(Steps){body->at + last + 1, body->count - last - 1, 0},
                      inputs))
        return false;
    Steps remembered = {0};
    remember(memoiser, (Builder){program, &remembered, body->at[first]->at}, &part, inputs);
    steps_splice(program, body, first, last - first + 1, &remembered);
    return true;
}
