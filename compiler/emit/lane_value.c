/* Values with a lane for each child. What has no vector form is done lane by lane, in place. */
#include "analysis/passes.h"
#include "emit/lanes.h"

const char *current_mask(const Writer *writer)
{
    return writer->lanes->masks.at[writer->lanes->masks.count - 1].name;
}

const char *lane_type(Writer *writer, TypeKind type)
{
    if (type == TYPE_REAL)
        return "Reals";
    return format(writer, "%s%d", type == TYPE_BOOL ? "Mask" : "Lanes", writer->lanes->bits);
}

const char *lane_call(Writer *writer, const char *function, const char *arguments)
{
    return format(writer, "lanes%d_%s(%s)", writer->lanes->bits, function, arguments);
}

static Code typed_call(Writer *writer, TypeKind type, const char *function, const char *arguments)
{
    return primary(type == TYPE_REAL ? format(writer, "reals_%s(%s)", function, arguments)
                                     : lane_call(writer, function, arguments));
}

const char *lane_select(Writer *writer, TypeKind type, const char *mask, const char *yes,
                        const char *no)
{
    const char *function = type == TYPE_BOOL ? "select_mask" : "select";
    return typed_call(writer, type, function, format(writer, "%s, %s, %s", mask, yes, no)).text;
}

void open_each_lane(Writer *writer)
{
    line(writer, "for (uint64_t lanes = %s; lanes; lanes &= lanes - 1) {",
         lane_call(writer, "bits", current_mask(writer)));
    line(writer, "const int64_t lane = set_lowest(lanes);");
}

Code one_lane(Writer *writer, const Value *read)
{
    if (read->var == writer->procedure->item)
        return (Code){
            format(writer, "%s + at + lane", scalar(writer, writer->program->items->first)),
            BINDS_SUM, false};
    const char *lanes = element(writer, read, NULL);
    if (read->type == TYPE_BOOL)
        return primary(format(writer, "SET_HAS(%s, lane)", lane_call(writer, "bits", lanes)));
    if (read->type == TYPE_REAL)
        return primary(format(writer, "%s[lane]", lanes));
    return (Code){format(writer, "(int%d_t)%s[lane]", writer->lanes->bits, lanes), BINDS_UNARY,
                  true};
}

Code lane_by_lane(Writer *writer, const Value *value)
{
    const char *each = fresh(writer, "each");
    bool is_bool = value->type == TYPE_BOOL;
    line(writer, is_bool ? "%s %s = 0;" : "%s %s = {0};",
         is_bool ? "uint64_t" : lane_type(writer, value->type), each);
    open_each_lane(writer);
    const char *one = scalar(writer, value);
    line(writer, is_bool ? "%s |= (uint64_t)(%s) << lane;" : "%s[lane] = %s;", each, one);
    line(writer, "}");
    return primary(is_bool ? lane_call(writer, "mask", each) : each);
}

static Code broadcast(Writer *writer, const Value *value)
{
    if (value->kind == VALUE_EXTREME && value->type == TYPE_INT)
        return typed_call(
            writer, TYPE_INT, "of",
            format(writer, "INT%d_%s", writer->lanes->bits, value->integer < 0 ? "MIN" : "MAX"));
    Code code = scalar_code(writer, value);
    if (value->type != TYPE_BOOL)
        return typed_call(writer, value->type, "of", code.text);
    const char *bits = value->kind == VALUE_INT ? (value->integer ? "UINT64_MAX" : "0")
                                                : format(writer, "%s ? UINT64_MAX : 0",
                                                         operand(writer, code, BINDS_COMPARISON));
    return primary(lane_call(writer, "mask", bits));
}

int item_axis(const Writer *writer, const Value *read)
{
    int axis = -1;
    for (int i = 0; read->var->home == HOME_INSTANCE && i < read->operands.count; i++) {
        if (!value_varies(read->operands.at[i]))
            continue;
        if (axis >= 0 || !value_is_read_of(read->operands.at[i], writer->procedure->item))
            return -1;
        axis = i;
    }
    return axis;
}

const char *lane_table_name(Writer *writer, const LaneTable *table)
{
    return format(writer, "%s_%s%d", table->var->name, table->as_words ? "words" : "turned",
                  table->axis + 1);
}

