/* Values as formulas in the parent's state, the item and the data. Equal formulas are one Term. */
#ifndef BBPC_DERIVE_TERM_H
#define BBPC_DERIVE_TERM_H

#include "front/model.h"

enum {
    TERM_MOST_STATES = 64,
    LINEAR_MOST_ATOMS = 12
};

typedef enum {
    TERM_NUMBER,   /* number; also a bool */
    TERM_UNSET,    /* of a variable that nothing reads on this path */
    TERM_DATA,     /* symbol; operands are its indices */
    TERM_STATE,    /* symbol: the parent's, or the complete node's. An array is one term. */
    TERM_INPUT,    /* the one thing in `inputs`; number tells last items apart */
    TERM_OPERATOR, /* op; never "greater" or "not equal" */
    TERM_CHOICE,   /* condition, yes, no */
    TERM_ELEMENT,  /* an array, then the indices */
    TERM_STORE,    /* an array with a value stored in it: the array, the value, the indices */
    TERM_OPAQUE,   /* some function of its operands */
    TERM_CARRIED,  /* a variable of a loop: its first value, its next, and what the loop is over */
} TermKind;

/* What a term may depend on, besides the data and the state. */
typedef enum {
    INPUT_ITEM = 1,
    INPUT_DEPTH = 2, /* the child's */
    INPUT_IS_FIRST = 4,
    INPUT_IS_LAST = 8,
    INPUT_SET = 16, /* which items are placed */
    INPUT_FIRST_ITEM = 32,
    INPUT_LAST_ITEM = 64, /* the parent's, or one shortly before it */
    INPUT_ORDER = 128,    /* any position */
    INPUT_WAY = 256,      /* in which the item is placed */
} Input;

typedef struct {
    unsigned inputs;
    int last_items; /* how far back INPUT_LAST_ITEM goes */
    uint64_t states;
} Dependence;

typedef struct Term Term;
typedef VECTOR(Term *) Terms;

struct Term {
    TermKind kind;
    TypeKind type;
    Operator op;
    double number; /* an int that no double holds is opaque */
    const Symbol *symbol;
    Terms operands;
    Term *definition; /* of a `let` of the instance that is one int; or NULL */
    Location at;      /* where it first arose */
    Dependence depends;
    /* What an induction in progress takes to hold of it, or 0. */
    int assumed_sign, assumed_slope;
    Term *assumed_coefficient;
    Term *next_in_bucket;
};

typedef struct {
    Arena *arena;
    Terms all;
    Term **buckets;
    Location at; /* for new terms */
    Term *depth;
    Term *length; /* of a full order */
    /* Orders may stop. The cost then reads the depth too, as one less than a child's would be, so
     * that `depth` may pass `length`. */
    bool stops;
} TermTable;

TermTable term_table_new(Arena *arena);
/* The table's term that is like `shape`, with these operands. Opaque and carried terms are new. */
Term *term_make(TermTable *table, Term shape, int count, Term *const *operands);
Term *term_number(TermTable *table, TypeKind type, double number);
Term *term_input(TermTable *table, Input input, TypeKind type, int number);
/* These bring their result to a normal form. `right` is NULL for an operator of one operand. */
Term *term_operator(TermTable *table, Operator op, TypeKind type, Term *left, Term *right);
Term *term_choice(TermTable *table, Term *condition, Term *yes, Term *no);
Term *term_not(TermTable *table, Term *condition);
Term *term_and(TermTable *table, Term *one, Term *other);
Term *term_or(TermTable *table, Term *one, Term *other);
bool term_is(const Term *term, double number);
bool term_is_operator(const Term *term, Operator op);
/* Call it once every carried term has its next value. */
void term_table_settle(TermTable *table);
/* For a term that is made after that, of settled operands. */
Term *term_settled(Term *term);
bool term_depends_on(const Term *term, int state);
/* Returns whether `to` grew. */
bool dependence_add(Dependence *to, Dependence from);

/* A sum of multiples of int terms. */
typedef struct {
    int count;
    Term *atoms[LINEAR_MOST_ATOMS];
    double factors[LINEAR_MOST_ATOMS], constant;
    bool is_spoilt; /* by too many atoms, or too large a number */
} LinearTerm;

/* Adds a multiple of an int term. With `expands`, a `let` counts as its definition. */
void term_add_linear(LinearTerm *sum, Term *term, double factor, bool expands);
/* Whether `a` less `b` is a constant, and which. */
bool term_difference(Term *a, Term *b, double *difference);

#endif
