/* Values with a lane for each child. What has no vector form is done lane by lane. */
#include "opt/vectoriser.h"

Value *lanes_mask(const Vectoriser *vectoriser)
{
    return vectoriser->masks.at[vectoriser->masks.count - 1].value;
}

Value *lanes_call(Program *program, Callee callee, TypeKind type, Value *operand)
{
    Value *call = VALUE_CALL_OF(program, callee, type, operand);
    call->form = FORM_LANES;
    call->members = type == TYPE_SET ? operand->members : NULL;
    return call;
}

Value *lanes_any(Program *program, Value *mask)
{
    return VALUE_CALL_OF(program, CALL_ANY, TYPE_BOOL, mask);
}

static bool varies(const Vectoriser *vectoriser, const Value *value)
{
    return varying_value(&vectoriser->varying, value);
}

Value *lanes_open_each(Vectoriser *vectoriser)
{
    Program *program = vectoriser->program;
    vectoriser->has_failed = true;
    Step *loop = step_open_for(&vectoriser->to, "lane", NULL, NULL);
    loop->value = VALUE_CALL_OF(program, CALL_BITS, TYPE_INT, lanes_mask(vectoriser));
    return value_read(program, loop->var);
}

typedef struct {
    Vectoriser *vectoriser;
    Value *lane;
} OneLane;

static Value *read_one_lane(Value *value, void *context)
{
    const OneLane *one = context;
    Program *program = one->vectoriser->program;
    if (value->var && value->var == one->vectoriser->item)
        return value_binary(program, OP_ADD, one->vectoriser->first, one->lane);
    if (!map_get(&one->vectoriser->varying, value->var))
        return value;
    Value *lanes = value_element(program, value->var, NODE_SELF, value->operands.at);
    Value *lane = VALUE_CALL_OF(program, CALL_LANE, value->type, lanes, one->lane);
    lane->members = value->members;
    return lane;
}

Value *lanes_one_of(Vectoriser *vectoriser, Value *value, Value *lane)
{
    return value_rewrite(vectoriser->program, value, read_one_lane, &(OneLane){vectoriser, lane});
}

static Value *lane_by_lane(Vectoriser *vectoriser, Value *value)
{
    Program *program = vectoriser->program;
    Steps *outside = vectoriser->to.out;
    bool is_bool = value->type == TYPE_BOOL;
    Value *zero = value_zero(program, is_bool ? TYPE_INT : value->type, value->members);
    Value *each =
        step_variable(&vectoriser->to, "each",
                      is_bool ? zero : lanes_call(program, CALL_SPLAT, value->type, zero));
    Value *lane = lanes_open_each(vectoriser);
    Value *one = lanes_one_of(vectoriser, value, lane);
    Value *target = is_bool ? each : VALUE_CALL_OF(program, CALL_LANE, value->type, each, lane);
    target->members = value->members;
    step_assign(&vectoriser->to, target,
                is_bool ? VALUE_CALL_OF(program, CALL_WITH_BIT, TYPE_INT, each, lane, one) : one);
    vectoriser->to.out = outside;
    return is_bool ? lanes_call(program, CALL_MASK, TYPE_BOOL, each) : each;
}

static bool follows_item(const Vectoriser *vectoriser, Value *number, int64_t *shift)
{
    return vectoriser->item &&
           linear_difference(number, value_read(vectoriser->program, vectoriser->item), shift);
}

/* The axis of an array that the item indexes, if nothing else varies; else -1. */
static int item_axis(const Vectoriser *vectoriser, const Value *read, int64_t *shift)
{
    int axis = -1;
    for (int i = 0; read->var && i < read->operands.count; i++) {
        if (!varies(vectoriser, read->operands.at[i]))
            continue;
        if (axis >= 0 || !follows_item(vectoriser, read->operands.at[i], shift))
            return -1;
        axis = i;
    }
    return axis;
}

