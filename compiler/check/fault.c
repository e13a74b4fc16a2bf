/* Writing counterexamples down. */
#include <inttypes.h>
#include <stdlib.h>

#include "check/hunt.h"
#include "core/format.h"
#include "output/print.h"
#include "search/replay.h"
#include "support/text.h"

/* A counterexample in the user's own data comes before any in a part of it. */
static const int64_t PART_PENALTY = (int64_t)1 << 32;

static const char *rule_name(const Hunt *hunt, FaultKind kind, int rule)
{
    if (kind == FAULT_BOUND)
        return hunt->findings->bounds.at[rule]->name;
    if (kind == FAULT_DOMINANCE)
        return hunt->findings->dominances.at[rule]->name;
    return rule == BBP_PREPEND ? "prepend" : "append";
}

/* All prunes are one rule, since only together do they lose every optimum. */
static Fault *find_fault(const Hunt *hunt, FaultKind kind, int rule)
{
    for (int i = 0; i < hunt->findings->faults.count; i++) {
        Fault *fault = &hunt->findings->faults.at[i];
        if (fault->kind == kind &&
            (kind == FAULT_PRUNE || strcmp(fault->name, rule_name(hunt, kind, rule)) == 0))
            return fault;
    }
    return NULL;
}

static int64_t whole_size(const Hunt *hunt, int64_t size)
{
    return (hunt->is_part ? PART_PENALTY : 0) + (int64_t)hunt->n * (BBP_MAX_ITEMS + 2) + size;
}

bool is_refuted(const Hunt *hunt, FaultKind kind, int rule)
{
    return find_fault(hunt, kind, rule) != NULL;
}

