/* Values as intervals. Sets and bools are not followed. A list is the interval of its elements and
 * the interval of its length. OP_UNION and OP_INTERSECTION join and meet two intervals. */
#include "opt/prover.h"

bool interval_is_spread(const Prover *prover, const Var *var)
{
    if (prover->is_coarse && var->home == HOME_LOCAL)
        return false;
    for (int i = 0; i < var->rank; i++)
        if (!value_is_of_instance(var->dimensions[i]->first) ||
            !value_is_of_instance(var->dimensions[i]->count))
            return false;
    return var->rank && !type_is_list(var->type);
}

bool interval_is_followed(TypeKind type)
{
    return type != TYPE_BOOL && type != TYPE_SET;
}

/* Where the report will say that an int came from; -1 for a real. */
static int site_of(Prover *prover, const Value *value)
{
    Program *program = prover->program;
    if (!value || value->type == TYPE_REAL || value->type == TYPE_REAL_LIST)
        return -1;
    if (value_may_overflow(value))
        return program_overflow_site(program, value);
    Location at = value->var && value->var->at.line ? value->var->at : prover->procedure->at;
    return program_site(program, at.line ? at : program->model->permuted->at, "");
}

Value *interval_call(Program *program, Callee callee, Form form, int count, Value *const *operands)
{
    Value *call = value_call(program, callee, TYPE_INT, count, operands);
    call->form = form;
    return call;
}

Value *interval_empty(Prover *prover)
{
    return interval_call(prover->program, CALL_NO_INTERVAL, FORM_INTERVAL, 0, NULL);
}

Value *interval_between(Prover *prover, const Value *blamed, Value *low, Value *high)
{
    Value *call =
        interval_call(prover->program, CALL_INTERVAL, FORM_INTERVAL, 2, (Value *[]){low, high});
    call->integer = site_of(prover, blamed);
    return call;
}

Value *interval_apply(Prover *prover, const Value *blamed, Operator op, Value *a, Value *b)
{
    Value *result =
        interval_call(prover->program, CALL_EXTERN, FORM_INTERVAL, b ? 2 : 1, (Value *[]){a, b});
    result->kind = VALUE_OPERATOR;
    result->op = op;
    result->integer = site_of(prover, blamed);
    return result->height > VALUE_MOST_HEIGHT / 2 ? step_constant(&prover->to, "part", result)
                                                  : result;
}

Value *interval_end(Prover *prover, Callee end, Value *interval)
{
    return VALUE_CALL_OF(prover->program, end, TYPE_INT, interval);
}

Value *interval_size(Program *program, const Var *array)
{
    Value *size = array->rank ? array->dimensions[0]->count : value_int(program, 1);
    for (int i = 1; i < array->rank; i++)
        size = VALUE_CALL_OF(program, CALL_TIMES, TYPE_INT, size, array->dimensions[i]->count);
    return size;
}

void interval_visit(Prover *prover, const Value *value)
{
    if (!value || (value->kind == VALUE_READ && !value->operands.count && !prover->in_lanes &&
                   value->var->home != HOME_INSTANCE && value->var->role == ROLE_PLAIN))
        return;
    if (interval_is_followed(value->type) && !value_is_call(value, CALL_COST_OF_REAL) &&
        !value_is_call(value, CALL_COST_OF_TERMS)) {
        Value *interval = interval_of(prover, value, PART_NUMBER);
        if (interval->operands.count)
            step_add(&prover->to, STEP_DO)->value = interval;
        return;
    }
    for (int i = 0; i < value->operands.count; i++)
        interval_visit(prover, value->operands.at[i]);
}

Value *interval_position(Prover *prover, const Value *read)
{
    Value *position = prover->zero;
    for (int i = 0; i < read->operands.count; i++) {
        const Range *range = read->var->dimensions[i];
        if (read->var->home != HOME_INSTANCE && !interval_is_spread(prover, read->var)) {
            interval_visit(prover, read->operands.at[i]);
            continue;
        }
        Value *operands[] = {position, interval_of(prover, read->operands.at[i], PART_NUMBER),
                             range->first, range->count};
        position = interval_call(prover->program, CALL_INDEX, FORM_INTERVAL, 4, operands);
    }
    return position;
}

static Value *table_of(Prover *prover, Var *var, Part part)
{
    Program *program = prover->program;
    Shadow *shadow = MAP_RECORD(&prover->shadows, var, Shadow);
    Value *operands[] = {value_array(program, var), interval_size(program, var),
                         value_bool(program, part == PART_LENGTH)};
    if (!shadow->parts[part])
        shadow->parts[part] =
            step_constant(&prover->head, var->name,
                          interval_call(program, CALL_TABLE, FORM_INTERVALS, 3, operands));
    return shadow->parts[part];
}

