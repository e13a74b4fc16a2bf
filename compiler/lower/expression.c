/* Expressions become values, after the steps that must come first. */
#include "lower/lowering.h"

static Value *lower_operand(Lowering *lowering, const Expr *expr, int index)
{
    return lower_expr(lowering, expr->operands.at[index]);
}

/* A number that a check is about to repeat. */
static Value *repeatable(Lowering *lowering, const char *hint, Value *value)
{
    return value->operands.count ? step_constant(&lowering->to, hint, value) : value;
}

static Value *lower_index(Lowering *lowering, const Expr *expr, const Range *range,
                          const char *text, int *guard)
{
    Value *index = lower_expr(lowering, expr);
    if (value_can_fail(NULL, index) || !value_is_small(index))
        index = repeatable(lowering, "index", index);
    *guard = lower_check(lowering, *guard,
                         linear_within(lowering->program, index, range->first, range->last),
                         expr->at, text, (Value *[]){index, range->first, range->last});
    return index;
}

static void check_arc(Lowering *lowering, const Expr *read, Value *entry)
{
    Program *program = lowering->program;
    Value *no_arc = value_read(program, program->engine.no_arc);
    Value *least =
        read->symbol->is_product ? no_arc : value_read(program, program->engine.infinite);
    Value *is_finite =
        value_binary(program, OP_LESS, entry,
                     entry->type == TYPE_REAL ? value_unary(program, OP_TO_REAL, least) : least);
    Value *all_exist = value_binary(program, OP_EQUAL, no_arc, value_int(program, 0));
    lower_check(lowering, 0, value_binary(program, OP_OR, all_exist, is_finite), read->at,
                "this arc does not exist", NULL);
    Step *check = steps_last(lowering->to.out);
    check->is_overflow = check->is_arc = true;
}

static Value *lower_read(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    const Binding *binding = &lowering->bindings[expr->symbol->id];
    if (binding->value)
        return binding->value;
    Var *var = binding->var;
    Value *indices[MAX_RANK] = {0};
    int guard = 0;
    for (int i = 0; i < var->rank; i++) {
        const Range *range = var->dimensions[i];
        const Symbol *named = expr->symbol->dimensions.at[i].range;
        const char *text =
            arena_format(program->arena, "index {} of '%s' is outside %s%s{}..{}",
                         expr->symbol->name, named ? named->name : "", named ? " = " : "");
        indices[i] = lower_index(lowering, expr->operands.at[i], range, text, &guard);
    }
    Value *value =
        value_guarded(lowering->program,
                      var->home == HOME_NODE ? lower_of_node(lowering, var, expr->node, indices)
                                             : value_element(program, var, NODE_SELF, indices),
                      guard);
    if (lowering->travels && expr->symbol->holds_arcs)
        check_arc(lowering, expr, value);
    return value;
}

Value *lower_list_element(Lowering *lowering, Value *list, const Expr *access)
{
    Program *program = lowering->program;
    Range positions = {.first = value_int(program, 1),
                       .last = value_unary(program, OP_LENGTH, list)};
    int guard = 0;
    Value *position = lower_index(lowering, access->operands.at[1], &positions,
                                  "index {} is outside the list's {}..{}", &guard);
    return value_guarded(lowering->program, value_list_at(program, list, position), guard);
}

Value *lower_single(Lowering *lowering, Type set, const Expr *member)
{
    const Range *members = lower_members(lowering, set);
    const char *text = arena_format(lowering->program->arena,
                                    "{} cannot be added to a set of %s = {}..{}", set.range->name);
    int guard = 0;
    Value *number =
        lower_pinned(lowering, "member", lower_index(lowering, member, members, text, &guard));
    return value_guarded(lowering->program, value_single(lowering->program, members, number),
                         guard);
}

