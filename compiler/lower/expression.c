/* Expressions become values, after the steps that must come first. */
#include "ir/linear.h"
#include "lower/lowering.h"

static Value *lower_operand(Lowering *lowering, const Expr *expr, int index)
{
    return lower_expr(lowering, expr->operands.at[index]);
}

/* A number that a check is about to repeat. */
static Value *repeatable(Lowering *lowering, const char *hint, Value *value)
{
    return value->operands.count ? declare_constant(lowering, hint, value) : value;
}

static Value *lower_index(Lowering *lowering, const Expr *expr, const Range *range,
                          const char *text, int *guard)
{
    Value *index = lower_expr(lowering, expr);
    if (value_can_fail(lowering, index) || !value_is_small(index) ||
        !value_is(within(lowering, index, range->first, range->last), true))
        index = repeatable(lowering, "index", index);
    *guard = check(lowering, *guard, within(lowering, index, range->first, range->last), expr->at,
                   text, (Value *[]){index, range->first, range->last});
    return index;
}

static Value *lower_read(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    const Binding *binding = &program->bindings[expr->symbol->id];
    if (binding->value)
        return binding->value;
    if (binding->list)
        return lower_expr(lowering, binding->list);
    Var *var = binding->var;
    Value *indices[MAX_RANK] = {0};
    int guard = 0;
    for (int i = 0; i < var->rank; i++) {
        const Range *range = var->dimensions[i];
        const char *text = arena_format(program->arena, "index {} of '%s' is outside %s%s{}..{}",
                                        expr->symbol->name, range->name ? range->name : "",
                                        range->name ? " = " : "");
        indices[i] = lower_index(lowering, expr->operands.at[i], range, text, &guard);
    }
    return guarded(lowering,
                   var->home == HOME_NODE ? node_value(lowering, var, expr->node, indices)
                                          : value_element(program, var, NODE_SELF, indices),
                   guard);
}

Value *lower_list_element(Lowering *lowering, Value *list, const Expr *access)
{
    Program *program = lowering->program;
    Range positions = {.first = value_int(program, 1),
                       .last = value_unary(program, OP_LENGTH, list)};
    int guard = 0;
    Value *position = lower_index(lowering, access->operands.at[1], &positions,
                                  "index {} is outside the list's {}..{}", &guard);
    return guarded(lowering, value_list_at(program, list, position), guard);
}

Value *lower_single(Lowering *lowering, const Range *members, const Expr *member)
{
    const char *text = arena_format(lowering->program->arena,
                                    "{} cannot be added to a set of %s = {}..{}", members->name);
    int guard = 0;
    Value *number =
        settle(lowering, "member", lower_index(lowering, member, members, text, &guard));
    return guarded(lowering, value_single(lowering->program, members, number), guard);
}

static Value *lower_set(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    const Range *members = program_members(program, expr->type);
    Value *set = value_zero(program, TYPE_SET, members);
    if (expr->operands.count > 2)
        set = declare_variable(lowering, "set", set);
    for (int i = 0; i < expr->operands.count; i++) {
        Value *more = value_binary(program, OP_UNION, set,
                                   lower_single(lowering, members, expr->operands.at[i]));
        if (expr->operands.count > 2)
            assign(lowering, set, more);
        else
            set = more;
    }
    return set;
}

static Value *lower_list(Lowering *lowering, const Expr *expr)
{
    Value *list = new_list(lowering, "list", expr->type.kind,
                           value_int(lowering->program, expr->operands.count));
    for (int i = 0; i < expr->operands.count; i++)
        push(lowering, list, lower_operand(lowering, expr, i));
    return list;
}

/* Lowers an expression that may not be needed, keeping its steps apart. */
static Value *lower_aside(Lowering *lowering, const Expr *expr, Steps *steps)
{
    Steps *outside = lowering->out;
    lowering->out = steps;
    Value *value = lower_expr(lowering, expr);
    lowering->out = outside;
    return value;
}

static void assign_in(Lowering *lowering, Steps *steps, Value *target, Value *value)
{
    Step *step = step_add(lowering->program, steps, STEP_ASSIGN);
    step->target = target;
    step->value = value;
}

static Value *lower_logic(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    Steps steps = {0};
    Value *left = lower_operand(lowering, expr, 0);
    Value *right = lower_aside(lowering, expr->operands.at[1], &steps);
    if (!steps.count)
        return value_binary(program, expr->op, left, right);
    Value *result = declare_variable(lowering, "holds", left);
    Step *branch = add_step(lowering, STEP_IF);
    branch->value = expr->op == OP_AND ? result : value_unary(program, OP_NOT, result);
    branch->body = steps;
    assign_in(lowering, &branch->body, result, right);
    return result;
}