bool is_wanted(const Hunt *hunt, FaultKind kind, int rule, int64_t size)
{
    const Fault *known = find_fault(hunt, kind, rule);
    return !known || whole_size(hunt, size) < known->size;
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

static Location rule_location(const Hunt *hunt, FaultKind kind, int rule)
{
    if (kind == FAULT_BOUND)
        return hunt->findings->bounds.at[rule]->at;
    if (kind == FAULT_DOMINANCE)
        return hunt->findings->dominances.at[rule]->at;
    const Placement *placement = &hunt->findings->model->placement[rule];
    Location only_prune;
    return kind == FAULT_PRUNE && find_prunes(placement->body, &only_prune) == 1 ? only_prune
                                                                                 : placement->at;
}

size_t element_bytes(const BbpValue *value)
{
    if (value->type == BBP_SET)
        return (size_t)BBP_WORDS(value->members.count) * sizeof(uint64_t);
    return value->type == BBP_INT_LIST || value->type == BBP_REAL_LIST ? sizeof(BbpList)
                                                                       : sizeof(BbpNumber);
}

/* Moves `element` on as it goes. */
static void print_array(FILE *out, const BbpValue *array, int dimension, BbpValue *element)
{
    if (dimension == array->rank) {
        bbp_print_value(out, element, true);
        element->elements = (char *)element->elements + element_bytes(element);
        return;
    }
    fputc('[', out);
    for (int64_t i = 0; i < array->dimensions[dimension].count; i++) {
        fputs(i ? ", " : "", out);
        print_array(out, array, dimension + 1, element);
    }
    fputc(']', out);
}

static const char *value_json(const Hunt *hunt, const BbpValue *value)
{
    char *bytes = NULL;
    size_t length;
    FILE *out = open_memstream(&bytes, &length);
    if (!out)
        return "null";
    BbpValue element = *value;
    element.rank = 0;
    print_array(out, value, 0, &element);
    const char *json = SAY(hunt, "%s", fclose(out) == 0 ? bytes : "null");
    free(bytes);
    return json;
}

static const char *params_json(const Hunt *hunt)
{
    Text text = {.arena = hunt->check->arena};
    for (int i = 0; i < hunt->model->parameter_count; i++)
        if (hunt->params[i].elements)
            text_format(&text, "%s\"%s\": %s", text.length ? ", " : "",
                        hunt->model->parameters[i].name, value_json(hunt, &hunt->params[i]));
    return SAY(hunt, "{%s}", text_string(&text));
}

Fault *new_fault(Hunt *hunt, FaultKind kind, int rule, int64_t size)
{
    Findings *findings = hunt->findings;
    Fault *fault = find_fault(hunt, kind, rule);
    if (!fault) {
        PUSH(hunt->check->arena, findings->faults, (Fault){0});
        int slot = findings->faults.count - 1;
        for (; slot > 0 && findings->faults.at[slot - 1].kind > kind; slot--)
            findings->faults.at[slot] = findings->faults.at[slot - 1];
        fault = &findings->faults.at[slot];
    }
    *fault = (Fault){kind,
                     rule_name(hunt, kind, rule),
                     .at = rule_location(hunt, kind, rule),
                     .message = "",
                     .instance = hunt->trial->name,
                     .data = hunt->is_part ? params_json(hunt) : NULL,
                     .size = whole_size(hunt, size)};
    return fault;
}

const char *cost_text(const Hunt *hunt, BbpCost cost)
{
    return SAY(hunt, "%s", bbp_format_cost(cost, hunt->model->real_cost).text);
}

static int64_t number_of(const Hunt *hunt, BbpItem item)
{
    return hunt->thread->instance->items.first + item;
}

static const char *items_json(const Hunt *hunt, const BbpItem *items, int count)
{
    Text text = {.arena = hunt->check->arena};
    for (int i = 0; i < count; i++)
        text_format(&text, "%s%" PRId64, i ? ", " : "", number_of(hunt, items[i]));
    return SAY(hunt, "[%s]", text_string(&text));
}

const char *steps_text(const Hunt *hunt, const BbpMove *moves, int depth)
{
    Text text = {.arena = hunt->check->arena};
    for (int i = 0; i < depth; i++) {
        if (i == 0 || BBP_MOVE_END(moves[i]) != BBP_MOVE_END(moves[i - 1]))
            text_format(&text, "%s%s", i ? "; " : "",
                        BBP_MOVE_END(moves[i]) == BBP_APPEND ? "append " : "prepend ");
        else
            text_add(&text, ", ");
        text_format(&text, "%" PRId64, number_of(hunt, BBP_MOVE_ITEM(moves[i])));
    }
    return text_string(&text);
}

static void describe_items(const Hunt *hunt, const BbpMove *moves, int depth, Witness *witness)
{
    int n = hunt->n, front = 0, back = n, left = 0;
    BbpItem *order = NEW_ARRAY(hunt->check->arena, BbpItem, n + 1);
    bool *is_placed = NEW_ARRAY(hunt->check->arena, bool, n + 1);
    for (int i = 0; i < depth; i++) {
        order[BBP_MOVE_END(moves[i]) == BBP_APPEND ? front++ : --back] = BBP_MOVE_ITEM(moves[i]);
        is_placed[BBP_MOVE_ITEM(moves[i])] = true;
    }
    for (int item = 0; item < n; item++)
        if (!is_placed[item])
            order[front + left++] = (BbpItem)item;
    witness->prefix = items_json(hunt, order, front);
    witness->remaining = items_json(hunt, order + front, left);
    witness->suffix = items_json(hunt, order + back, n - back);
    if (front > 0 && back < n)
        witness->steps = steps_text(hunt, moves, depth);
}

static const char **state_json(Hunt *hunt, const BbpNode *node)
{
    const char **state = NEW_ARRAY(hunt->check->arena, const char *, hunt->model->states.count + 1);
    for (int i = 0; i < hunt->model->states.count; i++) {
        BbpValue value;
        hunt->model->state(hunt->thread, i, node, &value);
        state[i] = value_json(hunt, &value);
    }
    return state;
}

void add_witness(Hunt *hunt, Fault *fault, const char *role, const BbpMove *moves, int depth,
                 bool completes)
{
    Trail *trail = &hunt->scratch;
    Witness witness = {.role = role};
    describe_items(hunt, moves, depth, &witness);
    memcpy(trail->moves, moves, (size_t)(completes ? hunt->n : depth) * sizeof *moves);
    bool is_built = replay(hunt, trail, 0, depth) == depth;
    if (is_built)
        witness.state = state_json(hunt, node_at(hunt, trail, depth));
    if (completes) {
        BbpItem *order = NEW_ARRAY(hunt->check->arena, BbpItem, hunt->n + 1);
        bbp_path_to_order((BbpPath){moves, hunt->n}, hunt->n, order);
        witness.order = items_json(hunt, order, hunt->n);
        bool is_feasible = is_built && replay(hunt, trail, depth, hunt->n) == hunt->n;
        BbpCost cost = is_feasible ? hunt->model->cost(hunt->thread, node_at(hunt, trail, hunt->n))
                                   : BBP_INFINITE;
        witness.cost = cost == BBP_INFINITE ? NULL : cost_text(hunt, cost);
    }
    PUSH(hunt->check->arena, fault->witnesses, witness);
}
