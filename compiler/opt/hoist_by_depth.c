/* Work that reads nothing of the node but its depth is done once for each depth. It may lie
 * between other work, or in a part that `memoise` remembers by more, so its steps are first brought
 * together, at the last that needs them. */
#include "opt/memos.h"

typedef struct {
    Memoiser *memoiser;
    Steps *steps;
    Inputs inputs[MOST_STEPS];
} List;

static bool is_by_depth(const List *list, int at)
{
    return !(list->inputs[at] & ~list->memoiser->depth);
}

static Effects effects_between(const List *list, int from, int to)
{
    return effects_of(list->memoiser->program, &(Steps){list->steps->at + from, to - from, 0});
}

/* Whether the step at `at` can wait until after those before `to`. A check keeps its place, so
 * that the same one fails first. */
static bool can_wait(const List *list, int at, int to)
{
    Effects own = effects_between(list, at, at + 1), passed = effects_between(list, at + 1, to);
    return is_by_depth(list, at) && (at + 1 == to || !own.checks) &&
           !effects_interfere(&own, &passed) && !effects_interfere(&passed, &own);
}

/* Moves the work by depth that the step at `user` needs down to it. Returns where that starts. */
static int gather(List *list, int user)
{
    Steps *steps = list->steps;
    int first = user;
    for (int at = user - 1; at >= 0; at--) {
        Effects own = effects_between(list, at, at + 1);
        Effects users = effects_between(list, first, user + 1);
        if (!effects_interfere(&own, &users) || !can_wait(list, at, first))
            continue;
        Step *step = steps->at[at];
        Inputs inputs = list->inputs[at];
        first--;
        for (int i = at; i < first; i++) {
            steps->at[i] = steps->at[i + 1];
            list->inputs[i] = list->inputs[i + 1];
        }
        steps->at[first] = step;
        list->inputs[first] = inputs;
    }
    return first;
}

static bool is_expensive(const Steps *steps)
{
    return steps_degree(steps) > 1 || steps_call(steps, CALL_LIST_SORT);
}

/* Whether all that the steps change is declared in the list, whose later steps show what of it is
 * needed. */
static bool keeps_to_list(const List *list, int from, int to)
{
    Effects effects = effects_between(list, from, to);
    for (int i = 0; i < effects.vars.count; i++)
        if (effects_usage(&effects, effects.vars.at[i])->writes &&
            !steps_declare(list->steps, effects.vars.at[i]))
            return false;
    return true;
}

static void hoist(Memoiser *memoiser, Steps *steps);

/* What only its body needs goes inside, where it may join more work by depth. */
static void hoist_in_branch(List *list, int *at)
{
    Program *program = list->memoiser->program;
    Steps *steps = list->steps;
    Step *branch = steps->at[*at];
    Step without = {STEP_IF, .value = branch->value, .otherwise = branch->otherwise};
    Effects head = effects_of_step(program, &without);
    for (int first = gather(list, *at); *at > first; --*at) {
        Effects own = effects_between(list, *at - 1, *at);
        Effects later = effects_between(list, *at + 1, steps->count);
        if (own.checks || effects_interfere(&own, &head) || effects_interfere(&own, &later) ||
            !keeps_to_list(list, *at - 1, *at))
            break;
        steps_splice(program, &branch->body, 0, 0, &(Steps){&steps->at[*at - 1], 1, 0});
        steps_splice(program, steps, *at - 1, 1, NULL);
    }
    hoist(list->memoiser, &branch->body);
    hoist(list->memoiser, &branch->otherwise);
}

static void hoist(Memoiser *memoiser, Steps *steps)
{
    List list = {memoiser, steps, {0}};
    if (steps->count > MOST_STEPS || !is_expensive(steps))
        return;
    memos_find_inputs(memoiser, steps, list.inputs);
    for (int at = steps->count - 1; at >= 0; at--) {
        Steps own = {&steps->at[at], 1, 0};
        if (!is_by_depth(&list, at)) {
            if (steps->at[at]->kind == STEP_IF && is_expensive(&own))
                hoist_in_branch(&list, &at);
        } else if (is_expensive(&own) && !steps_call(&own, CALL_REMEMBER)) {
            int first = gather(&list, at);
            if (keeps_to_list(&list, first, at + 1) &&
                memos_remember(memoiser, steps, first, at, memoiser->depth))
                at = first;
        }
    }
}

void opt_hoist_by_depth(Plan *plan)
{
    for (int i = plan->lane_bounds; i < plan->fast.bounds.count; i++) {
        Memoiser memoiser = memos_begin(plan);
        if (!plan->fast.bounds.at[i]->checked)
            hoist(&memoiser, &plan->fast.bounds.at[i]->body);
    }
}
