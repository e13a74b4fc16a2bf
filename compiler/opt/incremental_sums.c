/* A sum over `remaining` or `placed` whose terms do not depend on the node changes by one term from
 * a node to its child. So nodes carry it, and the loop goes. */
#include "analysis/invariant.h"
#include "opt/passes.h"

enum {
    MOST_SUMS = 16 /* that are taken out of one loop */
};

typedef struct {
    Plan *plan;
    Program *program;
    Effects whole;
    Map tables;
    Steps root, updates[2]; /* to be added to those procedures */
} Summer;

typedef struct {
    Program *program;
    const Effects *effects; /* of the loop */
    Var *total;
    Value *place; /* that every term is added to; NULL where that differs */
    Var *terms;   /* stands for the total in the copy, and is assigned each term */
    int writes;
    NodeRef node;
    Value *left; /* what stands for `remaining` */
} Sum;

static bool is_invariant_place(const Sum *sum, const Value *target)
{
    for (int i = 0; i < target->operands.count; i++)
        if (!effects_preserve(sum->effects, target->operands.at[i]))
            return false;
    return !value_has_guard(target);
}

static bool does_more_than_add(Step *step, void *context)
{
    Sum *sum = context;
    if (step_written(step) != sum->total)
        return false;
    bool is_same = sum->writes++ ? sum->place && value_equal(sum->place, step->target)
                                 : is_invariant_place(sum, step->target);
    sum->place = is_same ? step->target : NULL;
    return step->target->kind != VALUE_READ ||
           !linear_rest(sum->program, step->value, step->target);
}

static void assign_term(Builder *builder, Step *step, void *context)
{
    const Sum *sum = context;
    if (step_written(step) == sum->total) {
        step->value = linear_rest(sum->program, step->value, step->target);
        step->target = value_guarded(
            sum->program,
            value_element(sum->program, sum->terms, NODE_SELF, step->target->operands.at),
            step->target->guard);
    }
    step_append(builder, step);
}

static Value *replace_remaining(Value *value, void *context)
{
    Sum *sum = context;
    if (value->var != sum->program->remaining)
        return value;
    sum->node = value->node;
    return sum->left;
}

/* The loop's domain, where every item remains or none does. */
static Value *domain_with(Sum *sum, Value *domain, Value *left)
{
    sum->left = left;
    return value_rewrite(sum->program, domain, replace_remaining, sum);
}

typedef struct {
    const Sum *sum;
    Var *table;
    int rank;
    Value *indices[MAX_RANK];
    Operator op;
} Addition;

static void add_term(Builder *builder, Step *step, void *context)
{
    Addition *addition = context;
    if (step_written(step) == addition->sum->terms) {
        for (int i = 0; i < step->target->operands.count; i++)
            addition->indices[addition->rank + i] = step->target->operands.at[i];
        step->target =
            value_element(builder->program, addition->table, NODE_SELF, addition->indices);
        step->value = value_binary(builder->program, addition->op, step->target, step->value);
    }
    step_append(builder, step);
}

/* invariant->code is a loop over the items that count while they remain, and one over those that
 * count once they are placed. */
static void start_sum(Builder builder, const Sum *sum, const Invariant *invariant, Var *table)
{
    Program *program = builder.program;
    Copier copier = copier_new(program);
    Addition addition = {sum, table, invariant->rank, .op = OP_ADD};
    invariant_open(&builder, &copier, invariant, addition.indices);
    Builder clearing = builder;
    step_open_elements(&clearing, sum->terms, addition.indices + invariant->rank);
    step_assign(&clearing, value_element(program, table, NODE_SELF, addition.indices),
                value_int(program, 0));
    Step *loop = copier_step(&copier, invariant->code.at[0]);
    steps_expand(program, &loop->body, add_term, &addition);
    step_append(&builder, loop);
}

static void update_sum(Builder builder, const Sum *sum, const Invariant *invariant, Var *table,
                       Var *item)
{
    Program *program = builder.program;
    Copier copier = copier_new(program);
    Addition addition = {.sum = sum, .table = table, .rank = invariant->rank};
    invariant_open(&builder, &copier, invariant, addition.indices);
    for (int i = 0; i < 2; i++) {
        const Step *loop = invariant->code.at[i];
        Builder inside = builder;
        Value *set = copier_value(&copier, loop->value);
        map_put(&copier.values, loop->var, value_read(program, item));
        step_open_if(&inside, value_member(program, value_read(program, item), set));
        *inside.out = copier_steps(&copier, &loop->body);
        addition.op = i ? OP_ADD : OP_SUBTRACT;
        steps_expand(program, inside.out, add_term, &addition);
    }
}