static Var *transposed(Program *program, Var *source, Role role, int axis, int64_t shift)
{
    for (int i = program->instance.count - 1; i >= 0 && program->instance.at[i]->source; i--) {
        Var *table = program->instance.at[i];
        if (table->source == source && table->role == role && table->axis == axis &&
            table->shift == shift && !table->formula)
            return table;
    }
    const char *kind = role == ROLE_NARROWED     ? "narrow"
                       : role == ROLE_TRANSPOSED ? "by_child"
                                                 : "bits";
    const char *name = arena_format(program->arena, "%s_%s", source->name, kind);
    Var *table = program_new_var(program, name, HOME_INSTANCE,
                                 source->type == TYPE_BOOL ? TYPE_INT : source->type);
    table->role = role;
    table->form = role == ROLE_NARROWED ? FORM_SCALAR : FORM_LANES;
    table->members = source->members;
    table->source = source;
    table->axis = axis;
    table->shift = shift;
    for (int i = 0; i < source->rank; i++)
        if (i != axis)
            table->dimensions[table->rank++] = source->dimensions[i];
    if (role == ROLE_NARROWED)
        table->dimensions[table->rank++] = source->dimensions[axis];
    return table;
}

/* NULL unless the item indexes the table. */
static Value *table_row(Vectoriser *vectoriser, const Value *read, Role role)
{
    int64_t shift = 0;
    int axis = item_axis(vectoriser, read, &shift);
    if (axis < 0 || read->var->home != HOME_INSTANCE)
        return NULL;
    Value *indices[MAX_RANK] = {0};
    for (int i = 0; i + 1 < read->operands.count; i++)
        indices[i] = read->operands.at[i + (i >= axis)];
    Var *table = transposed(vectoriser->program, read->var, role, axis, shift);
    return value_element(vectoriser->program, table, NODE_SELF, indices);
}

bool lanes_index_varies(const Vectoriser *vectoriser, const Value *read)
{
    for (int i = 0; i < read->operands.count; i++)
        if (varies(vectoriser, read->operands.at[i]))
            return true;
    return false;
}

static Value *load(Program *program, Value *first)
{
    return lanes_call(program, CALL_LOAD, TYPE_INT, first);
}

Value *lanes_in_memory(Vectoriser *vectoriser, const Value *element)
{
    Program *program = vectoriser->program;
    Value *const *operands = element->operands.at;
    int64_t shift = 0;
    if (element->kind == VALUE_LIST_AT)
        return !varies(vectoriser, operands[0]) && follows_item(vectoriser, operands[1], &shift)
                   ? load(program, value_list_at(program, operands[0],
                                                 value_offset(program, vectoriser->first, shift)))
                   : NULL;
    Var *array = element->var;
    int axis = item_axis(vectoriser, element, &shift);
    if (axis < 0 || array->role == ROLE_ITEMS ||
        (array->home == HOME_LOCAL && array->type != TYPE_INT) ||
        (array->home != HOME_INSTANCE && axis != array->rank - 1))
        return NULL;
    Value *indices[MAX_RANK] = {0};
    for (int i = 0; i + 1 < array->rank; i++)
        indices[i] = operands[i + (i >= axis)];
    indices[array->rank - 1] = value_offset(program, vectoriser->first, shift);
    if (array->home == HOME_LOCAL)
        PUSH(program->arena, vectoriser->arrays, array);
    else if (!vectoriser->is_trial && array->home == HOME_NODE)
        vectoriser->plan->loads_from_nodes = true;
    else if (!vectoriser->is_trial && !array->formula)
        array = transposed(program, array, ROLE_NARROWED, axis, 0);
    return load(program, value_element(program, array, element->node, indices));
}

static Value *lanes_of_read(Vectoriser *vectoriser, Value *read)
{
    Program *program = vectoriser->program;
    if (!lanes_index_varies(vectoriser, read))
        return value_element(program, read->var, NODE_SELF, read->operands.at);
    Value *row = vectoriser->loop ? lanes_in_memory(vectoriser, read)
                                  : table_row(vectoriser, read, ROLE_TRANSPOSED);
    if (row && read->type == TYPE_BOOL)
        return value_binary(program, OP_NOT_EQUAL, row,
                            lanes_of(vectoriser, value_int(program, 0)));
    return row;
}

bool lanes_have_words(Vectoriser *vectoriser, const Value *set)
{
    int64_t shift = 0;
    if (!varies(vectoriser, set))
        return true;
    if (set->kind == VALUE_OPERATOR)
        return lanes_have_words(vectoriser, set->operands.at[0]) &&
               lanes_have_words(vectoriser, set->operands.at[1]);
    if (set->kind == VALUE_SINGLE)
        return follows_item(vectoriser, set->operands.at[0], &shift);
    return !lanes_index_varies(vectoriser, set) ||
           (item_axis(vectoriser, set, &shift) >= 0 && set->var->home == HOME_INSTANCE);
}

