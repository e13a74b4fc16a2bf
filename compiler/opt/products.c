/* Where two loops fill a matrix with sums of x * y, and x does not depend on the column nor y on
 * the row, those sums are a product of two matrices. Then x and y are each evaluated once, and the
 * runtime multiplies in vectors. */
#include "opt/passes.h"

typedef struct {
    Program *program;
    Step *rows, *columns, *terms;
    int terms_at; /* in the body of `columns` */
    Value *matrix;
} Nest;

static Steps all_but_last(const Steps *steps, int count)
{
    return (Steps){steps->at, count < 0 ? steps->count - 1 : count, 0};
}

/* Loops that list the factor; empty if it depends on the loop that they leave out. */
static Steps list_factor(const Nest *nest, const Step *outer, const Step *inner, Value *factor,
                         Value **list)
{
    Program *program = nest->program;
    Steps code = {0};
    Builder builder = {program, &code, nest->terms->at};
    Value *size = value_binary(program, OP_MULTIPLY, step_rounds(program, outer),
                               step_rounds(program, inner));
    *list = step_variable(&builder, "factor",
                          VALUE_CALL_OF(program, CALL_LIST_NEW, TYPE_INT_LIST, size));
    Steps loops = {0};
    builder.out = &loops;
    for (int i = 0; i < 2; i++) {
        Step *loop = step_add(&builder, STEP_FOR);
        *loop = *(i ? inner : outer);
        loop->body = (Steps){0};
        builder.out = &loop->body;
    }
    Steps parts[] = {all_but_last(&nest->rows->body, -1),
                     all_but_last(&nest->columns->body, nest->terms_at),
                     all_but_last(&nest->terms->body, -1)};
    for (int i = 0; i < 3; i++)
        steps_append(&builder, &parts[i]);
    step_push(&builder, *list, factor);
    Copier copier = copier_new(program);
    PUSH(program->arena, code, copier_step(&copier, loops.at[0]));
    opt_slice(1, (Steps *[]){&code}, &(Vars){&(*list)->var, 1, 0}, 0);
    Effects effects = effects_of(program, &code);
    bool is_mixed = effects_usage(&effects, nest->rows->var)->reads ||
                    effects_usage(&effects, nest->columns->var)->reads ||
                    effects_usage(&effects, nest->matrix->var)->reads;
    return is_mixed ? (Steps){0} : code;
}

static bool has_fixed_domain(const Effects *nest, const Step *loop)
{
    const Value *parts[] = {loop->first, loop->last, loop->value};
    for (int i = 0; i < 3; i++)
        if (!effects_preserve(nest, parts[i]) || value_has_guard(parts[i]))
            return false;
    return loop->kind == STEP_FOR && !steps_exit_from(&loop->body, loop);
}

/* Of a loop that does nothing but add products to a term of the cell, the last of them. */
static Value *product_in(const Nest *nest, const Effects *whole)
{
    Program *program = nest->program;
    const Step *add = steps_last(&nest->terms->body);
    if (!add || add->kind != STEP_ASSIGN || add->target->operands.count ||
        !has_fixed_domain(whole, nest->terms))
        return NULL;
    Effects effects = effects_of_step(program, nest->terms);
    const Usage *sum = effects_usage(whole, add->target->var);
    Value *term = linear_rest(program, add->value, add->target);
    bool is_plain = sum->declaration && sum->writes == 1 && sum->reads == 2 &&
                    !effects_write_outside(&effects, add->target->var);
    return is_plain && term && value_is_operator(term, OP_MULTIPLY) ? term : NULL;
}

static bool multiply(Builder builder, const Nest *nest, const Value *product, int by_row)
{
    Program *program = nest->program;
    Value *lists[2];
    Steps left =
        list_factor(nest, nest->rows, nest->terms, product->operands.at[by_row], &lists[0]);
    Steps right =
        list_factor(nest, nest->terms, nest->columns, product->operands.at[!by_row], &lists[1]);
    if (!left.count || !right.count)
        return false;
    Value *sizes[] = {step_rounds(program, nest->rows), step_rounds(program, nest->columns),
                      step_rounds(program, nest->terms)};
    Value *zero = value_int(program, 0);
    Value *sums = step_variable(&builder, "product", value_zero(program, TYPE_INT_LIST, NULL));
    /* As written, nothing in the sum is evaluated unless the matrix has a cell. */
    step_open_if(&builder,
                 value_binary(program, OP_AND, value_binary(program, OP_GREATER, sizes[0], zero),
                              value_binary(program, OP_GREATER, sizes[1], zero)));
    steps_append(&builder, &left);
    steps_append(&builder, &right);
    step_assign(&builder, sums,
                VALUE_CALL_OF(program, CALL_PRODUCT, TYPE_INT_LIST, lists[0], lists[1], sizes[0],
                              sizes[1], sizes[2]));
    Step *add = steps_last(&nest->terms->body);
    Value *cell = value_offset(program, value_unary(program, OP_LENGTH, nest->matrix), 1);
    add->value = value_binary(program, OP_ADD, add->target, value_list_at(program, sums, cell));
    nest->columns->body.at[nest->terms_at] = add;
    return true;
}

static bool fills_matrix(Nest *nest, const Step *before, Effects *whole)
{
    const Step *push = nest->columns ? steps_last(&nest->columns->body) : NULL;
    if (!push || push->kind != STEP_PUSH || push->target->type != TYPE_INT_LIST || !before ||
        before->kind != STEP_DECLARE || before->var != push->target->var)
        return false;
    nest->matrix = push->target;
    *whole = effects_of_step(nest->program, nest->rows);
    Effects cell = effects_of_step(nest->program, nest->columns);
    const Usage *matrix = effects_usage(whole, before->var);
    return value_is_call(before->value, CALL_LIST_NEW) && matrix->writes == 1 && !matrix->reads &&
           has_fixed_domain(whole, nest->rows) && has_fixed_domain(whole, nest->columns) &&
           !effects_jump(whole) && !effects_write_outside(whole, before->var) &&
           !effects_write_outside(&cell, before->var);
}

static void find_products(Builder *builder, Step *step, void *changed)
{
    Nest nest = {.program = builder->program, .rows = step, .columns = steps_last(&step->body)};
    Effects whole;
    bool is_matrix = fills_matrix(&nest, steps_last(builder->out), &whole);
    Step *declaration = is_matrix ? builder->out->at[--builder->out->count] : NULL;
    for (; is_matrix && nest.terms_at < nest.columns->body.count; nest.terms_at++) {
        nest.terms = nest.columns->body.at[nest.terms_at];
        const Value *product = product_in(&nest, &whole);
        if (product &&
            (multiply(*builder, &nest, product, 0) || multiply(*builder, &nest, product, 1)))
            *(bool *)changed = true;
    }
    if (declaration)
        step_append(builder, declaration);
    step_append(builder, step);
}

bool opt_products(Plan *plan, Procedure *procedure)
{
    bool changed = false;
    steps_expand(plan->program, &procedure->body, find_products, &changed);
    return changed;
}
