#include "derive/derive.h"

#include "derive/relax.h"
#include "derive/rewrite.h"
#include "derive/write.h"

static bool reads_whole_order(const Classification *states, const Term *term)
{
    return classify_closure(states, term->depends).inputs & INPUT_ORDER;
}

static Hindrance whole_order_read(const Classification *states)
{
    const Terms *costs = &states->effects->costs, *conditions = &states->effects->conditions;
    const Term *reader = costs->at[0];
    for (int i = 1; !reads_whole_order(states, reader); i++)
        reader = i < costs->count ? costs->at[i] : conditions->at[i - costs->count];
    return (Hindrance){
        classify_source(states, reader, INPUT_ORDER),
        "the cost or a `require` depends on more of `order` than its first and last few items"};
}

/* An array or a list leaves few pairs of nodes to compare. An array of resources leaves some, which
 * are worth the search's while only if it has no bound. But choices and copies reach one state in
 * many ways. */
static bool compares_many_pairs(const Classification *states)
{
    if (states->model->times || states->model->placement[0].choices.count)
        return true;
    for (int i = 0; i < states->model->states.count; i++) {
        const Symbol *state = states->model->states.at[i];
        BbpStateKind kind = states->states[i].kind[1];
        if ((state->dimensions.count || state->type.kind > TYPE_SET) && kind != BBP_STATE_IDLE &&
            !states->states[i].is_sum && (kind == BBP_STATE_REST || states->model->bounds.count))
            return false;
    }
    return true;
}

static BbpStateKind *senses_of_totals(Arena *arena, const Classification *states)
{
    BbpStateKind *senses = NEW_ARRAY(arena, BbpStateKind, states->model->states.count);
    for (int i = 0; i < states->model->states.count; i++) {
        Trend sign = classify_sign_of_total(states, &(Prover){.effects = states->effects}, i);
        senses[i] = sign & TREND_RISES ? BBP_STATE_LESS : sign ? BBP_STATE_MORE : BBP_STATE_REST;
    }
    return senses;
}

static const Model *with_states(Arena *arena, const Model *model, Symbols states)
{
    Model *copy = NEW(arena, Model);
    *copy = *model;
    copy->states = states;
    return copy;
}

const Model *derive_model(Arena *arena, const Model *checked)
{
    Model *model = NEW(arena, Model), *normal = rewrite_normal_model(arena, checked);
    Derivation *derived = NEW(arena, Derivation);
    *model = *checked;
    model->derived = derived;
    Effects *effects = execute_step(arena, normal);
    derived->no_dominance = derived->no_bound = effects->obstacle;
    if (effects->obstacle.text)
        return model;
    Classification states = classify_states(normal, effects);
    if (states.live.inputs & INPUT_ORDER) {
        derived->no_dominance = derived->no_bound = whole_order_read(&states);
        return model;
    }
    derived->states = states.states;
    derived->total_senses = senses_of_totals(arena, &states);
    derived->last_items = states.live.last_items;
    derived->reads_first_item = states.live.inputs & INPUT_FIRST_ITEM;
    derived->dominance_pays = compares_many_pairs(&states);
    derived->no_bound =
        relax_step(&(Author){arena, model, model->cost->at}, &states, derived, &states.assumed);

    for (int i = 0; i < states.assumed.count; i++)
        PUSH(arena, derived->assumed, states.assumed.at[i]);
    const Symbol *signs =
        states.assumed.count ? derive_write_signs(arena, model, &states.assumed) : NULL;
    derived->signs_hold = signs ? derive_write_flag(arena, model, signs) : NULL;
    derived->dominance = derive_write_dominance(arena, model, &states, signs, false);
    derived->strict_dominance = derive_write_dominance(arena, model, &states, signs, true);
    derived->guide = derive_write_guide(arena, model, &states);
    if (!derived->no_bound.text)
        derived->carrying = with_states(arena, model, derived->relaxed->states);
    return model;
}
