/* The spec as a whole: each declaration in turn, then what must be there. */
#include <string.h>

#include "front/checker.h"
#include "front/limits.h"
#include "front/search_block.h"

static void add_to_instance(Checker *checker, Stmt *stmt)
{
    PUSH(checker->arena, checker->model->instance, stmt);
    check_extent(checker, (Block){&stmt, 1, 1}, stmt->at, false);
}

static void check_problem(Checker *checker, const Declaration *declaration)
{
    checker->model->name = declaration->name.text;
    if (checker->current > 0 && !checker->declarations.at[0]->is_broken)
        ERROR(checker, located(declaration->at), "'problem' must come first");
}

static void check_global(Checker *checker, const Declaration *declaration)
{
    SymbolKind kind = declaration->kind == DECLARE_PARAM ? SYMBOL_PARAM : SYMBOL_GLOBAL;
    Stmt *stmt =
        check_variable(checker, declaration->variable, kind, declaration->kind == DECLARE_VAR);
    if (kind == SYMBOL_PARAM && stmt->symbol->is_decimal && !checker->tick)
        decimal_declare(checker, stmt->symbol);
    add_to_instance(checker, stmt);
}

static void check_state(Checker *checker, const Declaration *declaration)
{
    Stmt *stmt = check_variable(checker, declaration->variable, SYMBOL_STATE, true);
    PUSH(checker->arena, checker->model->states, (Symbol *)stmt->symbol);
    check_extent(checker, (Block){&stmt, 1, 1}, stmt->at, false);
}

static void check_range(Checker *checker, const Declaration *declaration)
{
    const AstExpr *ast = declaration->values.at[0];
    AstName name = declaration->name;
    Domain span;
    if (ast->kind != AST_SPAN)
        ERROR(checker, located(ast->span), "a range is written FIRST..LAST, as in 1..n");
    if (ast->kind != AST_SPAN || !check_domain(checker, ast, &span)) {
        scope_bind(checker, name, BINDING_BROKEN, "a range");
        return;
    }
    Symbol *range =
        build_symbol(checker, SYMBOL_RANGE, name.text, located(name.span), PLAIN(TYPE_INT));
    range->first = span.first;
    range->last = span.last;
    scope_bind_symbol(checker, range, name, "a range")->warns_if_unused = true;
    Stmt *stmt = build_stmt(checker, STMT_DECLARE, range->at);
    stmt->symbol = range;
    add_to_instance(checker, stmt);
}

static void check_assert(Checker *checker, const Declaration *declaration)
{
    const AstExpr *condition = declaration->values.at[0];
    Stmt *stmt = build_stmt(checker, STMT_ASSERT, located(declaration->at));
    stmt->value = check_as(checker, condition, PLAIN(TYPE_BOOL), "a condition");
    stmt->message = declaration->string.text;
    if (!stmt->message)
        stmt->message = arena_format(checker->arena, "the data must satisfy %s",
                                     checker_quote(checker, condition->span));
    add_to_instance(checker, stmt);
}

static void check_setup(Checker *checker, const Declaration *declaration)
{
    Stmt *stmt = build_stmt(checker, STMT_IF, located(declaration->at));
    stmt->value = build_expr(checker, EXPR_BOOL, PLAIN(TYPE_BOOL), stmt->at);
    stmt->value->integer = true;
    checker->place = PLACE_SETUP;
    stmt->body = check_block(checker, declaration->body);
    add_to_instance(checker, stmt);
}

typedef enum {
    NAMES_A_VALUE,
    NAMES_NOTHING,
    ONCE,
    NAMED_APART, /* with the others of its keyword */
} Naming;

static const struct {
    const char *keyword;
    Naming naming;
    void (*check)(Checker *checker, const Declaration *declaration);
} kinds[] = {
    [DECLARE_PROBLEM] = {"problem", ONCE, check_problem},
    [DECLARE_PARAM] = {"param", NAMES_A_VALUE, check_global},
    [DECLARE_RANGE] = {"range", NAMES_A_VALUE, check_range},
    [DECLARE_LET] = {"let", NAMES_A_VALUE, check_global},
    [DECLARE_VAR] = {"var", NAMES_A_VALUE, check_global},
    [DECLARE_ASSERT] = {"assert", NAMES_NOTHING, check_assert},
    [DECLARE_SETUP] = {"setup", NAMES_NOTHING, check_setup},
    [DECLARE_LAYOUT] = {"input", NAMED_APART, check_layout},
    [DECLARE_BUILT_IN_LAYOUT] = {"input", NAMED_APART, check_built_in_layout},
    [DECLARE_PERMUTE] = {"permute", ONCE, check_permute},
    [DECLARE_STATE] = {"state", NAMES_A_VALUE, check_state},
    [DECLARE_APPEND] = {"append", ONCE, check_placement},
    [DECLARE_PREPEND] = {"prepend", ONCE, check_placement},
    [DECLARE_COMPLETE] = {"complete", ONCE, check_routine},
    [DECLARE_COST] = {"cost", ONCE, check_routine},
    [DECLARE_PROFIT] = {"profit", ONCE, check_routine},
    [DECLARE_BOUND] = {"bound", NAMED_APART, check_routine},
    [DECLARE_GUIDE] = {"guide", ONCE, check_routine},
    [DECLARE_DOMINANCE] = {"dominance", NAMED_APART, check_routine},
    [DECLARE_LISTED_DOMINANCE] = {"dominance", NAMED_APART, check_listed_dominance},
    [DECLARE_OUTPUT] = {"output", NAMED_APART, check_routine},
    [DECLARE_SEARCH] = {"search", NAMED_APART, NULL}, /* last, as it may name what follows it */
    [DECLARE_FUNCTION] = {"fn", NAMES_A_VALUE, check_function},
};

