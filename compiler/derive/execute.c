/* Both arms of an `if` are run and merged, and a loop is run once, on carried terms. Leaving early
 * clears a flag, which every later assignment tests. */
#include "derive/execute.h"

#include <string.h>

#include "front/walk.h"

enum {
    MOST_STEPS = 400000,
    MOST_LAST_ITEMS = 3,
};

/* Variables of the executor's own. The requirements follow them, and then the symbols. */
enum {
    SLOT_ALIVE,   /* nothing has left the block */
    SLOT_LOOPING, /* nor the innermost loop */
    SLOT_RUNNING, /* nor the function */
    SLOT_RESULT,
    SLOT_COUNT
};

typedef enum {
    AT_ROOT,
    IN_APPEND,
    IN_COST
} Place;

typedef struct {
    const Model *model;
    Effects *effects;
    TermTable *table;
    Place place;
    Term **slots;
    int slot_count;
    Terms path; /* what decides whether the code in hand runs */
    Term *unset, *yes, *no;
    int steps;
} Executor;

static Term *evaluate(Executor *executor, const Expr *expr);
static void run_block(Executor *executor, const Block *block);

static int slot_of(const Executor *executor, const Symbol *symbol)
{
    return SLOT_COUNT + executor->effects->requirements.count + symbol->id;
}

static int slot_of_requirement(const Executor *executor, const Stmt *stmt)
{
    int index = 0;
    while (executor->effects->requirements.at[index] != stmt)
        index++;
    return SLOT_COUNT + index;
}

static void obstruct(Executor *executor, Location at, const char *text)
{
    if (!executor->effects->obstacle.text)
        executor->effects->obstacle = (Hindrance){at, text};
}

static bool is_obstructed(Executor *executor, Location at, int steps)
{
    executor->steps += steps;
    if (executor->steps > MOST_STEPS)
        obstruct(executor, at, "the step is too long to follow");
    return executor->effects->obstacle.text;
}

static Term *opaque(Executor *executor, TypeKind type, Terms operands)
{
    return term_make(executor->table, (Term){.kind = TERM_OPAQUE, .type = type}, operands.count,
                     operands.at);
}

/* Notes that a check may fail here, on account of these terms. */
static void check(Executor *executor, int count, Term *const *terms)
{
    Arena *arena = executor->table->arena;
    if (executor->place == AT_ROOT || !count ||
        is_obstructed(executor, executor->table->at, executor->path.count))
        return;
    PUSH(arena, executor->effects->checks, executor->slots[SLOT_ALIVE]);
    for (int i = 0; i < count; i++)
        PUSH(arena, executor->effects->checks, terms[i]);
    for (int i = 0; i < executor->path.count; i++)
        PUSH(arena, executor->effects->checks, executor->path.at[i]);
}

static Term *evaluate_under(Executor *executor, Term *condition, const Expr *expr)
{
    PUSH(executor->table->arena, executor->path, condition);
    Term *term = evaluate(executor, expr);
    executor->path.count--;
    return term;
}

/* Appends to `terms`. */
static Terms evaluate_all(Executor *executor, Terms terms, const Exprs *exprs)
{
    for (int i = 0; i < exprs->count; i++)
        PUSH(executor->table->arena, terms, evaluate(executor, exprs->at[i]));
    return terms;
}

static Terms starting_with(Executor *executor, Term *first)
{
    Terms terms = {0};
    PUSH(executor->table->arena, terms, first);
    return terms;
}

/* Some member of the domain. */
static Term *member_of(Executor *executor, const Domain *domain, TypeKind type)
{
    Terms parts = {0};
    const Expr *exprs[] = {domain->first, domain->last, domain->value};
    for (int i = 0; i < 3; i++)
        if (exprs[i])
            PUSH(executor->table->arena, parts, evaluate(executor, exprs[i]));
    return opaque(executor, type, parts);
}

static void assign(Executor *executor, int slot, Term *value)
{
    Term **slots = executor->slots;
    slots[slot] = term_choice(executor->table, slots[SLOT_ALIVE], value, slots[slot]);
}

static Term *carry(Executor *executor, Term *first, Term *control)
{
    return term_make(executor->table, (Term){.kind = TERM_CARRIED, .type = first->type}, 3,
                     (Term *[]){first, first, control});
}

/* Expressions. */

static Term *depth_of(Executor *executor)
{
    TermTable *table = executor->table;
    if (executor->place == AT_ROOT)
        return term_number(table, TYPE_INT, 0);
    return executor->place == IN_COST ? table->count : table->depth;
}

