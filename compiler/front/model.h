/* The checked model: a spec with every name resolved, every expression typed and every shorthand
 * spelled out. The front end makes it; everything after reads it and never sees the syntax. */
#ifndef BBPC_FRONT_MODEL_H
#define BBPC_FRONT_MODEL_H

#include <stdbool.h>
#include <stdint.h>

#include "support/arena.h"

/* From 1; the column counts characters. */
typedef struct {
    int line, column, length;
} Location;

typedef struct Symbol Symbol;
typedef struct Expr Expr;
typedef struct Stmt Stmt;
typedef struct Function Function;
typedef VECTOR(Expr *) Exprs;
typedef VECTOR(Stmt *) Block;
typedef VECTOR(Symbol *) Symbols;

typedef enum {
    TYPE_INT,
    TYPE_REAL,
    TYPE_BOOL,
    TYPE_SET,
    TYPE_INT_LIST,
    TYPE_REAL_LIST,
    TYPE_ERROR, /* only while checking a faulty spec */
} TypeKind;

/* Of a single element. Arrays are not values: their shape belongs to their symbol. */
typedef struct {
    TypeKind kind;
    const Symbol *range; /* of a set: always a declared range */
} Type;

typedef enum {
    SYMBOL_RANGE,
    SYMBOL_PARAM,
    SYMBOL_GLOBAL, /* a `let` or `var` of the instance */
    SYMBOL_STATE,
    SYMBOL_LOCAL, /* also a loop variable, an argument, a named index and the j of `append j` */
} SymbolKind;

typedef struct {
    const Symbol *range; /* or NULL, and then first..last */
    Expr *first, *last;
    Symbol *index; /* the k of `[k in Machines]`, or NULL */
} Dimension;

struct Symbol {
    int id; /* unique in the model, below Model.symbol_count */
    SymbolKind kind;
    const char *name;
    Location at;
    Type type;
    bool is_variable; /* may be assigned */
    VECTOR(Dimension)
    dimensions;         /* at most 8; they do not depend on each other's indices, and
                           those of state depend on the instance alone */
    Expr *value;        /* of each element, already of `type`; a param's default; or NULL */
    Expr *first, *last; /* of a range */
    bool is_decimal;    /* as declared; see front/decimal.c */
    bool holds_arcs; /* a matrix param, or a table of the instance that is made of one's entries */
    bool is_product; /* such a table multiplies numbers from the data with each other */
    const Symbol
        *indexes; /* of an int param: a range from a literal that its values index, or NULL */
};

/* What a loop runs over, and what `in` looks in. */
typedef enum {
    DOMAIN_RANGE,
    DOMAIN_SPAN, /* first..last */
    DOMAIN_SET,
    DOMAIN_LIST,
} DomainKind;

typedef struct {
    DomainKind kind;
    bool reversed;
    const Symbol *range;
    Expr *first, *last;
    Expr *value; /* the set or list, evaluated once before the loop */
} Domain;

/* `for variable in domain if filter`. `for i, j in S` is two clauses. */
typedef struct {
    Symbol *variable;
    Domain domain;
    Expr *filter; /* or NULL */
} Clause;

typedef VECTOR(Clause) Clauses;

/* Whose state or built-in is read. */
typedef enum {
    NODE_SELF,
    NODE_A, /* the first node of a dominance */
    NODE_B,
} NodeRef;

/* Operands have one type: the checker has put in every OP_TO_REAL. */
typedef enum {
    /* one operand */
    OP_NEGATE,
    OP_NOT,
    OP_ABS,
    OP_TO_REAL,
    OP_FLOOR, /* real to int, as are the next two */
    OP_CEIL,
    OP_ROUND,
    OP_SQRT,
    OP_LENGTH, /* of a set or list */
    /* two numbers */
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,       /* reals */
    OP_FLOOR_DIVIDE, /* ints give an int; reals, a real */
    OP_MODULO,
    OP_MIN,
    OP_MAX,
    /* two bools */
    OP_AND,
    OP_OR,
    /* two of any type, or two EXPR_ARRAY of one state */
    OP_EQUAL,
    OP_NOT_EQUAL,
    /* two numbers, or two sets of one range */
    OP_LESS,
    OP_LESS_EQUAL,
    OP_GREATER,
    OP_GREATER_EQUAL,
    /* two sets of one range */
    OP_UNION,
    OP_INTERSECTION,
    OP_DIFFERENCE,
} Operator;

typedef enum {
    GENERATOR_SUM,
    GENERATOR_MIN,
    GENERATOR_MAX,
    GENERATOR_ALL,
    GENERATOR_ANY,
    GENERATOR_LIST,
    GENERATOR_SORTED,
    GENERATOR_SET,
    GENERATOR_MST,        /* two clauses with one domain and no filter */
    GENERATOR_ASSIGNMENT, /* two clauses; the second's domain does not depend on the first */
} GeneratorKind;

