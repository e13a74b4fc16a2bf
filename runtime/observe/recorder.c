/* Every node is kept while the search is small. After that, only the counts by depth and the top of
 * the tree are. */
#include <stdlib.h>

#include "core/order.h"
#include "observe/record.h"

enum {
    TRACED_NODES = 100000,
    LISTED_ITEMS = 10000000, /* a trace repeats the active set at every step */
    TOP_DEPTH = 12,
    TOP_NODES_PER_DEPTH = 1000,
};

static int add_node(BbpRecorder *recorder, BbpRecordedNode node)
{
    if (recorder->node_count == recorder->node_capacity) {
        int capacity = recorder->node_capacity ? 2 * recorder->node_capacity : 256;
        BbpRecordedNode *nodes = realloc(recorder->nodes, sizeof node * (size_t)capacity);
        if (!nodes)
            return BBP_NO_NODE;
        recorder->nodes = nodes;
        recorder->node_capacity = capacity;
    }
    recorder->nodes[recorder->node_count] = node;
    return recorder->node_count++;
}

static void start_pass(BbpRecorder *recorder)
{
    BbpRecordedNode root = {.bound = BBP_UNBOUNDED,
                            .born = recorder->steps,
                            .parent = BBP_NO_NODE,
                            .cause = BBP_CAUSE_NONE,
                            .complete = recorder->length == 0};
    recorder->root = add_node(recorder, root);
    recorder->whole_depth = (int)recorder->length;
    recorder->active_count = 1;
    recorder->passes++;
    recorder->depths[0].made++;
    for (int64_t depth = 0; depth <= recorder->length; depth++)
        recorder->depths[depth].kept = 0;
}

BbpRecorder *bbp_recorder_new(const BbpThread *thread, bool trace)
{
    BbpRecorder *recorder = calloc(1, sizeof *recorder);
    if (!recorder)
        return NULL;
    const BbpModel *model = thread->model;
    recorder->model = model;
    recorder->items = thread->instance->items;
    recorder->wants_guides = trace && model->select >= BBP_SELECT_DFS;
    recorder->length = thread->instance->length;
    recorder->ways = thread->instance->ways;
    recorder->order_sum = bbp_order_sum(thread->instance);
    recorder->unit = thread->instance->unit;
    recorder->cause_count = BBP_CAUSE_FIRST_BOUND + model->bounds.count + model->dominances.count;

    size_t depths = (size_t)recorder->length + 1, causes = (size_t)recorder->cause_count;
    recorder->depths = calloc(depths, sizeof *recorder->depths + causes * sizeof(int64_t));
    if (!recorder->depths) {
        free(recorder);
        return NULL;
    }
    for (size_t depth = 0; depth < depths; depth++)
        recorder->depths[depth].eliminated =
            (int64_t *)(recorder->depths + depths) + depth * causes;
    start_pass(recorder);
    return recorder;
}

void bbp_recorder_free(BbpRecorder *recorder)
{
    if (!recorder)
        return;
    free(recorder->nodes);
    free(recorder->depths);
    free(recorder);
}

/* When the points run out, every other one goes, but never the first. */
void bbp_recorder_progress(BbpRecorder *recorder, double seconds, BbpCost upper, BbpCost bound)
{
    BbpProgressPoint *points = recorder->progress;
    int count = recorder->progress_count;
    if (count > 0 && points[count - 1].upper == upper && points[count - 1].bound == bound)
        return;
    if (count == BBP_PROGRESS_POINTS) {
        count /= 2;
        for (size_t i = 1; i < (size_t)count; i++)
            points[i] = points[2 * i + 1];
    }
    points[count] = (BbpProgressPoint){seconds, upper, bound};
    recorder->progress_count = count + 1;
}

