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

/* None unless the state is a total. */
static Terms coefficients_of_total(const Classifier *classifier, int state)
{
    Effects *effects = classifier->effects;
    uint64_t readers = 0;
    for (int i = 0; i < effects->conditions.count; i++)
        readers |= effects->conditions.at[i]->depends.states;
    for (int other = 0; other < classifier->count; other++)
        if (other != state && classifier->result->live.states >> other & 1)
            readers |= effects->nexts[other]->depends.states;
    Terms coefficients = {0};
    if (readers >> state & 1 || !only_gains(classifier, state))
        return coefficients;
    for (int i = 0; i < effects->costs.count; i++) {
        Term *coefficient =
            prove_coefficient(&(Prover){.effects = effects}, effects->costs.at[i], state);
        if (!coefficient || !is_of_the_data(coefficient))
            return (Terms){0};
        PUSH(effects->table.arena, coefficients, coefficient);
    }
    return coefficients;
}

Trend classify_sign_of_total(const Classification *states, Prover *prover, int state)
{
    Trend sign = TREND_FLAT;
    for (int i = 0; i < states->coefficients[state].count; i++)
        sign &= prove_sign(prover, states->coefficients[state].at[i]);
    return sign;
}

static bool is_of_the_item(const Term *term)
{
    return !term->depends.states && !(term->depends.inputs & ~INPUT_ITEM);
}

/* Whether `value` is what the store's array held at that place, plus what the item decides. */
static bool adds_to_element(const Term *store)
{
    LinearTerm sum = {0};
    term_add_linear(&sum, store->operands.at[1], 1, false);
    int own = 0;
    for (int i = 0; i < sum.count; i++) {
        const Term *atom = sum.atoms[i];
        bool is_own = atom->kind == TERM_ELEMENT && atom->operands.at[0] == store->operands.at[0] &&
                      sum.factors[i] == 1;
        for (int k = 1; is_own && k < atom->operands.count; k++)
            is_own = atom->operands.at[k] == store->operands.at[k + 1] &&
                     is_of_the_item(atom->operands.at[k]);
        if (!is_own && !is_of_the_item(atom))
            return false;
        own += is_own;
    }
    return own == 1 && !sum.is_spoilt;
}

/* Whether an array is `start`, with what the item decides added to its elements. */
static bool elements_gain(const Term *array, const Term *start, int *fuel)
{
    Term *const *operands = array->operands.at;
    if (array == start)
        return true;
    if (--*fuel < 0)
        return false;
    if (array->kind == TERM_STORE)
        return adds_to_element(array) && elements_gain(operands[0], start, fuel);
    if (array->kind == TERM_CHOICE)
        return is_of_the_item(operands[0]) && elements_gain(operands[1], start, fuel) &&
               elements_gain(operands[2], start, fuel);
    return array->kind == TERM_CARRIED && is_of_the_item(operands[2]) &&
           elements_gain(operands[0], start, fuel) && elements_gain(operands[1], array, fuel);
}

static bool is_fixed_by_the_set(const Classifier *classifier, int state)
{
    const Symbol *symbol = classifier->model->states.at[state];
    const Term *next = classifier->effects->nexts[state];
    if (symbol->type.kind != TYPE_INT || next->depends.inputs & ~INPUT_ITEM ||
        next->depends.states != UINT64_C(1) << state)
        return false;
    return symbol->dimensions.count
               ? elements_gain(next, classifier->effects->states[state], &(int){200})
               : only_gains(classifier, state);
}

/* The ways in which a state may be a resource, as the trends that the cost would have in it:
 * TREND_RISES where less is better. `trends` gets how the other states follow it. */
static Trend senses_of(const Classifier *classifier, Prover *prover, int state, Trend *trends)
{
    Effects *effects = classifier->effects;
    const Classification *result = classifier->result;
    if (classifier->model->states.at[state]->type.kind > TYPE_BOOL)
        return TREND_UNKNOWN;
    Trend senses = TREND_FLAT;
    for (int i = 0; senses && i < effects->costs.count; i++)
        senses &= prove_trend(prover, effects->costs.at[i], state);
    for (int i = 0; senses && i < effects->conditions.count; i++)
        senses &= trend_compose(TREND_FALLS, prove_trend(prover, effects->conditions.at[i], state));
    for (int other = 0; senses && other < classifier->count; other++) {
        bool is_live = result->live.states >> other & 1;
        trends[other] = is_live ? prove_trend(prover, effects->nexts[other], state) : TREND_FLAT;
        if (result->coefficients[other].count && trends[other] != TREND_FLAT) {
            senses &= trend_compose(classify_sign_of_total(result, prover, other), trends[other]);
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
        if (result->states[state].kind[may_assume] == BBP_STATE_REST &&
            result->live.states >> state & 1)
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
                             .coefficients = NEW_ARRAY(arena, Terms, count)};
    Classifier classifier = {model, effects, &result, count};
    for (int i = 0; i < effects->costs.count; i++)
        dependence_add(&result.live, effects->costs.at[i]->depends);
    for (int i = 0; i < effects->conditions.count; i++)
        dependence_add(&result.live, effects->conditions.at[i]->depends);
    result.live = classify_closure(&result, result.live);

    for (int state = 0; state < count; state++) {
        BbpStateFacts *facts = &result.states[state];
        const Symbol *symbol = model->states.at[state];
        Dependence next = effects->nexts[state]->depends;
        if (symbol == model->copies)
            *facts = (BbpStateFacts){{BBP_STATE_REST, BBP_STATE_REST}, .is_sum = true};
        if (!(result.live.states >> state & 1))
            continue;
        result.coefficients[state] = coefficients_of_total(&classifier, state);
        facts->kind[0] = facts->kind[1] =
            result.coefficients[state].count ? BBP_STATE_TOTAL : BBP_STATE_REST;
        if (result.coefficients[state].count)
            continue;
        facts->is_sum = is_fixed_by_the_set(&classifier, state);
        facts->may_be_clock = is_one_number(symbol) &&
                              effects->nexts[state] != effects->states[state] &&
                              classify_closure(&result, next).states >> state & 1;
    }
    find_resources(&classifier, false);
    find_resources(&classifier, true);
    return result;
}
