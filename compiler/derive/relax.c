#include "derive/relax.h"

#include "derive/rewrite.h"
#include "derive/sums.h"
#include "derive/write.h"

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

/* The relaxed step runs on states that no order has, with a made-up set and no totals. */
static Hindrance vet_relaxed_step(Arena *arena, Derivation *derived, Dependence kept)
{
    const Effects *effects = execute_step(arena, derived->relaxed);
    if (effects->obstacle.text)
        return effects->obstacle;
    uint64_t unknown = ~kept.states, unreal = 0;
    for (int i = 0; i < derived->relaxed->states.count; i++) {
        unknown |= (uint64_t)(derived->relaxed_states[i].kind[0] == BBP_STATE_TOTAL) << i;
        unreal |= (uint64_t)derived->relaxed_states[i].may_be_clock << i;
    }
    unsigned known = INPUT_ITEM | INPUT_WAY | INPUT_IS_FIRST | INPUT_IS_LAST | kept.inputs;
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

static Dependence needs_of(const Classification *states, const Term *term)
{
    return classify_closure(states, term->depends);
}

/* The terms that no relaxed step can do without. */
static Terms essentials(const Effects *effects)
{
    Terms terms = {0};
    for (int i = 0; i < effects->costs.count; i++)
        PUSH(effects->table.arena, terms, effects->costs.at[i]);
    for (int i = 0; i < effects->choices.count; i++)
        PUSH(effects->table.arena, terms, effects->choices.at[i]);
    return terms;
}

static Dependence essential_needs(const Classification *states)
{
    Terms terms = essentials(states->effects);
    Dependence needs = {0};
    for (int i = 0; i < terms.count; i++)
        dependence_add(&needs, terms.at[i]->depends);
    return classify_closure(states, needs);
}

static Hindrance vet_essentials(const Classification *states)
{
    const Model *model = states->model;
    Terms terms = essentials(states->effects);
    for (int i = 0; i < terms.count; i++)
        if (needs_of(states, terms.at[i]).inputs & INPUT_SET)
            return (Hindrance){classify_source(states, terms.at[i], INPUT_SET),
                               i < states->effects->costs.count
                                   ? "the cost depends on which items are placed"
                                   : "this choice depends on which items are placed"};
    uint64_t bulky = essential_needs(states).states & bulky_states(model);
    if (!bulky)
        return (Hindrance){0};
    return (Hindrance){model->states.at[__builtin_ctzll(bulky)]->at,
                       "the cost depends on this array, set or list, which has too many states"};
}

/* Returns what the cost and the other requirements depend on. */
static Dependence drop_requirements(Rewriter *rewriter, const Classification *states)
{
    const Effects *effects = states->effects;
    Dependence kept = essential_needs(states);
    for (int i = 0; i < effects->requirements.count; i++) {
        Dependence needs = needs_of(states, effects->conditions.at[i]);
        if (needs.inputs & INPUT_SET || needs.states & bulky_states(states->model))
            PUSH(rewriter->arena, rewriter->dropped, effects->requirements.at[i]);
        else
            dependence_add(&kept, needs);
    }
    return kept;
}

/* Reads each carried sum off the node's own set, as only the relaxed step keeps them up. */
typedef struct {
    Rewriter rewriter;
    CarriedSums sums;
} Recount;

static Expr *recount(Rewriter *rewriter, const Expr *expr)
{
    const CarriedSums *sums = &((Recount *)rewriter)->sums;
    int first = sums->model->states.count - sums->values.count;
    for (int i = 0; i < sums->values.count; i++)
        if (expr->symbol == sums->model->states.at[first + i])
            return sums->values.at[i];
    return NULL;
}

static const Routine *all_of(const Author *author, const Block *requirements)
{
    Expr *holds = author_number(author, TYPE_BOOL, 1);
    for (int i = 0; i < requirements->count; i++)
        holds = author_both(author, holds, requirements->at[i]->value);
    return author_routine(author, "complete", holds);
}

Hindrance relax_step(const Author *author, const Classification *own, Derivation *derived,
                     Tables *assumed)
{
    Arena *arena = author->arena;
    Classification states = *own;
    CarriedSums sums = {.model = own->model};
    if (essential_needs(own).inputs & INPUT_SET) {
        sums = sums_carry(author, own->model);
        Effects *effects = execute_step(arena, sums.model);
        if (effects->obstacle.text)
            return effects->obstacle;
        states = classify_states(sums.model, effects);
    }
    Hindrance hindrance = vet_essentials(&states);
    if (hindrance.text)
        return hindrance;

    Rewriter rewriter = {.arena = arena};
    Dependence kept = drop_requirements(&rewriter, &states);
    for (int i = 0; i < rewriter.dropped.count; i++)
        PUSH(arena, derived->dropped, rewriter.dropped.at[i]->at);
    Model *relaxed = NEW(arena, Model);
    *relaxed = *states.model;
    relaxed->placement[0].body = rewrite_block(&rewriter, &states.model->placement[0].body);
    relaxed->complete = rewrite_routine(&rewriter, relaxed->complete);
    derived->relaxed = relaxed;
    derived->relaxed_complete = relaxed->complete ? all_of(author, &relaxed->complete->body) : NULL;
    derived->relaxed_states = states.states;
    for (int i = 0; i < relaxed->states.count; i++)
        states.states[i].is_forgotten = !(kept.states >> i & 1);
    kept.last_items = derived->last_items;
    kept.inputs |= derived->last_items > 1 ? INPUT_DEPTH : 0;
    derived->reads_depth = kept.inputs & INPUT_DEPTH;
    derived->relaxed_total = derive_write_totals(arena, author->model, &states);
    derived->total = rewrite_routine(&(Recount){{arena, .replace = recount}, sums}.rewriter,
                                     derived->relaxed_total);

    hindrance = vet_relaxed_step(arena, derived, kept);
    /* The spec itself might never work out the term of some item. */
    derived->errors_are_true &= !sums.values.count;
    if (!hindrance.text && sums.values.count)
        classify_add_tables(arena, assumed, &states.assumed);
    return hindrance;
}
