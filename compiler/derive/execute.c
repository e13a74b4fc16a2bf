/* Both arms of an `if` are run and merged, and a loop is run once, on carried terms. Leaving early
 * clears a flag, which every later assignment tests. */
#include "derive/execute.h"

#include <string.h>

#include "derive/executor.h"
#include "front/walk.h"

static void run_block(Executor *executor, const Block *block);

static int slot_of_requirement(const Executor *executor, const Stmt *stmt)
{
    int index = 0;
    while (executor->effects->requirements.at[index] != stmt)
        index++;
    return SLOT_COUNT + index;
}

static void assign(Executor *executor, int slot, Term *value)
{
    Term **slots = executor->slots;
    slots[slot] = term_choice(executor->table, slots[SLOT_ALIVE], value, slots[slot]);
}

static Term *initial_value(Executor *executor, const Symbol *symbol)
{
    Terms indices = {0};
    int outside = executor->path.count;
    for (int i = 0; i < symbol->dimensions.count; i++) {
        const Dimension *dimension = &symbol->dimensions.at[i];
        Domain domain = dimension_domain(dimension);
        Term *index = evaluate_member(executor, &domain, TYPE_INT);
        if (dimension->index)
            executor->slots[executor_slot(executor, dimension->index)] = index;
        PUSH(executor->table->arena, indices, index);
        PUSH(executor->table->arena, executor->path, index);
    }
    executor_check(executor, indices.count, indices.at);
    Term *value = symbol->value ? evaluate_expr(executor, symbol->value)
                                : executor_opaque(executor, symbol->type.kind, (Terms){0});
    executor->path.count = outside;
    return indices.count
               ? executor_carry(executor, value, executor_opaque(executor, TYPE_INT, indices))
               : value;
}

static const Expr *variable_of(const Stmt *assignment)
{
    const Expr *target = assignment->target;
    return target->kind == EXPR_LIST_AT ? target->operands.at[0] : target;
}

static void run_assignment(Executor *executor, const Stmt *stmt)
{
    const Expr *variable = variable_of(stmt);
    int slot = executor_slot(executor, variable->symbol);
    Term *value = evaluate_expr(executor, stmt->value);
    if (variable != stmt->target) {
        Terms parts =
            evaluate_all(executor, executor_terms(executor, value), &stmt->target->operands);
        executor_check(executor, parts.count - 1, parts.at + 1);
        value = executor_opaque(executor, variable->type.kind, parts);
    }
    if (variable->operands.count) {
        Terms parts = executor_terms(executor, executor->slots[slot]);
        PUSH(executor->table->arena, parts, value);
        parts = evaluate_all(executor, parts, &variable->operands);
        executor_check(executor, parts.count - 2, parts.at + 2);
        value = term_make(executor->table, (Term){.kind = TERM_STORE, .type = value->type},
                          parts.count, parts.at);
    }
    assign(executor, slot, value);
}

static Term **copy_slots(Executor *executor)
{
    size_t bytes = (size_t)executor->slot_count * sizeof(Term *);
    executor->steps += executor->slot_count / 16;
    return memcpy(arena_allocate(executor->table->arena, bytes), executor->slots, bytes);
}

static void run_if(Executor *executor, const Stmt *stmt)
{
    Term *condition = evaluate_expr(executor, stmt->value);
    Term **before = copy_slots(executor);
    PUSH(executor->table->arena, executor->path, condition);
    run_block(executor, &stmt->body);
    Term **after_body = executor->slots;
    executor->slots = before;
    executor->path.at[executor->path.count - 1] = term_not(executor->table, condition);
    run_block(executor, &stmt->otherwise);
    executor->path.count--;
    for (int slot = 0; slot < executor->slot_count; slot++)
        executor->slots[slot] =
            term_choice(executor->table, condition, after_body[slot], executor->slots[slot]);
}

