/* Names, `a.x` and indexing; and where the node may be read. */
#include <string.h>

#include "front/checker.h"

/* In the order of NODE_WORDS. */
static const ExprKind node_built_ins[] = {EXPR_DEPTH, EXPR_PLACED,   EXPR_REMAINING,
                                          EXPR_ORDER, EXPR_APPENDED, EXPR_PREPENDED};

static const char *why_no_node(Place place)
{
    switch (place) {
    case PLACE_INSTANCE:
    case PLACE_SETUP:
        return "this is computed once per instance, where there is no node";
    case PLACE_LAYOUT:
        return "a layout runs before there is any node";
    case PLACE_STATE_SHAPE:
        return "the dimensions of state must be the same for every node";
    case PLACE_DOMINANCE:
        return "a dominance has two";
    default:
        return NULL;
    }
}

bool check_node_read(Checker *checker, Span at, const char *name, const char *function)
{
    const char *reason = why_no_node(checker->place);
    if (!reason) {
        if (checker->function && !checker->function->node_read)
            checker->function->node_read = name;
        return true;
    }
    const char *advice = "";
    if (checker->place == PLACE_DOMINANCE)
        advice =
            arena_format(checker->arena, function ? "; pass %s.%s as an argument" : "; write %s.%s",
                         checker->first_node, name);
    if (function)
        ERROR(checker, located(at), "'%s' reads the node's '%s', but %s%s", function, name, reason,
              advice);
    else
        ERROR(checker, located(at), "'%s' belongs to a node, but %s%s", name, reason, advice);
    return false;
}

/* NULL if the name is none of the node's. */
static Expr *node_built_in(Checker *checker, const AstExpr *ast)
{
    int found = words_find(words_of(checker->arena, NODE_WORDS), ast->name.text);
    if (found < 0)
        return NULL;
    ExprKind kind = node_built_ins[found];
    Type type = PLAIN(TYPE_INT);
    if (kind == EXPR_PLACED || kind == EXPR_REMAINING)
        type = (Type){TYPE_SET, checker->model->permuted};
    if (type.kind != TYPE_SET || type.range)
        return build_expr(checker, kind, type, located(ast->span));
    for (int i = 0; i < checker->current; i++)
        if (checker->declarations.at[i]->kind == DECLARE_PERMUTE)
            return build_error(checker);
    return FAIL(checker, ast->span, "'%s' is used before 'permute' says what the items are",
                ast->name.text);
}

static Expr *resolve_binding(Checker *checker, const AstExpr *ast, Binding *binding)
{
    const char *name = ast->name.text;
    binding->uses++;
    switch (binding->kind) {
    case BINDING_VALUE:
        break;
    case BINDING_FUNCTION:
        return FAIL(checker, ast->span, "'%s' is a function; call it as %s(...)", name, name);
    case BINDING_NODE:
        return FAIL(checker, ast->span, "'%s' is a node; read a part of it, as in %s.placed", name,
                    name);
    case BINDING_PENDING:
        return FAIL(checker, ast->span,
                    "an array is rectangular, so a dimension cannot depend on the index '%s'",
                    name);
    case BINDING_BROKEN:
        return build_error(checker);
    }
    const Symbol *symbol = binding->symbol;
    if (symbol->kind == SYMBOL_RANGE)
        return build_expr(checker, EXPR_FULL_SET, (Type){TYPE_SET, symbol}, located(ast->span));
    if (symbol->kind == SYMBOL_STATE && !check_node_read(checker, ast->span, name, NULL))
        return build_error(checker);
    return build_read(checker, symbol, located(ast->span));
}

static Expr *resolve_name(Checker *checker, const AstExpr *ast)
{
    Binding *binding = scope_find(checker, ast->name.text);
    if (binding)
        return resolve_binding(checker, ast, binding);
    if (words_find(words_of(checker->arena, NODE_WORDS), ast->name.text) < 0) {
        scope_report_unknown(checker, ast->name, "name", NODE_WORDS " true false");
        return build_error(checker);
    }
    if (!check_node_read(checker, ast->span, ast->name.text, NULL))
        return build_error(checker);
    return node_built_in(checker, ast);
}

static Expr *unknown_field(Checker *checker, const AstExpr *ast, const Binding *binding)
{
    const char *name = ast->name.text;
    if (binding)
        return FAIL(checker, ast->at, "'%s' is %s, not part of a node; write it without the dot",
                    name, binding->role);
    Words fields = words_of(checker->arena, NODE_WORDS " bound");
    for (int i = 0; i < checker->model->states.count && !diagnostics_full(checker->diagnostics);
         i++)
        PUSH(checker->arena, fields, checker->model->states.at[i]->name);
    return FAIL(checker, ast->at, "a node has no '%s'%s", name,
                words_suggest(checker->arena, name, fields));
}