static Value *interval_of_read(Prover *prover, const Value *read, Part part)
{
    Program *program = prover->program;
    Var *var = read->var;
    const Value *blamed = part == PART_LENGTH ? prover->zero : read;
    Value *zero = value_int(program, 0);
    if (var->role == ROLE_HEAD || var->role == ROLE_DEPTH)
        return interval_between(prover, blamed, zero, program->positions->count);
    if (var == program->engine.way)
        return interval_between(prover, NULL, zero, value_offset(program, program->ways, -1));
    if (var->role == ROLE_ITEMS || var->role == ROLE_PRESORTED) { /* some members of a range */
        for (int i = 0; i < read->operands.count; i++)
            interval_visit(prover, read->operands.at[i]);
        Value *count = linear_find_range(program, var->low, var->high, true)->count;
        return part == PART_LENGTH ? interval_between(prover, blamed, zero, count)
                                   : interval_between(prover, blamed, var->low, var->high);
    }
    if (var->home == HOME_INSTANCE && !var->rank && !type_is_list(var->type))
        return interval_between(prover, read, (Value *)read, (Value *)read);
    Value *position = interval_position(prover, read);
    Value *shadow = var->home == HOME_INSTANCE
                        ? table_of(prover, var, part)
                        : MAP_RECORD(&prover->shadows, var, Shadow)->parts[part];
    if (shadow->form == FORM_INTERVAL)
        return prover->in_lanes ? interval_apply(prover, blamed, OP_ADD, shadow, prover->zero)
                                : shadow;
    Value *found =
        interval_call(program, CALL_LOOK_UP, FORM_INTERVAL, 2, (Value *[]){shadow, position});
    found->integer = var->home == HOME_INSTANCE || prover->in_lanes ? site_of(prover, blamed) : -1;
    return found;
}

static Value *interval_of_operator(Prover *prover, const Value *value)
{
    const Value *first = value->operands.at[0];
    if (first->members) {
        interval_visit(prover, first);
        return interval_between(prover, value, value_int(prover->program, 0),
                                first->members->count);
    }
    if (value->op == OP_LENGTH || value->op == OP_TO_REAL)
        return interval_of(prover, first, value->op == OP_LENGTH ? PART_LENGTH : PART_NUMBER);
    const Value *second = value->operands.count == 2 ? value->operands.at[1] : NULL;
    Value *a = interval_of(prover, first, PART_NUMBER);
    Value *b = second ? interval_of(prover, second, PART_NUMBER) : NULL;
    /* A running min or max may have skipped any term so far, and then takes the next as it is. */
    if ((value->op == OP_MIN || value->op == OP_MAX) && !value->at.line)
        return interval_apply(prover, value, OP_UNION, a, b);
    if (value->op == OP_DIVIDE && value_is_operator(second, OP_TO_REAL))
        return interval_call(prover->program, CALL_DIVIDE_BY_INT, FORM_INTERVAL, 2,
                             (Value *[]){a, b});
    return interval_apply(prover, value, value->op, a, b);
}

/* The sum of up to so many such terms. */
static Value *sum_of(Prover *prover, const Value *call, Value *term, const Value *count)
{
    return interval_apply(prover, call, OP_MULTIPLY,
                          interval_apply(prover, call, OP_UNION, term, prover->zero),
                          interval_of(prover, count, PART_NUMBER));
}

static Value *interval_of_call(Prover *prover, const Value *call, Part part)
{
    Value *const *operands = call->operands.at;
    if (call->callee == CALL_COST_OF_TERMS) {
        interval_visit(prover, call);
        return prover->zero;
    }
    if (call->callee == CALL_LIST_NEW && part == PART_LENGTH) /* it is never longer than its room */
        return interval_apply(prover, NULL, OP_UNION, prover->zero,
                              interval_of(prover, operands[0], PART_NUMBER));
    if (call->callee == CALL_LIST_NEW || call->callee == CALL_COST_OF_REAL) { /* only compared */
        interval_visit(prover, operands[0]);
        return call->callee == CALL_LIST_NEW ? interval_empty(prover) : prover->zero;
    }
    Value *first = interval_of(prover, operands[0], part);
    if (call->callee == CALL_ASSIGNMENT)
        return sum_of(prover, call, first, operands[1]);
    if (call->callee != CALL_PRODUCT)
        return first; /* a copy of a list, in some order */
    if (part == PART_LENGTH)
        return sum_of(prover, call, interval_of(prover, operands[2], PART_NUMBER), operands[3]);
    Value *term =
        interval_apply(prover, call, OP_MULTIPLY, first, interval_of(prover, operands[1], part));
    return sum_of(prover, call, term, operands[4]);
}

Value *interval_of(Prover *prover, const Value *value, Part part)
{
    Value *const *operands = value->operands.at;
    switch (value->kind) {
    case VALUE_INT:
    case VALUE_REAL:
        return value_is(value, 0) ? prover->zero
                                  : interval_between(prover, value, (Value *)value, (Value *)value);
    case VALUE_READ:
        return interval_of_read(prover, value, part);
    case VALUE_OPERATOR:
        return interval_of_operator(prover, value);
    case VALUE_CHOICE: {
        interval_visit(prover, operands[0]);
        Value *yes = interval_of(prover, operands[1], part);
        return interval_apply(prover, value, OP_UNION, yes, interval_of(prover, operands[2], part));
    }
    case VALUE_LIST_AT:
        interval_visit(prover, operands[1]);
        return interval_of(prover, operands[0], PART_NUMBER);
    case VALUE_CALL:
        return interval_of_call(prover, value, part);
    default:
        return part == PART_LENGTH ? prover->zero : interval_empty(prover);
    }
}