/* Finds the slots that a loop changes. */
typedef struct {
    Walk walk;
    Executor *executor;
    Term **carried;
    Term *control;
} LoopSurvey;

static void carry_slot(LoopSurvey *survey, int slot)
{
    Executor *executor = survey->executor;
    if (!survey->carried[slot])
        survey->carried[slot] = executor->slots[slot] =
            executor_carry(executor, executor->slots[slot], survey->control);
}

static bool survey_stmt(Walk *walk, const Stmt *stmt)
{
    LoopSurvey *survey = (LoopSurvey *)walk;
    survey->executor->steps++;
    if (stmt->kind == STMT_ASSIGN)
        carry_slot(survey, executor_slot(survey->executor, variable_of(stmt)->symbol));
    if (stmt->kind == STMT_REQUIRE)
        carry_slot(survey, slot_of_requirement(survey->executor, stmt));
    if (stmt->kind == STMT_BREAK || stmt->kind == STMT_RETURN)
        carry_slot(survey, SLOT_LOOPING);
    if (stmt->kind == STMT_RETURN) {
        carry_slot(survey, SLOT_RUNNING);
        carry_slot(survey, SLOT_RESULT);
    }
    return true;
}

/* The first domain is evaluated before the loop, and the others inside it. */
static void enter_clauses(Executor *executor, const Clauses *clauses, Term *control)
{
    TermTable *table = executor->table;
    for (int i = 0; i < clauses->count; i++) {
        const Clause *clause = &clauses->at[i];
        Term *member = i ? evaluate_member(executor, &clause->domain, clause->variable->type.kind)
                         : control->operands.at[0];
        executor->slots[executor_slot(executor, clause->variable)] = member;
        PUSH(table->arena, control->operands, member);
        if (!clause->filter)
            continue;
        Term *passes = evaluate_expr(executor, clause->filter);
        executor->slots[SLOT_ALIVE] = term_and(table, executor->slots[SLOT_ALIVE], passes);
    }
}

static void run_loop(Executor *executor, const Stmt *stmt)
{
    TermTable *table = executor->table;
    Term *alive = executor->slots[SLOT_ALIVE], *looping = executor->slots[SLOT_LOOPING];
    LoopSurvey survey = {{.stmt = survey_stmt},
                         executor,
                         copy_slots(executor),
                         executor_opaque(executor, TYPE_INT, (Terms){0})};
    memset(survey.carried, 0, (size_t)executor->slot_count * sizeof(Term *));
    if (stmt->kind == STMT_FOR) {
        const Clause *clause = &stmt->clauses.at[0];
        PUSH(table->arena, survey.control->operands,
             evaluate_member(executor, &clause->domain, clause->variable->type.kind));
    }
    PUSH(table->arena, executor->path, survey.control);
    executor->slots[SLOT_LOOPING] = alive;
    walk_block(&survey.walk, stmt->body);
    if (stmt->kind == STMT_WHILE)
        carry_slot(&survey, SLOT_LOOPING);
    executor->slots[SLOT_ALIVE] = executor->slots[SLOT_LOOPING];
    if (stmt->kind == STMT_WHILE) {
        Term *goes_on = evaluate_expr(executor, stmt->value);
        executor->slots[SLOT_ALIVE] = executor->slots[SLOT_LOOPING] =
            term_and(table, executor->slots[SLOT_LOOPING], goes_on);
        survey.carried[SLOT_LOOPING]->at = stmt->at;
        PUSH(table->arena, executor->effects->whiles, survey.carried[SLOT_LOOPING]);
    }
    enter_clauses(executor, &stmt->clauses, survey.control);
    run_block(executor, &stmt->body);
    executor->path.count--;

    for (int slot = 0; slot < executor->slot_count; slot++) {
        Term *carried = survey.carried[slot];
        if (!carried)
            continue;
        carried->operands.at[1] = executor->slots[slot];
        carried->type = executor->slots[slot]->type; /* its first value may be unset */
        executor->slots[slot] = carried;
    }
    Term *running = survey.carried[SLOT_RUNNING] ? survey.carried[SLOT_RUNNING] : executor->yes;
    executor->slots[SLOT_ALIVE] = term_and(table, alive, running);
    executor->slots[SLOT_LOOPING] = term_and(table, looping, running);
}

