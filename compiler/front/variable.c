/* Declaring a param, `let`, `var` or state, and assigning to one. */
#include <string.h>

#include "front/checker.h"
#include "front/limits.h"

/* The k of `[k in Machines]`, or NULL. */
static const AstExpr *index_name(const AstExpr *dimension)
{
    bool named = dimension->kind == AST_IN && dimension->operands.at[0]->kind == AST_NAME;
    return named ? dimension->operands.at[0] : NULL;
}

static bool check_dimension(Checker *checker, const AstExpr *ast, Dimension *dimension)
{
    if (ast->kind == AST_SPAN) {
        Domain span;
        bool sound = check_domain(checker, ast, &span);
        *dimension = (Dimension){.first = span.first, .last = span.last};
        return sound;
    }
    *dimension = (Dimension){.range = scope_find_range(checker, ast)};
    if (dimension->range)
        return true;
    Expr *expr = check_expr(checker, ast, NO_HINT);
    if (expr->type.kind == TYPE_INT)
        ERROR(checker, located(ast->span),
              "a dimension is a range's name or a..b; did you mean '1..%s'?",
              checker_quote(checker, ast->span));
    else if (!checker_failed(expr))
        ERROR(checker, located(ast->span), "a dimension is a range's name or a..b, but this is %s",
              type_with_article(checker, expr->type));
    return false;
}

/* Leaves the named indices in scope. */
static bool check_dimensions(Checker *checker, AstExprs asts, Symbol *symbol)
{
    bool sound = asts.count <= MAX_DIMENSIONS;
    if (!sound)
        ERROR(checker, symbol->at, "an array has at most %d dimensions", MAX_DIMENSIONS);
    VECTOR(Binding *) indices = {0};
    for (int i = 0; i < asts.count; i++) {
        const AstExpr *name = index_name(asts.at[i]);
        Dimension dimension;
        sound &=
            check_dimension(checker, name ? asts.at[i]->operands.at[1] : asts.at[i], &dimension);
        if (name) {
            dimension.index = build_symbol(checker, SYMBOL_LOCAL, name->name.text,
                                           located(name->span), PLAIN(TYPE_INT));
            Binding *index = scope_bind_symbol(checker, dimension.index, name->name, "an index");
            index->kind = BINDING_PENDING;
            index->home = dimension.range;
            PUSH(checker->arena, indices, index);
        }
        PUSH(checker->arena, symbol->dimensions, dimension);
    }
    for (int i = 0; i < indices.count; i++)
        indices.at[i]->kind = BINDING_VALUE;
    return sound;
}

static void check_value(Checker *checker, const AstVariable *ast, Symbol *symbol)
{
    const char *name = symbol->name;
    bool is_typed = ast->type.name.text != NULL;
    if (is_typed)
        symbol->type = check_type(checker, ast->type);
    symbol->is_decimal =
        is_typed &&
        strcmp(ast->type.of.text ? ast->type.of.text : ast->type.name.text, "decimal") == 0 &&
        symbol->type.kind != TYPE_SET;
    if (symbol->is_decimal && symbol->kind == SYMBOL_PARAM && ast->type.of.text)
        ERROR(checker, symbol->at, "a param cannot be a list of decimal; give it a dimension");
    if (!ast->value) {
        if (symbol->kind != SYMBOL_PARAM)
            ERROR(checker, symbol->at, "'%s' needs a value: add '= ...'", name);
        else if (!is_typed)
            ERROR(checker, symbol->at, "'%s' needs a type: add ': int' or another", name);
    } else if (is_typed) {
        const char *what = symbol->dimensions.count ? "each element of" : "the value of";
        symbol->value = check_as(checker, ast->value, symbol->type,
                                 arena_format(checker->arena, "%s '%s'", what, name));
    } else {
        symbol->value = check_expr(checker, ast->value, NO_HINT);
        symbol->type = symbol->value->type;
    }
}

static const char *role_of(const Symbol *symbol)
{
    if (symbol->kind == SYMBOL_PARAM)
        return "a param";
    if (symbol->kind == SYMBOL_STATE)
        return "a state variable";
    return symbol->is_variable ? "a 'var'" : "a 'let'";
}

/* The flag --upper may name it, which no reading of the spec can tell. */
static bool looks_like_an_order(const Symbol *symbol)
{
    return symbol->kind == SYMBOL_GLOBAL && !symbol->dimensions.count &&
           symbol->type.kind == TYPE_INT_LIST;
}