static int cause_of(const BbpRecorder *recorder, BbpFate fate, int rule)
{
    switch (fate) {
    case BBP_INFEASIBLE:
        return BBP_CAUSE_REQUIRE;
    case BBP_PRUNED:
        return BBP_CAUSE_PRUNE;
    case BBP_BOUNDED:
        return rule < 0 ? BBP_CAUSE_UPPER : BBP_CAUSE_FIRST_BOUND + rule;
    case BBP_DOMINATED:
        return rule < 0 ? BBP_CAUSE_COMPLETE
                        : BBP_CAUSE_FIRST_BOUND + recorder->model->bounds.count + rule;
    case BBP_TOO_WIDE:
        return BBP_CAUSE_WIDTH;
    default:
        return BBP_CAUSE_NONE;
    }
}

void bbp_record_cause_name(const BbpRecorder *recorder, int cause, const char **kind,
                           const char **name)
{
    static const char *const fixed[] = {"require", "prune", "upper bound", "a complete node",
                                        "beam width"};
    const BbpModel *model = recorder->model;
    int rule = cause - BBP_CAUSE_FIRST_BOUND;
    if (rule < 0) {
        *kind = fixed[cause];
        *name = "";
    } else if (rule < model->bounds.count) {
        *kind = "bound";
        *name = model->bounds.at[rule].name;
    } else {
        *kind = "dominance";
        *name = model->dominances.at[rule - model->bounds.count].name;
    }
}

bool bbp_record_never_generated(const BbpRecordedNode *node)
{
    return node->cause == BBP_CAUSE_REQUIRE || node->cause == BBP_CAUSE_PRUNE;
}

static int find_node(const BbpRecorder *recorder, BbpPath path)
{
    int node = recorder->root;
    for (int i = 0; i < path.length && node != BBP_NO_NODE; i++) {
        const BbpRecordedNode *parent = &recorder->nodes[node];
        if (parent->complete)
            break;
        node = BBP_NO_NODE;
        for (int k = parent->first_child; k < parent->first_child + parent->child_count; k++) {
            if (recorder->nodes[k].move == path.moves[i])
                node = k;
        }
    }
    return node;
}

/* Under `finish = early` a path one short of complete names the complete node. */
static BbpDepthTally *tally_at(const BbpRecorder *recorder, int depth)
{
    bool finished = recorder->model->finish_early && depth > 0 && depth + 1 == recorder->length;
    return &recorder->depths[depth + finished];
}

static void tally_step(BbpRecorder *recorder, int depth, const BbpChildren *children)
{
    BbpDepthTally *tally = tally_at(recorder, depth + 1);
    recorder->depths[depth].branched++;
    tally->made += children->outcome_count;
    for (int i = 0; i < children->outcome_count; i++) {
        int cause = cause_of(recorder, children->outcomes[i].fate, children->outcomes[i].rule);
        if (cause != BBP_CAUSE_NONE)
            tally->eliminated[cause]++;
    }
}

/* Builds the children again, for what their outcomes do not say: their choices, and the guides by
 * which the trace lists the active set. */
static void record_details(BbpThread *thread, BbpRecorder *recorder, BbpPath path, int parent)
{
    const BbpModel *model = thread->model;
    char *room = bbp_allocate(thread, 2 * thread->node_size);
    if (!room)
        return;
    BbpNode *nodes[2] = {(BbpNode *)room, (BbpNode *)(room + thread->node_size)};
    model->root(thread, nodes[0]);
    for (int i = 0; i < path.length; i++)
        model->place(thread, nodes[i % 2], path.moves[i], nodes[1 - i % 2]);

    BbpNode *built = nodes[1 - path.length % 2];
    const BbpRecordedNode *from = &recorder->nodes[parent];
    for (int k = from->first_child; k < from->first_child + from->child_count; k++) {
        BbpRecordedNode *child = &recorder->nodes[k];
        bool wants_guide =
            recorder->wants_guides && !child->complete && child->cause == BBP_CAUSE_NONE;
        if (!wants_guide && !model->choices.count)
            continue;
        model->place(thread, nodes[path.length % 2], child->move, built);
        memcpy(child->chosen, thread->chosen, sizeof child->chosen);
        built->bound = child->bound;
        if (wants_guide)
            child->guide = model->guide(thread, built);
    }
    bbp_release(thread, room);
}

