#include "derive/derive.h"

#include "derive/write.h"
#include "front/derivation.h"

typedef struct {
    Arena *arena;
    Model *model;
    Derivation *derived;
    Effects *effects;
    Classification states;
} Deriver;

static void add_requirement(Arena *arena, Block *block, const Stmt *stmt, Expr *condition)
{
    if (condition->kind == EXPR_OPERATOR && condition->op == OP_AND) {
        add_requirement(arena, block, stmt, condition->operands.at[0]);
        add_requirement(arena, block, stmt, condition->operands.at[1]);
        return;
    }
    Stmt *part = NEW(arena, Stmt);
    *part = *stmt;
    part->value = condition;
    PUSH(arena, *block, part);
}

static bool is_among(const Requirements *requirements, const Stmt *stmt)
{
    for (int i = 0; i < requirements->count; i++)
        if (requirements->at[i] == stmt)
            return true;
    return false;
}

/* A copy without `prune` and without these requirements, which has each side of an `and` as a
 * requirement of its own. */
static Block stripped(Arena *arena, const Block *block, const Requirements *dropped)
{
    Block copy = {0};
    for (int i = 0; i < block->count; i++) {
        const Stmt *stmt = block->at[i];
        if (stmt->kind == STMT_PRUNE || is_among(dropped, stmt))
            continue;
        if (stmt->kind == STMT_REQUIRE) {
            add_requirement(arena, &copy, stmt, stmt->value);
            continue;
        }
        Stmt *kept = NEW(arena, Stmt);
        *kept = *stmt;
        kept->body = stripped(arena, &stmt->body, dropped);
        kept->otherwise = stripped(arena, &stmt->otherwise, dropped);
        PUSH(arena, copy, kept);
    }
    return copy;
}

/* Where a term that depends on the input reads it, through any steps. */
static Location source_of(const Deriver *deriver, const Term *term, Input input)
{
    const Effects *effects = deriver->effects;
    uint64_t states = classify_closure(deriver->model, effects, term->depends).states;
    for (int state = 0; !(term->depends.inputs & input) && state < deriver->model->states.count;
         state++)
        if (states >> state & 1)
            term = effects->nexts[state];
    for (int steps = 0; term->kind != TERM_INPUT && steps < effects->table.all.count; steps++) {
        const Term *next = term;
        for (int i = term->operands.count; i-- > 0;)
            if (term->operands.at[i]->depends.inputs & input &&
                (next == term || term->operands.at[i]->kind != TERM_CARRIED))
                next = term->operands.at[i];
        term = next;
    }
    return term->at;
}

static bool reaches(const Deriver *deriver, const Term *term, Input input)
{
    return classify_closure(deriver->model, deriver->effects, term->depends).inputs & input;
}

static Hindrance whole_order_read(const Deriver *deriver)
{
    const Effects *effects = deriver->effects;
    const Term *reader = effects->cost;
    for (int i = 0; !reaches(deriver, reader, INPUT_ORDER); i++)
        reader = effects->conditions.at[i];
    return (Hindrance){
        source_of(deriver, reader, INPUT_ORDER),
        "the cost or a `require` depends on more of `order` than its first and last few items"};
}

/* The states that would give the graph too many numbers. */
static uint64_t bulky_states(const Model *model)
{
    uint64_t states = 0;
    for (int i = 0; i < model->states.count; i++) {
        const Symbol *state = model->states.at[i];
        states |= (uint64_t)(state->dimensions.count || state->type.kind > TYPE_BOOL) << i;
    }
    return states;
}

/* An array or a list leaves few pairs of nodes to compare. An array of resources leaves some, which
 * are worth the search's while only if it has no bound. */
static bool compares_many_pairs(const Deriver *deriver)
{
    for (int i = 0; i < deriver->model->states.count; i++) {
        const Symbol *state = deriver->model->states.at[i];
        BbpStateKind kind = deriver->states.states[i].kind[1];
        if ((state->dimensions.count || state->type.kind > TYPE_SET) && kind != BBP_STATE_IDLE &&
            (kind == BBP_STATE_REST || deriver->model->bounds.count))
            return false;
    }
    return true;
}

