/* What describes the tree: `append`, `prepend`, cost, bounds, guide, dominances and outputs. */
#include <inttypes.h>

#include "front/checker.h"
#include "front/order_literal.h"

void check_placement(Checker *checker, const Declaration *declaration)
{
    Placement *placement = &checker->model->placement[declaration->kind == DECLARE_PREPEND];
    AstName name = declaration->name;
    int scope = checker->scope.count;
    Symbol *item =
        build_symbol(checker, SYMBOL_LOCAL, name.text, located(name.span), PLAIN(TYPE_INT));
    scope_bind_symbol(checker, item, name, "the item being placed")->home =
        checker->model->permuted;
    checker->place = PLACE_PLACEMENT;
    *placement =
        (Placement){true, located(declaration->at), item, check_block(checker, declaration->body)};
    scope_close(checker, scope);
    check_extent(checker, placement->body, placement->at, false);
}

static Routine *add_routine(Checker *checker, const Declaration *declaration)
{
    Model *model = checker->model;
    Routine *routine = NEW(checker->arena, Routine);
    AstName name = declaration->name;
    if (!name.text)
        name = (AstName){checker_quote(checker, declaration->at), declaration->at};
    routine->name = name.text;
    routine->at = located(name.span);
    if (declaration->kind == DECLARE_COST)
        model->cost = routine;
    else if (declaration->kind == DECLARE_GUIDE)
        model->guide = routine;
    else if (declaration->kind == DECLARE_BOUND)
        PUSH(checker->arena, model->bounds, routine);
    else if (declaration->kind == DECLARE_OUTPUT)
        PUSH(checker->arena, model->outputs, routine);
    else
        PUSH(checker->arena, model->dominances, routine);
    return routine;
}

static bool bind_nodes(Checker *checker, const Declaration *declaration)
{
    AstNames names = declaration->arguments;
    if (names.count != 2) {
        ERROR(checker, located(declaration->name.span), "a dominance compares two nodes: %s(a, b)",
              declaration->name.text);
        return false;
    }
    scope_bind(checker, names.at[0], BINDING_NODE, "a node")->node = NODE_A;
    scope_bind(checker, names.at[1], BINDING_NODE, "a node")->node = NODE_B;
    checker->first_node = names.at[0].text;
    return true;
}

void check_routine(Checker *checker, const Declaration *declaration)
{
    Routine *routine = add_routine(checker, declaration);
    bool compares = declaration->kind == DECLARE_DOMINANCE;
    const char *keyword = checker_quote(checker, declaration->at);
    Body body = {declaration->name.text
                     ? arena_format(checker->arena, "%s '%s'", keyword, routine->name)
                     : arena_format(checker->arena, "the %s", keyword),
                 .is_typed = compares, .is_numeric = declaration->kind != DECLARE_OUTPUT,
                 .type = PLAIN(TYPE_BOOL)};
    int scope = checker->scope.count;
    checker->place = compares ? PLACE_DOMINANCE : PLACE_NODE;
    if (!compares || bind_nodes(checker, declaration))
        routine->body =
            check_body(checker, declaration->body, &body,
                       declaration->name.text ? declaration->name.span : declaration->at);
    scope_close(checker, scope);
    routine->type = body.type;
    if (declaration->kind == DECLARE_COST && type_is_number(body.type))
        checker->cost_type = body.type.kind;
    check_extent(checker, routine->body, routine->at, false);
}

static Expr *check_prefix(Checker *checker, const AstExpr *ast, Items *items)
{
    Expr *list = check_expr(checker, ast, NO_HINT);
    if (checker_failed(list))
        return list;
    bool is_literal = list->kind == EXPR_LIST && list->type.kind == TYPE_INT_LIST;
    for (int i = 0; is_literal && i < list->operands.count; i++) {
        is_literal = list->operands.at[i]->kind == EXPR_INT;
        PUSH(checker->arena, *items, list->operands.at[i]->integer);
    }
    if (!is_literal)
        return FAIL(checker, ast->span, "a listed node is its items written out, as in [2, 4]");
    const char *problem =
        order_literal_problem(checker->arena, checker->model->permuted, *items, false);
    return problem ? FAIL(checker, ast->span, "this is no node: %s", problem) : list;
}

static void check_listed_pair(Checker *checker, AstExpr *const asts[2], Routine *routine)
{
    Items winner = {0}, loser = {0};
    Expr *pair[2] = {check_prefix(checker, asts[0], &winner), NULL};
    pair[1] = check_prefix(checker, asts[1], &loser);
    for (int i = 0; i < 2; i++)
        PUSH(checker->arena, routine->listed, pair[i]);
    if (checker_failed(pair[0]) || checker_failed(pair[1]))
        return;
    const int64_t *missing = order_literal_missing(checker->arena, winner, loser);
    if (missing)
        WARN(checker, pair[0]->at,
             "this pair never applies: the first node has not placed %" PRId64
             ", and the second has",
             *missing);
}

void check_listed_dominance(Checker *checker, const Declaration *declaration)
{
    Routine *routine = add_routine(checker, declaration);
    routine->type = PLAIN(TYPE_BOOL);
    for (int i = 0; i < declaration->values.count; i += 2)
        check_listed_pair(checker, declaration->values.at + i, routine);
}
