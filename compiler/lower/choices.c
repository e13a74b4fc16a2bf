/* The loops of `append j for ...`. A child is named by its item and a way, which has a digit for
 * each loop: how far the variable is from the start of its range, or its place in a list. So a
 * placement holds no loop, and the engines count through the ways as they do through the items. */
#include "abi/base.h"
#include "front/find.h"
#include "lower/lowering.h"

void lower_declare_choices(Lowering *lowering)
{
    Program *program = lowering->program;
    const Clauses *choices = &program->model->placement[END_APPEND].choices;
    program->ways = value_int(program, 1);
    for (int i = 0; i < choices->count; i++) {
        const char *name = choices->at[i].variable->name;
        ChoiceLoop loop = {lower_new_size(program, name, "radix", NULL),
                           i + 1 < choices->count ? lower_new_size(program, name, "stride", NULL)
                                                  : value_int(program, 1),
                           program_new_var(program,
                                           arena_format(program->arena, "thread->chosen[%d]", i),
                                           HOME_ENGINE, TYPE_INT)};
        loop.chosen->is_mutable = true;
        PUSH(program->arena, program->choices, loop);
    }
    if (choices->count)
        program->ways = lower_new_size(program, "append", "ways", NULL);
}

typedef struct {
    const Placement *append;
    bool knows_item;
} Knowledge;

static bool is_unknown(const Expr *expr, void *context)
{
    const Knowledge *known = context;
    const Symbol *symbol = expr->symbol;
    for (int i = 0; i < known->append->choices.count; i++)
        if (symbol == known->append->choices.at[i].variable)
            return true;
    return (expr->kind >= EXPR_DEPTH && expr->kind <= EXPR_ORDER) ||
           (symbol && symbol->kind == SYMBOL_STATE) ||
           (symbol == known->append->item && !known->knows_item);
}

static bool is_known(const Knowledge *known, const Expr *expr)
{
    return !find_in_expr(expr, &(ModelSearch){.expr = is_unknown, .context = (void *)known});
}

/* What is known at load time and lies no nearer the other end; or NULL. Under `min(used + 1, m)`
 * that is `m`. */
static Expr *outermost(const Knowledge *known, Expr *end, Operator limiter)
{
    if (is_known(known, end))
        return end;
    if (end->kind != EXPR_OPERATOR || end->op != limiter)
        return NULL;
    Expr *left = outermost(known, end->operands.at[0], limiter);
    return left ? left : outermost(known, end->operands.at[1], limiter);
}

/* A domain that is known at load time and is no shorter. False if there is none. */
static bool widen(const Knowledge *known, Domain *domain)
{
    if (domain->kind == DOMAIN_SET)
        *domain = (Domain){DOMAIN_RANGE, .range = domain->value->type.range};
    if (domain->kind != DOMAIN_SPAN)
        return domain->kind == DOMAIN_RANGE || is_known(known, domain->value);
    domain->first = outermost(known, domain->first, OP_MAX);
    domain->last = outermost(known, domain->last, OP_MIN);
    return domain->first && domain->last;
}

/* Sets a radix to the most rounds that the loop can have, and returns false where that cannot be
 * known. An earlier loop may be what keeps this one from an item for which it would fail. */
static bool count_rounds(Lowering *lowering, int index)
{
    Program *program = lowering->program;
    const Placement *append = &program->model->placement[END_APPEND];
    const Clause *clause = &append->choices.at[index];
    Domain domain = clause->domain;
    Steps *outside = lowering->to.out;
    bool needs_item = !widen(&(Knowledge){append, false}, &domain);
    if (needs_item) {
        domain = clause->domain;
        if (index > 0 || !widen(&(Knowledge){append, true}, &domain))
            return false;
    }
    Value *most = step_variable(&lowering->to, "most", value_int(program, 1));
    if (needs_item)
        lower_open_loop(lowering,
                        &(Loop){.first = program->items->first, .last = program->items->last},
                        append->item);
    Loop loop = lower_domain(lowering, &domain, clause->variable->at);
    Value *rounds =
        lower_pinned(lowering, "rounds", lower_loop_size(lowering, &loop, clause->variable->at));
    step_assign(&lowering->to, most, value_binary(program, OP_MAX, most, rounds));
    lowering->to.out = outside;
    step_assign(&lowering->to, program->choices.at[index].radix, most);
    return true;
}