static Value *lower_set(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    const Range *members = lower_members(lowering, expr->type);
    Value *set = value_zero(program, TYPE_SET, members);
    if (expr->operands.count > 2)
        set = step_variable(&lowering->to, "set", set);
    for (int i = 0; i < expr->operands.count; i++) {
        Value *more = value_binary(program, OP_UNION, set,
                                   lower_single(lowering, expr->type, expr->operands.at[i]));
        if (expr->operands.count > 2)
            step_assign(&lowering->to, set, more);
        else
            set = more;
    }
    return set;
}

static Value *lower_list(Lowering *lowering, const Expr *expr)
{
    Value *list = lower_new_list(lowering, "list", expr->type.kind,
                                 value_int(lowering->program, expr->operands.count));
    for (int i = 0; i < expr->operands.count; i++)
        step_push(&lowering->to, list, lower_operand(lowering, expr, i));
    return list;
}

/* Lowers an expression that may not be needed, keeping its steps apart. NULL stands for `truth`. */
static Value *lower_aside(Lowering *lowering, const Expr *expr, bool truth, Steps *steps)
{
    Steps *outside = lowering->to.out;
    lowering->to.out = steps;
    Value *value = expr ? lower_expr(lowering, expr) : value_bool(lowering->program, truth);
    lowering->to.out = outside;
    return value;
}

/* `a and b` is `a ? b : false`, and `a or b` is `a ? true : b`. */
static Value *lower_choice(Lowering *lowering, const Expr *test, const Expr *so, const Expr *not_so)
{
    Program *program = lowering->program;
    Builder to = lowering->to;
    Steps if_so = {0};
    Steps if_not = {0};
    Value *condition = lower_expr(lowering, test);
    Value *yes = lower_aside(lowering, so, true, &if_so);
    Value *no = lower_aside(lowering, not_so, false, &if_not);
    if (!if_so.count && !if_not.count && yes->type <= TYPE_BOOL)
        return value_choice(program, condition, yes, no);
    Value *result = step_variable(&to, yes->type == TYPE_BOOL ? "holds" : "choice",
                                  value_zero(program, yes->type, yes->members));
    Step *branch = step_open_if(&to, condition);
    branch->body = if_so;
    branch->otherwise = if_not;
    step_assign(&to, result, yes);
    to.out = &branch->otherwise;
    step_assign(&to, result, no);
    return result;
}

