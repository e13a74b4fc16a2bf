/* `if best == 0 or key[i] < key[best] { best = i; }` looks the best key up again in every round,
 * and needs a special first round. Kept in a variable that starts at infinity, it needs neither. */
#include <string.h>

#include "ir/print.h"
#include "opt/passes.h"

enum {
    MOST_TRIES = 8 /* each copies the procedure */
};

typedef struct {
    Plan *plan;
    Program *program;
    Procedure *procedure;
    Step *loop;
    Var *best;
    Value *none;       /* what `best` holds before the loop, and no round can give it */
    Value *comparison; /* of the round's key with the best one's */
    int side;          /* where the round's key is */
    /* What to put in their place. */
    Value *is_none, *is_better, *kept;
    int tries;
} Search;

/* The value as it would be if this round were the best. */
static Value *for_this_round(const Search *search, Value *value)
{
    Copier copier = copier_new(search->program);
    map_put(&copier.values, search->best, value_read(search->program, search->loop->var));
    return copier_value(&copier, value);
}

static bool find_comparison(const Value *value, void *context)
{
    Search *search = context;
    if (value->kind != VALUE_OPERATOR || value->op < OP_LESS || value->op > OP_GREATER_EQUAL ||
        value->operands.at[0]->type != TYPE_INT)
        return false;
    search->comparison = (Value *)value;
    for (search->side = 0; search->side < 2; search->side++) {
        Value *key = value->operands.at[search->side];
        Value *other = value->operands.at[!search->side];
        if (!value_reads(key, search->best) && value_reads(other, search->best) &&
            !value_reads(other, search->loop->var) &&
            value_equal(for_this_round(search, other), key))
            return true;
    }
    return false;
}

static bool takes_another(Step *step, void *context)
{
    const Search *search = context;
    return step_written(step) == search->best && !value_is_read_of(step->value, search->loop->var);
}

typedef struct {
    const Search *search;
    const Effects *rest; /* of the round, from the comparison on */
    const Effects *whole;
} Key;

static bool is_written_elsewhere(Step *step, void *context)
{
    const Value *read = context;
    return step_written(step) == read->var && !value_equal(step->target, read);
}

/* A round may change its own key, before it compares that, but no other's. */
static bool may_change(const Value *value, void *context)
{
    const Key *key = context;
    const Step *loop = key->search->loop;
    if (!value->var || value->var == loop->var ||
        effects_preserve(key->whole, value_read(key->search->program, value->var)))
        return false;
    return value->operands.count != 1 || !value_is_read_of(value->operands.at[0], loop->var) ||
           effects_usage(key->whole, value->var)->declaration ||
           effects_usage(key->rest, value->var)->writes ||
           steps_search(&loop->body, is_written_elsewhere, (void *)value);
}

static bool keys_stay(const Search *search, const Effects *whole)
{
    const Steps *body = &search->loop->body;
    int at = 0;
    while (!step_mentions(body->at[at], search->best))
        at++;
    Effects rest = effects_of(search->program, &(Steps){body->at + at, body->count - at, 0});
    return !value_search(search->comparison->operands.at[search->side], may_change,
                         &(Key){search, &rest, whole});
}

static Value *suppose(Value *value, void *context)
{
    const Search *search = context;
    if (value_equal(value, search->comparison))
        return search->is_better;
    bool tests = value_is_operator(value, OP_EQUAL) || value_is_operator(value, OP_NOT_EQUAL);
    for (int side = 0; tests && side < 2; side++)
        if (value_is_read_of(value->operands.at[side], search->best) &&
            value_equal(value->operands.at[!side], search->none))
            return value->op == OP_EQUAL ? search->is_none
                                         : value_not(search->program, search->is_none);
    return value;
}

/* Past the first round, `best` is an index as good as any round's. */
static void restate(Builder *builder, Step *step, void *context)
{
    const Search *search = context;
    Program *program = search->program;
    if (step->kind == STEP_CHECK && value_is(search->is_none, false) &&
        value_is(linear_decide_all(program, for_this_round(search, step->value)), true) &&
        !value_reads(step->value, search->loop->var))
        return;
    step_rewrite_own(program, step, false, suppose, context);
    step_append(builder, step);
    if (search->kept && step_written(step) == search->best)
        step_assign(builder, search->kept, search->comparison->operands.at[search->side]);
}

