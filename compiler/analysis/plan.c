#include "analysis/plan.h"

#include "abi/model.h"
#include "analysis/passes.h"
#include "front/find.h"

static bool any_reads_order(const Routines *routines)
{
    for (int i = 0; i < routines->count; i++)
        if (routines->at[i]->listed.count || block_has_expr(&routines->at[i]->body, EXPR_ORDER))
            return true;
    return false;
}

/* The initial values of the state, as statements that can be searched. */
static Block state_declarations(Arena *arena, const Model *model)
{
    Block block = {0};
    for (int i = 0; i < model->states.count; i++) {
        Stmt *stmt = NEW(arena, Stmt);
        *stmt = (Stmt){.kind = STMT_DECLARE, .symbol = model->states.at[i]};
        PUSH(arena, block, stmt);
    }
    return block;
}

/* Outputs do not count: they are given the whole order. */
static bool search_reads_order(const Model *model, const Sextuple *sextuple, const Block *states)
{
    return block_has_expr(states, EXPR_ORDER) ||
           block_has_expr(&model->placement[END_APPEND].body, EXPR_ORDER) ||
           block_has_expr(&model->placement[END_PREPEND].body, EXPR_ORDER) ||
           block_has_expr(&model->cost->body, EXPR_ORDER) ||
           (model->guide && block_has_expr(&model->guide->body, EXPR_ORDER)) ||
           any_reads_order(&sextuple->bounds) || any_reads_order(&sextuple->dominances);
}

static Vars bookkeeping(Program *program)
{
    Vars vars = {0};
    PUSH(program->arena, vars, program->remaining);
    PUSH(program->arena, vars, program->appended);
    PUSH(program->arena, vars, program->prepended);
    return vars;
}

static Family make_family(const Plan *plan, bool fast)
{
    Program *program = plan->program;
    Family family = {.root = lower_root(program, fast), .cost = lower_cost(program, fast)};
    for (int end = 0; end < plan->ends; end++) {
        family.place[end] = lower_place(program, end, PLACE_WHOLE, fast);
        family.step[end] = lower_place(program, end, PLACE_WITHOUT_PRUNE, fast);
    }
    Vars kept = bookkeeping(program);
    Procedure *needed[] = {lower_cost(program, fast), family.step[0], family.step[1]};
    slice(program, 1 + plan->ends, needed, &kept, false);
    family.join = make_join(program, fast);
    if (program->model->guide)
        family.guide = lower_guide(program, fast);
    for (int i = 0; i < plan->sextuple->bounds.count; i++)
        PUSH(program->arena, family.bounds,
             lower_bound(program, plan->sextuple->bounds.at[i], fast));
    return family;
}

static Procedure *make_screen(const Plan *plan, int end, int bounds)
{
    Program *program = plan->program;
    Procedure *screen = lower_screen(program, end, &plan->sextuple->bounds, bounds);
    slice(program, 1, &screen, NULL, false);
    fuse_loops(program, screen);
    classify(screen);
    cancel_terms(program, screen);
    slice(program, 1, &screen, NULL, true);
    classify(screen);
    widen_set_loops(program, screen);
    classify(screen);
    return screen;
}

static bool branches_at(const Plan *plan, int end)
{
    return plan->sextuple->branch == BBP_BRANCH_BOTH || plan->sextuple->branch == end;
}

/* Takes that many bounds into the lanes, or says why not. */
static const char *try_lanes(Plan *plan, int bounds)
{
    Procedure *screens[2] = {0};
    if (bounds && plan->fast.bounds.at[bounds - 1]->checked)
        return "it has a `while` loop or calls C";
    for (int end = 0; end < 2; end++) {
        screens[end] = branches_at(plan, end) ? make_screen(plan, end, bounds) : NULL;
        const char *obstacle = screens[end] ? lane_obstacle(screens[end]) : NULL;
        if (obstacle)
            return obstacle;
    }
    plan->placement_has_lanes = true;
    plan->lane_bounds = bounds;
    plan->has_lanes = false;
    for (int end = 0; end < 2; end++) {
        plan->fast.screen[end] = screens[end];
        plan->has_lanes |= screens[end] && screens[end]->body.count;
    }
    return NULL;
}

static bool needs_real_lanes(const Value *value, void *context)
{
    (void)context;
    return (value->type == TYPE_REAL && value_varies(value)) ||
           (value->kind == VALUE_CALL && value->callee == CALL_COST_OF_REAL);
}