/* The size of `placed` or `remaining`, or NULL for any other set. */
static Term *size_of(Executor *executor, const Expr *set)
{
    TermTable *table = executor->table;
    if (set->kind == EXPR_PLACED)
        return depth_of(executor);
    if (set->kind == EXPR_REMAINING)
        return term_operator(table, OP_SUBTRACT, TYPE_INT, table->count, depth_of(executor));
    if (set->kind == EXPR_FULL_SET && set->type.range == executor->model->permuted)
        return table->count;
    return set->kind == EXPR_SET && !set->operands.count ? term_number(table, TYPE_INT, 0) : NULL;
}

static Term *read_order(Executor *executor, const Expr *expr)
{
    TermTable *table = executor->table;
    Term *position = evaluate(executor, expr->operands.at[0]);
    double back;
    table->at = expr->at;
    if (term_difference(depth_of(executor), position, &back) && back >= 0 &&
        back < MOST_LAST_ITEMS) {
        back += executor->place == IN_COST;
        if (back > 1)
            check(executor, 1, &table->depth);
        return term_input(table, back > 0 ? INPUT_LAST_ITEM : INPUT_ITEM, TYPE_INT, (int)back);
    }
    if (!term_is(position, 1))
        return term_input(table, INPUT_ORDER, TYPE_INT, 0);
    Terms parts = starting_with(executor, term_input(table, INPUT_FIRST_ITEM, TYPE_INT, 0));
    PUSH(table->arena, parts, term_input(table, INPUT_ITEM, TYPE_INT, 0));
    return opaque(executor, TYPE_INT, parts);
}

/* Sums and products of ints that never change. */
static bool is_plain(const Expr *expr)
{
    if (expr->type.kind != TYPE_INT)
        return false;
    if (expr->kind == EXPR_READ)
        return !expr->symbol->is_variable && !expr->operands.count;
    if (expr->kind != EXPR_OPERATOR || expr->op == OP_LENGTH)
        return expr->kind == EXPR_INT ||
               (expr->kind == EXPR_OPERATOR && expr->operands.at[0]->kind == EXPR_FULL_SET);
    return expr->op >= OP_ADD && expr->op <= OP_MULTIPLY && is_plain(expr->operands.at[0]) &&
           is_plain(expr->operands.at[1]);
}

static Term *read_symbol(Executor *executor, const Expr *expr)
{
    const Symbol *symbol = expr->symbol;
    TypeKind type = expr->type.kind;
    if (symbol->kind == SYMBOL_STATE || symbol->kind == SYMBOL_LOCAL) {
        Terms parts = starting_with(executor, executor->slots[slot_of(executor, symbol)]);
        parts = evaluate_all(executor, parts, &expr->operands);
        check(executor, parts.count - 1, parts.at + 1);
        if (parts.count == 1)
            return parts.at[0];
        return term_make(executor->table, (Term){.kind = TERM_ELEMENT, .type = type}, parts.count,
                         parts.at);
    }
    Terms indices = evaluate_all(executor, (Terms){0}, &expr->operands);
    check(executor, indices.count, indices.at);
    Term *term = term_make(executor->table, (Term){TERM_DATA, type, .symbol = symbol},
                           indices.count, indices.at);
    if (symbol->kind == SYMBOL_GLOBAL && !symbol->is_variable && !symbol->dimensions.count &&
        !term->definition && is_plain(symbol->value))
        term->definition = evaluate(executor, symbol->value);
    return term;
}

static Term *apply_operator(Executor *executor, const Expr *expr)
{
    TermTable *table = executor->table;
    Expr *const *operands = expr->operands.at;
    Operator op = expr->op;
    bool is_binary = expr->operands.count == 2;
    if (operands[0]->type.kind > TYPE_BOOL || operands[0]->kind == EXPR_ARRAY) {
        Term *left = size_of(executor, operands[0]);
        Term *right = is_binary ? size_of(executor, operands[1]) : NULL;
        if (op == OP_LENGTH && left)
            return left;
        /* A set is empty, or full, exactly when its size says so. */
        bool has_constant =
            is_binary && (operands[0]->kind >= EXPR_FULL_SET || operands[1]->kind >= EXPR_FULL_SET);
        if ((op == OP_EQUAL || op == OP_NOT_EQUAL) && left && right && has_constant)
            return term_operator(table, op, TYPE_BOOL, left, right);
        Term *term =
            opaque(executor, expr->type.kind, evaluate_all(executor, (Terms){0}, &expr->operands));
        return op == OP_LENGTH ? term_operator(table, OP_ABS, TYPE_INT, term, NULL) : term;
    }
    Term *left = evaluate(executor, operands[0]), *right = NULL;
    if (is_binary)
        right = evaluate_under(executor, op == OP_AND || op == OP_OR ? left : executor->yes,
                               operands[1]);
    if (op == OP_DIVIDE || op == OP_FLOOR_DIVIDE || op == OP_MODULO)
        check(executor, 1, &right);
    if (op == OP_SQRT || op == OP_FLOOR || op == OP_CEIL || op == OP_ROUND)
        check(executor, 1, &left);
    return term_operator(table, op, expr->type.kind, left, right);
}

