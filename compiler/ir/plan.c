#include "ir/plan.h"

#include "abi/model.h"

typedef struct {
    Arena *arena;
    int groups;
    Procedures found;
} Selection;

static void add(Selection *selection, int group, Procedure *const *procedures, int count)
{
    for (int i = 0; i < count; i++) {
        if (procedures[i] &&
            selection->groups &
                (group == PLAN_FAST && procedures[i]->checked ? PLAN_OTHERS : group))
            PUSH(selection->arena, selection->found, procedures[i]);
    }
}

static void add_family(Selection *selection, int group, const Family *family)
{
    add(selection, group, &family->root, 1);
    add(selection, group, family->place, 2);
    add(selection, group, &family->cost, 1);
    add(selection, group, family->bounds.at, family->bounds.count);
    add(selection, group, &family->guide, 1);
    add(selection, group, family->step, 2);
    add(selection, group, &family->join, 1);
    add(selection, group, family->build, 2);
    add(selection, group, &family->sketch, 1);
    add(selection, PLAN_FILTERS, family->filter, 2);
    add(selection, PLAN_BATCHES, family->batches.at, family->batches.count);
}

Procedures plan_procedures(const Plan *plan, int groups)
{
    Selection selection = {.arena = plan->program->arena, .groups = groups};
    add(&selection, PLAN_LOADING, plan->layouts.at, plan->layouts.count);
    add(&selection, PLAN_LOADING, (Procedure *[]){plan->load, plan->load_rest}, 2);
    add_family(&selection, PLAN_REFERENCE, &plan->reference);
    add(&selection, PLAN_REFERENCE, plan->rules.at, plan->rules.count);
    add(&selection, PLAN_REFERENCE, plan->terms.at, plan->terms.count);
    add(&selection, PLAN_REFERENCE, plan->outputs.at, plan->outputs.count);
    add(&selection, PLAN_REFERENCE, (Procedure *[]){plan->relaxed_step, plan->signs_hold}, 2);
    add(&selection, PLAN_REFERENCE, plan->relaxed_costs.at, plan->relaxed_costs.count);
    add(&selection, PLAN_REFERENCE, plan->relaxed_totals.at, plan->relaxed_totals.count);
    add(&selection, PLAN_REFERENCE, plan->totals.at, plan->totals.count);
    add(&selection, PLAN_REFERENCE, (Procedure *[]){plan->lenient_step, plan->opening_cost}, 2);
    add(&selection, PLAN_OTHERS, plan->rule_hashes.at, plan->rule_hashes.count);
    add(&selection, PLAN_OTHERS, (Procedure *[]){plan->dominates, plan->hash}, 2);
    add_family(&selection, PLAN_FAST, &plan->fast);
    add(&selection, PLAN_OTHERS, (Procedure *[]){plan->presort, plan->proof}, 2);
    add(&selection, PLAN_OTHERS, &plan->replay.step, 1);
    return selection.found;
}

bool plan_branches_at(const Plan *plan, int end)
{
    return plan->sextuple->branch == BBP_BRANCH_BOTH || plan->sextuple->branch == end;
}

bool plan_tests_dominance_first(const Plan *plan)
{
    return plan->sextuple->branch != BBP_BRANCH_BOTH && plan->rules.count;
}

int plan_batch_bits(const Plan *plan, const Kernel *kernel)
{
    return plan->real_batches ? 64 : kernel->bits;
}

bool kernel_knows(const Kernel *kernel, const Value *value, int64_t *number)
{
    const int64_t *size = value->kind == VALUE_READ ? map_get(&kernel->sizes, value->var) : NULL;
    *number = size ? *size : value->integer;
    return size || value->kind == VALUE_INT;
}

bool kernel_has_loop_lanes(const Kernel *kernel)
{
    return kernel->bits < 64;
}
