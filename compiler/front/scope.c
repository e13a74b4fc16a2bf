/* The names in force. None hides another, so one tree holds them all. */
#include <ctype.h>
#include <search.h>
#include <string.h>

#include "front/checker.h"
#include "support/text.h"

enum {
    LONGEST_QUOTE = 60
};

static int compare_bindings(const void *a, const void *b)
{
    return strcmp(((const Binding *)a)->name, ((const Binding *)b)->name);
}

static Binding *find_declared(const Checker *checker, const char *name)
{
    Binding key = {.name = name};
    Binding *const *found = tfind(&key, &checker->names, compare_bindings);
    return found ? *found : NULL;
}

Binding *scope_find(const Checker *checker, const char *name)
{
    Binding *found = find_declared(checker, name);
    for (int i = 0; !found && i < checker->implied.count; i++)
        if (strcmp(checker->implied.at[i]->name, name) == 0)
            found = checker->implied.at[i];
    return found;
}

void scope_imply(Checker *checker, const Symbol *symbol, const char *role)
{
    Binding *binding = NEW(checker->arena, Binding);
    *binding = (Binding){symbol->name, symbol->at,
                         symbol->type.kind == TYPE_ERROR ? BINDING_BROKEN : BINDING_VALUE,
                         .role = role, .symbol = (Symbol *)symbol};
    PUSH(checker->arena, checker->implied, binding);
}

Binding *scope_bind(Checker *checker, AstName name, BindingKind kind, const char *role)
{
    Binding *binding = NEW(checker->arena, Binding);
    *binding = (Binding){name.text, located(name.span), kind, .role = role};
    Binding *earlier = find_declared(checker, name.text);
    if (!earlier) {
        tsearch(binding, &checker->names, compare_bindings);
        PUSH(checker->arena, checker->scope, binding);
    } else if (strcmp(name.text, "_") != 0 && kind != BINDING_BROKEN &&
               earlier->kind != BINDING_BROKEN) {
        ERROR(checker, binding->at, "'%s' is already %s, and no name may hide another", name.text,
              earlier->role);
        NOTE(checker, earlier->at, "it was declared here");
    }
    return binding;
}

Binding *scope_bind_symbol(Checker *checker, Symbol *symbol, AstName name, const char *role)
{
    bool is_broken = symbol->type.kind == TYPE_ERROR;
    Binding *binding = scope_bind(checker, name, is_broken ? BINDING_BROKEN : BINDING_VALUE, role);
    binding->symbol = symbol;
    if (words_find(words_of(checker->arena, NODE_WORDS), name.text) >= 0)
        WARN(checker, binding->at, "this name puts the node's own '%s' out of reach", name.text);
    return binding;
}

Symbol *build_symbol(Checker *checker, SymbolKind kind, const char *name, Location at, Type type)
{
    Symbol *symbol = NEW(checker->arena, Symbol);
    *symbol = (Symbol){checker->model->symbol_count++, kind, name, at, .type = type};
    return symbol;
}

void scope_close(Checker *checker, int count)
{
    for (int i = count; i < checker->scope.count; i++) {
        const Binding *binding = checker->scope.at[i];
        if (binding->warns_if_unused && !binding->uses && binding->name[0] != '_')
            WARN(checker, binding->at, "'%s' is %s that is never used", binding->name,
                 binding->role);
        tdelete(binding, &checker->names, compare_bindings);
    }
    checker->scope.count = count;
}

static bool declares_value(DeclarationKind kind)
{
    return kind == DECLARE_PARAM || kind == DECLARE_RANGE || kind == DECLARE_LET ||
           kind == DECLARE_VAR || kind == DECLARE_STATE || kind == DECLARE_FUNCTION;
}

static const Declaration *later_declaration(const Checker *checker, const char *name)
{
    for (int i = checker->current + 1; i < checker->declarations.count; i++) {
        const Declaration *later = checker->declarations.at[i];
        if (declares_value(later->kind) && later->name.text && strcmp(later->name.text, name) == 0)
            return later;
    }
    return NULL;
}

static bool names_bound(const Checker *checker, const char *name)
{
    for (int i = 0; i < checker->model->bounds.count; i++)
        if (strcmp(checker->model->bounds.at[i]->name, name) == 0)
            return true;
    return false;
}

static bool names_choice(const Checker *checker, const char *name)
{
    const Clauses *choices = &checker->model->placement[0].choices;
    for (int i = 0; checker->place != PLACE_PLACEMENT && i < choices->count; i++)
        if (strcmp(choices->at[i].variable->name, name) == 0)
            return true;
    return false;
}

void scope_report_unknown(Checker *checker, AstName name, const char *noun, const char *built_ins)
{
    if (diagnostics_full(checker->diagnostics))
        return;
    Location at = located(name.span);
    const Declaration *later = later_declaration(checker, name.text);
    if (checker->being_defined && strcmp(checker->being_defined, name.text) == 0) {
        ERROR(checker, at, "'%s' is used in its own declaration", name.text);
    } else if (later) {
        ERROR(checker, at, "'%s' is used before it is declared", name.text);
        NOTE(checker, located(later->name.span), "move this declaration up");
    } else if (names_choice(checker, name.text)) {
        ERROR(checker, at,
              "only 'append' and an output can read the choice '%s'; keep it in a state",
              name.text);
    } else if (names_bound(checker, name.text)) {
        ERROR(checker, at, "'%s' is a bound, not a value; put what they share in a 'fn'",
              name.text);
    } else {
        Words known = words_of(checker->arena, built_ins);
        for (int i = 0; i < checker->scope.count; i++)
            PUSH(checker->arena, known, checker->scope.at[i]->name);
        ERROR(checker, at, "unknown %s '%s'%s", noun, name.text,
              words_suggest(checker->arena, name.text, known));
    }
}

const Symbol *scope_find_range(Checker *checker, const AstExpr *ast)
{
    Binding *binding = ast->kind == AST_NAME ? scope_find(checker, ast->name.text) : NULL;
    if (!binding || binding->kind != BINDING_VALUE || binding->symbol->kind != SYMBOL_RANGE)
        return NULL;
    binding->uses++;
    return binding->symbol;
}

const Symbol *check_range_name(Checker *checker, AstName name)
{
    const Symbol *range = scope_find_range(checker, &(AstExpr){AST_NAME, .name = name});
    const Binding *binding = scope_find(checker, name.text);
    if (!binding)
        scope_report_unknown(checker, name, "range", "");
    else if (!range && binding->kind != BINDING_BROKEN)
        ERROR(checker, located(name.span), "'%s' is %s, but the name of a range is needed here",
              name.text, binding->role);
    return range;
}

const char *checker_quote(Checker *checker, Span span)
{
    Text text = {.arena = checker->arena};
    bool in_comment = false, after_space = false;
    for (int i = span.begin; i < span.end; i++) {
        char byte = checker->model->text[i];
        in_comment = byte == '#' || (in_comment && byte != '\n' && byte != '\r');
        bool is_space = in_comment || isspace((unsigned char)byte);
        if (!is_space && text.length >= LONGEST_QUOTE)
            return arena_format(checker->arena, "%s...", text_string(&text));
        if (!is_space)
            text_format(&text, "%s%c", after_space ? " " : "", byte);
        after_space = is_space;
    }
    return text_string(&text);
}
