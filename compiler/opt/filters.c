/* A filter is a placement followed by as many of the bounds as can run with a lane for each child.
 * It tells which children are generated and which survive; only those are then built. */
#include "analysis/varying.h"
#include "opt/passes.h"

enum {
    MOST_BOUNDS = 16
};

static bool judges(Step *step, void *context)
{
    (void)context;
    return step->kind == STEP_DROP || step->kind == STEP_BOUND;
}

static Procedure *make_filter(Plan *plan, int end, int bounds)
{
    Program *program = plan->program;
    Procedure *filter = procedure_copy(program, plan->fast.place[end]);
    filter->kind = PROCEDURE_FILTER;
    filter->name = end == END_APPEND ? "filter_append" : "filter_prepend";
    filter->is_hot = true;
    for (int i = 0; i < bounds; i++) {
        Procedure *bound = procedure_copy(program, plan->fast.bounds.at[i]);
        steps_move_to_node(program, &bound->body, NODE_A, NODE_SELF);
        steps_last(&bound->body)->kind = STEP_BOUND;
        steps_append(&(Builder){.program = program, .out = &filter->body}, &bound->body);
    }
    while (filter->body.count && !step_search(steps_last(&filter->body), judges, NULL))
        filter->body.count--;
    opt_slice(1, (Steps *[]){&filter->body}, NULL, KEEP_JUMPS);
    opt_spell_out_child(plan, filter);
    opt_slice(1, (Steps *[]){&filter->body}, NULL, KEEP_JUMPS);
    return filter;
}

typedef struct {
    Map varying;
    bool has_nested_bound;
    Obstacle obstacle;
} Survey;

static bool has_varying_shape(const Survey *survey, const Var *var)
{
    for (int i = 0; i < var->rank; i++)
        if (varying_value(&survey->varying, var->dimensions[i]->first) ||
            varying_value(&survey->varying, var->dimensions[i]->count))
            return true;
    return false;
}

static Obstacle obstacle_in(const Survey *survey, const Step *step)
{
    static const char put_last[] = "keep it in a bound of its own, after the cheaper ones";
    const Var *var = step->kind == STEP_DECLARE ? step->var : NULL;
    bool varies = map_get(&survey->varying, var) != NULL;
    if (step_calls((Step *)step, CALL_COST_OF_TERMS))
        return (Obstacle){step->at, "bounds a cost of several terms",
                          "weigh the terms in one cost, if their sizes allow"};
    if (step->kind == STEP_RETURN)
        return (Obstacle){step->at, "solves an assignment", put_last};
    if (step->kind == STEP_FOR && step->value && !step->value->members &&
        varying_value(&survey->varying, step->value))
        return (Obstacle){step->at, "loops over a list that differs between children",
                          "loop over a set, or over one list with an `if`"};
    if (var && has_varying_shape(survey, var))
        return (Obstacle){step->at, "makes an array whose size differs between children",
                          "give it a declared range"};
    if (varies && type_is_list(var->type))
        return (Obstacle){
            step->at,
            "builds a list, a spanning tree or an assignment that differs between children",
            "sort by a key that does not depend on the node, or "
            "keep it in a bound of its own, after the cheaper ones"};
    /* Every lane would go through every member that any child has, in loop within loop. */
    if (varies && var->members && survey->has_nested_bound)
        return (Obstacle){
            step->at, "builds a set for each child, which nested loops would then have to share",
            put_last};
    return (Obstacle){0};
}

static bool find_obstacle(Step *step, void *context)
{
    Survey *survey = context;
    survey->obstacle = obstacle_in(survey, step);
    return survey->obstacle.reason != NULL;
}

Obstacle opt_lane_obstacle(const Steps *steps, const Map *varying, bool has_nested_bound)
{
    Survey survey = {*varying, .has_nested_bound = has_nested_bound};
    steps_search(steps, find_obstacle, &survey);
    return survey.obstacle;
}

static bool find_unprovable(Step *step, void *obstacle)
{
    if (step->kind == STEP_LOOP)
        *(Obstacle *)obstacle = (Obstacle){step->at, "has a `while` that does not count",
                                           "write it as a `for` with a `break`"};
    else if (step_calls(step, CALL_EXTERN))
        *(Obstacle *)obstacle = (Obstacle){step->at, "calls C", "write the function in the spec"};
    return ((Obstacle *)obstacle)->reason != NULL;
}

/* Takes that many bounds into the filters, or says why not. */
static Obstacle try_filters(Plan *plan, int bounds)
{
    Obstacle obstacle = {0};
    bool has_nested_bound = false;
    Procedure *filters[2] = {0};
    for (int i = 0; i < bounds; i++) {
        const Procedure *bound = plan->fast.bounds.at[i];
        if (bound->checked && steps_search(&bound->body, find_unprovable, &obstacle))
            return obstacle;
        has_nested_bound |= steps_degree(&bound->body) > 1;
    }
    for (int end = 0; end < 2; end++) {
        if (!plan_branches_at(plan, end))
            continue;
        filters[end] = make_filter(plan, end, bounds);
        Map varying =
            varying_find(plan->program, &filters[end]->body, &(Vars){&filters[end]->item, 1, 0});
        obstacle = opt_lane_obstacle(&filters[end]->body, &varying, has_nested_bound);
        if (obstacle.reason)
            return obstacle;
    }
    plan->placement_has_lanes = true;
    plan->lane_bounds = bounds;
    for (int end = 0; end < 2; end++)
        plan->has_lanes |= filters[end] && filters[end]->body.count;
    for (int end = 0; end < 2 && plan->has_lanes; end++)
        plan->fast.filter[end] = filters[end];
    return (Obstacle){0};
}

void opt_filters(Plan *plan)
{
    Family *fast = &plan->fast;
    int bounds = fast->bounds.count;
    if (bounds > MOST_BOUNDS) {
        bounds = MOST_BOUNDS;
        plan->lane_obstacle = (Obstacle){fast->bounds.at[bounds]->at, "comes after 16 others",
                                         "join some of them in one `max`"};
    }
    for (; fast->root && bounds >= 0 && !plan->placement_has_lanes; bounds--) {
        Obstacle obstacle = try_filters(plan, bounds);
        plan->lane_obstacle = obstacle.reason ? obstacle : plan->lane_obstacle;
    }
    for (int end = 0; end < 2; end++) {
        if (!fast->filter[end])
            continue;
        if (!steps_contain(&fast->place[end]->body, STEP_DROP)) {
            fast->place[end]->is_hot = true;
            continue;
        }
        Procedure *build = fast->build[end] = opt_without_drops(plan, fast->place[end]);
        build->name = end == END_APPEND ? "build_append" : "build_prepend";
        build->is_hot = true;
        opt_slice(1, (Steps *[]){&build->body}, NULL, KEEP_STORES);
    }
}