static Value *lower_choice(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    Steps if_so = {0};
    Steps if_not = {0};
    Value *condition = lower_operand(lowering, expr, 0);
    Value *yes = lower_aside(lowering, expr->operands.at[1], &if_so);
    Value *no = lower_aside(lowering, expr->operands.at[2], &if_not);
    if (!if_so.count && !if_not.count && yes->type != TYPE_SET && !type_is_list(yes->type))
        return value_choice(program, condition, yes, no);
    Value *result =
        declare_variable(lowering, "choice", value_zero(program, yes->type, yes->members));
    assign_in(lowering, &if_so, result, yes);
    assign_in(lowering, &if_not, result, no);
    Step *branch = add_step(lowering, STEP_IF);
    branch->value = condition;
    branch->body = if_so;
    branch->otherwise = if_not;
    return result;
}

static Value *search_list(Lowering *lowering, Value *number, const Loop *list)
{
    Program *program = lowering->program;
    Steps *outside = lowering->out;
    Value *found = declare_variable(lowering, "found", value_bool(program, false));
    Step *loop = open_loop(lowering, list, NULL);
    loop->var->type = number->type;
    open_if(lowering, value_binary(program, OP_EQUAL, value_read(program, loop->var), number));
    assign(lowering, found, value_bool(program, true));
    exit_from(lowering, loop);
    lowering->out = outside;
    return found;
}

static Value *search_few(Lowering *lowering, Value *number, const Exprs *few)
{
    Program *program = lowering->program;
    Value *found = value_bool(program, false);
    for (int i = 0; i < few->count; i++) {
        Value *other = repeatable(lowering, "other", lower_expr(lowering, few->at[i]));
        found = value_binary(program, OP_OR, found, value_binary(program, OP_EQUAL, number, other));
    }
    return found;
}

/* A step tests the range, since a value must be safe to evaluate whatever stands beside it. */
static Value *search_set(Lowering *lowering, Value *number, Value *set)
{
    Value *inside = within(lowering, number, set->members->first, set->members->last);
    Value *member = value_member(lowering->program, number, set);
    if (value_is(inside, true))
        return member;
    Value *found = declare_variable(lowering, "found", value_bool(lowering->program, false));
    Steps *outside = open_if(lowering, inside);
    assign(lowering, found, member);
    lowering->out = outside;
    return found;
}

static Value *lower_in(Lowering *lowering, const Expr *expr)
{
    Value *number = repeatable(lowering, "sought", lower_operand(lowering, expr, 0));
    if (expr->domain.kind == DOMAIN_SET)
        return search_set(lowering, number, lower_expr(lowering, expr->domain.value));
    const Expr *list = expr->domain.value;
    if (list && list->kind == EXPR_LIST && list->operands.count <= 8)
        return search_few(lowering, number, &list->operands);
    Loop domain = lower_domain(lowering, &expr->domain, (Location){0});
    return domain.collection ? search_list(lowering, number, &domain)
                             : within(lowering, number, domain.first, domain.last);
}

Value *lower_equal(Lowering *lowering, Value *left, Value *right)
{
    if (type_is_list(left->type))
        return value_call(lowering->program, CALL_LIST_EQUAL, TYPE_BOOL, 2,
                          (Value *[]){left, right});
    return arithmetic(lowering, OP_EQUAL, left, right, (Location){0});
}

Value *lower_states_equal(Lowering *lowering, Var *state)
{
    Program *program = lowering->program;
    Steps *outside = lowering->out;
    Value *indices[MAX_RANK] = {0};
    Value *same =
        state->rank ? declare_variable(lowering, "same", value_bool(program, true)) : NULL;
    open_elements(lowering, state, NULL, indices);
    Value *equal = lower_equal(lowering, node_value(lowering, state, NODE_A, indices),
                               node_value(lowering, state, NODE_B, indices));
    if (!same)
        return equal;
    assign(lowering, same, value_binary(program, OP_AND, same, equal));
    lowering->out = outside;
    return same;
}

static Value *lower_equality(Lowering *lowering, const Expr *expr)
{
    const Expr *first = expr->operands.at[0];
    if (first->kind != EXPR_ARRAY) {
        Value *left = lower_operand(lowering, expr, 0);
        return lower_equal(lowering, left, lower_operand(lowering, expr, 1));
    }
    if (first->node == expr->operands.at[1]->node)
        return value_bool(lowering->program, true);
    return lower_states_equal(lowering, lowering->program->bindings[first->symbol->id].var);
}

