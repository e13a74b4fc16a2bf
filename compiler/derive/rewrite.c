#include "derive/rewrite.h"

static Domain rewrite_domain(Rewriter *rewriter, Domain domain)
{
    domain.first = rewrite_expr(rewriter, domain.first);
    domain.last = rewrite_expr(rewriter, domain.last);
    domain.value = rewrite_expr(rewriter, domain.value);
    return domain;
}

static Clauses rewrite_clauses(Rewriter *rewriter, const Clauses *clauses)
{
    Clauses copy = {0};
    for (int i = 0; i < clauses->count; i++) {
        Clause clause = clauses->at[i];
        clause.domain = rewrite_domain(rewriter, clause.domain);
        clause.filter = rewrite_expr(rewriter, clause.filter);
        PUSH(rewriter->arena, copy, clause);
    }
    return copy;
}

Expr *rewrite_expr(Rewriter *rewriter, const Expr *expr)
{
    if (!expr || !rewriter->replace)
        return (Expr *)expr;
    Expr *copy = rewriter->replace(rewriter, expr);
    if (copy)
        return copy;
    copy = NEW(rewriter->arena, Expr);
    *copy = *expr;
    copy->operands = (Exprs){0};
    for (int i = 0; i < expr->operands.count; i++)
        PUSH(rewriter->arena, copy->operands, rewrite_expr(rewriter, expr->operands.at[i]));
    copy->domain = rewrite_domain(rewriter, expr->domain);
    copy->clauses = rewrite_clauses(rewriter, &expr->clauses);
    return copy;
}

static void add_requirement(Rewriter *rewriter, Block *block, const Stmt *stmt,
                            const Expr *condition)
{
    if (condition->kind == EXPR_OPERATOR && condition->op == OP_AND) {
        add_requirement(rewriter, block, stmt, condition->operands.at[0]);
        add_requirement(rewriter, block, stmt, condition->operands.at[1]);
        return;
    }
    Stmt *part = NEW(rewriter->arena, Stmt);
    *part = *stmt;
    part->value = rewrite_expr(rewriter, condition);
    PUSH(rewriter->arena, *block, part);
}

static Stmt *rewrite_stmt(Rewriter *rewriter, const Stmt *stmt)
{
    Stmt *copy = NEW(rewriter->arena, Stmt);
    *copy = *stmt;
    if (stmt->kind == STMT_DECLARE && rewriter->replace) {
        Symbol *symbol = NEW(rewriter->arena, Symbol);
        *symbol = *stmt->symbol;
        symbol->value = rewrite_expr(rewriter, symbol->value);
        copy->symbol = symbol;
    }
    copy->value = rewrite_expr(rewriter, stmt->value);
    copy->clauses = rewrite_clauses(rewriter, &stmt->clauses);
    copy->body = rewrite_block(rewriter, &stmt->body);
    copy->otherwise = rewrite_block(rewriter, &stmt->otherwise);
    return copy;
}

static bool is_dropped(const Rewriter *rewriter, const Stmt *stmt)
{
    for (int i = 0; i < rewriter->dropped.count; i++)
        if (rewriter->dropped.at[i] == stmt)
            return true;
    return stmt->kind == STMT_PRUNE;
}

Block rewrite_block(Rewriter *rewriter, const Block *block)
{
    Block copy = {0};
    for (int i = 0; i < block->count; i++) {
        const Stmt *stmt = block->at[i];
        if (is_dropped(rewriter, stmt))
            continue;
        if (stmt->kind == STMT_REQUIRE)
            add_requirement(rewriter, &copy, stmt, stmt->value);
        else
            PUSH(rewriter->arena, copy, rewrite_stmt(rewriter, stmt));
    }
    return copy;
}

const Routine *rewrite_routine(Rewriter *rewriter, const Routine *routine)
{
    if (!routine)
        return NULL;
    Routine *copy = NEW(rewriter->arena, Routine);
    *copy = *routine;
    copy->body = rewrite_block(rewriter, &routine->body);
    copy->next_term = rewrite_routine(rewriter, routine->next_term);
    return copy;
}

Model *rewrite_normal_model(Arena *arena, const Model *model)
{
    Rewriter rewriter = {.arena = arena};
    Model *copy = NEW(arena, Model);
    *copy = *model;
    Placement *append = &copy->placement[0];
    Block body = rewrite_block(&rewriter, &append->body);
    append->choices = rewrite_clauses(&rewriter, &append->choices);
    append->body = (Block){0};
    for (int i = 0; i < append->choices.count; i++) {
        Expr **filter = &append->choices.at[i].filter;
        if (*filter)
            add_requirement(&rewriter, &append->body, &(Stmt){STMT_REQUIRE, .at = (*filter)->at},
                            *filter);
        *filter = NULL;
    }
    for (int i = 0; i < body.count; i++)
        PUSH(arena, append->body, body.at[i]);
    if (model->complete) {
        Routine *complete = NEW(arena, Routine);
        const Stmt *result = model->complete->body.at[0];
        add_requirement(&rewriter, &complete->body, &(Stmt){STMT_REQUIRE, .at = result->at},
                        result->value);
        copy->complete = complete;
    }
    return copy;
}