/* The relaxed step runs on states that no order has, with a made-up set and no totals. */
static Hindrance vet_relaxed_step(const Deriver *deriver, Dependence kept)
{
    Derivation *derived = deriver->derived;
    const Effects *effects = execute_step(deriver->arena, deriver->model, &derived->relaxed.body);
    if (effects->obstacle.text)
        return effects->obstacle;
    uint64_t unknown = ~kept.states, unreal = 0;
    for (int i = 0; i < deriver->model->states.count; i++) {
        unknown |= (uint64_t)(derived->states[i].kind[0] == BBP_STATE_TOTAL) << i;
        unreal |= (uint64_t)derived->states[i].may_be_clock << i;
    }
    unsigned known = INPUT_ITEM | INPUT_IS_FIRST | INPUT_IS_LAST | kept.inputs;
    const Terms *lists[] = {&effects->checks, &effects->whiles, &effects->externs};
    derived->errors_are_true = true;
    for (int list = 0; list < 3; list++)
        for (int i = 0; i < lists[list]->count; i++) {
            const Term *term = lists[list]->at[i];
            Dependence depends = term->depends;
            bool is_known = !(depends.states & unknown) && !(depends.inputs & ~known) &&
                            depends.last_items <= kept.last_items;
            derived->errors_are_true &= is_known;
            if (lists[list] == &effects->whiles && !is_known)
                return (Hindrance){
                    term->at,
                    "this loop might not end on a state that forgets which items are placed"};
            if (lists[list] == &effects->externs && (!is_known || depends.states & unreal))
                return (Hindrance){term->at,
                                   "this C function would be given states that no order reaches"};
        }
    return (Hindrance){0};
}

static Hindrance relax(const Deriver *deriver, const Block *append)
{
    const Model *model = deriver->model;
    const Effects *effects = deriver->effects;
    Derivation *derived = deriver->derived;
    Dependence kept = classify_closure(model, effects, effects->cost->depends);
    if (kept.inputs & INPUT_SET)
        return (Hindrance){source_of(deriver, effects->cost, INPUT_SET),
                           "the cost depends on which items are placed"};
    for (int i = 0; i < model->states.count; i++)
        if ((kept.states & bulky_states(model)) >> i & 1)
            return (Hindrance){
                model->states.at[i]->at,
                "the cost depends on this array, set or list, which has too many states"};

    Requirements dropped = {0};
    for (int i = 0; i < effects->requirements.count; i++) {
        Dependence depends = classify_closure(model, effects, effects->conditions.at[i]->depends);
        if (depends.inputs & INPUT_SET || depends.states & bulky_states(model))
            PUSH(deriver->arena, dropped, effects->requirements.at[i]);
        else
            dependence_add(&kept, depends);
    }
    for (int i = 0; i < dropped.count; i++)
        PUSH(deriver->arena, derived->dropped, dropped.at[i]->at);
    for (int i = 0; i < model->states.count; i++)
        derived->states[i].is_forgotten = !(kept.states >> i & 1);
    kept.last_items = derived->last_items;
    kept.inputs |= derived->last_items > 1 ? INPUT_DEPTH : 0;
    derived->reads_depth = kept.inputs & INPUT_DEPTH;
    derived->relaxed = model->placement[0];
    derived->relaxed.body = stripped(deriver->arena, append, &dropped);
    derived->total = derive_write_total(deriver->arena, deriver->model, &deriver->states);
    return vet_relaxed_step(deriver, kept);
}

const Model *derive_model(Arena *arena, const Model *checked)
{
    Model *model = NEW(arena, Model);
    Derivation *derived = NEW(arena, Derivation);
    *model = *checked;
    model->derived = derived;
    Block append = stripped(arena, &model->placement[0].body, &(Requirements){0});
    Deriver deriver = {arena, model, derived, .effects = execute_step(arena, model, &append)};
    Hindrance obstacle = deriver.effects->obstacle;
    if (!obstacle.text) {
        deriver.states = classify_states(model, deriver.effects);
        if (deriver.states.live.inputs & INPUT_ORDER)
            obstacle = whole_order_read(&deriver);
    }
    derived->no_dominance = derived->no_bound = obstacle;
    if (obstacle.text)
        return model;

    derived->states = deriver.states.states;
    derived->total_senses = NEW_ARRAY(arena, BbpStateKind, model->states.count);
    for (int i = 0; i < model->states.count; i++) {
        Term *coefficient = deriver.states.coefficients[i];
        Trend sign = coefficient ? prove_sign(&(Prover){.effects = deriver.effects}, coefficient)
                                 : TREND_UNKNOWN;
        derived->total_senses[i] = sign & TREND_RISES ? BBP_STATE_LESS
                                   : sign             ? BBP_STATE_MORE
                                                      : BBP_STATE_REST;
    }
    for (int i = 0; i < deriver.states.assumed.count; i++)
        PUSH(arena, derived->assumed, deriver.states.assumed.at[i]);
    const Symbol *signs =
        derived->assumed.count ? derive_write_signs(arena, model, &deriver.states.assumed) : NULL;
    derived->signs_hold = signs ? derive_write_flag(arena, model, signs) : NULL;
    derived->dominance = derive_write_dominance(arena, model, &deriver.states, signs, false);
    derived->strict_dominance = derive_write_dominance(arena, model, &deriver.states, signs, true);
    derived->last_items = deriver.states.live.last_items;
    derived->reads_first_item = deriver.states.live.inputs & INPUT_FIRST_ITEM;
    derived->dominance_pays = compares_many_pairs(&deriver);
    derived->no_bound = relax(&deriver, &append);
    return model;
}
