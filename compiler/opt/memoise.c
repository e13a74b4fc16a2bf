/* The expensive part of a bound often reads little of its node: a spanning tree of `remaining` is
 * the same for every order of the placed items. So each thread remembers what such a part came to,
 * by the state that it read. */
#include "opt/memos.h"

static bool is_expensive(Step *step)
{
    return steps_degree(&(Steps){&step, 1, 0}) > 1;
}

static void memoise(Memoiser *memoiser, Steps *body)
{
    Inputs inputs[MOST_STEPS];
    memos_find_inputs(memoiser, body, inputs);
    for (int at = body->count - 1, end = at; at >= 0; at--) {
        if (inputs[at] & UNKEYED || !is_expensive(body->at[at]))
            continue;
        int first = at;
        int last = at;
        Inputs others = ~(inputs[at] | memoiser->depth);
        while (first > 0 && !(inputs[first - 1] & others))
            first--;
        while (last < end && !(inputs[last + 1] & others))
            last++;
        Inputs key = 0;
        for (int i = first; i <= last; i++)
            key |= inputs[i];
        if (memos_remember(memoiser, body, first, last, key)) {
            at = first;
            end = first - 1;
        }
    }
}

void opt_memoise(Plan *plan)
{
    for (int i = plan->lane_bounds; i < plan->fast.bounds.count; i++) {
        Procedure *bound = plan->fast.bounds.at[i];
        Memoiser memoiser = memos_begin(plan);
        if (!bound->checked && bound->body.count <= MOST_STEPS)
            memoise(&memoiser, &bound->body);
    }
}
