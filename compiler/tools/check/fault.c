/* Writing counterexamples down. */
#include <inttypes.h>
#include <stdlib.h>

#include "core/format.h"
#include "output/print.h"
#include "search/replay.h"
#include "support/text.h"
#include "tools/check/variant.h"

enum {
    DOUBTFUL = 1 << 20 /* a rank after any other */
};

static const char *rule_name(const Tester *tester, FaultKind kind, int rule)
{
    if (kind == FAULT_BOUND)
        return tester->findings->bounds.at[rule]->name;
    if (kind == FAULT_DOMINANCE)
        return tester->check->dominances.at[rule]->name;
    return rule == BBP_PREPEND ? "prepend" : "append";
}

/* All prunes are one rule, since only together do they lose every optimum. */
static Fault *find_fault(const Tester *tester, FaultKind kind, int rule)
{
    for (int i = 0; i < tester->findings->faults.count; i++) {
        Fault *fault = &tester->findings->faults.at[i];
        if (fault->kind == kind &&
            (kind == FAULT_PRUNE || strcmp(fault->name, rule_name(tester, kind, rule)) == 0))
            return fault;
    }
    return NULL;
}

/* The best counterexample is in the user's own data, then in a part of it, then in the invented
 * data that is most like it. */
static int64_t whole_size(const Tester *tester, int64_t size)
{
    const Variant *variant = tester->variant;
    int64_t rank =
        !variant ? 0
                 : 1 + variant->is_invented + variant->lacking + variant->is_doubtful * DOUBTFUL;
    return (rank << 32) + (int64_t)tester->n * (BBP_MAX_ITEMS + 2) + size;
}

bool fault_is_known(const Tester *tester, FaultKind kind, int rule)
{
    const Fault *fault = find_fault(tester, kind, rule);
    return fault && (!fault->is_warning || (tester->variant && tester->variant->is_doubtful));
}

bool fault_is_wanted(const Tester *tester, FaultKind kind, int rule, int64_t size)
{
    const Fault *known = find_fault(tester, kind, rule);
    return !known || whole_size(tester, size) < known->size;
}

static int find_prunes(Block block, Location *at)
{
    int count = 0;
    for (int i = 0; i < block.count; i++) {
        const Stmt *stmt = block.at[i];
        if (stmt->kind == STMT_PRUNE)
            *at = stmt->at;
        count += (stmt->kind == STMT_PRUNE) + find_prunes(stmt->body, at) +
                 find_prunes(stmt->otherwise, at);
    }
    return count;
}

static Location rule_location(const Tester *tester, FaultKind kind, int rule)
{
    if (kind == FAULT_BOUND)
        return tester->findings->bounds.at[rule]->at;
    if (kind == FAULT_DOMINANCE)
        return tester->check->dominances.at[rule]->at;
    const Placement *placement = &tester->findings->model->placement[rule];
    Location only_prune;
    return kind == FAULT_PRUNE && find_prunes(placement->body, &only_prune) == 1 ? only_prune
                                                                                 : placement->at;
}

/* Moves `element` on as it goes. */
static void print_array(FILE *out, const BbpValue *array, int dimension, BbpValue *element)
{
    if (dimension == array->rank) {
        bbp_print_value(out, element, true);
        element->elements = (char *)element->elements + array_element_bytes(element);
        return;
    }
    fputc('[', out);
    for (int64_t i = 0; i < array->dimensions[dimension].count; i++) {
        fputs(i ? ", " : "", out);
        print_array(out, array, dimension + 1, element);
    }
    fputc(']', out);
}

static const char *value_json(const Tester *tester, const BbpValue *value)
{
    char *bytes = NULL;
    size_t length;
    FILE *out = open_memstream(&bytes, &length);
    if (!out)
        return "null";
    BbpValue element = *value;
    element.rank = 0;
    print_array(out, value, 0, &element);
    const char *json = SAY(tester, "%s", fclose(out) == 0 ? bytes : "null");
    free(bytes);
    return json;
}

static const char *params_json(const Tester *tester)
{
    Text text = {.arena = tester->check->arena};
    for (int i = 0; i < tester->model->parameter_count; i++)
        if (tester->variant->values[i].elements)
            text_format(&text, "%s\"%s\": %s", text.length ? ", " : "",
                        tester->model->parameters[i].name,
                        value_json(tester, &tester->variant->values[i]));
    return SAY(tester, "{%s}", text_string(&text));
}

Fault *fault_new(Tester *tester, FaultKind kind, int rule, int64_t size)
{
    Findings *findings = tester->findings;
    Fault *fault = find_fault(tester, kind, rule);
    if (!fault) {
        PUSH(tester->check->arena, findings->faults, (Fault){0});
        int slot = findings->faults.count - 1;
        for (; slot > 0 && findings->faults.at[slot - 1].kind > kind; slot--)
            findings->faults.at[slot] = findings->faults.at[slot - 1];
        fault = &findings->faults.at[slot];
    }
    *fault = (Fault){kind,
                     rule_name(tester, kind, rule),
                     .at = rule_location(tester, kind, rule),
                     .message = "",
                     .search = tester->check->search,
                     .instance = tester->trial->name,
                     .data = tester->variant ? params_json(tester) : NULL,
                     .size = whole_size(tester, size)};
    if (tester->variant && tester->variant->is_invented) {
        fault->is_invented = true;
        fault->is_warning = tester->variant->is_doubtful;
        fault->asserts = properties_asserts(tester->variant);
    }
    return fault;
}

const char *fault_cost_text(const Tester *tester, BbpCost cost)
{
    return SAY(tester, "%s", bbp_cost_text(cost, bbp_cost_unit(tester->thread)).text);
}