static bool record_children(BbpRecorder *recorder, int parent, const BbpChildren *children)
{
    int first = recorder->node_count, depth = recorder->nodes[parent].depth + 1;
    for (int i = 0; i < children->outcome_count; i++) {
        const BbpOutcome *outcome = &children->outcomes[i];
        bool alive = outcome->fate == BBP_ALIVE;
        BbpRecordedNode child = {.bound = outcome->bound,
                                 .guide = outcome->bound,
                                 .born = recorder->steps,
                                 .left = alive ? 0 : recorder->steps,
                                 .parent = parent,
                                 .cause = cause_of(recorder, outcome->fate, outcome->rule),
                                 .depth = depth,
                                 .move = outcome->move};
        child.complete = (children->complete || outcome->move == BBP_MOVE_STOP) &&
                         !bbp_record_never_generated(&child);
        if (add_node(recorder, child) == BBP_NO_NODE)
            return false;
        recorder->active_count += alive;
    }
    recorder->nodes[parent].first_child = first;
    recorder->nodes[parent].child_count = children->outcome_count;
    recorder->depths[depth].kept += children->outcome_count;
    return true;
}

static bool can_trace_step(const BbpRecorder *recorder)
{
    return recorder->traced_steps == recorder->steps - 1 && recorder->node_count < TRACED_NODES &&
           recorder->listed_items < LISTED_ITEMS;
}

static bool is_near_top(const BbpRecorder *recorder, int depth)
{
    return depth <= TOP_DEPTH && depth <= recorder->whole_depth &&
           recorder->depths[depth].kept < TOP_NODES_PER_DEPTH;
}

void bbp_observe_branch(BbpThread *thread, BbpPath node, BbpCost bound, const BbpChildren *children)
{
    BbpRecorder *recorder = thread->run->recorder;
    recorder->steps++;
    tally_step(recorder, node.length, children);

    bool traced = can_trace_step(recorder);
    int found = find_node(recorder, node);
    if (found != BBP_NO_NODE) {
        recorder->nodes[found].bound = bound;
        recorder->nodes[found].left = recorder->steps;
        recorder->nodes[found].branched = true;
    }
    bool wanted = found != BBP_NO_NODE && (traced || is_near_top(recorder, node.length + 1));
    if (!wanted || !record_children(recorder, found, children)) {
        if (node.length < recorder->whole_depth)
            recorder->whole_depth = node.length;
        return;
    }
    if ((traced && recorder->wants_guides) || thread->model->choices.count)
        record_details(thread, recorder, node, found);
    if (!traced)
        return;
    recorder->traced_steps++;
    recorder->listed_items += recorder->active_count-- * (node.length + 1);
}

void bbp_observe_drop(BbpThread *thread, BbpPath node, BbpFate fate, int rule)
{
    BbpRecorder *recorder = thread->run->recorder;
    int cause = cause_of(recorder, fate, rule);
    tally_at(recorder, node.length)->eliminated[cause]++;
    int found = find_node(recorder, node);
    if (found == BBP_NO_NODE)
        return;
    recorder->nodes[found].cause = cause;
    recorder->nodes[found].left = recorder->steps;
    recorder->active_count--;
}

void bbp_observe_stop(BbpThread *thread, int stopping_rule)
{
    thread->run->recorder->stopping_rule = stopping_rule;
}

void bbp_observe_restart(BbpThread *thread)
{
    BbpRecorder *recorder = thread->run->recorder;
    if (recorder->root != BBP_NO_NODE && recorder->nodes[recorder->root].branched)
        start_pass(recorder);
}
