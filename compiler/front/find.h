/* Looking for something in the checked model: a walk that goes into the functions called too. */
#ifndef BBPC_FRONT_FIND_H
#define BBPC_FRONT_FIND_H

#include "front/walk.h"

/* Each visit may be NULL. A search stops at the first visit that returns true. A domain is visited
 * before what is inside its loop; `variable` is NULL for `in` and for an unnamed dimension. */
typedef struct {
    bool (*expr)(const Expr *expr, void *context);
    bool (*stmt)(const Stmt *stmt, void *context);
    void (*domain)(const Symbol *variable, const Domain *domain, void *context);
    void *context;
} ModelSearch;

bool find_in_expr(const Expr *expr, const ModelSearch *search);
bool find_in_stmt(const Stmt *stmt, const ModelSearch *search);
bool find_in_block(const Block *block, const ModelSearch *search);
/* Its dimensions, value and ends. */
bool find_in_symbol(const Symbol *symbol, const ModelSearch *search);

bool block_mentions(const Block *block, const Symbol *symbol);
bool block_assigns(const Block *block, const Symbol *symbol);
bool block_has_expr(const Block *block, ExprKind kind);
bool block_has_stmt(const Block *block, StmtKind kind);

#endif
