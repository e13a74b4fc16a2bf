/* `input` declarations. */
#include <string.h>

#include "front/checker.h"

/* The param that is named or indexed, or NULL after an error. Reading it is no use of it. */
static Expr *check_read_target(Checker *checker, const AstExpr *ast)
{
    const AstExpr *base = ast;
    while (base->kind == AST_INDEX)
        base = base->operands.at[0];
    Expr *target = check_whole_array(checker, ast);
    if (!target)
        target = check_reference(checker, ast);
    if (checker_failed(target))
        return NULL;
    Binding *binding = scope_find(checker, base->name.text);
    Type type = binding->symbol->type;
    binding->uses--;
    if (binding->symbol->kind != SYMBOL_PARAM)
        ERROR(checker, located(base->span), "only a param can be read, but '%s' is %s",
              binding->name, binding->role);
    else if (!type_is_number(type) && type.kind != TYPE_BOOL)
        ERROR(checker, located(base->span),
              "a layout reads numbers, but '%s' holds %s; read an array of 0 and 1 or of members, "
              "and build it with 'let'",
              binding->name, type_with_article(checker, type));
    else
        return target;
    return NULL;
}

void check_read(Checker *checker, const AstStmt *ast, Block *block)
{
    for (int i = 0; i < ast->targets.count; i++) {
        const AstExpr *target = ast->targets.at[i];
        Stmt *stmt = build_stmt(checker, STMT_READ, located(target->span));
        if (target->kind != AST_NAME || strcmp(target->name.text, "_") != 0)
            stmt->target = check_read_target(checker, target);
        PUSH(checker->arena, *block, stmt);
    }
}

static bool reads_a_param(Block block)
{
    for (int i = 0; i < block.count; i++) {
        const Stmt *stmt = block.at[i];
        if (stmt->target || reads_a_param(stmt->body) || reads_a_param(stmt->otherwise))
            return true;
    }
    return false;
}

void check_layout(Checker *checker, const Declaration *declaration)
{
    int errors = checker->diagnostics->errors;
    checker->place = PLACE_LAYOUT;
    Layout layout = {declaration->name.text, located(declaration->name.span),
                     .body = check_block(checker, declaration->body)};
    if (errors == checker->diagnostics->errors && !reads_a_param(layout.body))
        ERROR(checker, layout.at, "layout '%s' reads no param", layout.name);
    check_extent(checker, layout.body, layout.at, false);
    if (!checker->diagnostics->errors)
        check_layout_order(checker, layout.body);
    PUSH(checker->arena, checker->model->layouts, layout);
}

static const Symbol *check_tsplib_argument(Checker *checker, const AstExpr *ast, int rank)
{
    Expr *target = check_read_target(checker, ast);
    if (!target)
        return NULL;
    const Symbol *symbol = target->symbol;
    bool typed = rank ? type_is_number(symbol->type) : symbol->type.kind == TYPE_INT;
    if (ast->kind != AST_NAME || symbol->dimensions.count != rank || !typed)
        ERROR(checker, located(ast->span), "%s",
              rank ? "tsplib's distances go in a param with two dimensions, of int or real"
                   : "tsplib's DIMENSION goes in a param that is a single int");
    return symbol;
}

void check_built_in_layout(Checker *checker, const Declaration *declaration)
{
    Layout layout = {declaration->name.text, .at = located(declaration->name.span)};
    AstExprs arguments = declaration->values;
    if (strcmp(layout.name, "tsplib") != 0 || arguments.count != 2 ||
        arguments.at[0]->kind != AST_NAME || arguments.at[1]->kind != AST_NAME) {
        ERROR(checker, layout.at,
              "the one built-in layout is 'input tsplib(SIZE, MATRIX);', which names two params; "
              "any other is a block, as in 'input plain { read n, p; }'");
        return;
    }
    checker->place = PLACE_LAYOUT;
    layout.tsplib_size = check_tsplib_argument(checker, arguments.at[0], 0);
    layout.tsplib_matrix = check_tsplib_argument(checker, arguments.at[1], 2);
    PUSH(checker->arena, checker->model->layouts, layout);
}
