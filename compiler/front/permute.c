/* `permute`, and what `times` adds to the model. */
#include "front/checker.h"

static Symbol *array_of_items(Checker *checker, SymbolKind kind, const char *name, AstName index)
{
    const Symbol *range = checker->model->permuted;
    Location at = located(index.span);
    Symbol *array = build_symbol(checker, kind, name, at, PLAIN(TYPE_INT));
    Symbol *variable = build_symbol(checker, SYMBOL_LOCAL, index.text, at, PLAIN(TYPE_INT));
    PUSH(checker->arena, array->dimensions, ((Dimension){.range = range, .index = variable}));
    return array;
}

static Expr *element_at(Checker *checker, const Symbol *array, const Symbol *index)
{
    Expr *element = build_read(checker, array, array->at);
    PUSH(checker->arena, element->operands, build_read(checker, index, array->at));
    return element;
}

static void check_times(Checker *checker, const Declaration *declaration)
{
    Model *model = checker->model;
    const AstExpr *count = declaration->values.at[0];
    AstName index = {declaration->index.text ? declaration->index.text : "item", count->span};
    Symbol *times = array_of_items(checker, SYMBOL_GLOBAL, "times", index);
    int scope = checker->scope.count;
    if (declaration->index.text)
        scope_bind_symbol(checker, times->dimensions.at[0].index, declaration->index, "an index")
            ->home = model->permuted;
    times->value = check_as(checker, count, PLAIN(TYPE_INT), "the number of copies");
    scope_close(checker, scope);
    Stmt *stmt = build_stmt(checker, STMT_DECLARE, times->at);
    stmt->symbol = model->times = times;
    PUSH(checker->arena, model->instance, stmt);
    check_extent(checker, (Block){&stmt, 1, 1}, stmt->at, false);

    Symbol *copies = array_of_items(checker, SYMBOL_STATE, "copies", index);
    copies->is_variable = true;
    copies->value = element_at(checker, times, copies->dimensions.at[0].index);
    model->copies = copies;
    PUSH(checker->arena, model->states, copies);
    scope_imply(checker, copies, "the node's own");
}

void check_permute(Checker *checker, const Declaration *declaration)
{
    checker->model->permuted = check_range_name(checker, declaration->name);
    if (declaration->values.count && checker->model->permuted)
        check_times(checker, declaration);
}