static Expr *resolve_field(Checker *checker, const AstExpr *ast)
{
    const AstExpr *owner = ast->operands.at[0];
    const Binding *node = owner->kind == AST_NAME ? scope_find(checker, owner->name.text) : NULL;
    if (!node || node->kind != BINDING_NODE)
        return FAIL(checker, owner->span, "only the two nodes of a dominance take a dot");
    Binding *binding = scope_find(checker, ast->name.text);
    if (binding && binding->kind == BINDING_BROKEN)
        return build_error(checker);
    Expr *expr;
    if (binding && binding->kind == BINDING_VALUE && binding->symbol->kind == SYMBOL_STATE) {
        binding->uses++;
        expr = build_read(checker, binding->symbol, located(ast->span));
    } else if (strcmp(ast->name.text, "bound") == 0) {
        checker->guessed_cost_type |= !checker->model->cost;
        expr = build_expr(checker, EXPR_BOUND, PLAIN(checker->cost_type), located(ast->span));
    } else {
        expr = node_built_in(checker, ast);
    }
    if (!expr)
        return unknown_field(checker, ast, binding);
    expr->node = node->node;
    return expr;
}

/* An array, or `order`, still lacks its indices. */
static Expr *resolve(Checker *checker, const AstExpr *ast)
{
    return ast->kind == AST_NAME ? resolve_name(checker, ast) : resolve_field(checker, ast);
}

static int indices_wanted(const Expr *expr)
{
    if (expr->kind == EXPR_ORDER)
        return 1;
    return expr->kind == EXPR_READ ? expr->symbol->dimensions.count : 0;
}

static bool is_named(const AstExpr *ast)
{
    return ast->kind == AST_NAME || ast->kind == AST_FIELD;
}

Expr *check_whole_array(Checker *checker, const AstExpr *ast)
{
    const Binding *binding = is_named(ast) ? scope_find(checker, ast->name.text) : NULL;
    if (!binding || binding->kind != BINDING_VALUE || !binding->symbol->dimensions.count)
        return NULL;
    Expr *expr = resolve(checker, ast);
    if (expr->kind != EXPR_READ)
        return checker_failed(expr) ? expr : NULL;
    expr->kind = EXPR_ARRAY;
    return expr;
}

static Expr *add_indices(Checker *checker, const AstExpr *ast, Expr *element, int wanted)
{
    int given = ast->operands.count - 1;
    bool sound = true;
    for (int i = 1; i <= given; i++) {
        Expr *index = check_as(checker, ast->operands.at[i], PLAIN(TYPE_INT), "an index");
        sound &= !checker_failed(index);
        PUSH(checker->arena, element->operands, index);
    }
    if (given != wanted)
        return FAIL(checker, ast->span, "'%s' takes %d %s, not %d",
                    checker_quote(checker, ast->operands.at[0]->span), wanted,
                    wanted == 1 ? "index" : "indices in one pair of brackets", given);
    element->at = located(ast->span);
    return sound ? element : build_error(checker);
}

static Expr *check_index(Checker *checker, const AstExpr *ast)
{
    const AstExpr *base = ast->operands.at[0];
    Expr *indexed = is_named(base) ? resolve(checker, base) : check_expr(checker, base, NO_HINT);
    if (checker_failed(indexed))
        return indexed;
    if (is_named(base) && indices_wanted(indexed))
        return add_indices(checker, ast, indexed, indices_wanted(indexed));
    if (!type_holds_list(indexed->type))
        return FAIL(checker, base->span, "only an array or a list takes an index, but this is %s",
                    type_with_article(checker, indexed->type));
    Expr *element =
        build_expr(checker, EXPR_LIST_AT, type_of_element(indexed->type), located(ast->span));
    PUSH(checker->arena, element->operands, indexed);
    return add_indices(checker, ast, element, 1);
}

Expr *check_reference(Checker *checker, const AstExpr *ast)
{
    if (ast->kind == AST_INDEX)
        return check_index(checker, ast);
    Expr *expr = resolve(checker, ast);
    if (!indices_wanted(expr))
        return expr;
    const char *name = checker_quote(checker, ast->span);
    return FAIL(checker, ast->span, "'%s' is an array, not a value; take an element, as in %s[%s]",
                name, name, indices_wanted(expr) == 1 ? "i" : "i, ...");
}
