/* The functions of kernel/kernel.h and of the model's table, each a direct call to the thread's
 * kernel. ON_KERNEL(name, arguments) makes that call. */
#include "kernel/expand.h"
#ifdef ON_KERNEL

BBP_STATIC BbpCost model_cost(BbpThread *thread, const BbpNode *node)
{
    return ON_KERNEL(cost, thread, node);
}

BBP_STATIC void model_root_state(BbpThread *thread, BbpNode *root)
{
    memset(root, 0, thread->node_size);
    root->bound = BBP_UNBOUNDED;
    thread->at_root = true;
    ON_KERNEL(root, thread, root);
    thread->at_root = false;
}

BBP_NOINLINE void model_root(BbpThread *thread, BbpNode *root)
{
    model_root_state(thread, root);
    thread->at_root = true;
    if (thread->instance->length == 0)
        root->bound = model_cost(thread, root);
    else
        ON_KERNEL(refine, thread, &root, 1, 0, BBP_INFINITE);
    thread->at_root = false;
}

MODEL_FUNCTION BbpFate model_place(BbpThread *thread, const BbpNode *parent, BbpMove move,
                                   BbpNode *child)
{
    return ON_KERNEL(place, thread, parent, move, child);
}

MODEL_FUNCTION BbpCost model_guide(BbpThread *thread, const BbpNode *node)
{
#if MODEL_GUIDE
    return ON_KERNEL(guide, thread, node);
#else
    (void)thread;
    return node->bound;
#endif
}

MODEL_FUNCTION void model_expand(BbpThread *thread, const BbpNode *parent, BbpCost cutoff,
                                 BbpChildren *children)
{
    ON_KERNEL(expand, thread, parent, cutoff, children);
}

MODEL_FUNCTION void model_finish(BbpThread *thread, const BbpNode *parent, BbpMove move,
                                 BbpNode *child)
{
    ON_KERNEL(finish, thread, parent, move, child);
}

MODEL_FUNCTION void model_refine(BbpThread *thread, BbpNode *const *nodes, int count,
                                 BbpCost cutoff)
{
    if (MODEL_DEFERS_BOUNDS)
        ON_KERNEL(refine, thread, nodes, count, MODEL_QUICK_BOUNDS, cutoff);
}

MODEL_FUNCTION void model_refine_children(BbpThread *thread, BbpChildren *children, BbpCost cutoff)
{
    const size_t size = thread->node_size;
    const int count = children->count;
    const int placed =
        count - (MODEL_STOPS && count && children->moves[count - 1] == BBP_MOVE_STOP);
    for (int next = 0; next < placed;) {
        BbpNode *some[MODEL_REFINED_TOGETHER];
        int taken = 0;
        while (next < placed && taken < MODEL_REFINED_TOGETHER)
            some[taken++] = NODE_AT(children->nodes, next++, size);
        model_refine(thread, some, taken, cutoff);
    }
    children->count = 0;
    for (int i = 0; i < count; i++) {
        const BbpNode *child = NODE_AT(children->nodes, i, size);
        if (i < placed && child->bound >= cutoff)
            continue;
        memmove(NODE_AT(children->nodes, children->count, size), child, size);
        children->moves[children->count++] = children->moves[i];
    }
}

MODEL_FUNCTION uint64_t model_dominance_key(BbpThread *thread, const BbpNode *node)
{
#if MODEL_DOMINANCE
    return hash_finish(ON_KERNEL(key, thread, node));
#else
    return 0;
#endif
}

MODEL_FUNCTION int model_dominates(BbpThread *thread, const BbpNode *a, const BbpNode *b)
{
#if MODEL_DOMINANCE
    return (int)ON_KERNEL(dominates, thread, a, b);
#else
    return -1;
#endif
}

BBP_STATIC void model_expand_whole(BbpThread *thread, const BbpNode *parent, BbpCost cutoff,
                                   BbpChildren *children)
{
    model_expand(thread, parent, cutoff, children);
    if (MODEL_DEFERS_BOUNDS && !children->complete && !(children->outcomes && thread->kernel == 0))
        model_refine_children(thread, children, cutoff);
}

BBP_STATIC bool model_step(BbpThread *thread, const BbpNode *parent, BbpMove move, BbpNode *child)
{
    return ON_KERNEL(step, thread, parent, move, child);
}

#if MODEL_JOINS
BBP_STATIC BbpCost model_join(BbpThread *thread, const BbpNode *prefix, const BbpNode *suffix)
{
    return ON_KERNEL(join, thread, prefix, suffix);
}
#endif

/* These run on kernel 0. */

BBP_STATIC bool model_lenient_step(BbpThread *thread, const BbpNode *parent, BbpItem item,
                                   BbpNode *child, BbpMisses *misses)
{
    thread->misses = misses;
    misses->missed = 0;
    return lenient_append_checked(thread, parent, item, child) == BBP_ALIVE;
}

BBP_STATIC BbpCost model_bound(BbpThread *thread, int bound, const BbpNode *node)
{
    return nth_bound_checked(thread, bound, node, BBP_INFINITE);
}

BBP_STATIC bool model_rule(BbpThread *thread, int rule, const BbpNode *a, const BbpNode *b)
{
#define CALL_RULE(number, name) rule == (number) ? name##_checked(thread, a, b):
    return MODEL_EACH_RULE(CALL_RULE) false;
}

BBP_STATIC uint64_t model_rule_key(BbpThread *thread, int rule, const BbpNode *node)
{
#define CALL_KEY(number, name) rule == (number) ? name##_checked(thread, node):
    return hash_finish(MODEL_EACH_KEY(CALL_KEY) 0);
}

BBP_COLD BBP_STATIC void model_output(BbpThread *thread, int output, const BbpNode *node,
                                      const BbpItem *order, BbpValue *value)
{
#define CALL_OUTPUT(number, name)                                                                  \
    if (output == (number))                                                                        \
        name##_checked(thread, node, order, value);
    MODEL_EACH_OUTPUT(CALL_OUTPUT)
}

/* The functions of the model's table. */
#define MODEL_FUNCTIONS                                                                            \
    .load_first = model_load_first, .load_rest = model_load_rest, .prepare = model_prepare,        \
    .root = model_root, .root_state = model_root_state, .place = model_place, .cost = model_cost,  \
    .guide = model_guide, .expand = model_expand_whole, .step = model_step, .bound = model_bound,  \
    .dominates = model_rule, .dominance_key = model_rule_key, .state = model_state,                \
    .lenient_step = model_lenient_step, .output = model_output, .order = model_order,              \
    .sizes = model_sizes, IF_JOIN(.join = model_join)

#endif