/* The loops whose length depends on the node share the ways that the others leave. */
void lower_count_ways(Lowering *lowering)
{
    Program *program = lowering->program;
    const Clauses *choices = &program->model->placement[END_APPEND].choices;
    if (!choices->count)
        return;
    Value *one = value_int(program, 1), *limit = value_int(program, BBP_MAX_ITEMS);
    Value *spare =
        step_variable(&lowering->to, "spare",
                      value_binary(program, OP_FLOOR_DIVIDE, limit,
                                   value_binary(program, OP_MAX, program->items->count, one)));
    Values open = {0};
    for (int i = 0; i < choices->count; i++) {
        Value *radix = program->choices.at[i].radix;
        if (!count_rounds(lowering, i)) {
            PUSH(program->arena, open, radix);
            continue;
        }
        lower_check(lowering, 0, value_binary(program, OP_LESS_EQUAL, radix, spare),
                    choices->at[i].variable->at,
                    "this loop has {} values, but there is room for {}: the items times the ways "
                    "to place one may be at most {}",
                    (Value *[]){radix, spare, limit});
        step_assign(&lowering->to, spare, value_binary(program, OP_FLOOR_DIVIDE, spare, radix));
    }
    for (int i = 0; i < open.count; i++) {
        Value *root = value_unary(program, OP_SQRT, value_unary(program, OP_TO_REAL, spare));
        step_assign(&lowering->to, open.at[i],
                    i + 1 < open.count ? value_unary(program, OP_FLOOR, root) : spare);
        step_assign(&lowering->to, spare,
                    value_binary(program, OP_FLOOR_DIVIDE, spare, open.at[i]));
    }
    for (int i = choices->count; i-- > 0;) {
        const ChoiceLoop *loop = &program->choices.at[i];
        step_assign(&lowering->to, i ? loop[-1].stride : program->ways,
                    value_binary(program, OP_MULTIPLY, loop->stride, loop->radix));
    }
}

static Value *declare_digit(Lowering *lowering, int index)
{
    Program *program = lowering->program;
    const ChoiceLoop *loop = &program->choices.at[index];
    Value *digit = value_read(program, program->engine.way);
    if (!value_is(loop->stride, 1))
        digit = value_binary(program, OP_FLOOR_DIVIDE, digit, loop->stride);
    if (index)
        digit = value_binary(program, OP_MODULO, digit, loop->radix);
    return lower_pinned(lowering, "digit", digit);
}

/* A value that a list holds twice is one choice. */
static Value *element_of_list(Lowering *lowering, Value *list, Value *digit, Fate skip)
{
    Program *program = lowering->program;
    Steps *outside = lowering->to.out;
    Value *position = lower_pinned(lowering, "position", value_offset(program, digit, 1));
    int guard = lower_check(
        lowering, 0,
        value_binary(program, OP_LESS_EQUAL, position, value_unary(program, OP_LENGTH, list)),
        lowering->to.at, "the list has no such element", NULL);
    Value *element = lower_pinned(
        lowering, "element", value_guarded(program, value_list_at(program, list, position), guard));
    Step *loop = step_open_for(&lowering->to, "earlier", value_int(program, 1), digit);
    Value *earlier =
        value_guarded(program, value_list_at(program, list, value_read(program, loop->var)), guard);
    lower_drop_unless(lowering, value_binary(program, OP_NOT_EQUAL, earlier, element), skip);
    lowering->to.out = outside;
    return element;
}

static void choose(Lowering *lowering, const Clause *clause, int index)
{
    Program *program = lowering->program;
    const ChoiceLoop *choice = &program->choices.at[index];
    const Location at = clause->variable->at;
    const Fate past_end = FATE_NO_WAY + index, skip = past_end + 1;
    Loop loop = lower_domain(lowering, &clause->domain, at);
    Value *set = loop.collection && loop.collection->members ? loop.collection : NULL;
    if (set)
        loop = (Loop){.first = set->members->first, .last = set->members->last};
    Value *rounds = lower_pinned(lowering, "rounds", lower_loop_size(lowering, &loop, at));
    Domain widest = clause->domain;
    if (!widen(&(Knowledge){&program->model->placement[END_APPEND], false}, &widest))
        lower_check(lowering, 0, value_binary(program, OP_LESS_EQUAL, rounds, choice->radix), at,
                    "this loop has {} values here, but there is room for {}: the items times the "
                    "ways to place one may be at most {}",
                    (Value *[]){rounds, choice->radix, value_int(program, BBP_MAX_ITEMS)});
    Value *digit = declare_digit(lowering, index);
    lower_drop_unless(lowering, value_binary(program, OP_LESS, digit, rounds), past_end);

    Var *var = lower_var(lowering, clause->variable, HOME_LOCAL);
    Value *value =
        step_declare(&lowering->to, var,
                     loop.collection ? element_of_list(lowering, loop.collection, digit, skip)
                                     : value_binary(program, OP_ADD, loop.first, digit));
    /* Only then is it in range even in a lane whose child has been dropped. */
    if (!loop.collection && value_is_of_instance(loop.first) && value_is_of_instance(loop.last)) {
        var->definition = NULL;
        var->low = loop.first;
        var->high = loop.last;
    }
    lowering->bindings[clause->variable->id] = (Binding){.value = value};
    if (set)
        lower_drop_unless(lowering, value_member(program, value, set), skip);
    if (clause->filter)
        lower_drop_unless(lowering, lower_expr(lowering, clause->filter), skip);
    step_assign(&lowering->to, value_read(program, choice->chosen), value);
}

void lower_choose(Lowering *lowering, const Clauses *choices)
{
    for (int i = 0; i < choices->count; i++)
        choose(lowering, &choices->at[i], i);
}
