#include "relaxation/state.h"

static size_t words_of(const BbpValue *value)
{
    size_t words = value->type == BBP_SET ? (size_t)BBP_WORDS(value->members.count) : 1;
    if (value->type == BBP_INT_LIST || value->type == BBP_REAL_LIST)
        words = sizeof(BbpList) / sizeof(int64_t); /* equal lists are one copy */
    for (int axis = 0; axis < value->rank; axis++)
        words *= (size_t)value->dimensions[axis].count;
    return words;
}

typedef struct {
    BbpWorkspace *space;
    BbpStateLayout layout;
    size_t capacity;
} Builder;

static void add_field(Builder *builder, BbpField field)
{
    BbpStateLayout *layout = &builder->layout;
    BBP_RESERVE(builder->space, layout->fields, builder->capacity, layout->count + 1);
    layout->fields[layout->count++] = field;
}

static void add_states(Builder *builder, bool forgotten)
{
    BbpThread *thread = builder->space->thread;
    const BbpModel *model = thread->model;
    BbpNode *blank = builder->layout.blank;
    bool signs_hold = model->derived->signs_hold && model->derived->signs_hold(thread, blank);
    for (int state = 0; state < model->states.count; state++) {
        const BbpStateFacts *facts = &model->derived->states[state];
        BbpStateKind kind = facts->kind[signs_hold];
        if (kind == BBP_STATE_IDLE || facts->is_forgotten != forgotten)
            continue;
        BbpValue value;
        model->state(thread, state, blank, &value);
        size_t words = words_of(&value), offset = (size_t)((char *)value.elements - (char *)blank);
        if (kind == BBP_STATE_TOTAL)
            memset(value.elements, 0, words * sizeof(int64_t));
        for (size_t word = 0; kind != BBP_STATE_TOTAL && word < words; word++)
            add_field(builder, (BbpField){
                                   .kind = value.type == BBP_REAL ? BBP_FIELD_REAL : BBP_FIELD_INT,
                                   .offset = offset + word * sizeof(int64_t),
                                   .sense = (kind == BBP_STATE_LESS) - (kind == BBP_STATE_MORE),
                                   .is_sum = facts->is_sum,
                                   .may_be_clock = facts->may_be_clock,
                               });
    }
}

BbpStateLayout bbp_state_layout(BbpWorkspace *space)
{
    BbpThread *thread = space->thread;
    const BbpDerived *derived = thread->model->derived;
    Builder builder = {.space = space, .capacity = 1};
    BbpStateLayout *layout = &builder.layout;
    layout->fields = bbp_workspace_take_kept(space, 1, sizeof(BbpField));
    layout->blank = bbp_workspace_take_kept(space, 1, thread->node_size);
    memcpy(layout->blank, space->root, thread->node_size);
    layout->order_offset = derived->order_offset ? derived->order_offset(thread) : 0;

    add_states(&builder, false);
    for (int back = 0; back < derived->last_items; back++)
        add_field(&builder, (BbpField){.kind = BBP_FIELD_LAST_ITEM, .offset = (size_t)back});
    if (derived->reads_first_item)
        add_field(&builder, (BbpField){.kind = BBP_FIELD_FIRST_ITEM});
    layout->relaxed_count = layout->count;
    add_states(&builder, true);
    return builder.layout;
}

/* From 0; negative if the prefix has no such item. */
static int position_of(const BbpField *field, int depth)
{
    if (field->kind == BBP_FIELD_FIRST_ITEM)
        return depth ? 0 : -1;
    return depth - 1 - (int)field->offset;
}

void bbp_state_read(const BbpStateLayout *layout, const BbpNode *node, int count, int64_t *vector)
{
    const char *bytes = (const char *)node;
    for (int i = 0; i < count; i++) {
        const BbpField *field = &layout->fields[i];
        if (field->kind == BBP_FIELD_INT) {
            vector[i] = *(const int64_t *)(bytes + field->offset);
        } else if (field->kind == BBP_FIELD_REAL) {
            vector[i] = bbp_cost_of_real(*(const double *)(bytes + field->offset));
        } else {
            int position = position_of(field, node->appended);
            const BbpItem *order = (const BbpItem *)(bytes + layout->order_offset);
            vector[i] = position < 0 ? -1 : order[position];
        }
    }
}

void bbp_state_invent(const BbpWorkspace *space, const BbpStateLayout *layout,
                      const int64_t *vector, int depth, BbpNode *node)
{
    char *bytes = memcpy(node, layout->blank, space->thread->node_size);
    node->appended = (uint16_t)depth;
    /* The lowest items remain, less one for which each step puts its own. */
    uint64_t *remaining = (uint64_t *)(node + 1);
    for (int word = 0; word < BBP_WORDS(space->items); word++) {
        int bits = space->items - depth - 1 - 64 * word;
        remaining[word] = bits <= 0 ? 0 : bits < 64 ? (UINT64_C(1) << bits) - 1 : UINT64_MAX;
    }
    for (int i = 0; i < layout->relaxed_count; i++) {
        const BbpField *field = &layout->fields[i];
        int position = position_of(field, depth);
        if (field->kind == BBP_FIELD_INT)
            *(int64_t *)(bytes + field->offset) = vector[i];
        else if (field->kind == BBP_FIELD_REAL)
            *(double *)(bytes + field->offset) = bbp_real_of_cost(vector[i]);
        else if (position >= 0 && vector[i] >= 0)
            ((BbpItem *)(bytes + layout->order_offset))[position] = (BbpItem)vector[i];
    }
}

void bbp_state_fill_set(const BbpWorkspace *space, BbpNode *node)
{
    int added = space->items - node->appended - 1;
    if (added >= 0)
        ((uint64_t *)(node + 1))[added / 64] |= UINT64_C(1) << added % 64;
}

bool bbp_state_step(const BbpWorkspace *space, BbpNode *node, int item, int way, BbpNode *child)
{
    int others = space->items - node->appended - 1, added = item > others ? item : others;
    uint64_t *word = (uint64_t *)(node + 1) + added / 64, before = *word;
    *word |= UINT64_C(1) << added % 64;
    BbpFate fate =
        space->thread->model->derived->step(space->thread, node, item * space->ways + way, child);
    *word = before;
    return fate == BBP_ALIVE;
}