Stmt *check_variable(Checker *checker, const AstVariable *ast, SymbolKind kind, bool is_variable)
{
    Symbol *symbol = build_symbol(checker, kind, ast->name.text, located(ast->name.span), NO_HINT);
    symbol->is_variable = is_variable;
    int scope = checker->scope.count;
    checker->being_defined = symbol->name;
    if (kind == SYMBOL_STATE)
        checker->place = PLACE_STATE_SHAPE;
    bool has_shape = check_dimensions(checker, ast->dimensions, symbol);
    if (kind == SYMBOL_STATE)
        checker->place = PLACE_NODE;
    check_value(checker, ast, symbol);
    checker->being_defined = NULL;
    scope_close(checker, scope);
    if (!has_shape)
        symbol->type = PLAIN(TYPE_ERROR);
    scope_bind_symbol(checker, symbol, ast->name, role_of(symbol))->warns_if_unused =
        !looks_like_an_order(symbol);
    Stmt *stmt = build_stmt(checker, STMT_DECLARE, symbol->at);
    stmt->symbol = symbol;
    return stmt;
}

/* NULL if the name may be assigned here; else the rest of "cannot assign 'x': ". */
static const char *why_fixed(Checker *checker, const Binding *binding)
{
    if (!binding || binding->symbol == checker->model->copies)
        return "it is the node's own, and follows from the items placed";
    const Symbol *symbol = binding->symbol;
    if (!symbol->is_variable) {
        bool is_let = symbol->value && symbol->kind != SYMBOL_PARAM;
        return arena_format(checker->arena, "it is %s%s", binding->role,
                            is_let ? "; declare it with 'var'" : "");
    }
    if (symbol->kind != SYMBOL_LOCAL && checker->place == PLACE_FUNCTION)
        return "a function changes nothing outside itself";
    if (symbol->kind == SYMBOL_STATE && checker->place != PLACE_PLACEMENT)
        return "only 'append' and 'prepend' change state";
    if (symbol->kind == SYMBOL_GLOBAL && checker->place != PLACE_SETUP)
        return "only 'setup' changes a 'var' of the instance; what varies by node is 'state'";
    return NULL;
}

/* Being assigned is no use of a variable, so the count of its uses is put back. */
static Expr *check_target(Checker *checker, const AstExpr *ast, const Symbol **assigned)
{
    const AstExpr *base = ast;
    while (base->kind == AST_INDEX)
        base = base->operands.at[0];
    if (base->kind == AST_FIELD)
        return FAIL(checker, base->span,
                    "cannot assign '%s': only 'append' and 'prepend' change "
                    "state, and they name it without a dot",
                    checker_quote(checker, base->span));
    Expr *target = check_reference(checker, ast);
    if (checker_failed(target))
        return target;
    Binding *binding = scope_find(checker, base->name.text);
    const char *reason = why_fixed(checker, binding);
    if (reason)
        return FAIL(checker, base->span, "cannot assign '%s': %s", base->name.text, reason);
    binding->uses--;
    *assigned = binding->symbol;
    return target;
}

static Expr *check_new_value(Checker *checker, const AstStmt *ast, Expr *target)
{
    if (checker_failed(target))
        return check_as(checker, ast->value, target->type, "the value");
    Expr *value = check_expr(checker, ast->value, target->type);
    if (ast->kind == AST_ASSIGN)
        return value;
    if (ast->op != OP_UNION)
        check_span_clipped(checker, ast->value, value);
    if (ast->op == OP_UNION && target->type.kind == TYPE_SET && value->type.kind == TYPE_SET)
        value = type_convert(checker, value, target->type);
    return check_operation(checker, ast->op, ast->at, target, value);
}

Stmt *check_assignment(Checker *checker, const AstStmt *ast)
{
    Stmt *stmt = build_stmt(checker, STMT_ASSIGN, located(ast->at));
    const Symbol *symbol = NULL;
    stmt->target = check_target(checker, ast->targets.at[0], &symbol);
    stmt->value = check_new_value(checker, ast, stmt->target);
    if (!symbol)
        return stmt;
    Type type = stmt->target->type;
    Location at = located(ast->value->span);
    if (type.kind == TYPE_INT && stmt->value->type.kind == TYPE_REAL) {
        ERROR(checker, at, "'%s' holds ints, but is given a real; use floor, ceil or round",
              symbol->name);
        NOTE(checker, symbol->at, "or, to keep the fraction, declare it with ': %s'",
             type_holds_list(symbol->type) ? "list of real" : "real");
        return stmt;
    }
    stmt->value = check_conversion(checker, stmt->value, type, at,
                                   arena_format(checker->arena, "the value of '%s'",
                                                checker_quote(checker, ast->targets.at[0]->span)));
    return stmt;
}