static Value *compare_sets(Program *program, Operator op, Value *left, Value *right)
{
    bool left_inside = op == OP_LESS || op == OP_LESS_EQUAL;
    Value *excess = value_binary(program, OP_DIFFERENCE, left_inside ? left : right,
                                 left_inside ? right : left);
    Value *subset =
        value_binary(program, OP_EQUAL, excess, value_zero(program, TYPE_SET, left->members));
    if (op == OP_LESS_EQUAL || op == OP_GREATER_EQUAL)
        return subset;
    Value *differ = value_unary(program, OP_NOT, value_binary(program, OP_EQUAL, left, right));
    return value_binary(program, OP_AND, subset, differ);
}

static Value *lower_division(Lowering *lowering, const Expr *expr, Value *left, Value *right)
{
    Program *program = lowering->program;
    bool is_real = left->type == TYPE_REAL;
    bool is_safe = (right->kind == VALUE_INT && right->integer) ||
                   (right->kind == VALUE_REAL && right->real != 0);
    int guard = 0;
    if (!is_safe) {
        left = repeatable(lowering, "dividend", left);
        /* The proof of width likes to see that a divisor is a whole number. */
        bool is_whole = right->kind == VALUE_OPERATOR && right->op == OP_TO_REAL;
        right = repeatable(lowering, "divisor", is_whole ? right->operands.at[0] : right);
        right = is_whole ? value_unary(program, OP_TO_REAL, right) : right;
        const char *sign = expr->op == OP_DIVIDE ? "/" : expr->op == OP_MODULO ? "%" : "//";
        guard = check(
            lowering, 0,
            value_binary(program, OP_NOT_EQUAL, right, value_zero(program, right->type, NULL)),
            expr->at,
            arena_format(program->arena, "division by zero: %s %s 0", is_real ? "{r}" : "{}", sign),
            (Value *[]){left, NULL, NULL});
    }
    return guarded(lowering, arithmetic(lowering, expr->op, left, right, expr->at), guard);
}

/* `remaining | {j}` is the parent's own set, the same for every child. */
static bool puts_item_back(Lowering *lowering, const Value *set, const Value *single)
{
    if (!lowering->item || set->members != lowering->program->items)
        return false;
    const Value *remaining = lower_remaining(lowering, NODE_SELF);
    return value_equal(set, remaining) && value_equal(single, remaining->operands.at[1]);
}

static Value *lower_binary(Lowering *lowering, const Expr *expr)
{
    Value *left = lower_operand(lowering, expr, 0);
    Value *right = lower_operand(lowering, expr, 1);
    if (expr->op == OP_UNION && puts_item_back(lowering, left, right))
        return left->operands.at[0];
    if (expr->op == OP_UNION && puts_item_back(lowering, right, left))
        return right->operands.at[0];
    if (left->type == TYPE_SET && expr->type.kind == TYPE_BOOL)
        return compare_sets(lowering->program, expr->op, left, right);
    if (expr->op == OP_DIVIDE || expr->op == OP_FLOOR_DIVIDE || expr->op == OP_MODULO)
        return lower_division(lowering, expr, left, right);
    return arithmetic(lowering, expr->op, left, right, expr->at);
}

Value *lower_real_to_int(Lowering *lowering, Operator op, Value *real, Location at)
{
    Program *program = lowering->program;
    real = repeatable(lowering, "real", real);
    Value *fits = value_binary(program, OP_LESS, value_unary(program, OP_ABS, real),
                               value_real(program, 0x1p63));
    int guard = check(lowering, 0, fits, at, "overflow: {r} does not fit in an int",
                      (Value *[]){real, NULL, NULL});
    return guarded(lowering, value_unary(program, op, real), guard);
}

static Value *lower_length(Lowering *lowering, const Expr *collection)
{
    Program *program = lowering->program;
    if (collection->kind != EXPR_PLACED && collection->kind != EXPR_REMAINING)
        return value_unary(program, OP_LENGTH, lower_expr(lowering, collection));
    Value *depth = lower_builtin(lowering, &(Expr){.kind = EXPR_DEPTH, .node = collection->node});
    return collection->kind == EXPR_PLACED
               ? depth
               : value_binary(program, OP_SUBTRACT, program->items->count, depth);
}

static Value *lower_unary(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    Value *operand = lower_operand(lowering, expr, 0);
    int guard = 0;
    if (expr->op == OP_FLOOR || expr->op == OP_CEIL || expr->op == OP_ROUND)
        return lower_real_to_int(lowering, expr->op, operand, expr->at);
    if (expr->op == OP_SQRT) {
        operand = repeatable(lowering, "square", operand);
        guard = check(lowering, 0,
                      value_binary(program, OP_GREATER_EQUAL, operand, value_real(program, 0)),
                      expr->at, "the square root of a negative number: {r}",
                      (Value *[]){operand, NULL, NULL});
    }
    Value *value = value_unary(program, expr->op, operand);
    if (expr->op == OP_NEGATE || expr->op == OP_ABS)
        value->at = expr->at;
    return guarded(lowering, value, guard);
}

