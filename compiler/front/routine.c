/* What describes the tree: `append`, `prepend`, cost, bounds, guide, dominances and outputs. */
#include <inttypes.h>
#include <string.h>

#include "abi/base.h"
#include "front/checker.h"
#include "front/order_literal.h"
#include "front/walk.h"

static void check_choices(Checker *checker, const Declaration *declaration, Clauses *choices)
{
    check_clauses(checker, declaration->choices, choices);
    if (choices->count && declaration->kind == DECLARE_PREPEND)
        ERROR(checker, choices->at[0].variable->at,
              "only 'append' takes loops: a choice is made from the state before the item");
    for (int i = 0; i < choices->count; i++) {
        const Symbol *choice = choices->at[i].variable;
        if (choice->type.kind == TYPE_REAL)
            ERROR(checker, choice->at,
                  "a choice runs over whole numbers, but this list holds reals");
        if (strcmp(choice->name, "_") == 0)
            ERROR(checker, choice->at, "a choice needs a name, which the result gives it");
        if (i == BBP_MAX_CHOICES)
            ERROR(checker, choice->at, "'append' takes at most %d loops", BBP_MAX_CHOICES);
    }
}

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
    *placement = (Placement){true, located(declaration->at), .item = item};
    check_choices(checker, declaration, &placement->choices);
    placement->body = check_block(checker, declaration->body);
    scope_close(checker, scope);
    check_extent(checker, placement_whole(checker->arena, placement), placement->at, false);
}

static bool is_objective(const Declaration *declaration)
{
    return declaration->kind == DECLARE_COST || declaration->kind == DECLARE_PROFIT;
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
    if (is_objective(declaration))
        model->cost = routine;
    else if (declaration->kind == DECLARE_COMPLETE)
        model->complete = routine;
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

/* Returns how many terms the routine has. */
static int check_term(Checker *checker, const Declaration *declaration, Routine *routine, int term)
{
    bool compares = declaration->kind == DECLARE_DOMINANCE;
    const char *keyword = checker_quote(checker, declaration->at);
    Body body = {declaration->name.text
                     ? arena_format(checker->arena, "%s '%s'", keyword, routine->name)
                     : arena_format(checker->arena, "the %s", keyword),
                 .is_typed = compares,
                 .is_numeric = declaration->kind != DECLARE_OUTPUT,
                 .type = PLAIN(TYPE_BOOL),
                 .term = term,
                 .takes_terms = is_objective(declaration) || declaration->kind == DECLARE_BOUND};
    if (declaration->kind == DECLARE_COMPLETE)
        body = (Body){"'complete if'", .is_typed = true, .type = PLAIN(TYPE_BOOL)};
    int scope = checker->scope.count;
    checker->place = compares ? PLACE_DOMINANCE : PLACE_NODE;
    if (!compares || bind_nodes(checker, declaration))
        routine->body =
            check_body(checker, declaration->body, &body,
                       declaration->name.text ? declaration->name.span : declaration->at);
    scope_close(checker, scope);
    routine->type = body.type;
    check_extent(checker, routine->body, routine->at, false);
    return body.takes_terms ? body.term_count : 1;
}

void check_routine(Checker *checker, const Declaration *declaration)
{
    Routine *routine = add_routine(checker, declaration);
    const Clauses *choices = &checker->model->placement[0].choices;
    int implied = checker->implied.count;
    for (int i = 0; declaration->kind == DECLARE_OUTPUT && i < choices->count; i++)
        scope_imply(checker, choices->at[i].variable, "a choice");
    int terms = check_term(checker, declaration, routine, 0);
    checker->implied.count = implied;
    if (is_objective(declaration) && type_is_number(routine->type))
        checker->cost_type = routine->type.kind;
    checker->model->maximises |= declaration->kind == DECLARE_PROFIT;
    if (terms > BBP_MAX_TERMS)
        ERROR(checker, routine->at, "there may be at most %d terms", BBP_MAX_TERMS);
    for (int term = 1; term < terms && !checker->diagnostics->errors; term++) {
        Diagnostics before = *checker->diagnostics;
        Routine *next = NEW(checker->arena, Routine);
        *next = (Routine){routine->name, .at = routine->at};
        check_term(checker, declaration, next, term);
        if (!checker->diagnostics->errors) /* its warnings have been given once */
            *checker->diagnostics = before;
        routine->next_term = next;
        routine = next;
    }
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
    const char *problem = order_literal_problem(checker->arena, checker->model, *items, false);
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
    if (missing && !checker->model->complete)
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
