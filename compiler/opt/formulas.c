/* An edge's weight, such as `d[i, j] + toll[i] + toll[j]`, is the same for every node. Where a loop
 * in lanes would load several tables to work one out, it loads one table of the results instead. */
#include "opt/vectoriser.h"

typedef struct {
    Program *program;
    const Effects *effects; /* of the loop */
    Var *round;
    Value *value;
    Var *source; /* a table that it reads by all its indices, and so as large as its own */
    Var *indices[2];
    const Range *dimensions[2];
    int loads; /* that vary with the round */
} Formula;

static bool note_index(Formula *formula, Value *index, const Range *dimension)
{
    int axis = index->var == formula->round;
    if (index->kind != VALUE_READ || index->operands.count ||
        (!axis && !effects_preserve(formula->effects, index)) ||
        (formula->indices[axis] &&
         (formula->indices[axis] != index->var || formula->dimensions[axis] != dimension)) ||
        index->var->home != HOME_LOCAL)
        return false;
    formula->indices[axis] = index->var;
    formula->dimensions[axis] = dimension;
    formula->loads += axis;
    return true;
}

/* Nothing in a formula can fail, whatever its indices are. */
static bool is_formula(Formula *formula, const Value *value)
{
    Value *const *operands = value->operands.at;
    if (value->type != TYPE_INT || value->guard)
        return false;
    if (value->kind == VALUE_OPERATOR)
        return (value->op == OP_ADD || value->op == OP_SUBTRACT || value->op == OP_MULTIPLY ||
                value->op == OP_MIN || value->op == OP_MAX) &&
               is_formula(formula, operands[0]) && is_formula(formula, operands[1]);
    if (value->kind != VALUE_READ)
        return value->kind == VALUE_INT;
    Var *table = value->var;
    if (table->home != HOME_INSTANCE || table->role != ROLE_PLAIN || table->rank > 2 ||
        (table->rank == 2 && operands[0]->var == operands[1]->var))
        return false;
    for (int i = 0; i < table->rank; i++)
        if (!note_index(formula, operands[i], table->dimensions[i]))
            return false;
    if (!formula->source || table->rank > formula->source->rank)
        formula->source = table;
    return true;
}

static bool find_formula(const Value *value, void *context)
{
    Formula *found = context;
    Formula formula = {found->program, found->effects, found->round, .value = (Value *)value};
    if (!is_formula(&formula, value) || formula.loads < 2 ||
        (formula.indices[0] && formula.source->rank < 2))
        return false;
    *found = formula;
    return true;
}

static Value *formula_by(const Formula *formula, Var *const *indices)
{
    Copier copier = copier_new(formula->program);
    int rank = formula->source->rank;
    for (int i = 0; i < rank; i++)
        map_put(&copier.values, formula->indices[2 - rank + i],
                value_read(formula->program, indices[i]));
    return copier_value(&copier, formula->value);
}

static Var *table_of(const Formula *formula)
{
    Program *program = formula->program;
    Var *source = formula->source;
    for (int i = 0; i < program->instance.count; i++) {
        Var *table = program->instance.at[i];
        if (table->formula && table->source == source &&
            value_equal(table->formula, formula_by(formula, table->indices)))
            return table;
    }
    Var *table = program_new_var(program, "weight", HOME_INSTANCE, TYPE_INT);
    table->role = ROLE_NARROWED;
    table->source = source;
    for (int axis = 2 - source->rank; axis < 2; axis++) {
        table->indices[table->rank] =
            program_new_var(program, axis ? "column" : "row", HOME_LOCAL, TYPE_INT);
        table->dimensions[table->rank++] = formula->dimensions[axis];
    }
    table->formula = formula_by(formula, table->indices);
    return table;
}

static Value *read_table(Value *value, void *context)
{
    const Formula *formula = context;
    if (!value_equal(value, formula->value))
        return value;
    Var *table = table_of(formula);
    Value *indices[2] = {0};
    for (int i = 0; i < table->rank; i++)
        indices[i] = value_read(formula->program, formula->indices[2 - table->rank + i]);
    return value_element(formula->program, table, NODE_SELF, indices);
}

void lanes_tabulate_formulas(Program *program, Step *loop)
{
    Effects effects = effects_of_step(program, loop);
    Formula formula = {program, &effects, .round = loop->var};
    while (steps_search_values(&loop->body, find_formula, &formula))
        steps_rewrite(program, &loop->body, read_table, &formula);
}
