/* Which parts of a screen differ between the children of a node, and so need a lane each. */
#include "analysis/passes.h"

static bool reads_varying(const Value *value, void *context)
{
    (void)context;
    return value->var && value->var->varying;
}

bool value_varies(const Value *value)
{
    return value_search(value, reads_varying, NULL);
}

static void make_varying(bool *flag, bool *changed)
{
    *changed |= !*flag;
    *flag = true;
}

/* `depth` counts the enclosing steps, and `divergence` is the depth of the innermost body that only
 * some children run. The marks hold the depth of each variable's declaration and of each body. */
static void spread(const Steps *steps, int depth, int divergence, bool *changed)
{
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        bool varies = step_search_own(step, reads_varying, NULL);
        Var *written = step_written(step);
        if (step->kind == STEP_DECLARE || step->kind == STEP_FOR)
            written->mark = -depth - 1;
        if (step->kind == STEP_EXIT && divergence > -step->exited->mark)
            make_varying(&step->exited->varying, changed);
        if (step->kind == STEP_IF || step->kind == STEP_FOR) {
            if (varies)
                make_varying(&step->varying, changed);
        } else if (written && (varies || divergence > -written->mark - 1)) {
            make_varying(&written->varying, changed);
        }
        step->mark = -depth - 1;
        spread(&step->body, depth + 1, step->varying ? depth + 1 : divergence, changed);
        spread(&step->otherwise, depth + 1, step->varying ? depth + 1 : divergence, changed);
    }
}

static bool forget(Step *step, void *context)
{
    (void)context;
    step->varying = false;
    if (step->kind == STEP_DECLARE)
        step->var->varying = false;
    return false;
}

void classify(Procedure *screen)
{
    steps_search(&screen->body, forget, NULL);
    screen->item->varying = true;
    for (bool changed = true; changed;) {
        changed = false;
        spread(&screen->body, 0, 0, &changed);
    }
}

/* A set, the same for all children, that holds the given one. */
static Value *superset(Program *program, Value *set)
{
    if (!value_varies(set))
        return set;
    if (set->kind != VALUE_OPERATOR)
        return value_full(program, set->members);
    Value *left = superset(program, set->operands.at[0]);
    Value *right = set->operands.at[1];
    if (set->op == OP_DIFFERENCE)
        return value_varies(right) ? left : value_binary(program, OP_DIFFERENCE, left, right);
    return value_binary(program, set->op, left, superset(program, right));
}

static bool widen(Step *step, void *context)
{
    Program *program = context;
    Value *set = step->value;
    if (step->kind != STEP_FOR || !set || set->type != TYPE_SET || !value_varies(set))
        return false;
    Value *member = value_read(program, step->var);
    Steps body = {0};
    Step *test = step_add(program, &body, STEP_IF);
    step->value = superset(program, set);
    bool only_takes_away = set->kind == VALUE_OPERATOR && set->op == OP_DIFFERENCE &&
                           step->value == set->operands.at[0];
    test->value = only_takes_away ? value_unary(program, OP_NOT,
                                                value_member(program, member, set->operands.at[1]))
                                  : value_member(program, member, set);
    test->body = step->body;
    step->body = body;
    return false;
}

void widen_set_loops(Program *program, Procedure *screen)
{
    steps_search(&screen->body, widen, program);
}

static bool has_varying_shape(const Var *var)
{
    for (int i = 0; i < var->rank; i++)
        if (value_varies(var->dimensions[i]->first) || value_varies(var->dimensions[i]->count))
            return true;
    return false;
}

static const char *obstacle_in(const Step *step)
{
    if (step->kind == STEP_RETURN)
        return "it solves an assignment";
    if (step->kind == STEP_FOR && step->value && value_varies(step->value))
        return "it loops over a list that differs between children";
    if (step->kind != STEP_DECLARE)
        return NULL;
    const Var *var = step->var;
    if (has_varying_shape(var))
        return "it makes an array whose size differs between children";
    if (var->varying && type_is_list(var->type))
        return "it builds a list, a spanning tree or an assignment that differs between children";
    if (var->varying && var->type == TYPE_SET)
        return "it builds a set step by step that differs between children";
    if (var->varying && var->type == TYPE_BOOL && var->rank)
        return "it fills an array of bool that differs between children";
    return NULL;
}

static bool find_obstacle(Step *step, void *found)
{
    *(const char **)found = obstacle_in(step);
    return *(const char **)found != NULL;
}

const char *lane_obstacle(const Procedure *screen)
{
    const char *obstacle = NULL;
    steps_search(&screen->body, find_obstacle, &obstacle);
    return obstacle;
}