static Value *lower_operator(Lowering *lowering, const Expr *expr)
{
    switch (expr->op) {
    case OP_AND:
    case OP_OR:
        return lower_logic(lowering, expr);
    case OP_EQUAL:
        return lower_equality(lowering, expr);
    case OP_NOT_EQUAL:
        return value_unary(lowering->program, OP_NOT, lower_equality(lowering, expr));
    case OP_LENGTH:
        return lower_length(lowering, expr->operands.at[0]);
    default:
        return expr->operands.count == 1 ? lower_unary(lowering, expr)
                                         : lower_binary(lowering, expr);
    }
}

/* C gets 64-bit elements, which a node may not have. */
static Value *lower_array_argument(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    Var *var = program->bindings[expr->symbol->id].var;
    if (var->home != HOME_NODE)
        return value_array(program, var);
    Steps *outside = lowering->out;
    Value *indices[MAX_RANK] = {0};
    Var *copy = new_temporary(lowering, "copy", var->type);
    var_shape_like(copy, var);
    declare(lowering, copy, NULL);
    open_elements(lowering, var, NULL, indices);
    assign(lowering, value_element(program, copy, NODE_SELF, indices),
           node_value(lowering, var, expr->node, indices));
    lowering->out = outside;
    return value_array(program, copy);
}

static Value *lower_call(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    const Function *function = expr->function;
    Values arguments = {0};
    for (int i = 0; i < expr->operands.count; i++) {
        const Expr *argument = expr->operands.at[i];
        Value *value = argument->kind == EXPR_ARRAY ? lower_array_argument(lowering, argument)
                                                    : lower_expr(lowering, argument);
        if (function->extern_file && value_can_fail(lowering, value))
            value = declare_constant(lowering, "argument", value);
        PUSH(program->arena, arguments, value);
    }
    if (function->extern_file) {
        Value *call =
            value_call(program, CALL_EXTERN, expr->type.kind, arguments.count, arguments.at);
        call->function = function;
        return declare_constant(lowering, "result", call);
    }
    for (int i = 0; i < arguments.count; i++)
        bind_value(lowering, function->parameters.at[i], arguments.at[i]);
    int before = lowering->out->count;
    Value *result = lower_body(lowering, &function->body, function->result, NULL);
    if (lowering->out->count > before && !lowering->out->at[before]->comment)
        lowering->out->at[before]->comment = arena_format(program->arena, "fn %s", function->name);
    return result;
}

static Value *lower_by_kind(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    switch (expr->kind) {
    case EXPR_INT:
        return value_int(program, expr->integer);
    case EXPR_REAL:
        return value_real(program, expr->real);
    case EXPR_BOOL:
        return value_bool(program, expr->integer);
    case EXPR_READ:
        return lower_read(lowering, expr);
    case EXPR_LIST_AT:
        return lower_list_element(lowering, lower_operand(lowering, expr, 0), expr);
    case EXPR_FULL_SET:
        return value_full(program, program_members(program, expr->type));
    case EXPR_SET:
        return lower_set(lowering, expr);
    case EXPR_LIST:
        return lower_list(lowering, expr);
    case EXPR_OPERATOR:
        return lower_operator(lowering, expr);
    case EXPR_CHOICE:
        return lower_choice(lowering, expr);
    case EXPR_IN:
        return lower_in(lowering, expr);
    case EXPR_GENERATOR:
        return lower_generator(lowering, expr, NULL);
    case EXPR_CALL:
        return lower_call(lowering, expr);
    default:
        return lower_builtin(lowering, expr);
    }
}

Value *lower_expr(Lowering *lowering, const Expr *expr)
{
    enum {
        MOST_HEIGHT = 12 /* C compilers give up on an expression that nests a few dozen deep */
    };
    Value *value = lower_by_kind(lowering, expr);
    bool is_too_deep =
        value->height > MOST_HEIGHT && value->kind != VALUE_READ && value->kind != VALUE_LIST_AT;
    return is_too_deep ? declare_constant(lowering, "part", value) : value;
}

/* A state's list is never changed in place, and a global's only while loading. */
static bool list_may_change(const Lowering *lowering, const Expr *expr)
{
    if (expr->kind != EXPR_READ)
        return expr->kind == EXPR_CHOICE || expr->kind == EXPR_CALL;
    const Symbol *symbol = expr->symbol;
    return symbol->is_variable &&
           (symbol->kind == SYMBOL_LOCAL || (symbol->kind == SYMBOL_GLOBAL && lowering->loading));
}

Value *lower_kept(Lowering *lowering, const Expr *expr)
{
    Value *value = lower_expr(lowering, expr);
    if (!type_is_list(value->type) || !list_may_change(lowering, expr))
        return value;
    return value_call(lowering->program, CALL_LIST_COPY, value->type, 1, &value);
}
