#include "derive/classify.h"

typedef struct {
    const Model *model;
    Effects *effects;
    Classification *result;
    int count;
} Classifier;

Dependence classify_closure(const Classification *states, Dependence from)
{
    const Model *model = states->model;
    const Effects *effects = states->effects;
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (int state = 0; state < model->states.count; state++)
            if (from.states >> state & 1)
                has_grown |= dependence_add(&from, effects->nexts[state]->depends);
    }
    return from;
}

Location classify_source(const Classification *classified, const Term *term, Input input)
{
    const Effects *effects = classified->effects;
    uint64_t states = classify_closure(classified, term->depends).states;
    for (int state = 0; !(term->depends.inputs & input) && state < classified->model->states.count;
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

static bool is_one_number(const Symbol *state)
{
    return state->type.kind <= TYPE_REAL && !state->dimensions.count;
}

/* Whether derive/write.c can say it, with no node at hand. */
static bool is_of_the_data(const Term *term)
{
    for (int i = 0; i < term->operands.count; i++)
        if (!is_of_the_data(term->operands.at[i]))
            return false;
    return term->type <= TYPE_REAL &&
           (term->kind == TERM_NUMBER || term->kind == TERM_DATA || term->kind == TERM_OPERATOR);
}

static bool only_gains(const Classifier *classifier, int state)
{
    Prover prover = {.effects = classifier->effects};
    if (!is_one_number(classifier->model->states.at[state]))
        return false;
    const Term *own = prove_coefficient(&prover, classifier->effects->nexts[state], state);
    return own && term_is(own, 1);
}

/* NULL unless the state is a total. */
static Term *coefficient_of_total(const Classifier *classifier, int state)
{
    const Effects *effects = classifier->effects;
    uint64_t readers = 0;
    for (int i = 0; i < effects->conditions.count; i++)
        readers |= effects->conditions.at[i]->depends.states;
    for (int other = 0; other < classifier->count; other++)
        if (other != state && classifier->result->live.states >> other & 1)
            readers |= effects->nexts[other]->depends.states;
    if (readers >> state & 1 || !only_gains(classifier, state))
        return NULL;
    Term *coefficient =
        prove_coefficient(&(Prover){.effects = classifier->effects}, effects->cost, state);
    return coefficient && is_of_the_data(coefficient) ? coefficient : NULL;
}

/* The ways in which a state may be a resource, as the trends that the cost would have in it:
 * TREND_RISES where less is better. `trends` gets how the other states follow it. */
static Trend senses_of(const Classifier *classifier, Prover *prover, int state, Trend *trends)
{
    Effects *effects = classifier->effects;
    const Classification *result = classifier->result;
    if (classifier->model->states.at[state]->type.kind > TYPE_BOOL)
        return TREND_UNKNOWN;
    Trend senses = prove_trend(prover, effects->cost, state);
    for (int i = 0; senses && i < effects->conditions.count; i++)
        senses &= trend_compose(TREND_FALLS, prove_trend(prover, effects->conditions.at[i], state));
    for (int other = 0; senses && other < classifier->count; other++) {
        bool is_live = result->live.states >> other & 1;
        trends[other] = is_live ? prove_trend(prover, effects->nexts[other], state) : TREND_FLAT;
        if (result->coefficients[other] && trends[other] != TREND_FLAT) {
            senses &= trend_compose(prove_sign(prover, result->coefficients[other]), trends[other]);
            trends[other] = TREND_FLAT;
        }
    }
    return senses;
}

/* A resource may only move other resources, and each for the better when it is better itself. */
static void make_consistent(int count, Trend *senses, Trend (*trends)[TERM_MOST_STATES])
{
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (int state = 0; state < count; state++)
            for (int other = 0; senses[state] && other < count; other++) {
                Trend allowed = trend_compose(senses[other], trends[state][other]);
                allowed = trends[state][other] ? allowed : TREND_UNKNOWN;
                has_changed |= (senses[state] & ~allowed) != 0;
                senses[state] &= allowed;
            }
        for (int state = 0; state < count && !has_changed; state++)
            if (senses[state] == TREND_FLAT) {
                senses[state] = TREND_RISES;
                has_changed = true;
            }
    }
}

void classify_add_tables(Arena *arena, Tables *to, const Tables *from)
{
    for (int i = 0; i < from->count; i++) {
        int at = 0;
        while (at < to->count && to->at[at] != from->at[i])
            at++;
        if (at == to->count)
            PUSH(arena, *to, from->at[i]);
    }
}

static void find_resources(const Classifier *classifier, bool may_assume)
{
    Classification *result = classifier->result;
    Arena *arena = classifier->effects->table.arena;
    Trend senses[TERM_MOST_STATES] = {0}, trends[TERM_MOST_STATES][TERM_MOST_STATES] = {0};
    Prover provers[TERM_MOST_STATES];
    for (int state = 0; state < classifier->count; state++) {
        provers[state] = (Prover){classifier->effects, .may_assume = may_assume};
        if (result->states[state].kind[may_assume] == BBP_STATE_REST)
            senses[state] = senses_of(classifier, &provers[state], state, trends[state]);
    }
    make_consistent(classifier->count, senses, trends);
    for (int state = 0; state < classifier->count; state++)
        if (senses[state]) {
            result->states[state].kind[may_assume] =
                senses[state] == TREND_RISES ? BBP_STATE_LESS : BBP_STATE_MORE;
            classify_add_tables(arena, &result->assumed, &provers[state].assumed);
        }
}

Classification classify_states(const Model *model, Effects *effects)
{
    Arena *arena = effects->table.arena;
    int count = model->states.count;
    Classification result = {model, effects, NEW_ARRAY(arena, BbpStateFacts, count),
                             NEW_ARRAY(arena, Term *, count), .live = effects->cost->depends};
    Classifier classifier = {model, effects, &result, count};
    for (int i = 0; i < effects->conditions.count; i++)
        dependence_add(&result.live, effects->conditions.at[i]->depends);
    result.live = classify_closure(&result, result.live);

    for (int state = 0; state < count; state++) {
        BbpStateFacts *facts = &result.states[state];
        const Symbol *symbol = model->states.at[state];
        Dependence next = effects->nexts[state]->depends;
        if (!(result.live.states >> state & 1))
            continue;
        result.coefficients[state] = coefficient_of_total(&classifier, state);
        facts->kind[0] = facts->kind[1] =
            result.coefficients[state] ? BBP_STATE_TOTAL : BBP_STATE_REST;
        if (result.coefficients[state])
            continue;
        facts->is_sum = symbol->type.kind == TYPE_INT && !(next.inputs & ~INPUT_ITEM) &&
                        next.states == UINT64_C(1) << state && only_gains(&classifier, state);
        facts->may_be_clock = is_one_number(symbol) &&
                              effects->nexts[state] != effects->states[state] &&
                              classify_closure(&result, next).states >> state & 1;
    }
    find_resources(&classifier, false);
    find_resources(&classifier, true);
    return result;
}