static void run_stmt(Executor *executor, const Stmt *stmt)
{
    Term *value;
    switch (stmt->kind) {
    case STMT_DECLARE:
        value = initial_value(executor, stmt->symbol);
        executor->slots[executor_slot(executor, stmt->symbol)] = value;
        return;
    case STMT_ASSIGN:
        run_assignment(executor, stmt);
        return;
    case STMT_IF:
        run_if(executor, stmt);
        return;
    case STMT_FOR:
    case STMT_WHILE:
        run_loop(executor, stmt);
        return;
    case STMT_REQUIRE: {
        int slot = slot_of_requirement(executor, stmt);
        executor->required = stmt->value;
        value = evaluate_expr(executor, stmt->value);
        value =
            term_or(executor->table, term_not(executor->table, executor->slots[SLOT_ALIVE]), value);
        executor->slots[slot] = term_and(executor->table, executor->slots[slot], value);
        return;
    }
    case STMT_ASSERT:
        value = evaluate_expr(executor, stmt->value);
        executor_check(executor, 1, &value);
        return;
    case STMT_RETURN:
        value = evaluate_expr(executor, stmt->value);
        assign(executor, SLOT_RESULT, value);
        assign(executor, SLOT_RUNNING, executor->no);
        /* fall through */
    case STMT_BREAK:
        assign(executor, SLOT_LOOPING, executor->no);
        /* fall through */
    case STMT_CONTINUE:
        executor->slots[SLOT_ALIVE] = executor->no;
        return;
    default:
        return;
    }
}

static void run_block(Executor *executor, const Block *block)
{
    for (int i = 0; i < block->count && !executor_is_obstructed(executor, block->at[i]->at, 1); i++)
        run_stmt(executor, block->at[i]);
}

Term *execute_routine(Executor *executor, const Block *body)
{
    Term *outside[SLOT_COUNT];
    memcpy(outside, executor->slots, sizeof outside);
    PUSH(executor->table->arena, executor->path, outside[SLOT_ALIVE]);
    for (int slot = 0; slot < SLOT_COUNT; slot++)
        executor->slots[slot] = slot == SLOT_RESULT ? executor->unset : executor->yes;
    run_block(executor, body);
    Term *result = executor->slots[SLOT_RESULT];
    executor->path.count--;
    memcpy(executor->slots, outside, sizeof outside);
    return result;
}

static bool list_requirement(Walk *walk, const Stmt *stmt)
{
    Executor *executor = ((LoopSurvey *)walk)->executor;
    if (stmt->kind == STMT_REQUIRE)
        PUSH(executor->table->arena, executor->effects->requirements, stmt);
    return true;
}

static void load_states(Executor *executor, Place place)
{
    executor->place = place;
    executor->first_arc = executor->arcs.count;
    for (int i = 0; i < executor->model->states.count; i++)
        executor->slots[executor_slot(executor, executor->model->states.at[i])] =
            executor->effects->states[i];
}