static Term *generate(Executor *executor, const Expr *expr)
{
    static const Operator folds[] = {[GENERATOR_SUM] = OP_ADD,
                                     [GENERATOR_MIN] = OP_MIN,
                                     [GENERATOR_MAX] = OP_MAX,
                                     [GENERATOR_ALL] = OP_AND,
                                     [GENERATOR_ANY] = OP_OR};
    TermTable *table = executor->table;
    TypeKind type = expr->type.kind;
    GeneratorKind kind = expr->generator;
    int outside = executor->path.count;
    Terms parts = {0};
    Term *passes = executor->yes;
    if (kind == GENERATOR_ASSIGNMENT)
        obstruct(executor, expr->at, "an `assignment` may drop the node");
    for (int i = 0; i < expr->clauses.count; i++) {
        const Clause *clause = &expr->clauses.at[i];
        Term *member = member_of(executor, &clause->domain, clause->variable->type.kind);
        executor->slots[slot_of(executor, clause->variable)] = member;
        PUSH(table->arena, parts, member);
        PUSH(table->arena, executor->path, member);
        if (clause->filter)
            passes = term_and(table, passes, evaluate(executor, clause->filter));
        PUSH(table->arena, executor->path, passes);
    }
    Term *control = opaque(executor, TYPE_INT, parts);
    Terms values = evaluate_all(executor, (Terms){0}, &expr->operands);
    /* `all` and `any` stop early, and the others may have nothing to choose from. */
    check(executor, kind == GENERATOR_SUM ? 0 : 1,
          kind == GENERATOR_MIN || kind == GENERATOR_MAX ? &passes : values.at);
    executor->path.count = outside;
    PUSH(table->arena, parts, passes);
    if (kind == GENERATOR_MIN || kind == GENERATOR_MAX) {
        /* One of its terms, or the default; which terms there are must not change. */
        Term *some = values.count == 1 ? values.at[0]
                                       : term_choice(table, opaque(executor, TYPE_BOOL, parts),
                                                     values.at[0], values.at[1]);
        return carry(executor, some, opaque(executor, TYPE_INT, parts));
    }
    if (kind > GENERATOR_ANY) {
        for (int i = 0; i < values.count; i++)
            PUSH(table->arena, parts, values.at[i]);
        return opaque(executor, type, parts);
    }
    Term *neutral = term_number(table, type, kind == GENERATOR_ALL);
    Term *result = carry(executor, neutral, control);
    result->operands.at[1] = term_operator(table, folds[kind], type, result,
                                           term_choice(table, passes, values.at[0], neutral));
    return result;
}

static Term *run_routine(Executor *executor, const Block *body)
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

static Term *call(Executor *executor, const Expr *expr)
{
    const Function *function = expr->function;
    Terms arguments = evaluate_all(executor, (Terms){0}, &expr->operands);
    if (function->extern_file) {
        executor->table->at = expr->at;
        Term *result = opaque(executor, expr->type.kind, arguments);
        PUSH(executor->table->arena, executor->effects->externs, result);
        return result;
    }
    for (int i = 0; i < arguments.count; i++)
        executor->slots[slot_of(executor, function->parameters.at[i])] = arguments.at[i];
    return run_routine(executor, &function->body);
}

