/* What the checker's files share. A check that fails reports once and gives an expression of
 * TYPE_ERROR, which every later check lets pass, so one mistake gives one message. */
#ifndef BBPC_FRONT_CHECKER_H
#define BBPC_FRONT_CHECKER_H

#include "front/ast.h"
#include "front/diagnostics.h"
#include "front/wording.h"

typedef enum {
    BINDING_VALUE, /* a range too */
    BINDING_FUNCTION,
    BINDING_NODE,    /* the a or b of a dominance */
    BINDING_PENDING, /* a named index, while the other dimensions are checked */
    BINDING_BROKEN,  /* its declaration had an error */
} BindingKind;

/* The cost of inlining a function or an expression. */
typedef struct {
    int size, depth;
} Extent;

typedef struct {
    const char *name;
    Location at;
    BindingKind kind;
    const char *role; /* "a param", "a loop variable" */
    bool warns_if_unused;
    int uses;
    Symbol *symbol;
    const Symbol *home; /* the range that a loop variable comes from, or NULL */
    NodeRef node;
    Function *function;
    bool is_complete;      /* the function's body has been checked */
    const char *node_read; /* a name through which the function reads the node, or NULL */
    Extent extent;
} Binding;

typedef enum {
    PLACE_INSTANCE,
    PLACE_SETUP,
    PLACE_LAYOUT,
    PLACE_STATE_SHAPE,
    PLACE_NODE, /* a state's first value, the cost, a bound, the guide or an output */
    PLACE_PLACEMENT,
    PLACE_DOMINANCE,
    PLACE_FUNCTION,
} Place;

/* The routine or function being checked. */
typedef struct {
    const char *title;         /* "bound 'machine'" */
    bool is_typed, is_numeric; /* it must give `type`; or any number */
    Type type;
    Block returns;
    bool takes_terms;
    int term;       /* the one that is kept of each `return` */
    int term_count; /* that the first lists */
} Body;

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    Model *model;
    Declarations declarations;
    int current;

    void *names; /* a search tree of the bindings in `scope` */
    VECTOR(Binding *) scope;
    /* Names that any of the spec's own wins over: `copies`, and in an output the choices. */
    VECTOR(Binding *) implied;
    VECTOR(const Declaration *) titled; /* those whose names live apart from values */
    const char *being_defined;

    Place place;
    Body *body;             /* NULL where `return` may not stand */
    Binding *function;      /* being checked, or NULL */
    const char *first_node; /* the name of a dominance's a */
    int open_loops;

    TypeKind cost_type; /* a guess until the cost has been checked */
    bool guessed_cost_type;
    int inlined_size;
    Symbol *tick; /* NULL until a param is decimal */
} Checker;

#define ERROR(checker, at, ...) diagnostics_error((checker)->diagnostics, at, __VA_ARGS__)
#define WARN(checker, at, ...) diagnostics_warning((checker)->diagnostics, at, __VA_ARGS__)
#define NOTE(checker, at, ...) diagnostics_note((checker)->diagnostics, at, __VA_ARGS__)
/* Reports an error at a Span and gives the expression that stands for it. */
#define FAIL(checker, span, ...) (ERROR(checker, located(span), __VA_ARGS__), build_error(checker))

#define PLAIN(type_kind) ((Type){type_kind, NULL})
#define NO_HINT PLAIN(TYPE_ERROR)

/* scope.c */
Binding *scope_find(const Checker *checker, const char *name);
Binding *scope_bind(Checker *checker, AstName name, BindingKind kind, const char *role);
Binding *scope_bind_symbol(Checker *checker, Symbol *symbol, AstName name, const char *role);
void scope_imply(Checker *checker, const Symbol *symbol, const char *role);
Symbol *build_symbol(Checker *checker, SymbolKind kind, const char *name, Location at, Type type);
/* Forgets the names bound since the scope had this many, and warns of the unused. */
void scope_close(Checker *checker, int count);
void scope_report_unknown(Checker *checker, AstName name, const char *noun, const char *built_ins);
/* The declared range that the expression names, or NULL. */
const Symbol *scope_find_range(Checker *checker, const AstExpr *ast);
/* Reports a name that is no range, and gives NULL. */
const Symbol *check_range_name(Checker *checker, AstName name);
/* The spec's text, on one line and cut short if it is long. */
const char *checker_quote(Checker *checker, Span span);

/* build.c */
Expr *build_expr(Checker *checker, ExprKind kind, Type type, Location at);
Expr *build_error(Checker *checker);
Expr *build_int(Checker *checker, int64_t value, Location at);
Expr *build_read(Checker *checker, const Symbol *symbol, Location at);
/* `right` is NULL for an operator of one operand. */
Expr *build_operator(Checker *checker, Operator op, Type type, Location at, Expr *left,
                     Expr *right);
Expr *build_in(Checker *checker, Expr *member, Domain domain, Location at);
/* The generator whose body is each member of the domain. */
Expr *build_each(Checker *checker, GeneratorKind kind, Type type, Domain domain, Location at);
Stmt *build_stmt(Checker *checker, StmtKind kind, Location at);
Domain build_domain(Expr *collection);
Type type_of_member(Domain domain);

