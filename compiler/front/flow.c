#include "front/flow.h"

#include "front/wording.h"

typedef struct {
    Walk walk;
    Arena *arena;
    Flows *flows;
    int result; /* the slot that `return` fills */
} Finder;

int flow_function_slot(const Flows *flows, const Function *function)
{
    int index = 0;
    while (flows->model->functions.at[index] != function)
        index++;
    return flows->model->symbol_count + index;
}

int flow_routine_slot(const Flows *flows, int routine)
{
    return flows->model->symbol_count + flows->model->functions.count + routine;
}

static void add(Finder *finder, int slot, Expr *const *value, bool is_loop)
{
    if (*value)
        PUSH(finder->arena, finder->flows->flows, ((Flow){slot, (Expr **)value, is_loop}));
}

static void add_loops(Finder *finder, Clauses clauses)
{
    for (int i = 0; i < clauses.count; i++)
        if (clauses.at[i].domain.kind == DOMAIN_LIST)
            add(finder, clauses.at[i].variable->id, &clauses.at[i].domain.value, true);
}

static bool find_in_call(Walk *walk, const Expr *expr)
{
    add_loops((Finder *)walk, expr->clauses);
    for (int i = 0; expr->kind == EXPR_CALL && i < expr->operands.count; i++)
        add((Finder *)walk, expr->function->parameters.at[i]->id, &expr->operands.at[i], false);
    return true;
}

static bool find_in_statement(Walk *walk, const Stmt *stmt)
{
    Finder *finder = (Finder *)walk;
    const Expr *target = stmt->target;
    add_loops(finder, stmt->clauses);
    if (stmt->kind == STMT_DECLARE)
        add(finder, stmt->symbol->id, &stmt->symbol->value, false);
    else if (stmt->kind == STMT_RETURN)
        add(finder, finder->result, &stmt->value, false);
    else if (stmt->kind == STMT_ASSIGN)
        add(finder, (target->kind == EXPR_LIST_AT ? target->operands.at[0] : target)->symbol->id,
            &stmt->value, false);
    return true;
}

static void walk_model(const Flows *flows, Walk *walk, int *result)
{
    const Model *model = flows->model;
    for (int i = 0; i < model->functions.count; i++) {
        *result = model->symbol_count + i;
        walk_block(walk, model->functions.at[i]->body);
    }
    walk_block(walk, model->instance);
    for (int i = 0; i < model->states.count; i++)
        walk_stmt(walk, &(Stmt){.kind = STMT_DECLARE, .symbol = model->states.at[i]});
    for (int end = 0; end < COUNT_OF(model->placement); end++)
        walk_block(walk, flows->placements[end]);
    for (int i = 0; i < flows->routines.count; i++) {
        *result = flow_routine_slot(flows, i);
        walk_block(walk, flows->routines.at[i]->body);
    }
}

void flow_walk(const Flows *flows, Walk *walk)
{
    walk_model(flows, walk, &(int){0});
}

static void add_terms(Arena *arena, Flows *flows, const Routine *routine)
{
    for (; routine; routine = routine->next_term)
        PUSH(arena, flows->routines, (Routine *)routine);
}

Flows flow_find(Arena *arena, const Model *model)
{
    Flows flows = {.model = model};
    const Routines *kinds[] = {&model->bounds, &model->dominances, &model->outputs};
    for (int end = 0; end < COUNT_OF(model->placement); end++)
        flows.placements[end] = placement_whole(arena, &model->placement[end]);
    add_terms(arena, &flows, model->cost);
    for (int k = 0; k < COUNT_OF(kinds); k++)
        for (int i = 0; i < kinds[k]->count; i++)
            add_terms(arena, &flows, kinds[k]->at[i]);
    add_terms(arena, &flows, model->guide);
    add_terms(arena, &flows, model->complete);
    flows.slot_count = flow_routine_slot(&flows, flows.routines.count);
    Finder finder = {{.expr = find_in_call, .stmt = find_in_statement}, arena, &flows, 0};
    walk_model(&flows, &finder.walk, &finder.result);
    return flows;
}
