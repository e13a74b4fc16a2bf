/* Ints as sums of multiples of terms, and the ranges that follow from what is known of variables.
 * This is what removes most checks before any data is seen. */
#ifndef BBPC_ANALYSIS_LINEAR_H
#define BBPC_ANALYSIS_LINEAR_H

#include "ir/program.h"

enum {
    LINEAR_MOST_TERMS = 12
};

/* Starts as {0}. */
typedef struct {
    struct {
        Value *value;
        int64_t factor;
    } terms[LINEAR_MOST_TERMS];
    int count, work;
    int64_t constant;
} Linear;

/* Each returns false, and spoils the sum, where that would grow too long or too large. */
bool linear_add(Linear *sum, Value *value, int64_t factor);
/* The same, but a variable that is defined by plain arithmetic gives its terms. */
bool linear_add_defined(Linear *sum, Value *value, int64_t factor);
/* total + sum, with what is taken away after what is added. */
Value *linear_value(Program *program, Value *total, const Linear *sum);

/* Whether a <= b wherever both can be evaluated. */
bool linear_at_most(Value *a, Value *b);
/* Whether a - b is always the same; if so, what. */
bool linear_difference(Value *a, Value *b, int64_t *difference);
bool linear_equal(Value *a, Value *b);
/* A comparison, a min or a max, decided if the ranges decide it. */
Value *linear_decide(Program *program, Value *value);
/* The same for every part of the value. */
Value *linear_decide_all(Program *program, Value *value);
/* first <= number <= last, less what is known already. */
Value *linear_within(Program *program, Value *number, Value *first, Value *last);
/* The instance's range with those ends; or unless `exactly`, one that holds them. Else NULL. */
const Range *linear_find_range(const Program *program, Value *first, Value *last, bool exactly);
/* Of a sum of ints that adds `term` and does not otherwise read its variable, the other terms.
 * Else NULL. */
Value *linear_rest(Program *program, Value *sum, const Value *term);
/* `x + t`, `min(x, t)` or `max(x, t)`, of ints. */
typedef struct {
    Operator op;
    Value *term;    /* NULL if the value is none of these */
    Value *neutral; /* the term that leaves x as it is */
} Update;

Update linear_update(Program *program, Value *value, const Value *x);

#endif
