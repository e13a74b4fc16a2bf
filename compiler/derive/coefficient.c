/* Coefficients of a state. They are real, whatever the term is. */
#include "derive/compare.h"

static Term *coefficient_of(Prover *prover, Term *term, int state);

static Term *real_operator(const Prover *prover, Operator op, Term *left, Term *right)
{
    return term_settled(term_operator(&prover->effects->table, op, TYPE_REAL, left, right));
}

static Term *coefficient_of_operator(Prover *prover, Term *term, int state)
{
    Term *x = term->operands.at[0], *y = term->operands.at[term->operands.count - 1];
    Operator op = term->op;
    if (op == OP_MULTIPLY && !term_depends_on(x, state)) {
        x = y;
        y = term->operands.at[0];
    }
    Term *inner = coefficient_of(prover, x, state);
    if (!inner || op == OP_TO_REAL)
        return inner;
    if (op == OP_NEGATE)
        return real_operator(prover, op, inner, NULL);
    if (op == OP_ADD || op == OP_SUBTRACT) {
        Term *other = coefficient_of(prover, y, state);
        return other ? real_operator(prover, op, inner, other) : NULL;
    }
    if ((op == OP_MULTIPLY || op == OP_DIVIDE) && !term_depends_on(y, state))
        return real_operator(prover, op, inner,
                             y->type == TYPE_INT ? real_operator(prover, OP_TO_REAL, y, NULL) : y);
    /* A maximum of the state plus this and the state plus that. */
    return (op == OP_MIN || op == OP_MAX) && inner->kind == TERM_NUMBER &&
                   inner == coefficient_of(prover, y, state)
               ? inner
               : NULL;
}

static Term *coefficient_of(Prover *prover, Term *term, int state)
{
    Term **operands = term->operands.at, *result = NULL;
    if (!term_depends_on(term, state) || term->kind == TERM_STATE)
        return term_number(&prover->effects->table, TYPE_REAL, term_depends_on(term, state));
    if (term->assumed_coefficient)
        return term->assumed_coefficient;
    if (--prover->fuel < 0 || prover->depth > PROVER_DEEPEST)
        return NULL;
    prover->depth++;
    if (term->kind == TERM_OPERATOR) {
        result = coefficient_of_operator(prover, term, state);
    } else if (term->kind == TERM_CHOICE && !term_depends_on(operands[0], state)) {
        result = coefficient_of(prover, operands[1], state);
        result = result == coefficient_of(prover, operands[2], state) ? result : NULL;
    } else if (term->kind == TERM_CARRIED && !term_depends_on(operands[2], state)) {
        result = term->assumed_coefficient = coefficient_of(prover, operands[0], state);
        if (result &&
            (result->kind != TERM_NUMBER || result != coefficient_of(prover, operands[1], state)))
            result = NULL;
        term->assumed_coefficient = NULL;
    }
    prover->depth--;
    return result;
}

Term *prove_coefficient(Prover *prover, Term *term, int state)
{
    prover->fuel = PROVER_FUEL;
    return coefficient_of(prover, term, state);
}