static bool find_terms(Summer *summer, Sum *sum, const Step *loop, Invariant *invariant)
{
    Program *program = summer->program;
    sum->terms = program_new_var(program, sum->total->symbol ? sum->total->name : "sum", HOME_LOCAL,
                                 TYPE_INT);
    sum->terms->role = ROLE_SUM;
    sum->terms->at = effects_usage(sum->effects, sum->total)->write->value->at;
    sum->terms->at = sum->terms->at.line ? sum->terms->at : loop->at;
    if (!sum->place)
        var_shape_like(sum->terms, sum->total);
    for (int i = 0; i < sum->terms->rank; i++)
        if (!value_is_of_instance(sum->terms->dimensions[i]->count) ||
            !value_is_of_instance(sum->terms->dimensions[i]->first) ||
            i >= MAX_RANK - INVARIANT_MOST_INDICES)
            return false;
    for (int placed = 0; placed < 2; placed++) {
        Copier copier = copier_new(program);
        copier.closes = true;
        Step *copy = copier_step(&copier, loop);
        copy->value = domain_with(sum, copy->value,
                                  placed ? value_zero(program, TYPE_SET, program->items)
                                         : value_full(program, program->items));
        steps_expand(program, &copy->body, assign_term, sum);
        PUSH(program->arena, invariant->code, copy);
    }
    Vars own = {&sum->terms, 1, 0};
    opt_slice(1, (Steps *[]){&invariant->code}, &own, 0);
    /* The spec may never evaluate some of the terms, so none of them may be able to fail. */
    return invariant->code.count == 2 && !steps_contain(&invariant->code, STEP_CHECK) &&
           !steps_contain(&invariant->code, STEP_LOOP) &&
           invariant_recognise(program, &summer->whole, &own, invariant);
}

static void remove_write(Builder *builder, Step *step, void *total)
{
    if (step_written(step) != total)
        step_append(builder, step);
}

static void take_out(Summer *summer, Builder builder, Step *loop, Sum *sum)
{
    Program *program = summer->program;
    Invariant invariant = {0};
    if (step_search(loop, does_more_than_add, sum) ||
        effects_usage(sum->effects, sum->total)->reads != sum->writes ||
        !find_terms(summer, sum, loop, &invariant))
        return;
    bool is_new = false;
    Var *table = invariant_table(program, &summer->tables, &invariant, sum->terms, &is_new);
    if (is_new) {
        table->is_mutable = true;
        PUSH(program->arena, program->node, table);
        start_sum((Builder){program, &summer->root, loop->at}, sum, &invariant, table);
        for (int end = 0; end < summer->plan->ends; end++)
            update_sum((Builder){program, &summer->updates[end], loop->at}, sum, &invariant, table,
                       summer->plan->fast.place[end]->item);
    }
    steps_expand(program, &loop->body, remove_write, sum->total);
    Value **own = invariant.indices + invariant.rank;
    step_open_elements(&builder, sum->terms, own);
    Value *place = sum->place ? sum->place : value_element(program, sum->total, NODE_SELF, own);
    step_assign(&builder, place,
                value_binary(program, OP_ADD, place,
                             value_element(program, table, sum->node, invariant.indices)));
}

static void take_out_sums(Builder *builder, Step *loop, void *context)
{
    Summer *summer = context;
    Program *program = summer->program;
    step_append(builder, loop);
    if (loop->kind != STEP_FOR || !loop->value || loop->value->members != program->items ||
        !value_reads(loop->value, program->remaining) || steps_exit_from(&loop->body, loop))
        return;
    Effects effects = effects_of_step(program, loop);
    for (int i = 0, tried = 0; !effects.leaves && i < effects.vars.count && tried < MOST_SUMS;
         i++) {
        Var *var = effects.vars.at[i];
        const Usage *usage = effects_usage(&effects, var);
        if (var->type != TYPE_INT || !usage->writes || usage->declaration)
            continue;
        take_out(summer, *builder, loop, &(Sum){program, &effects, .total = var});
        tried++;
    }
}

void opt_incremental_sums(Plan *plan)
{
    Program *program = plan->program;
    const Family *fast = &plan->fast;
    if (program->copies) /* a child does not always lose a term */
        return;
    Summer summer = {plan, program, .tables = {program->arena, .by_text = true}};
    Procedures procedures = plan_procedures(plan, PLAN_FAST);
    for (int i = 0; i < procedures.count; i++) {
        Procedure *procedure = procedures.at[i];
        if (procedure == fast->root || procedure == fast->cost)
            continue;
        summer.whole = effects_of(program, &procedure->body);
        steps_expand(program, &procedure->body, take_out_sums, &summer);
    }
    if (!summer.tables.count)
        return;
    steps_append(&(Builder){.program = program, .out = &fast->root->body}, &summer.root);
    for (int end = 0; end < plan->ends; end++)
        steps_splice(program, &fast->place[end]->body, 0, 0, &summer.updates[end]);
    for (int i = 0; i < procedures.count; i++)
        opt_simplify(plan, procedures.at[i]);
}