static void plan_lanes(Plan *plan)
{
    enum {
        MOST_LANE_BOUNDS = 16
    };
    Program *program = plan->program;
    for (int bounds = 0; bounds <= plan->sextuple->bounds.count && !plan->lane_obstacle; bounds++)
        plan->lane_obstacle =
            bounds > MOST_LANE_BOUNDS ? "16 others come before it" : try_lanes(plan, bounds);
    Vars whole = bookkeeping(program);
    for (int i = 0; i < program->node.count; i++)
        PUSH(program->arena, whole, program->node.at[i]);
    for (int end = 0; end < 2; end++) {
        if (!plan->has_lanes || !plan->fast.screen[end]) {
            plan->fast.screen[end] = NULL;
            continue;
        }
        plan->real_lanes |=
            steps_search_values(&plan->fast.screen[end]->body, needs_real_lanes, NULL);
        plan->fast.build[end] = lower_place(program, end, PLACE_UNTESTED, true);
        slice(program, 1, &plan->fast.build[end], &whole, true);
    }
}

static void plan_fast_path(Plan *plan, const Block *states)
{
    const Model *model = plan->program->model;
    if (!block_is_provable(states) || !block_is_provable(&model->placement[END_APPEND].body) ||
        !block_is_provable(&model->placement[END_PREPEND].body)) {
        plan->why_not_fast = "the state depends on a `while` loop or on C, which no proof follows";
        return;
    }
    find_steady_work(plan->program, plan->sextuple);
    plan->presort = plan->program->orders.count ? lower_presorting(plan->program) : NULL;
    plan->fast = make_family(plan, true);
    for (int i = 0; i < plan->fast.bounds.count; i++)
        if (!plan->fast.bounds.at[i]->checked)
            hoist_checks(plan->program, &plan->fast.bounds.at[i]->body);
    plan_lanes(plan);
}

/* Every kernel splits the bounds in the same place, so that all of them count the same. */
static int count_quick_bounds(const Plan *plan)
{
    const Procedures *bounds = plan->fast.root ? &plan->fast.bounds : &plan->reference.bounds;
    if (plan->sextuple->branch == BBP_BRANCH_BOTH || !plan->sextuple->dominances.count)
        return bounds->count;
    int count = plan->lane_bounds;
    while (count < bounds->count && steps_degree(&bounds->at[count]->body) == 0)
        count++;
    return count;
}

static void plan_dominance(Plan *plan)
{
    Program *program = plan->program;
    const Routines *rules = &plan->sextuple->dominances;
    DominanceKey *keys = NEW_ARRAY(program->arena, DominanceKey, rules->count);
    for (int i = 0; i < rules->count; i++) {
        keys[i] = dominance_key(program->arena, rules->at[i]);
        dominance_key_complete(program->arena, program->model, rules->at[i], plan->sextuple->branch,
                               &keys[i]);
        Procedure *rule = lower_dominates(program, 1, &rules->at[i], &keys[i]);
        Procedure *hash = lower_key(program, &keys[i]);
        rule->name = arena_format(program->arena, "rule_%s", rules->at[i]->name);
        hash->name = arena_format(program->arena, "key_of_%s", rules->at[i]->name);
        PUSH(program->arena, plan->rules, rule);
        PUSH(program->arena, plan->rule_hashes, hash);
    }
    plan->key = dominance_key_shared(program->arena, rules->count, keys);
    plan->dominates = lower_dominates(program, rules->count, rules->at, keys);
    plan->hash = lower_key(program, &plan->key);
}

const Plan *plan_make(Arena *arena, const Model *model, const Sextuple *sextuple)
{
    Plan *plan = NEW(arena, Plan);
    Block states = state_declarations(arena, model);
    Program *program = program_new(arena, model, search_reads_order(model, sextuple, &states));
    plan->program = program;
    plan->sextuple = sextuple;
    plan->ends = model->placement[END_PREPEND].declared ? 2 : 1;
    plan->load = lower_load(program);
    for (int i = 0; i < model->layouts.count; i++) {
        const Layout *layout = &model->layouts.at[i];
        PUSH(arena, plan->layouts, layout->tsplib_size ? NULL : lower_layout(program, layout));
    }
    for (int i = 0; i < model->outputs.count; i++)
        PUSH(arena, plan->outputs, lower_output(program, model->outputs.at[i]));
    plan->reference = make_family(plan, false);
    plan_fast_path(plan, &states);
    plan->quick_bounds = count_quick_bounds(plan);
    plan_dominance(plan);
    return plan;
}