typedef enum {
    EXPR_INT,       /* integer */
    EXPR_REAL,      /* real */
    EXPR_BOOL,      /* integer */
    EXPR_READ,      /* symbol, node; operands are its indices, one for each dimension */
    EXPR_ARRAY,     /* symbol, node: a whole array, for `extern` and == only; typed as an element */
    EXPR_DEPTH,     /* node, as for the next six */
    EXPR_APPENDED,  /**/
    EXPR_PREPENDED, /**/
    EXPR_PLACED,    /**/
    EXPR_REMAINING, /**/
    EXPR_BOUND,     /* a.bound, of the cost's type */
    EXPR_ORDER,     /* operands: the position */
    EXPR_LIST_AT,   /* operands: the list, the position */
    EXPR_FULL_SET,  /* every member of type.range */
    EXPR_SET,       /* operands: the members */
    EXPR_LIST,      /* operands: the elements */
    EXPR_OPERATOR,  /* op, operands */
    EXPR_CHOICE,    /* operands: the condition, then two of the result's type */
    EXPR_IN,        /* operands: the number, of a list's element type or else int; domain */
    EXPR_GENERATOR, /* generator, clauses; operands: the body, then any `default` or `by` key */
    EXPR_CALL,      /* function; operands are already of its parameters' types */
} ExprKind;

struct Expr {
    ExprKind kind;
    Type type;
    Location at; /* where a run-time error points: the operator, the index, the call */
    int64_t integer;
    double real;
    const Symbol *symbol;
    NodeRef node;
    Operator op;
    Exprs operands;
    Domain domain;
    GeneratorKind generator;
    Clauses clauses;
    const Function *function;
};

typedef enum {
    STMT_DECLARE,  /* symbol, with its value */
    STMT_ASSIGN,   /* target = value; `x += e` is x = x + e, and shares the target's Expr */
    STMT_IF,       /* value, body, otherwise */
    STMT_FOR,      /* clauses, body; `break` leaves all the clauses of the statement */
    STMT_WHILE,    /* value, body */
    STMT_BREAK,    /**/
    STMT_CONTINUE, /**/
    STMT_RETURN,   /* value, already of the routine's type */
    STMT_REQUIRE,  /* value */
    STMT_PRUNE,    /* value */
    STMT_ASSERT,   /* value, message */
    STMT_READ,     /* in a layout: target is an EXPR_READ or EXPR_ARRAY of a param; NULL skips */
} StmtKind;

struct Stmt {
    StmtKind kind;
    Location at;
    const Symbol *symbol;
    Expr *target; /* an EXPR_READ, or an EXPR_LIST_AT of one */
    Expr *value;
    Clauses clauses;
    Block body, otherwise;
    const char *message;
};

struct Function {
    const char *name;
    Location at;
    Symbols parameters; /* one that is `int[]` or `real[]` has a list type, and takes a list or an
                           EXPR_ARRAY */
    Type result;
    Block body;              /* every path returns */
    const char *extern_file; /* as written, relative to the spec; NULL for the spec's own */
};

/* The cost, a bound, the guide, a dominance or an output. `= e` is a body that returns e. */
typedef struct Routine {
    const char *name;
    Location at;
    Type type;
    Block body; /* every path returns */
    /* A listed dominance has no body. It has these: winner, loser, winner, loser, and so on, each
     * an EXPR_LIST of EXPR_INT. */
    Exprs listed;
    int degree; /* how many decimals are multiplied in it */
    /* A bit for each param, in order: those that it adds just once, and those that it
     * takes away. If it adds a time of day, and takes none away, it is one. */
    uint64_t adds, takes;
    bool is_product; /* as for a table */
    /* A cost or a bound of several terms is a routine for each, which runs the whole body. */
    const struct Routine *next_term;
    const struct Routine *bounded; /* of a bound's term: the cost's */
} Routine;

typedef VECTOR(const Routine *) Routines;

typedef struct {
    bool declared;
    Location at;
    const Symbol *item;
    Clauses choices; /* the loops of `append j for ...`, which run over ints */
    Block body;
} Placement;

typedef struct {
    const char *name;
    Location at;
    Block body; /* STMT_READ, STMT_FOR, STMT_IF and scalar STMT_DECLARE */
    const Symbol *tsplib_size, *tsplib_matrix; /* of `input tsplib`, which has no body */
} Layout;

typedef struct SearchBlock SearchBlock; /* front/sextuple.c reads them */
typedef struct Derivation Derivation;   /* front/derivation.h */

typedef struct {
    const char *name;
    const char *path;
    const char *text; /* the whole spec, without a byte-order mark */
    int symbol_count;
    /* In the order written: a STMT_DECLARE for each range, param, `let` and `var`; each `assert`;
     * and each `setup`, as a STMT_IF on `true`. */
    Block instance;
    VECTOR(Layout) layouts;
    const Symbol *permuted;
    /* With `times`, else NULL: a table of the instance that says how often each item is placed, and
     * a state, which starts as that table. No statement assigns it: lowering does. */
    const Symbol *times, *copies;
    const Routine *complete; /* the condition of `complete if`, or NULL */
    bool maximises; /* so the cost, the bounds, the guide and `a.bound` have been negated */
    const Symbol *decimal_one;   /* the param that is added for decimals, or NULL */
    Symbols states;              /* a value may read earlier state, and the root's built-ins */
    Placement placement[2];      /* append, prepend */
    const Routine *cost, *guide; /* guide may be NULL */
    Routines bounds, dominances, outputs;
    VECTOR(const Function *) functions;
    VECTOR(const SearchBlock *) searches;
    const Derivation *derived; /* NULL until derive_model */
} Model;

static inline int routine_term_count(const Routine *routine)
{
    return routine ? 1 + routine_term_count(routine->next_term) : 0;
}

#endif
