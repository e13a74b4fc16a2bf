/* Making parts of a checked model, as the front end would from text. */
#ifndef BBPC_DERIVE_AUTHOR_H
#define BBPC_DERIVE_AUTHOR_H

#include "front/model.h"

typedef struct {
    Arena *arena;
    Model *model; /* which numbers new symbols */
    Location at;
} Author;

Expr *author_expr(const Author *author, ExprKind kind, TypeKind type);
/* Adds an operand, unless it is NULL. */
Expr *author_with(const Author *author, Expr *expr, Expr *operand);
Expr *author_number(const Author *author, TypeKind type, double value);
Expr *author_operation(const Author *author, Operator op, TypeKind type, Expr *left, Expr *right);
Expr *author_test(const Author *author, Operator op, Expr *left, Expr *right);
/* Takes NULL for "true so far". */
Expr *author_both(const Author *author, Expr *one, Expr *other);
Expr *author_choice(const Author *author, Expr *condition, Expr *yes, Expr *no);
Expr *author_of_node(const Author *author, ExprKind kind, Type type, const Symbol *symbol,
                     NodeRef node);
Expr *author_read(const Author *author, const Symbol *symbol, NodeRef node);
/* Its name is nowhere in the spec. */
Symbol *author_symbol(const Author *author, SymbolKind kind, const char *name, TypeKind type);
Routine *author_routine(const Author *author, const char *name, Expr *value);

#endif
