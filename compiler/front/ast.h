/* A spec as it was written. The grammar builds it; only the checker reads it. */
#ifndef BBPC_FRONT_AST_H
#define BBPC_FRONT_AST_H

#include "front/model.h"

/* Where it starts, and its bytes in the text. */
typedef struct {
    int line, column, begin, end;
} Span;

typedef struct {
    const char *text; /* NULL where an optional name is absent */
    Span span;
} AstName;

typedef struct AstExpr AstExpr;
typedef struct AstStmt AstStmt;
typedef VECTOR(AstName) AstNames;
typedef VECTOR(AstExpr *) AstExprs;
typedef VECTOR(AstStmt *) AstBlock;

typedef struct {
    AstNames variables;
    AstExpr *domain, *filter;
} AstClause;

typedef VECTOR(AstClause) AstClauses;

typedef enum {
    AST_INT, /* name holds the digits, as for the next */
    AST_REAL,
    AST_TRUE,
    AST_FALSE,
    AST_NAME,
    AST_FIELD,  /* operands[0].name */
    AST_INDEX,  /* operands: what is indexed, then the indices */
    AST_CALL,   /* name, operands, clauses, option */
    AST_LIST,   /* operands, clauses */
    AST_SET,    /* operands, clauses */
    AST_UNARY,  /* op */
    AST_BINARY, /* op */
    AST_SPAN,
    AST_IN,
    AST_CHOICE,
} AstKind;

/* `, default = value` or `by value`. */
typedef struct {
    AstName name;
    AstExpr *value;
} AstOption;

struct AstExpr {
    AstKind kind;
    Span span; /* all of it */
    Span at;   /* its operator or name */
    int depth;
    AstName name;
    Operator op;
    AstExprs operands;
    AstClauses clauses;
    AstOption option;
};

typedef struct {
    AstName name, of; /* `name` or `name of of` */
    bool is_pointer;  /* `name[]` */
} AstType;

/* `name[dimensions]: type = value`; all but the name may be absent. */
typedef struct {
    AstName name;
    AstExprs dimensions;
    AstType type;
    AstExpr *value;
} AstVariable;

typedef VECTOR(AstVariable *) AstVariables;

typedef enum {
    AST_LET,
    AST_VAR,
    AST_ASSIGN,
    AST_UPDATE, /* targets[0] op= value */
    AST_IF,
    AST_FOR,
    AST_WHILE,
    AST_BREAK,
    AST_CONTINUE,
    AST_RETURN,
    AST_REQUIRE,
    AST_PRUNE,
    AST_READ,
} AstStmtKind;

struct AstStmt {
    AstStmtKind kind;
    Span at; /* its keyword or operator */
    int depth;
    AstVariable *variable;
    AstExprs targets;
    Operator op;
    AstExpr *value;
    AstExprs values; /* of a `return`, which may list terms */
    AstClauses clauses;
    AstBlock body, otherwise;
};

/* A line of a `search` block. */
typedef struct {
    AstName name;
    AstExprs values;
} AstSetting;

typedef VECTOR(AstSetting) AstSettings;

typedef enum {
    DECLARE_PROBLEM,
    DECLARE_PARAM,
    DECLARE_RANGE,
    DECLARE_LET,
    DECLARE_VAR,
    DECLARE_ASSERT,
    DECLARE_SETUP,
    DECLARE_LAYOUT,
    DECLARE_BUILT_IN_LAYOUT,
    DECLARE_PERMUTE,
    DECLARE_STATE,
    DECLARE_APPEND,
    DECLARE_PREPEND,
    DECLARE_COMPLETE,
    DECLARE_COST,
    DECLARE_PROFIT,
    DECLARE_BOUND,
    DECLARE_GUIDE,
    DECLARE_DOMINANCE,
    DECLARE_LISTED_DOMINANCE,
    DECLARE_OUTPUT,
    DECLARE_SEARCH,
    DECLARE_FUNCTION,
} DeclarationKind;

typedef struct {
    DeclarationKind kind;
    bool is_broken; /* by a syntax error: only its kind and name are known */
    Span at;        /* its keyword */
    AstName name;
    AstName string; /* an assert's message, or an extern's file */
    AstName index;  /* the m of `permute m in Models` */
    AstClauses choices;
    AstVariable *variable;
    AstVariables parameters;
    AstType result;
    AstNames arguments;
    AstExprs values;
    AstBlock body; /* `= e;` is `{ return e; }` */
    AstSettings settings;
} Declaration;

typedef VECTOR(Declaration *) Declarations;

static inline Location located(Span span)
{
    return (Location){span.line, span.column, span.end - span.begin};
}

#endif