static Value *search_list(Lowering *lowering, Value *number, const Loop *list)
{
    Program *program = lowering->program;
    Steps *outside = lowering->to.out;
    Value *found = step_variable(&lowering->to, "found", value_bool(program, false));
    Step *loop = lower_open_loop(lowering, list, NULL);
    loop->var->type = number->type;
    step_open_if(&lowering->to,
                 value_binary(program, OP_EQUAL, value_read(program, loop->var), number));
    step_assign(&lowering->to, found, value_bool(program, true));
    step_exit(&lowering->to, loop);
    lowering->to.out = outside;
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

/* A value must be safe whatever stands beside it, so the number is also brought into the range. */
static Value *search_set(Lowering *lowering, Value *number, Value *set)
{
    Program *program = lowering->program;
    const Range *members = set->members;
    Value *inside = linear_within(program, number, members->first, members->last);
    number = linear_decide(program, value_binary(program, OP_MIN, number, members->last));
    if (!value_is(inside, true))
        number = value_binary(program, OP_MAX, number, members->first);
    return value_binary(program, OP_AND, inside, value_member(program, number, set));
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
                             : linear_within(lowering->program, number, domain.first, domain.last);
}

static Value *lower_equal(Lowering *lowering, Value *left, Value *right, Location at)
{
    if (type_is_list(left->type))
        return VALUE_CALL_OF(lowering->program, CALL_LIST_EQUAL, TYPE_BOOL, left, right);
    return lower_arithmetic(lowering, OP_EQUAL, left, right, at);
}

static Value *lower_equality(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    const Expr *first = expr->operands.at[0];
    if (first->kind != EXPR_ARRAY) {
        Value *left = lower_operand(lowering, expr, 0);
        return lower_equal(lowering, left, lower_operand(lowering, expr, 1), expr->at);
    }
    Var *state = lowering->bindings[first->symbol->id].var;
    Builder to = lowering->to;
    Value *indices[MAX_RANK] = {0};
    Value *same = step_variable(&to, "same", value_bool(program, true));
    step_open_elements(&to, state, indices);
    Value *equal =
        lower_equal(lowering, lower_of_node(lowering, state, first->node, indices),
                    lower_of_node(lowering, state, expr->operands.at[1]->node, indices), expr->at);
    step_open_if(&to, value_not(program, equal));
    step_assign(&to, same, value_bool(program, false));
    return same;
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
    Value *differ = value_not(program, value_binary(program, OP_EQUAL, left, right));
    return value_binary(program, OP_AND, subset, differ);
}

/* As in `x / max(1, y)`. */
static bool is_positive(const Value *value)
{
    Value *const *operands = value->operands.at;
    if (value_is_operator(value, OP_MAX))
        return is_positive(operands[0]) || is_positive(operands[1]);
    if (value_is_operator(value, OP_TO_REAL))
        return is_positive(operands[0]);
    return value->kind == VALUE_INT && value->integer > 0;
}

static Value *lower_division(Lowering *lowering, const Expr *expr, Value *left, Value *right)
{
    Program *program = lowering->program;
    bool is_real = left->type == TYPE_REAL;
    bool is_safe = is_positive(right) || (right->kind == VALUE_INT && right->integer) ||
                   (right->kind == VALUE_REAL && right->real != 0);
    int guard = 0;
    if (!is_safe) {
        left = repeatable(lowering, "dividend", left);
        /* The proof of width likes to see that a divisor is a whole number. */
        bool is_whole = right->kind == VALUE_OPERATOR && right->op == OP_TO_REAL;
        right = repeatable(lowering, "divisor", is_whole ? right->operands.at[0] : right);
        right = is_whole ? value_unary(program, OP_TO_REAL, right) : right;
        const char *sign = expr->op == OP_DIVIDE ? "/" : expr->op == OP_MODULO ? "%" : "//";
        guard = lower_check(
            lowering, 0,
            value_binary(program, OP_NOT_EQUAL, right, value_zero(program, right->type, NULL)),
            expr->at,
            arena_format(program->arena, "division by zero: %s %s 0", is_real ? "{r}" : "{}", sign),
            (Value *[]){left, NULL, NULL});
    }
    return value_guarded(lowering->program,
                         lower_arithmetic(lowering, expr->op, left, right, expr->at), guard);
}

static Value *lower_binary(Lowering *lowering, const Expr *expr)
{
    Value *left = lower_operand(lowering, expr, 0);
    Value *right = lower_operand(lowering, expr, 1);
    if (left->type == TYPE_SET && expr->type.kind == TYPE_BOOL)
        return compare_sets(lowering->program, expr->op, left, right);
    if (expr->op == OP_DIVIDE || expr->op == OP_FLOOR_DIVIDE || expr->op == OP_MODULO)
        return lower_division(lowering, expr, left, right);
    return lower_arithmetic(lowering, expr->op, left, right, expr->at);
}

Value *lower_real_to_int(Lowering *lowering, Operator op, Value *real, Location at)
{
    Program *program = lowering->program;
    real = repeatable(lowering, "real", real);
    Value *fits = value_binary(program, OP_LESS, value_unary(program, OP_ABS, real),
                               value_real(program, 0x1p63));
    int guard = lower_check(lowering, 0, fits, at, "overflow: {r} does not fit in an int",
                            (Value *[]){real, NULL, NULL});
    return value_guarded(lowering->program, value_unary(program, op, real), guard);
}

static Value *lower_length(Lowering *lowering, const Expr *collection)
{
    Program *program = lowering->program;
    if (program->copies || (collection->kind != EXPR_PLACED && collection->kind != EXPR_REMAINING))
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
        guard = lower_check(
            lowering, 0, value_binary(program, OP_GREATER_EQUAL, operand, value_real(program, 0)),
            expr->at, "the square root of a negative number: {r}",
            (Value *[]){operand, NULL, NULL});
    }
    Value *value = value_unary(program, expr->op, operand);
    if (value->kind == VALUE_OPERATOR && (expr->op == OP_NEGATE || expr->op == OP_ABS))
        value->at = expr->at;
    return value_guarded(lowering->program, value, guard);
}