static Term *evaluate(Executor *executor, const Expr *expr)
{
    TermTable *table = executor->table;
    TypeKind type = expr->type.kind;
    if (is_obstructed(executor, expr->at, 1))
        return opaque(executor, type, (Terms){0});
    table->at = expr->at;
    switch (expr->kind) {
    case EXPR_INT:
    case EXPR_BOOL:
        return term_number(table, type, (double)expr->integer);
    case EXPR_REAL:
        return term_number(table, type, expr->real);
    case EXPR_READ:
    case EXPR_ARRAY:
        return read_symbol(executor, expr);
    case EXPR_DEPTH:
    case EXPR_APPENDED:
        return depth_of(executor);
    case EXPR_PREPENDED:
        return term_number(table, TYPE_INT, 0);
    case EXPR_PLACED:
    case EXPR_REMAINING:
        if (executor->place != IN_APPEND)
            return opaque(executor, type, (Terms){0});
        return opaque(executor, type,
                      starting_with(executor, term_input(table, INPUT_SET, type, expr->at.line)));
    case EXPR_ORDER:
        return read_order(executor, expr);
    case EXPR_OPERATOR:
        return apply_operator(executor, expr);
    case EXPR_CHOICE: {
        Term *condition = evaluate(executor, expr->operands.at[0]);
        Term *yes = evaluate_under(executor, condition, expr->operands.at[1]);
        return term_choice(table, condition, yes,
                           evaluate_under(executor, condition, expr->operands.at[2]));
    }
    case EXPR_GENERATOR:
        return generate(executor, expr);
    case EXPR_CALL:
        return call(executor, expr);
    default: {
        Terms parts = evaluate_all(executor, (Terms){0}, &expr->operands);
        if (expr->kind == EXPR_IN)
            PUSH(table->arena, parts, member_of(executor, &expr->domain, TYPE_INT));
        else
            check(executor, parts.count, parts.at);
        return opaque(executor, type, parts);
    }
    }
}

/* Statements. */

static Term *initial_value(Executor *executor, const Symbol *symbol)
{
    Terms indices = {0};
    int outside = executor->path.count;
    for (int i = 0; i < symbol->dimensions.count; i++) {
        const Dimension *dimension = &symbol->dimensions.at[i];
        Domain domain = dimension_domain(dimension);
        Term *index = member_of(executor, &domain, TYPE_INT);
        if (dimension->index)
            executor->slots[slot_of(executor, dimension->index)] = index;
        PUSH(executor->table->arena, indices, index);
        PUSH(executor->table->arena, executor->path, index);
    }
    check(executor, indices.count, indices.at);
    Term *value = symbol->value ? evaluate(executor, symbol->value)
                                : opaque(executor, symbol->type.kind, (Terms){0});
    executor->path.count = outside;
    return indices.count ? carry(executor, value, opaque(executor, TYPE_INT, indices)) : value;
}

static const Expr *variable_of(const Stmt *assignment)
{
    const Expr *target = assignment->target;
    return target->kind == EXPR_LIST_AT ? target->operands.at[0] : target;
}

