/* A sort whose key does not depend on the node picks its members from one order. So that is sorted
 * once, when the instance is loaded, and the loop goes through it, skipping what is not wanted. */
#include "analysis/invariant.h"
#include "opt/passes.h"

typedef struct {
    Plan *plan;
    Program *program;
    Effects whole;
    Map tables;
} Presorter;

typedef struct {
    Step *loop;
    Var *list, *keys; /* which may be one */
    const Range *range;
    Var *own[2]; /* the members and their keys, as the table is filled */
    Invariant invariant;
} Sort;

static void return_on_failure(Builder *builder, Step *step, void *result)
{
    if (step->kind != STEP_CHECK) {
        step_append(builder, step);
        return;
    }
    step_open_if(builder, value_not(builder->program, step->value));
    step_return(builder, result ? result : value_int(builder->program, step->site));
}

void opt_return_on_failure(Program *program, Steps *steps, Value *result)
{
    steps_expand(program, steps, return_on_failure, result);
}

static void remove_conditions(Program *program, Step *loop)
{
    while (step_innermost(loop) != &loop->body)
        steps_splice(program, &loop->body, loop->body.count - 1, 1, &steps_last(&loop->body)->body);
}

/* With `filtered`, the order holds only what passes the loop's conditions. */
static bool find_order(Presorter *presorter, Sort *sort, bool filtered)
{
    Program *program = presorter->program;
    Copier copier = copier_new(program);
    copier.closes = true;
    Step *loop = copier_step(&copier, sort->loop);
    if (loop->value) {
        loop->value = NULL;
        loop->first = sort->range->first;
        loop->last = sort->range->last;
    }
    if (!filtered)
        remove_conditions(program, loop);
    Builder builder = {program, step_innermost(loop), loop->at};
    Value *key = steps_last(builder.out)->value;
    step_push(&builder, value_read(program, sort->own[0]), value_read(program, loop->var));
    step_push(&builder, value_read(program, sort->own[1]), key);
    sort->invariant = (Invariant){0};
    PUSH(program->arena, sort->invariant.code, loop);
    Vars own = {sort->own, 2, 0};
    opt_slice(1, (Steps *[]){&sort->invariant.code}, &own, 0);
    return !steps_contain(&loop->body, STEP_LOOP) &&
           invariant_recognise(program, &presorter->whole, &own, &sort->invariant);
}

static void fill_table(Plan *plan, const Sort *sort, Var *table)
{
    Program *program = plan->program;
    if (!plan->presort) {
        plan->presort =
            program_new_procedure(program, PROCEDURE_PREPARE, "presort", sort->loop->at);
        plan->presort->checked = false;
    }
    Builder builder = {program, &plan->presort->body, sort->loop->at};
    Copier copier = copier_new(program);
    Value *indices[MAX_RANK] = {0};
    Value *lists[2];
    if (table->rank)
        step_declare(&builder, table, NULL);
    invariant_open(&builder, &copier, &sort->invariant, indices);
    for (int i = 0; i < 2; i++) {
        lists[i] =
            step_variable(&builder, sort->own[i]->name,
                          VALUE_CALL_OF(program, CALL_LIST_NEW, TYPE_INT_LIST, sort->range->count));
        map_put(&copier.values, sort->own[i], lists[i]);
    }
    step_append(&builder, copier_step(&copier, sort->invariant.code.at[0]));
    Value *sorted = value_call(program, CALL_LIST_SORT, TYPE_INT_LIST, 2, lists);
    step_assign(&builder, value_element(program, table, NODE_SELF, indices),
                VALUE_CALL_OF(program, CALL_LIST_KEEP, TYPE_INT_LIST, sorted));
}

static void drop_what_is_done(Builder *builder, Step *step, void *context)
{
    const Sort *sort = context;
    bool is_key = sort->keys != sort->list && step_written(step) == sort->keys;
    if (!is_key && !(step->guard && steps_have_guard(&sort->invariant.code, step->guard)))
        step_append(builder, step);
}

static void loop_in_order(Program *program, Sort *sort, Var *table, bool filtered)
{
    Step *loop = sort->loop;
    if (filtered)
        remove_conditions(program, loop);
    steps_expand(program, &loop->body, drop_what_is_done, sort);
    if (loop->value) {
        Steps body = loop->body;
        loop->body = (Steps){0};
        step_open_if(&(Builder){program, &loop->body, loop->at},
                     value_member(program, value_read(program, loop->var), loop->value))
            ->body = body;
    }
    loop->value = value_element(program, table, NODE_SELF, sort->invariant.indices);
    loop->first = loop->last = NULL;
}

static bool is_plain_sort(Presorter *presorter, Sort *sort)
{
    Step *loop = sort->loop;
    const Step *last = loop->kind == STEP_FOR ? steps_last(step_innermost(loop)) : NULL;
    if (!last || last->kind != STEP_PUSH || step_written(last) != sort->keys || loop->reversed)
        return false;
    Effects effects = effects_of_step(presorter->program, loop);
    sort->range = loop->value
                      ? loop->value->members
                      : linear_find_range(presorter->program, loop->first, loop->last, false);
    return sort->range && !effects_jump(&effects) && !steps_exit_from(&loop->body, loop) &&
           effects_usage(&presorter->whole, sort->keys)->writes == 1;
}

static void presort(Builder *builder, Step *step, void *context)
{
    Presorter *presorter = context;
    Program *program = presorter->program;
    Sort sort = {.loop = steps_last(builder->out)};
    step_append(builder, step);
    if (!step->value || !value_is_call(step->value, CALL_LIST_SORT) || !sort.loop)
        return;
    sort.list = step->value->operands.at[0]->var;
    sort.keys = step->value->operands.at[1]->var;
    if (!sort.list || !is_plain_sort(presorter, &sort))
        return;
    for (int i = 0; i < 2; i++)
        sort.own[i] = program_new_var(program, i ? "keys" : "members", HOME_LOCAL, TYPE_INT_LIST);
    bool filtered = find_order(presorter, &sort, true);
    if (!filtered && !find_order(presorter, &sort, false))
        return;
    Var *entry = program_new_var(program, "sorted", HOME_LOCAL, TYPE_INT_LIST);
    entry->role = ROLE_PRESORTED;
    entry->at = step->at;
    bool is_new = false;
    Var *table = invariant_table(program, &presorter->tables, &sort.invariant, entry, &is_new);
    table->low = sort.range->first;
    table->high = sort.range->last;
    if (is_new)
        fill_table(presorter->plan, &sort, table);
    loop_in_order(program, &sort, table, filtered);
    step->value = step->value->operands.at[0];
}

void opt_presort(Plan *plan)
{
    Program *program = plan->program;
    Presorter presorter = {plan, program, .tables = {program->arena, .by_text = true}};
    Procedures procedures = plan_procedures(plan, PLAN_FAST);
    for (int i = 1; i < procedures.count; i++) { /* but for the root */
        Procedure *procedure = procedures.at[i];
        if (!steps_call(&procedure->body, CALL_LIST_SORT))
            continue;
        presorter.whole = effects_of(program, &procedure->body);
        steps_expand(program, &procedure->body, presort, &presorter);
        opt_simplify(plan, procedure);
    }
    if (!plan->presort)
        return;
    /* A key that fails may be one that the search never asks for. The checked kernel will see. */
    opt_return_on_failure(program, &plan->presort->body, NULL);
    step_return(&(Builder){.program = program, .out = &plan->presort->body},
                value_int(program, -1));
    opt_simplify(plan, plan->presort);
}