static Value *lower_operator(Lowering *lowering, const Expr *expr)
{
    switch (expr->op) {
    case OP_AND:
        return lower_choice(lowering, expr->operands.at[0], expr->operands.at[1], NULL);
    case OP_OR:
        return lower_choice(lowering, expr->operands.at[0], NULL, expr->operands.at[1]);
    case OP_EQUAL:
        return lower_equality(lowering, expr);
    case OP_NOT_EQUAL:
        return value_not(lowering->program, lower_equality(lowering, expr));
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
    Var *var = lowering->bindings[expr->symbol->id].var;
    if (var->home != HOME_NODE)
        return value_array(program, var);
    Steps *outside = lowering->to.out;
    Value *indices[MAX_RANK] = {0};
    Var *copy = program_new_var(program, "copy", HOME_LOCAL, var->type);
    var_shape_like(copy, var);
    step_declare(&lowering->to, copy, NULL);
    step_open_elements(&lowering->to, var, indices);
    step_assign(&lowering->to, value_element(program, copy, NODE_SELF, indices),
                lower_of_node(lowering, var, expr->node, indices));
    lowering->to.out = outside;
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
        if (function->extern_file && value_can_fail(NULL, value))
            value = step_constant(&lowering->to, "argument", value);
        PUSH(program->arena, arguments, value);
    }
    if (function->extern_file) {
        Value *call =
            value_call(program, CALL_EXTERN, expr->type.kind, arguments.count, arguments.at);
        call->function = function;
        return step_constant(&lowering->to, "result", call);
    }
    for (int i = 0; i < arguments.count; i++)
        lower_bind(lowering, function->parameters.at[i], arguments.at[i]);
    return lower_body(lowering, &function->body, function->result);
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
        return value_full(program, lower_members(lowering, expr->type));
    case EXPR_SET:
        return lower_set(lowering, expr);
    case EXPR_LIST:
        return lower_list(lowering, expr);
    case EXPR_OPERATOR:
        return lower_operator(lowering, expr);
    case EXPR_CHOICE:
        return lower_choice(lowering, expr->operands.at[0], expr->operands.at[1],
                            expr->operands.at[2]);
    case EXPR_IN:
        return lower_in(lowering, expr);
    case EXPR_GENERATOR:
        return lower_generator(lowering, expr);
    case EXPR_CALL:
        return lower_call(lowering, expr);
    default:
        return lower_builtin(lowering, expr);
    }
}

Value *lower_expr(Lowering *lowering, const Expr *expr)
{
    Value *value = lower_by_kind(lowering, expr);
    bool is_too_deep = value->height > VALUE_MOST_HEIGHT && value->kind != VALUE_READ &&
                       value->kind != VALUE_LIST_AT;
    return is_too_deep ? step_constant(&lowering->to, "part", value) : value;
}

/* A state's list is never changed in place, and a global's only while loading. */
static bool list_may_change(const Lowering *lowering, const Expr *expr)
{
    if (expr->kind != EXPR_READ)
        return expr->kind == EXPR_CHOICE || expr->kind == EXPR_CALL;
    const Symbol *symbol = expr->symbol;
    return symbol->is_variable &&
           (symbol->kind == SYMBOL_LOCAL ||
            (symbol->kind == SYMBOL_GLOBAL && lowering->procedure->kind <= PROCEDURE_LAYOUT));
}

Value *lower_kept(Lowering *lowering, const Expr *expr)
{
    Value *value = lower_expr(lowering, expr);
    if (!type_is_list(value->type) || !list_may_change(lowering, expr))
        return value;
    return value_call(lowering->program, CALL_LIST_COPY, value->type, 1, &value);
}