static int64_t number_of(const Tester *tester, BbpItem item)
{
    return tester->thread->instance->items.first + item / tester->thread->instance->ways;
}

static const char *items_json(const Tester *tester, const BbpItem *items, int count)
{
    Text text = {.arena = tester->check->arena};
    for (int i = 0; i < count && items[i] != BBP_STOP; i++)
        text_format(&text, "%s%" PRId64, i ? ", " : "", number_of(tester, items[i]));
    return SAY(tester, "[%s]", text_string(&text));
}

/* Builds the child again, since only its placement knows what a way stands for. That may be what
 * has just failed. */
typedef struct {
    BbpNode *node, *child;
    BbpMove move;
} Placing;

static void place_again(BbpThread *thread, void *argument)
{
    const Placing *placing = argument;
    if (thread->model->place(thread, placing->node, placing->move, placing->child) == BBP_ALIVE)
        memcpy(placing->node, placing->child, thread->node_size);
}

static void add_choices(const Tester *tester, Text *text, Placing *placing)
{
    const BbpNames choices = tester->model->choices;
    bbp_guard(tester->thread, place_again, placing);
    for (int i = 0; i < choices.count; i++)
        text_format(text, "%s%s = %" PRId64 "%s", i ? ", " : " (", choices.at[i].name,
                    tester->thread->chosen[i], i + 1 == choices.count ? ")" : "");
}

const char *fault_steps_text(const Tester *tester, const BbpMove *moves, int depth)
{
    Text text = {.arena = tester->check->arena};
    size_t size = tester->thread->node_size;
    Placing placing = {arena_allocate(text.arena, size), arena_allocate(text.arena, size), 0};
    memcpy(placing.node, trail_node(tester, &tester->trail, 0), size);
    for (int i = 0; i < depth && moves[i] != BBP_MOVE_STOP; i++) {
        if (i == 0 || BBP_MOVE_END(moves[i]) != BBP_MOVE_END(moves[i - 1]))
            text_format(&text, "%s%s", i ? "; " : "",
                        BBP_MOVE_END(moves[i]) == BBP_APPEND ? "append " : "prepend ");
        else
            text_add(&text, ", ");
        text_format(&text, "%" PRId64, number_of(tester, BBP_MOVE_ITEM(moves[i])));
        placing.move = moves[i];
        if (tester->model->choices.count)
            add_choices(tester, &text, &placing);
    }
    return text_string(&text);
}

static void describe_items(const Tester *tester, const BbpMove *moves, int depth, Witness *witness)
{
    int n = tester->n, front = 0, back = n, left = 0;
    BbpItem *order = NEW_ARRAY(tester->check->arena, BbpItem, n + 1);
    const BbpInstance *instance = tester->thread->instance;
    int *placed = NEW_ARRAY(tester->check->arena, int, tester->item_count + 1);
    for (int i = 0; i < depth && moves[i] != BBP_MOVE_STOP; i++) {
        order[BBP_MOVE_END(moves[i]) == BBP_APPEND ? front++ : --back] = BBP_MOVE_ITEM(moves[i]);
        placed[BBP_MOVE_ITEM(moves[i]) / instance->ways]++;
    }
    for (int item = 0; item < tester->item_count; item++)
        while (placed[item]++ < bbp_order_copies(instance, item))
            order[front + left++] = (BbpItem)(item * instance->ways);
    witness->prefix = items_json(tester, order, front);
    witness->remaining = items_json(tester, order + front, left);
    witness->suffix = items_json(tester, order + back, n - back);
    if (front > 0 && (back < n || tester->model->choices.count))
        witness->steps = fault_steps_text(tester, moves, depth);
}

static const char **state_json(Tester *tester, const BbpNode *node)
{
    const char **state =
        NEW_ARRAY(tester->check->arena, const char *, 2 * tester->model->states.count + 1);
    for (int i = 0; i < tester->model->states.count; i++) {
        BbpValue value;
        tester->model->state(tester->thread, i, node, &value);
        state[2 * i] = arena_format(tester->check->arena, "%s", tester->model->states.at[i].name);
        state[2 * i + 1] = value_json(tester, &value);
    }
    return state;
}

void fault_add_witness(Tester *tester, Fault *fault, const char *role, const BbpMove *moves,
                       int depth, bool completes)
{
    Trail *trail = &tester->scratch;
    Witness witness = {.role = role, .is_profit = tester->model->maximises};
    describe_items(tester, moves, depth, &witness);
    memcpy(trail->moves, moves, (size_t)(completes ? tester->n : depth) * sizeof *moves);
    bool is_built = trail_replay(tester, trail, 0, depth) == depth;
    if (is_built)
        witness.state = state_json(tester, trail_node(tester, trail, depth));
    if (completes) {
        BbpItem *order = NEW_ARRAY(tester->check->arena, BbpItem, tester->n + 1);
        bbp_path_to_order((BbpPath){moves, tester->n}, tester->thread->instance, order);
        witness.order = items_json(tester, order, tester->n);
        if (tester->model->choices.count)
            witness.steps = fault_steps_text(tester, moves, tester->n);
        bool is_feasible = is_built && trail_replay(tester, trail, depth, tester->n) == tester->n;
        BbpCost cost =
            is_feasible ? tester->model->cost(tester->thread, trail_node(tester, trail, tester->n))
                        : BBP_INFINITE;
        witness.cost = cost == BBP_INFINITE ? NULL : fault_cost_text(tester, cost);
    }
    PUSH(tester->check->arena, fault->witnesses, witness);
}