/* The whole procedure, if every round is better than those before it. */
static const char *always_better(const Search *search, bool is_first)
{
    Program *program = search->program;
    Copier copier = copier_new(program);
    Procedure copy = *search->procedure;
    copy.body = copier_steps(&copier, &copy.body);
    Search supposed = *search;
    supposed.loop = map_get(&copier.steps, search->loop);
    supposed.best = copier_value(&copier, value_read(program, search->best))->var;
    supposed.comparison = copier_value(&copier, search->comparison);
    supposed.is_none = value_bool(program, is_first);
    supposed.is_better = value_bool(program, true);
    steps_expand(program, &supposed.loop->body, restate, &supposed);
    opt_simplify(search->plan, &copy);
    return ir_fingerprint(program, &copy.body);
}

/* What the steps just before the loop leave in the variable, if that is beyond the loop's reach. */
static Value *sentinel_in(Program *program, const Steps *before, const Step *loop, const Var *var)
{
    int at = before->count - 1;
    while (at >= 0 && !step_writes(before->at[at], var))
        at--;
    Value *none = at >= 0 && step_written(before->at[at]) == var ? before->at[at]->value : NULL;
    Value *round = value_read(program, loop->var);
    return none && none->kind == VALUE_INT && linear_at_most(value_offset(program, none, 1), round)
               ? none
               : NULL;
}

static bool keep_key(Builder *builder, Search *search, const Effects *effects)
{
    Program *program = search->program;
    const Steps *body = &search->loop->body;
    search->none = sentinel_in(program, builder->out, search->loop, search->best);
    if (!search->none || steps_search(body, takes_another, search) ||
        !steps_search_values(body, find_comparison, search) || !keys_stay(search, effects) ||
        search->tries++ >= MOST_TRIES ||
        strcmp(always_better(search, true), always_better(search, false)) != 0)
        return false;
    Value *comparison = search->comparison;
    bool seeks_least = (comparison->op <= OP_LESS_EQUAL) != search->side;
    search->kept =
        step_variable(builder, "best_key", value_extreme(program, TYPE_INT, seeks_least ? 1 : -1));
    search->is_none = value_bool(program, false);
    search->is_better = value_copy(program, comparison, NULL);
    search->is_better->operands.at[!search->side] = search->kept;
    steps_expand(program, &search->loop->body, restate, search);
    search->kept = NULL;
    return true;
}

typedef struct {
    Search search;
    bool changed;
} Searches;

static void keep_keys(Steps *steps, void *context)
{
    Searches *searches = context;
    Search *search = &searches->search;
    for (int at = 0; at < steps->count; at++) {
        Step *loop = search->loop = steps->at[at];
        if (loop->kind != STEP_FOR || (loop->value && !loop->value->members) ||
            steps_degree(&loop->body))
            continue;
        Effects effects = effects_of_step(search->program, loop);
        Steps before = {0};
        Builder builder = {search->program, &before, loop->at};
        for (int i = 0; i < effects.vars.count; i++) {
            const Usage *usage = effects_usage(&effects, search->best = effects.vars.at[i]);
            if (!usage->writes || !usage->reads || search->best->home != HOME_LOCAL ||
                search->best->rank || !value_is_read_of(usage->write->value, loop->var))
                continue;
            before.count = 0;
            steps_append(&builder, &(Steps){steps->at, at, 0});
            if (keep_key(&builder, search, &effects)) {
                steps_splice(search->program, steps, at++, 0,
                             &(Steps){&before.at[before.count - 1], 1, 0});
                searches->changed = true;
                break;
            }
        }
    }
}

bool opt_running_best(Plan *plan, Procedure *procedure)
{
    Searches searches = {{plan, plan->program, procedure, .tries = 0}, false};
    if (!procedure->checked)
        steps_visit_lists(&procedure->body, keep_keys, &searches);
    return searches.changed;
}