static const char *name_of(const Declaration *declaration)
{
    return kinds[declaration->kind].naming == NAMED_APART && declaration->name.text
               ? declaration->name.text
               : "";
}

/* Reports one that repeats an earlier one, or is one too many. */
static bool is_new(Checker *checker, const Declaration *declaration)
{
    const char *keyword = kinds[declaration->kind].keyword, *name = name_of(declaration);
    Location at = located(*name ? declaration->name.span : declaration->at);
    int count = 0;
    for (int i = 0; i < checker->titled.count; i++) {
        const Declaration *earlier = checker->titled.at[i];
        if (strcmp(kinds[earlier->kind].keyword, keyword) != 0)
            continue;
        count++;
        if (strcmp(name_of(earlier), name) == 0) {
            ERROR(checker, at, "the spec already has '%s%s%s'", keyword, *name ? " " : "", name);
            NOTE(checker, located(earlier->at), "it was declared here");
            return false;
        }
    }
    if (count == MAX_OF_A_KIND) {
        ERROR(checker, at, "a spec may declare '%s' at most %d times", keyword, MAX_OF_A_KIND);
        return false;
    }
    if (strcmp(name, "none") == 0 && (*keyword == 'b' || *keyword == 'd'))
        ERROR(checker, at, "a %s cannot be called 'none', which in a search means no %s", keyword,
              keyword);
    PUSH(checker->arena, checker->titled, declaration);
    return true;
}

static void check_declaration(Checker *checker, const Declaration *declaration)
{
    Naming naming = kinds[declaration->kind].naming;
    checker->place = PLACE_INSTANCE;
    if (declaration->is_broken) {
        if (naming == NAMES_A_VALUE && declaration->name.text)
            scope_bind(checker, declaration->name, BINDING_BROKEN, "");
        return;
    }
    if ((naming == ONCE || naming == NAMED_APART) && !is_new(checker, declaration))
        return;
    if (kinds[declaration->kind].check)
        kinds[declaration->kind].check(checker, declaration);
}

static bool declares(const Checker *checker, DeclarationKind kind)
{
    for (int i = 0; i < checker->declarations.count; i++)
        if (checker->declarations.at[i]->kind == kind)
            return true;
    return false;
}

static void check_completeness(Checker *checker)
{
    const Model *model = checker->model;
    int count = checker->declarations.count;
    Location start = count ? located(checker->declarations.at[0]->at) : (Location){1, 1, 1};
    if (!declares(checker, DECLARE_PROBLEM))
        ERROR(checker, start, "a spec starts with 'problem NAME;'");
    if (count && !declares(checker, DECLARE_PERMUTE))
        ERROR(checker, start, "the spec does not say what to order; add 'permute RANGE;'");
    if (count && !declares(checker, DECLARE_COST) && !declares(checker, DECLARE_PROFIT))
        ERROR(checker, start, "the spec does not say what to minimise; add 'cost = ...;'");
    if (model->cost && declares(checker, DECLARE_COST) && declares(checker, DECLARE_PROFIT))
        ERROR(checker, model->cost->at,
              "a spec has a 'cost' or a 'profit', not both; to rank by one and then the other, "
              "write 'cost = c, -p;'");
    for (int i = 0; model->placement[0].choices.count && i < model->dominances.count; i++)
        if (model->dominances.at[i]->listed.count)
            ERROR(checker, model->dominances.at[i]->at,
                  "a listed prefix does not say its choices; write the rule with (a, b)");
    if (model->placement[1].declared && model->placement[0].declared &&
        sextuple_why_append_only(model)) {
        WARN(checker, model->placement[1].at, "'prepend' is never used: %s",
             sextuple_why_append_only(model));
        checker->model->placement[1] = (Placement){0};
    }
    if (model->placement[0].declared)
        return;
    if (model->placement[1].body.count)
        ERROR(checker, model->placement[1].at,
              "a spec with 'prepend' needs 'append' too, which replays and verifies every order");
    else if (model->states.count && model->states.at[model->states.count - 1] != model->copies)
        WARN(checker, model->states.at[model->states.at[0] == model->copies]->at,
             "the spec has no 'append', so its state never changes");
}

static Checker run_checker(Arena *arena, Diagnostics *diagnostics, Declarations declarations,
                           TypeKind cost_type)
{
    Checker checker = {arena, diagnostics, NEW(arena, Model), declarations, .cost_type = cost_type};
    checker.model->path = diagnostics->path;
    checker.model->text = diagnostics->source;
    bool parsed = !diagnostics->errors;
    for (; checker.current < declarations.count && !diagnostics_full(diagnostics);
         checker.current++)
        check_declaration(&checker, declarations.at[checker.current]);
    if (parsed && !diagnostics_full(diagnostics)) {
        check_completeness(&checker);
        check_terms(&checker);
        check_searches(&checker);
    }
    scope_close(&checker, 0);
    if (!diagnostics->errors)
        origin_trace(arena, checker.model);
    if (!diagnostics->errors && checker.tick)
        decimal_convert(&checker);
    if (!diagnostics->errors && checker.model->maximises)
        objective_negate(&checker);
    return checker;
}

Model *check_spec(Arena *arena, Diagnostics *diagnostics, Declarations declarations)
{
    Diagnostics before = *diagnostics;
    Checker checker = run_checker(arena, diagnostics, declarations, TYPE_INT);
    if (!checker.guessed_cost_type || checker.cost_type == TYPE_INT)
        return checker.model;
    /* `a.bound` stood before the cost, which has turned out to be real. */
    *diagnostics = before;
    return run_checker(arena, diagnostics, declarations, TYPE_REAL).model;
}