static void run_assignment(Executor *executor, const Stmt *stmt)
{
    const Expr *variable = variable_of(stmt);
    int slot = slot_of(executor, variable->symbol);
    Term *value = evaluate(executor, stmt->value);
    if (variable != stmt->target) {
        Terms parts =
            evaluate_all(executor, starting_with(executor, value), &stmt->target->operands);
        check(executor, parts.count - 1, parts.at + 1);
        value = opaque(executor, variable->type.kind, parts);
    }
    if (variable->operands.count) {
        Terms parts = starting_with(executor, executor->slots[slot]);
        PUSH(executor->table->arena, parts, value);
        parts = evaluate_all(executor, parts, &variable->operands);
        check(executor, parts.count - 2, parts.at + 2);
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
    Term *condition = evaluate(executor, stmt->value);
    Term **before = copy_slots(executor);
    PUSH(executor->table->arena, executor->path, condition);
    run_block(executor, &stmt->body);
    Term **after_body = executor->slots;
    executor->slots = before;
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
            carry(executor, executor->slots[slot], survey->control);
}

static bool survey_stmt(Walk *walk, const Stmt *stmt)
{
    LoopSurvey *survey = (LoopSurvey *)walk;
    survey->executor->steps++;
    if (stmt->kind == STMT_ASSIGN)
        carry_slot(survey, slot_of(survey->executor, variable_of(stmt)->symbol));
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
        Term *member = i ? member_of(executor, &clause->domain, clause->variable->type.kind)
                         : control->operands.at[0];
        executor->slots[slot_of(executor, clause->variable)] = member;
        PUSH(table->arena, control->operands, member);
        if (!clause->filter)
            continue;
        Term *passes = evaluate(executor, clause->filter);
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
                         opaque(executor, TYPE_INT, (Terms){0})};
    memset(survey.carried, 0, (size_t)executor->slot_count * sizeof(Term *));
    if (stmt->kind == STMT_FOR) {
        const Clause *clause = &stmt->clauses.at[0];
        PUSH(table->arena, survey.control->operands,
             member_of(executor, &clause->domain, clause->variable->type.kind));
    }
    PUSH(table->arena, executor->path, survey.control);
    executor->slots[SLOT_LOOPING] = alive;
    walk_block(&survey.walk, stmt->body);
    if (stmt->kind == STMT_WHILE)
        carry_slot(&survey, SLOT_LOOPING);
    executor->slots[SLOT_ALIVE] = executor->slots[SLOT_LOOPING];
    if (stmt->kind == STMT_WHILE) {
        Term *goes_on = evaluate(executor, stmt->value);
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
        executor->slots[slot_of(executor, stmt->symbol)] = value;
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
        value = evaluate(executor, stmt->value);
        value =
            term_or(executor->table, term_not(executor->table, executor->slots[SLOT_ALIVE]), value);
        executor->slots[slot] = term_and(executor->table, executor->slots[slot], value);
        return;
    }
    case STMT_ASSERT:
        value = evaluate(executor, stmt->value);
        check(executor, 1, &value);
        return;
    case STMT_RETURN:
        value = evaluate(executor, stmt->value);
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
    for (int i = 0; i < block->count && !is_obstructed(executor, block->at[i]->at, 1); i++)
        run_stmt(executor, block->at[i]);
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
    for (int i = 0; i < executor->model->states.count; i++)
        executor->slots[slot_of(executor, executor->model->states.at[i])] =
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
    walk_block(&(LoopSurvey){{.stmt = list_requirement}, .executor = executor}.walk, *append);
    int flags = SLOT_COUNT + effects->requirements.count;
    executor->slot_count = flags + model->symbol_count;
    executor->slots = NEW_ARRAY(table->arena, Term *, executor->slot_count);
    for (int slot = 0; slot < executor->slot_count; slot++)
        executor->slots[slot] =
            slot < flags && slot != SLOT_RESULT ? executor->yes : executor->unset;

    const Symbol *items = model->permuted;
    Term *span = opaque(executor, TYPE_INT, (Terms){0});
    if (is_plain(items->first) && is_plain(items->last)) {
        Term *first = evaluate(executor, items->first);
        span = term_operator(table, OP_SUBTRACT, TYPE_INT, evaluate(executor, items->last), first);
    }
    table->count = term_operator(table, OP_ADD, TYPE_INT, term_number(table, TYPE_INT, 1), span);
    for (int i = 0; i < model->states.count; i++) {
        const Symbol *state = model->states.at[i];
        effects->roots[i] = initial_value(executor, state);
        executor->slots[slot_of(executor, state)] = effects->roots[i];
        Term shape = {TERM_STATE, state->type.kind, .number = i, .symbol = state,
                      .depends.states = UINT64_C(1) << i};
        effects->states[i] = term_make(table, shape, 0, NULL);
    }
}

Effects *execute_step(Arena *arena, const Model *model, const Block *append)
{
    Effects *effects = NEW(arena, Effects);
    int states = model->states.count;
    if (states > TERM_MOST_STATES) {
        effects->obstacle =
            (Hindrance){model->states.at[TERM_MOST_STATES]->at, "there are over 64 states"};
        return effects;
    }
    effects->table = term_table_new(arena);
    effects->states = NEW_ARRAY(arena, Term *, 3 * states);
    effects->roots = effects->states + states;
    effects->nexts = effects->roots + states;
    Executor executor = {model, effects, &effects->table, .place = AT_ROOT};
    start(&executor, append);

    load_states(&executor, IN_APPEND);
    const Symbol *item = model->placement[0].item;
    if (item)
        executor.slots[slot_of(&executor, item)] =
            term_input(&effects->table, INPUT_ITEM, TYPE_INT, 0);
    run_block(&executor, append);
    for (int i = 0; i < states; i++)
        effects->nexts[i] = executor.slots[slot_of(&executor, model->states.at[i])];
    for (int i = 0; i < effects->requirements.count; i++)
        PUSH(arena, effects->conditions, executor.slots[SLOT_COUNT + i]);

    load_states(&executor, IN_COST);
    effects->cost = run_routine(&executor, &model->cost->body);
    term_table_settle(&effects->table);
    return effects;
}