const char *lane_table(Writer *writer, LaneTable table)
{
    const Var *var = table.var;
    bool is_known = false;
    for (const LaneTable *known = writer->lane_tables.at;
         known && known < writer->lane_tables.at + writer->lane_tables.count; known++)
        is_known |=
            known->var == var && known->axis == table.axis && known->as_words == table.as_words;
    if (!is_known)
        PUSH(writer->arena, writer->lane_tables, table);
    const char *name = lane_table_name(writer, &table);
    const char *type =
        var->type == TYPE_SET ? "uint64_t" : format(writer, "int%d_t", writer->lanes->bits);
    return fetch(writer, name,
                 format(writer, "const %s *%s = ((const Instance *)thread->instance)->%s;", type,
                        name, name));
}

const char *row_start(Writer *writer, const Value *row, const char *per_word)
{
    if (value_is(row, 0))
        return "";
    const char *start = operand(writer, scalar_code(writer, row), BINDS_PRODUCT);
    if (writer->kernel->one_word)
        return format(writer, "%s%s + ", start, per_word);
    return format(writer, "%s%s * %s + ", start, per_word,
                  word_count(writer, writer->program->items));
}

static Code table_row(Writer *writer, const Value *read, int axis)
{
    const char *table = lane_table(writer, (LaneTable){read->var, axis, false});
    const char *start = row_start(writer, flat_position(writer->program, read, axis), " * 64");
    const char *row = lane_call(writer, "load", format(writer, "&%s[%sat]", table, start));
    if (read->type == TYPE_BOOL)
        return primary(lane_call(writer, "differ",
                                 format(writer, "%s, %s", row, lane_call(writer, "of", "0"))));
    return read->type == TYPE_REAL ? (Code){format(writer, "(Reals)%s", row), BINDS_UNARY, false}
                                   : primary(row);
}

static bool has_varying_index(const Value *read)
{
    for (int i = 0; i < read->operands.count; i++)
        if (value_varies(read->operands.at[i]))
            return true;
    return false;
}

static Code read_code(Writer *writer, const Value *read)
{
    if (!has_varying_index(read))
        return primary(element(writer, read, NULL));
    int axis = item_axis(writer, read);
    return axis < 0 ? lane_by_lane(writer, read) : table_row(writer, read, axis);
}

static Code negated(Writer *writer, Code mask)
{
    return (Code){format(writer, "(%s)~%s", lane_type(writer, TYPE_BOOL),
                         operand(writer, mask, BINDS_PRIMARY)),
                  BINDS_UNARY, false};
}

static Code comparison(Writer *writer, const Value *value, Code left, Code right)
{
    TypeKind type = value->operands.at[0]->type;
    if (type == TYPE_BOOL) {
        Code differ = infix(writer, left, "^", right, BINDS_LOOSELY);
        return value->op == OP_EQUAL ? negated(writer, differ) : differ;
    }
    bool is_turned = value->op == OP_GREATER || value->op == OP_GREATER_EQUAL;
    const char *both = format(writer, "%s, %s", is_turned ? right.text : left.text,
                              is_turned ? left.text : right.text);
    switch (value->op) {
    case OP_EQUAL:
        return typed_call(writer, type, "equal", both);
    case OP_NOT_EQUAL:
        return type == TYPE_REAL ? negated(writer, typed_call(writer, type, "equal", both))
                                 : typed_call(writer, type, "differ", both);
    case OP_LESS:
    case OP_GREATER:
        return typed_call(writer, type, "less", both);
    default:
        return typed_call(writer, type, "at_most", both);
    }
}

static Code binary_code(Writer *writer, const Value *value)
{
    Code left = lane_code(writer, value->operands.at[0]);
    Code right = lane_code(writer, value->operands.at[1]);
    switch (value->op) {
    case OP_ADD:
    case OP_SUBTRACT:
        return infix(writer, left, value->op == OP_ADD ? "+" : "-", right, BINDS_SUM);
    case OP_MULTIPLY:
    case OP_DIVIDE:
        return infix(writer, left, value->op == OP_MULTIPLY ? "*" : "/", right, BINDS_PRODUCT);
    case OP_AND:
    case OP_OR:
        return infix(writer, left, value->op == OP_AND ? "&" : "|", right, BINDS_LOOSELY);
    case OP_MIN:
    case OP_MAX:
        return typed_call(writer, value->type, value->op == OP_MIN ? "min" : "max",
                          format(writer, "%s, %s", left.text, right.text));
    default:
        return comparison(writer, value, left, right);
    }
}

