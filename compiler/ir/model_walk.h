/* Looking through the checked model, into the functions that it calls too. */
#ifndef BBPC_IR_MODEL_WALK_H
#define BBPC_IR_MODEL_WALK_H

#include "front/model.h"

/* Each visit may be NULL. A search stops at the first visit that returns true. A domain is visited
 * before what is inside its loop; `variable` is NULL for `in` and for an unnamed dimension. */
typedef struct {
    bool (*expr)(const Expr *expr, void *context);
    bool (*stmt)(const Stmt *stmt, void *context);
    bool (*domain)(const Symbol *variable, const Domain *domain, void *context);
    void *context;
} ModelSearch;

bool search_expr(const Expr *expr, const ModelSearch *search);
bool search_stmt(const Stmt *stmt, const ModelSearch *search);
bool search_block(const Block *block, const ModelSearch *search);
/* Its dimensions, value and ends. */
bool search_symbol(const Symbol *symbol, const ModelSearch *search);

bool block_mentions(const Block *block, const Symbol *symbol);
bool block_assigns(const Block *block, const Symbol *symbol);
bool block_has_expr(const Block *block, ExprKind kind);
bool block_has_stmt(const Block *block, StmtKind kind);
Domain dimension_domain(const Dimension *dimension);

#endif