static Value *lanes_of_member(Vectoriser *vectoriser, Value *number, Value *set)
{
    Program *program = vectoriser->program;
    int64_t shift = 0;
    if (!varies(vectoriser, set) && follows_item(vectoriser, number, &shift)) {
        Value *first = value_offset(program, vectoriser->first, shift);
        bool is_aligned = !shift && set->members == vectoriser->range;
        Value *mask = value_call(program, CALL_MEMBERS, TYPE_BOOL, 2 + is_aligned,
                                 (Value *[]){set, first, vectoriser->at});
        mask->form = FORM_LANES;
        return mask;
    }
    if (varies(vectoriser, number))
        return NULL;
    const SpreadSet *spread = map_get(&vectoriser->spread_sets, set->var);
    if (spread)
        return value_element(program, spread->masks, NODE_SELF, &number);
    Value *bits = table_row(vectoriser, set, ROLE_TRANSPOSED_BITS);
    if (bits)
        return value_member(program, number, bits);
    if (!lanes_have_words(vectoriser, set))
        return NULL;
    Value *held =
        value_binary(program, OP_INTERSECTION, set, value_single(program, set->members, number));
    return lanes_of(vectoriser,
                    value_not(program, value_binary(program, OP_EQUAL, held,
                                                    value_zero(program, TYPE_SET, set->members))));
}

static bool asks_of_varying_set(const Value *value, void *vectoriser)
{
    return value->kind == VALUE_OPERATOR && value->operands.at[0]->members && !value->members &&
           varies(vectoriser, value);
}

/* Evaluates the right side only for the children that the left side leaves undecided. */
static Value *short_circuit(Vectoriser *vectoriser, const Value *value)
{
    Program *program = vectoriser->program;
    Builder *to = &vectoriser->to;
    Steps *outside = to->out;
    Value *holds = step_variable(to, "holds", lanes_of(vectoriser, value->operands.at[0]));
    Value *undecided =
        step_constant(to, "undecided",
                      value_binary(program, OP_AND, lanes_mask(vectoriser),
                                   value->op == OP_AND ? holds : value_not(program, holds)));
    step_open_if(to, lanes_any(program, undecided));
    PUSH(program->arena, vectoriser->masks, ((Mask){.value = undecided}));
    Value *right = lanes_of(vectoriser, value->operands.at[1]);
    step_assign(to, holds, value_binary(program, value->op, holds, right));
    vectoriser->masks.count--;
    to->out = outside;
    return holds;
}

static Value *with_lane_operands(Vectoriser *vectoriser, const Value *value)
{
    Value *operands[3];
    for (int i = 0; i < value->operands.count; i++)
        operands[i] = lanes_of(vectoriser, value->operands.at[i]);
    Value *result = value_copy(vectoriser->program, value, operands);
    result->form = FORM_LANES;
    return result;
}

/* Proved ints are exact as reals, so a variable is converted apart from what is added to it, or
 * limits it. That is slow without AVX-512, and can then be done once for a loop. */
static Value *converted_apart(Vectoriser *vectoriser, const Value *sum)
{
    Program *program = vectoriser->program;
    if (!value_is_operator(sum, OP_ADD) && !value_is_operator(sum, OP_SUBTRACT) &&
        !value_is_operator(sum, OP_MAX) && !value_is_operator(sum, OP_MIN))
        return NULL;
    int side = !varies(vectoriser, sum->operands.at[0]);
    if (sum->operands.at[side]->kind != VALUE_READ || varies(vectoriser, sum->operands.at[!side]) ||
        (sum->op != OP_ADD && sum->op != OP_SUBTRACT && !sum->at.line))
        return NULL; /* a running extreme may not be a number yet */
    return lanes_of(vectoriser,
                    value_binary(program, sum->op,
                                 value_unary(program, OP_TO_REAL, sum->operands.at[0]),
                                 value_unary(program, OP_TO_REAL, sum->operands.at[1])));
}