static void start(Executor *executor, const Block *append)
{
    TermTable *table = executor->table;
    const Model *model = executor->model;
    Effects *effects = executor->effects;
    executor->unset = term_make(table, (Term){.kind = TERM_UNSET}, 0, NULL);
    executor->yes = term_number(table, TYPE_BOOL, 1);
    executor->no = term_number(table, TYPE_BOOL, 0);
    LoopSurvey survey = {{.stmt = list_requirement}, .executor = executor};
    walk_block(&survey.walk, *append);
    if (model->complete)
        walk_block(&survey.walk, model->complete->body);
    int flags = SLOT_COUNT + effects->requirements.count;
    executor->slot_count = flags + model->symbol_count;
    executor->slots = NEW_ARRAY(table->arena, Term *, executor->slot_count);
    for (int slot = 0; slot < executor->slot_count; slot++)
        executor->slots[slot] =
            slot < flags && slot != SLOT_RESULT ? executor->yes : executor->unset;

    table->stops = model->complete;
    table->length = evaluate_length(executor);
    for (int i = 0; i < model->states.count; i++) {
        const Symbol *state = model->states.at[i];
        effects->roots[i] = initial_value(executor, state);
        executor->slots[executor_slot(executor, state)] = effects->roots[i];
        Term shape = {TERM_STATE, state->type.kind, .number = i, .symbol = state,
                      .depends.states = UINT64_C(1) << i};
        effects->states[i] = term_make(table, shape, 0, NULL);
    }
}

/* The way only says how far into its domain a variable is. */
static void choose(Executor *executor, const Clause *clause)
{
    TermTable *table = executor->table;
    Terms parts = executor_terms(executor, evaluate_member(executor, &clause->domain, TYPE_INT));
    executor_check(executor, 1, parts.at);
    PUSH(table->arena, parts, term_input(table, INPUT_WAY, TYPE_INT, 0));
    Term *value = executor_opaque(executor, TYPE_INT, parts);
    executor->slots[executor_slot(executor, clause->variable)] = value;
    PUSH(table->arena, executor->effects->choices, value);
}

static void list_conditions(Executor *executor)
{
    Effects *effects = executor->effects;
    TermTable *table = executor->table;
    for (int i = 0; i < effects->requirements.count; i++)
        PUSH(table->arena, effects->conditions, executor->slots[SLOT_COUNT + i]);
    for (int i = 0; i < effects->choices.count; i++)
        PUSH(
            table->arena, effects->conditions,
            executor_opaque(executor, TYPE_BOOL, executor_terms(executor, effects->choices.at[i])));
    for (int i = 0; i < executor->arcs.count; i++) {
        ArcRead read = executor->arcs.at[i];
        PUSH(table->arena, effects->conditions,
             term_or(table, term_not(table, read.is_read), read.exists));
    }
}

Effects *execute_step(Arena *arena, const Model *model)
{
    const Block *append = &model->placement[0].body;
    Effects *effects = NEW(arena, Effects);
    int states = model->states.count;
    if (states > TERM_MOST_STATES) {
        effects->obstacle =
            (Hindrance){model->states.at[TERM_MOST_STATES]->at, "there are over 64 states"};
        return effects;
    }
    effects->table = term_table_new(arena);
    effects->decimal_one = model->decimal_one;
    effects->states = NEW_ARRAY(arena, Term *, 3 * states);
    effects->roots = effects->states + states;
    effects->nexts = effects->roots + states;
    Executor executor = {model, effects, &effects->table, .place = AT_ROOT};
    start(&executor, append);

    load_states(&executor, IN_APPEND);
    const Symbol *item = model->placement[0].item;
    if (item)
        executor.slots[executor_slot(&executor, item)] =
            term_input(&effects->table, INPUT_ITEM, TYPE_INT, 0);
    for (int i = 0; i < model->placement[0].choices.count; i++)
        choose(&executor, &model->placement[0].choices.at[i]);
    run_block(&executor, append);
    for (int i = 0; i < states; i++)
        effects->nexts[i] = executor.slots[executor_slot(&executor, model->states.at[i])];

    load_states(&executor, IN_COST);
    if (model->complete)
        run_block(&executor, &model->complete->body);
    for (const Routine *term = model->cost; term; term = term->next_term)
        PUSH(arena, effects->costs, execute_routine(&executor, &term->body));
    list_conditions(&executor);
    term_table_settle(&effects->table);
    return effects;
}
