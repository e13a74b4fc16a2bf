/* The spec's own functions, `extern` ones, and calls of both. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "front/checker.h"

#define C_WORDS                                                                                    \
    "auto break case char const continue default do double enum extern float goto inline int "     \
    "long register restrict short signed sizeof static struct switch typedef union unsigned void " \
    "volatile bool asm typeof main"

static Expr *check_array_argument(Checker *checker, const AstExpr *ast, Type list, const char *what)
{
    Expr *array = check_whole_array(checker, ast);
    if (!array)
        return check_as(checker, ast, list, what);
    if (checker_failed(array) || type_equal(array->type, type_of_element(list)))
        return array;
    return FAIL(checker, ast->span, "%s must be an array of %s, but this is an array of %s", what,
                type_name(checker, type_of_element(list)), type_name(checker, array->type));
}

static Expr *check_arguments(Checker *checker, const AstExpr *ast, const Function *function)
{
    Expr *call = build_expr(checker, EXPR_CALL, function->result, located(ast->at));
    call->function = function;
    for (int i = 0; i < ast->operands.count; i++) {
        const Symbol *parameter = function->parameters.at[i];
        const char *what =
            arena_format(checker->arena, "argument '%s' of '%s'", parameter->name, function->name);
        Expr *argument =
            function->extern_file && type_holds_list(parameter->type)
                ? check_array_argument(checker, ast->operands.at[i], parameter->type, what)
                : check_as(checker, ast->operands.at[i], parameter->type, what);
        if (checker_failed(argument))
            call->type = argument->type;
        PUSH(checker->arena, call->operands, argument);
    }
    return call;
}

static Expr *check_own_call(Checker *checker, const AstExpr *ast, const Binding *binding)
{
    const Function *function = binding->function;
    int wanted = function->parameters.count;
    if (!binding->is_complete)
        return FAIL(checker, ast->at,
                    "'%s' calls itself, but functions are not recursive; use a loop",
                    function->name);
    if (ast->clauses.count || ast->option.value)
        return FAIL(checker, ast->at,
                    "'%s' takes plain arguments; to pass a list, write [e for x in S]",
                    function->name);
    if (ast->operands.count != wanted) {
        ERROR(checker, located(ast->at), "'%s' takes %d argument%s, not %d", function->name, wanted,
              wanted == 1 ? "" : "s", ast->operands.count);
        NOTE(checker, function->at, "it was declared here");
        return build_error(checker);
    }
    if (binding->node_read &&
        !check_node_read(checker, ast->at, binding->node_read, function->name))
        return build_error(checker);
    return check_arguments(checker, ast, function);
}

Expr *check_call(Checker *checker, const AstExpr *ast)
{
    Expr *built_in = check_built_in(checker, ast);
    if (built_in)
        return built_in;
    Binding *binding = scope_find(checker, ast->name.text);
    if (!binding)
        scope_report_unknown(checker, ast->name, "function", FUNCTION_WORDS);
    if (!binding || binding->kind == BINDING_BROKEN)
        return build_error(checker);
    binding->uses++;
    if (binding->kind == BINDING_FUNCTION)
        return check_own_call(checker, ast, binding);
    bool is_array = binding->symbol && binding->symbol->dimensions.count;
    return FAIL(checker, ast->at, "'%s' is %s, not a function%s", binding->name, binding->role,
                is_array ? "; indices go in square brackets" : "");
}

static Type check_extern_type(Checker *checker, AstType ast, bool is_result)
{
    bool is_pointer = ast.is_pointer;
    ast.is_pointer = false;
    Type type = check_type(checker, ast);
    if (type_is_number(type) && !(is_pointer && is_result))
        return is_pointer ? type_list_of(type) : type;
    if (type.kind == TYPE_ERROR || (type_holds_list(type) && !is_result))
        return type;
    ERROR(checker, located(ast.name.span), "an 'extern' function %s",
          is_result ? "returns int or real" : "takes int, real, int[] and real[]");
    return PLAIN(TYPE_ERROR);
}

static void check_extern(Checker *checker, const Declaration *declaration)
{
    const char *name = declaration->name.text, *file = declaration->string.text;
    if (words_find(words_of(checker->arena, C_WORDS), name) >= 0 || strncmp(name, "bbp_", 4) == 0)
        ERROR(checker, located(declaration->name.span),
              "'%s' cannot name an 'extern' function: C or the solver has taken it", name);
    const char *spec = checker->model->path, *slash = strrchr(spec, '/');
    int folder = slash && file[0] != '/' ? (int)(slash - spec) + 1 : 0;
    const char *path = arena_format(checker->arena, "%.*s%s", folder, spec, file);
    struct stat status;
    int problem = stat(path, &status) ? errno : S_ISDIR(status.st_mode) ? EISDIR : 0;
    if (problem)
        ERROR(checker, located(declaration->string.span), "cannot read '%s': %s", path,
              strerror(problem));
}

static void check_parameters(Checker *checker, const Declaration *declaration, Function *function)
{
    for (int i = 0; i < declaration->parameters.count; i++) {
        const AstVariable *ast = declaration->parameters.at[i];
        Type type = function->extern_file ? check_extern_type(checker, ast->type, false)
                                          : check_type(checker, ast->type);
        Symbol *parameter =
            build_symbol(checker, SYMBOL_LOCAL, ast->name.text, located(ast->name.span), type);
        /* An extern's are only labels, and may repeat the names of what they will be given. */
        if (!function->extern_file)
            scope_bind_symbol(checker, parameter, ast->name, "an argument");
        PUSH(checker->arena, function->parameters, parameter);
    }
}

static void check_own_body(Checker *checker, const Declaration *declaration, Binding *binding)
{
    Function *function = binding->function;
    Body body = {arena_format(checker->arena, "'%s'", function->name),
                 .is_typed = declaration->result.name.text != NULL};
    if (body.is_typed)
        body.type = check_type(checker, declaration->result);
    checker->place = PLACE_FUNCTION;
    checker->function = binding;
    function->body = check_body(checker, declaration->body, &body, declaration->name.span);
    function->result = body.type;
    checker->function = NULL;
    binding->extent = check_extent(checker, function->body, function->at, true);
}

void check_function(Checker *checker, const Declaration *declaration)
{
    Function *function = NEW(checker->arena, Function);
    function->name = declaration->name.text;
    function->at = located(declaration->name.span);
    function->extern_file = declaration->string.text;
    Binding *binding = scope_bind(checker, declaration->name, BINDING_FUNCTION, "a function");
    binding->function = function;
    binding->warns_if_unused = true;
    int scope = checker->scope.count;
    check_parameters(checker, declaration, function);
    if (function->extern_file) {
        function->result = check_extern_type(checker, declaration->result, true);
        check_extern(checker, declaration);
    } else {
        check_own_body(checker, declaration, binding);
    }
    scope_close(checker, scope);
    binding->is_complete = true;
    PUSH(checker->arena, checker->model->functions, function);
}
