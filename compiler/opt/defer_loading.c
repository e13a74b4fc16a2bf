/* Tables that only the bounds, the rules or a `prune` read are worked out last, so that an order
 * can be costed, and so is not lost, however long they take. */
#include "opt/passes.h"

typedef struct {
    Program *program;
    Map needed;
    bool in_prune;
} Needs;

/* A procedure fetches a set that is no table before it knows whether it will prune. */
static bool need_read(const Value *value, void *context)
{
    Needs *needs = context;
    if (value->var && (!needs->in_prune || (value->members && !value->var->rank)))
        map_add(&needs->needed, value->var);
    return false;
}

static void need_reads(Needs *needs, const Steps *steps)
{
    for (int i = 0; i < steps->count; i++) {
        const Step *step = steps->at[i];
        bool was_in_prune = needs->in_prune;
        step_search_own(step, need_read, needs);
        needs->in_prune |= step->value && step->value->var == needs->program->engine.pruning;
        need_reads(needs, &step->body);
        need_reads(needs, &step->otherwise);
        needs->in_prune = was_in_prune;
    }
}

/* `upper` may name it. */
static bool is_an_order(const Program *program, const Var *var)
{
    return !var->rank && var->type == TYPE_INT_LIST && var->low == program->items->first;
}

static bool can_wait(const Needs *needs, const Effects *effects, const Map *changed_later)
{
    bool fills_table = false;
    for (int i = 0; i < effects->vars.count; i++) {
        const Var *var = effects->vars.at[i];
        const Usage *usage = effects_usage(effects, var);
        bool is_filled = var->home == HOME_INSTANCE && (usage->writes || usage->declaration);
        if (map_get(changed_later, var) ||
            (is_filled && (map_get(&needs->needed, var) || var->is_size ||
                           is_an_order(needs->program, var) || var->symbol->kind == SYMBOL_PARAM)))
            return false;
        fills_table |= is_filled;
    }
    return fills_table;
}

void opt_defer_loading(Plan *plan)
{
    Program *program = plan->program;
    const Family *family = &plan->reference;
    Needs needs = {program, {.arena = program->arena}, false};
    Map changed_later = {.arena = program->arena};
    Map deferred = {.arena = program->arena};
    const Procedure *costing[] = {family->root, family->cost, family->place[0], family->place[1]};
    for (int i = 0; i < 2 + plan->ends; i++)
        need_reads(&needs, &costing[i]->body);
    for (int i = 0; i < plan->outputs.count; i++)
        need_reads(&needs, &plan->outputs.at[i]->body);

    Steps all = plan->load->body;
    for (int i = all.count - 1; i >= 0; i--) {
        Effects effects = effects_of_step(program, all.at[i]);
        if (all.at[i]->kind == STEP_BLOCK && can_wait(&needs, &effects, &changed_later)) {
            map_add(&deferred, all.at[i]);
            continue;
        }
        for (int v = 0; v < effects.vars.count; v++) {
            map_add(&needs.needed, effects.vars.at[v]);
            if (effects_usage(&effects, effects.vars.at[v])->writes)
                map_add(&changed_later, effects.vars.at[v]);
        }
    }
    if (!deferred.count)
        return;
    plan->load->body = (Steps){0};
    plan->load_rest = program_new_procedure(program, PROCEDURE_LOAD, "load_rest", (Location){0});
    for (int i = 0; i < all.count; i++) {
        Procedure *part = map_get(&deferred, all.at[i]) ? plan->load_rest : plan->load;
        PUSH(program->arena, part->body, all.at[i]);
    }
}