static Value *lanes_of_operator(Vectoriser *vectoriser, Value *value)
{
    Value *first = value->operands.at[0];
    Value *last = value->operands.at[value->operands.count - 1];
    if (type_is_list(first->type) || (first->members && !(lanes_have_words(vectoriser, first) &&
                                                          lanes_have_words(vectoriser, last))))
        return NULL;
    switch (value->op) {
    case OP_FLOOR:
    case OP_CEIL: /* only the lanes of the mask have been checked to fit an int */
        return value_copy(
            vectoriser->program, value,
            (Value *[]){value_choice(vectoriser->program, lanes_mask(vectoriser),
                                     lanes_of(vectoriser, first),
                                     lanes_of(vectoriser, value_real(vectoriser->program, 0)))});
    case OP_ROUND:
    case OP_SQRT:
        return NULL;
    case OP_FLOOR_DIVIDE: /* rounding towards minus infinity, by a power of two it is a shift */
    case OP_MODULO:
        if (last->kind != VALUE_INT || last->integer < 1 || last->integer > 1 << 14 ||
            (last->integer & (last->integer - 1)))
            return NULL;
        return value_copy(vectoriser->program, value,
                          (Value *[]){lanes_of(vectoriser, first), last});
    case OP_TO_REAL: {
        Value *apart = converted_apart(vectoriser, first);
        if (apart)
            return apart;
        break;
    }
    case OP_AND:
    case OP_OR:
        if (value_search(last, asks_of_varying_set, vectoriser))
            return short_circuit(vectoriser, value);
        break;
    default:
        break;
    }
    return with_lane_operands(vectoriser, value);
}

/* NULL where it has no vector form. */
static Value *all_lanes_at_once(Vectoriser *vectoriser, Value *value)
{
    Program *program = vectoriser->program;
    int64_t shift = 0;
    switch (value->kind) {
    case VALUE_READ:
        return lanes_of_read(vectoriser, value);
    case VALUE_LIST_AT:
        return vectoriser->loop ? lanes_in_memory(vectoriser, value) : NULL;
    case VALUE_MEMBER:
        return lanes_of_member(vectoriser, value->operands.at[0], value->operands.at[1]);
    case VALUE_SINGLE:
        if (!follows_item(vectoriser, value->operands.at[0], &shift))
            return NULL;
        return value_single(program, value->members,
                            lanes_call(program, CALL_COUNT_FROM, TYPE_INT,
                                       value_offset(program, vectoriser->first, shift)));
    case VALUE_OPERATOR:
        return lanes_of_operator(vectoriser, value);
    default:
        return value->kind == VALUE_CHOICE || value_is_call(value, CALL_COST_OF_REAL)
                   ? with_lane_operands(vectoriser, value)
                   : NULL;
    }
}

static bool is_in_node(const Value *value)
{
    return value->kind == VALUE_READ && value->var->home == HOME_NODE && value->var->rank;
}

static Value *splat(Vectoriser *vectoriser, Value *value)
{
    bool may_be_extreme =
        value->kind == VALUE_CHOICE && value->type == TYPE_INT && value_has_extreme(value);
    Value *lanes = lanes_call(vectoriser->program, may_be_extreme ? CALL_SATURATE : CALL_SPLAT,
                              value->type, value);
    Value *const *operands = value->operands.at;
    /* A node's numbers go straight from memory into lanes, which beats adding them first. */
    if (!vectoriser->loop && value->type == TYPE_INT && value_is_operator(value, OP_ADD) &&
        is_in_node(operands[0]) && is_in_node(operands[1]))
        return value_binary(vectoriser->program, OP_ADD, splat(vectoriser, operands[0]),
                            splat(vectoriser, operands[1]));
    /* A loop's stores would keep the C compiler from moving it out. */
    bool is_moved = vectoriser->loop && (value->var || value->operands.count) &&
                    effects_preserve(vectoriser->loop, value);
    return is_moved ? step_constant(&vectoriser->before, "same", lanes) : lanes;
}

Value *lanes_of(Vectoriser *vectoriser, Value *value)
{
    Value *lanes =
        varies(vectoriser, value) ? all_lanes_at_once(vectoriser, value) : splat(vectoriser, value);
    return lanes ? lanes : lane_by_lane(vectoriser, value);
}