/* types.c */
bool checker_failed(const Expr *expr);
bool type_is_number(Type type);
bool type_holds_list(Type type);
bool type_equal(Type a, Type b);
Type type_list_of(Type element);
Type type_of_element(Type list);
const char *type_name(Checker *checker, Type type);
/* "an int", "a set of Jobs" */
const char *type_with_article(Checker *checker, Type type);
Type check_type(Checker *checker, AstType ast);
/* The type that both convert to, or TYPE_ERROR. */
Type type_common(Type a, Type b);
/* NULL if there is no such conversion. */
Expr *type_convert(Checker *checker, Expr *expr, Type type);
/* `what` names the expression in the message: "an index". */
Expr *check_conversion(Checker *checker, Expr *expr, Type type, Location at, const char *what);

/* expression.c. A hint gives `{}`, `[]` and `a..b` their type; the result may have another. */
Expr *check_expr(Checker *checker, const AstExpr *ast, Type hint);
Expr *check_as(Checker *checker, const AstExpr *ast, Type type, const char *what);
Expr *check_number(Checker *checker, const AstExpr *ast, const char *what);
/* Checks two expressions so that each may take its type from the other. */
void check_pair(Checker *checker, AstExpr *const asts[2], Type hint, Expr *exprs[2]);

/* reference.c: names, fields and indexing. */
#define NODE_WORDS "depth placed remaining order appended prepended"
Expr *check_reference(Checker *checker, const AstExpr *ast);
/* An EXPR_ARRAY if the expression names a whole array; else NULL, having reported nothing. */
Expr *check_whole_array(Checker *checker, const AstExpr *ast);
/* Whether the node may be read here; reports if not. `function` is NULL for a direct read. */
bool check_node_read(Checker *checker, Span at, const char *name, const char *function);

/* operator.c */
Expr *check_unary(Checker *checker, const AstExpr *ast);
Expr *check_binary(Checker *checker, const AstExpr *ast, Type hint);
/* `s & 0..k` and `s - (0..k)` ask nothing of the numbers outside the range of s. */
void check_span_clipped(Checker *checker, const AstExpr *ast, Expr *set);
Expr *check_operation(Checker *checker, Operator op, Span at, Expr *left, Expr *right);

/* set.c */
Expr *check_set(Checker *checker, const AstExpr *ast, Type hint);
Expr *check_span(Checker *checker, const AstExpr *ast, Type hint);
Expr *check_set_operation(Checker *checker, Operator op, Span at, Expr *left, Expr *right);

/* loop.c */
bool check_domain(Checker *checker, const AstExpr *ast, Domain *domain);
Expr *check_membership(Checker *checker, const AstExpr *ast);
/* Leaves the variables in scope. */
bool check_clauses(Checker *checker, AstClauses asts, Clauses *clauses);

/* generator.c */
Expr *check_list(Checker *checker, const AstExpr *ast, Type hint);
/* `title` is what the user wrote, for messages: "'sum'". */
Expr *check_generator(Checker *checker, const AstExpr *ast, GeneratorKind kind, const char *title);

/* builtin.c */
#define FUNCTION_WORDS                                                                             \
    "abs min max floor ceil round sqrt len sum all any sorted reversed mst assignment"
/* Whether this calls the built-in of that name, and not a function of the spec. */
bool checker_calls_built_in(const Checker *checker, const AstExpr *ast, const char *name);
/* NULL if there is no such built-in. */
Expr *check_built_in(Checker *checker, const AstExpr *ast);

/* function.c */
Expr *check_call(Checker *checker, const AstExpr *ast);
void check_function(Checker *checker, const Declaration *declaration);

/* variable.c: binds the name, and gives the STMT_DECLARE. */
Stmt *check_variable(Checker *checker, const AstVariable *ast, SymbolKind kind, bool is_variable);
Stmt *check_assignment(Checker *checker, const AstStmt *ast);

/* statement.c */
Block check_block(Checker *checker, AstBlock asts);
/* Checks a body whose every path must return, and settles body->type. */
Block check_body(Checker *checker, AstBlock asts, Body *body, Span at);

/* permute.c */
void check_permute(Checker *checker, const Declaration *declaration);

/* objective.c. The first comes after the whole spec, the second after decimals are converted. */
void check_terms(Checker *checker);
void objective_negate(Checker *checker);

/* routine.c */
void check_placement(Checker *checker, const Declaration *declaration);
void check_routine(Checker *checker, const Declaration *declaration);
void check_listed_dominance(Checker *checker, const Declaration *declaration);

/* layout.c */
void check_read(Checker *checker, const AstStmt *ast, Block *block);
void check_layout(Checker *checker, const Declaration *declaration);
void check_built_in_layout(Checker *checker, const Declaration *declaration);

/* layout_order.c: that a layout reads each thing before it needs it. */
void check_layout_order(Checker *checker, Block body);

/* decimal.c. The first comes before the first decimal param, the second after the whole spec. */
void decimal_declare(Checker *checker, const Symbol *first);
void decimal_convert(Checker *checker);

/* origin.c: fills in what the model says of where its values come from. */
void origin_trace(Arena *arena, Model *model);

/* extent.c: reports a block that is too deep, or that makes the spec too large. */
Extent check_extent(Checker *checker, Block block, Location at, bool is_function);
/* Whether it is shallow and small enough to walk before that check. */
bool extent_is_walkable(const Expr *expr);

/* search_block.c */
void check_searches(Checker *checker);

/* declaration.c. The model is whole only if nothing was reported. */
Model *check_spec(Arena *arena, Diagnostics *diagnostics, Declarations declarations);

#endif
