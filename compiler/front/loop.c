/* What `for` runs over and `in` looks in. */
#include "front/checker.h"

static bool check_ends(Checker *checker, const AstExpr *ast, Domain *domain)
{
    *domain = (Domain){.kind = DOMAIN_SPAN};
    domain->first = check_as(checker, ast->operands.at[0], PLAIN(TYPE_INT), "an end of a range");
    domain->last = check_as(checker, ast->operands.at[1], PLAIN(TYPE_INT), "an end of a range");
    return !checker_failed(domain->first) && !checker_failed(domain->last);
}

bool check_domain(Checker *checker, const AstExpr *ast, Domain *domain)
{
    if (ast->kind == AST_SPAN)
        return check_ends(checker, ast, domain);
    if (checker_calls_built_in(checker, ast, "reversed") && ast->operands.count == 1 &&
        !ast->clauses.count && !ast->option.value) {
        bool sound = check_domain(checker, ast->operands.at[0], domain);
        domain->reversed = !domain->reversed;
        return sound;
    }
    Expr *collection = check_expr(checker, ast, PLAIN(TYPE_INT_LIST));
    *domain = build_domain(collection);
    if (collection->type.kind == TYPE_SET || type_holds_list(collection->type))
        return true;
    if (!checker_failed(collection))
        ERROR(checker, located(ast->span), "a range, a set or a list is needed, but this is %s%s",
              type_with_article(checker, collection->type),
              collection->type.kind == TYPE_INT
                  ? arena_format(checker->arena, "; did you mean '1..%s'?",
                                 checker_quote(checker, ast->span))
                  : "");
    return false;
}

Expr *check_membership(Checker *checker, const AstExpr *ast)
{
    Expr *member = check_number(checker, ast->operands.at[0], "the left side of 'in'");
    /* Neither order nor repeats matter, so a set that is written out needs no range. */
    AstExpr collection = *ast->operands.at[1];
    if (collection.kind == AST_SET)
        collection.kind = AST_LIST;
    Domain domain;
    if (!check_domain(checker, &collection, &domain) || checker_failed(member))
        return build_error(checker);
    domain.reversed = false;
    if (domain.kind == DOMAIN_LIST && member->type.kind == TYPE_REAL)
        domain.value = type_convert(checker, domain.value, PLAIN(TYPE_REAL_LIST));
    member = check_conversion(checker, member, type_of_member(domain),
                              located(ast->operands.at[0]->span), "the left side of 'in'");
    return checker_failed(member) ? member : build_in(checker, member, domain, located(ast->at));
}

static bool check_clause(Checker *checker, const AstClause *ast, Clauses *clauses)
{
    Domain domain;
    bool sound = check_domain(checker, ast->domain, &domain);
    Type type = sound ? type_of_member(domain) : PLAIN(TYPE_ERROR);
    for (int i = 0; i < ast->variables.count; i++) {
        AstName name = ast->variables.at[i];
        Clause clause = {build_symbol(checker, SYMBOL_LOCAL, name.text, located(name.span), type),
                         domain, NULL};
        scope_bind_symbol(checker, clause.variable, name, "a loop variable")->home =
            domain.kind == DOMAIN_SET ? domain.value->type.range : domain.range;
        if (ast->filter && i == ast->variables.count - 1) {
            clause.filter = check_as(checker, ast->filter, PLAIN(TYPE_BOOL), "a condition");
            sound &= !checker_failed(clause.filter);
        }
        PUSH(checker->arena, *clauses, clause);
    }
    return sound;
}

bool check_clauses(Checker *checker, AstClauses asts, Clauses *clauses)
{
    bool sound = true;
    for (int i = 0; i < asts.count; i++)
        sound &= check_clause(checker, &asts.at[i], clauses);
    return sound;
}