/* Rounding towards minus infinity, division by a power of two is a shift. */
static Code divided_code(Writer *writer, const Value *value)
{
    const Value *divisor = value->operands.at[1];
    int bits = writer->lanes->bits;
    if (divisor->kind != VALUE_INT || divisor->integer < 1 || divisor->integer > 1 << 14 ||
        (divisor->integer & (divisor->integer - 1)))
        return lane_by_lane(writer, value);
    const char *dividend = operand(writer, lane_code(writer, value->operands.at[0]), BINDS_PRIMARY);
    if (value->op == OP_MODULO)
        return primary(format(writer, "(%s & %d)", dividend, (int)divisor->integer - 1));
    return primary(format(writer, "((Lanes%d)((Signed%d)%s >> %d))", bits, bits, dividend,
                          __builtin_ctzll((uint64_t)divisor->integer)));
}

static bool is_dear(const Value *value, void *context)
{
    (void)context;
    return value->kind == VALUE_OPERATOR && value->operands.at[0]->type == TYPE_SET &&
           value->type != TYPE_SET && value_varies(value);
}

/* Evaluates the right side only for the children that the left side leaves undecided. */
static Code short_circuit(Writer *writer, const Value *value)
{
    const char *type = lane_type(writer, TYPE_BOOL);
    const char *result = fresh(writer, "holds");
    Mask undecided = {fresh(writer, "undecided"), NULL, false};
    line(writer, "%s %s = %s;", type, result, lane_code(writer, value->operands.at[0]).text);
    line(writer, "const %s %s = %s & %s%s;", type, undecided.name, current_mask(writer),
         value->op == OP_AND ? "" : "~", result);
    line(writer, "if (%s) {", lane_call(writer, "any", undecided.name));
    PUSH(writer->arena, writer->lanes->masks, undecided);
    line(writer, "%s %s= %s;", result, value->op == OP_AND ? "&" : "|",
         lane_code(writer, value->operands.at[1]).text);
    writer->lanes->masks.count--;
    line(writer, "}");
    return primary(result);
}

static Code operator_code(Writer *writer, const Value *value)
{
    const Value *first = value->operands.at[0];
    if (first->type == TYPE_SET)
        return set_operator_code(writer, value);
    if (type_is_list(first->type))
        return lane_by_lane(writer, value);
    switch (value->op) {
    case OP_NEGATE:
        return (Code){
            format(writer, "-%s", operand(writer, lane_code(writer, first), BINDS_PRIMARY)),
            BINDS_UNARY, false};
    case OP_NOT:
        return negated(writer, lane_code(writer, first));
    case OP_ABS:
        return typed_call(writer, value->type, "abs", lane_code(writer, first).text);
    case OP_TO_REAL:
        return typed_call(writer, TYPE_REAL, "from_ints", lane_code(writer, first).text);
    case OP_AND:
    case OP_OR:
        return value_search(value->operands.at[1], is_dear, NULL) ? short_circuit(writer, value)
                                                                  : binary_code(writer, value);
    case OP_FLOOR_DIVIDE:
    case OP_MODULO:
        return divided_code(writer, value);
    default:
        return value->operands.count == 2 ? binary_code(writer, value)
                                          : lane_by_lane(writer, value);
    }
}

Code lane_code(Writer *writer, const Value *value)
{
    if (!value_varies(value))
        return broadcast(writer, value);
    switch (value->kind) {
    case VALUE_READ:
        return read_code(writer, value);
    case VALUE_MEMBER:
        return member_code(writer, value);
    case VALUE_OPERATOR:
        return operator_code(writer, value);
    case VALUE_CHOICE: {
        const char *condition = lane_code(writer, value->operands.at[0]).text;
        const char *yes = lane_code(writer, value->operands.at[1]).text;
        const char *no = lane_code(writer, value->operands.at[2]).text;
        return primary(lane_select(writer, value->type, condition, yes, no));
    }
    default:
        if (value->kind == VALUE_CALL && value->callee == CALL_COST_OF_REAL)
            return typed_call(writer, TYPE_REAL, "as_costs",
                              lane_code(writer, value->operands.at[0]).text);
        return lane_by_lane(writer, value);
    }
}
