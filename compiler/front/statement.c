/* Statements, where each may stand, and what a body returns. */
#include "front/checker.h"

static bool fits_layout(AstStmtKind kind)
{
    return kind == AST_READ || kind == AST_FOR || kind == AST_IF || kind == AST_LET;
}

/* NULL if the statement may stand here. */
static const char *misplacement(const Checker *checker, const AstStmt *ast)
{
    if (checker->place == PLACE_LAYOUT) {
        if (ast->kind == AST_LET && ast->variable->dimensions.count)
            return "cannot declare an array in a layout";
        return fits_layout(ast->kind)
                   ? NULL
                   : "cannot stand in a layout, which has only 'read', 'for', 'if' and 'let'";
    }
    switch (ast->kind) {
    case AST_READ:
        return "belongs in an 'input' block";
    case AST_BREAK:
    case AST_CONTINUE:
        return checker->open_loops ? NULL : "belongs in a loop";
    case AST_REQUIRE:
    case AST_PRUNE:
        return checker->place == PLACE_PLACEMENT ? NULL : "belongs in 'append' or 'prepend'";
    case AST_RETURN:
        return checker->body ? NULL : "cannot stand in a block that gives no value";
    default:
        return NULL;
    }
}

static Stmt *check_condition(Checker *checker, const AstStmt *ast, StmtKind kind)
{
    Stmt *stmt = build_stmt(checker, kind, located(ast->at));
    stmt->value = check_as(checker, ast->value, PLAIN(TYPE_BOOL), "a condition");
    return stmt;
}

static Stmt *check_loop(Checker *checker, const AstStmt *ast)
{
    int scope = checker->scope.count;
    Stmt *stmt;
    if (ast->kind == AST_WHILE) {
        stmt = check_condition(checker, ast, STMT_WHILE);
    } else {
        stmt = build_stmt(checker, STMT_FOR, located(ast->at));
        check_clauses(checker, ast->clauses, &stmt->clauses);
    }
    checker->open_loops++;
    stmt->body = check_block(checker, ast->body);
    checker->open_loops--;
    scope_close(checker, scope);
    return stmt;
}

/* Gives the one that the body keeps. */
static Expr *check_returned_terms(Checker *checker, const AstStmt *ast, const char *what)
{
    Body *body = checker->body;
    Expr *kept = build_error(checker);
    if (!body->term_count)
        body->term_count = ast->values.count;
    if (body->takes_terms && body->term_count != ast->values.count)
        ERROR(checker, located(ast->at), "every 'return' of %s must list %d %s, as the first does",
              body->title, body->term_count, body->term_count == 1 ? "term" : "terms");
    for (int i = 0; i < ast->values.count; i++) {
        Expr *term = check_number(checker, ast->values.at[i], what);
        kept = i == body->term ? term : kept;
    }
    return kept;
}

static Stmt *check_return(Checker *checker, const AstStmt *ast)
{
    Body *body = checker->body;
    Stmt *stmt = build_stmt(checker, STMT_RETURN, located(ast->at));
    const char *what = arena_format(checker->arena, "the value of %s", body->title);
    const AstExpr *value = ast->values.at[0];
    if (ast->values.count > 1 && !body->takes_terms)
        ERROR(checker, located(ast->values.at[1]->span),
              "%s has one value; only the cost and the bounds may list several terms", body->title);
    if (body->is_typed) {
        stmt->value = check_as(checker, value, body->type, what);
    } else if (body->is_numeric) {
        stmt->value = check_returned_terms(checker, ast, what);
    } else {
        Type earlier = body->returns.count ? body->returns.at[0]->value->type : NO_HINT;
        stmt->value = check_expr(checker, value, earlier);
    }
    PUSH(checker->arena, body->returns, stmt);
    return stmt;
}

static Stmt *check_statement(Checker *checker, const AstStmt *ast)
{
    switch (ast->kind) {
    case AST_LET:
    case AST_VAR:
        return check_variable(checker, ast->variable, SYMBOL_LOCAL, ast->kind == AST_VAR);
    case AST_IF: {
        Stmt *stmt = check_condition(checker, ast, STMT_IF);
        stmt->body = check_block(checker, ast->body);
        stmt->otherwise = check_block(checker, ast->otherwise);
        return stmt;
    }
    case AST_FOR:
    case AST_WHILE:
        return check_loop(checker, ast);
    case AST_BREAK:
        return build_stmt(checker, STMT_BREAK, located(ast->at));
    case AST_CONTINUE:
        return build_stmt(checker, STMT_CONTINUE, located(ast->at));
    case AST_RETURN:
        return check_return(checker, ast);
    case AST_REQUIRE:
        return check_condition(checker, ast, STMT_REQUIRE);
    case AST_PRUNE:
        return check_condition(checker, ast, STMT_PRUNE);
    default:
        return check_assignment(checker, ast);
    }
}

Block check_block(Checker *checker, AstBlock asts)
{
    Block block = {0};
    int scope = checker->scope.count;
    for (int i = 0; i < asts.count; i++) {
        const AstStmt *ast = asts.at[i];
        const char *problem = misplacement(checker, ast);
        if (problem) {
            ERROR(checker, located(ast->at), "'%s' %s", checker_quote(checker, ast->at), problem);
            if (ast->variable)
                scope_bind(checker, ast->variable->name, BINDING_BROKEN, "");
        } else if (ast->kind == AST_READ) {
            check_read(checker, ast, &block);
        } else {
            PUSH(checker->arena, block, check_statement(checker, ast));
        }
    }
    scope_close(checker, scope);
    return block;
}

static bool breaks_out(Block block)
{
    for (int i = 0; i < block.count; i++) {
        const Stmt *stmt = block.at[i];
        if (stmt->kind == STMT_BREAK ||
            (stmt->kind == STMT_IF && (breaks_out(stmt->body) || breaks_out(stmt->otherwise))))
            return true;
    }
    return false;
}

static bool always_returns(Block block)
{
    for (int i = 0; i < block.count; i++) {
        const Stmt *stmt = block.at[i];
        if (stmt->kind == STMT_RETURN || (stmt->kind == STMT_IF && always_returns(stmt->body) &&
                                          always_returns(stmt->otherwise)))
            return true;
        if (stmt->kind == STMT_WHILE && stmt->value->kind == EXPR_BOOL && stmt->value->integer &&
            !breaks_out(stmt->body))
            return true;
    }
    return false;
}

/* Without a written type, the body's is that of its first `return`, or real if a later one is. */
static void settle_type(Checker *checker, Body *body)
{
    body->type = body->returns.count ? body->returns.at[0]->value->type : PLAIN(TYPE_ERROR);
    for (int i = 1; i < body->returns.count; i++) {
        Type common = type_common(body->type, body->returns.at[i]->value->type);
        if (common.kind != TYPE_ERROR)
            body->type = common;
    }
    for (int i = 0; i < body->returns.count; i++) {
        Stmt *stmt = body->returns.at[i];
        stmt->value = check_conversion(checker, stmt->value, body->type, stmt->at,
                                       "like the first 'return', the value");
    }
}

Block check_body(Checker *checker, AstBlock asts, Body *body, Span at)
{
    checker->body = body;
    Block block = check_block(checker, asts);
    checker->body = NULL;
    if (!always_returns(block))
        ERROR(checker, located(at), "%s can reach its end without a 'return'", body->title);
    if (!body->is_typed)
        settle_type(checker, body);
    return block;
}
