#include "tools/library/library.h"

#include <ctype.h>

#include "config.h"
#include "driver/externs.h"
#include "support/embedded.h"

#define BANNER "/* Written by bbpc --library"

typedef struct {
    const char *header, *source; /* paths */
    const char *base;            /* NAME without its folder */
    const char *prefix;          /* of C names */
} Names;

static Names names_of(const Invocation *invocation)
{
    Arena *arena = invocation->arena;
    char *stem = arena_format(arena, "%s", invocation->output);
    char *suffix = strrchr(stem, '.');
    if (suffix && (strcmp(suffix, ".c") == 0 || strcmp(suffix, ".h") == 0))
        *suffix = '\0';
    const char *slash = strrchr(stem, '/'), *base = slash ? slash + 1 : stem;
    char *prefix = arena_format(arena, "%s", base);
    for (char *at = prefix; *at; at++)
        if (*at == '-' || *at == '.')
            *at = '_';
    return (Names){arena_format(arena, "%s.h", stem), arena_format(arena, "%s.c", stem), base,
                   prefix};
}

static bool is_identifier(const char *name)
{
    for (const char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at) && *at != '_')
            return false;
    return isalpha((unsigned char)name[0]);
}

/* The user named neither file, and may well have a NAME.c of their own. */
static int check_file(const Invocation *invocation, const Compilation *compilation,
                      const char *path)
{
    int status = invocation_check_output(invocation, compilation->model, path);
    Text old = {.arena = invocation->arena};
    if (status || !file_read(path, &old) || old.length == 0 ||
        strncmp(text_string(&old), BANNER, strlen(BANNER)) == 0)
        return status;
    return bbp_cli_usage_error(invocation->program,
                               "will not overwrite '%s', which --library did not write", path);
}

int library_check_output(const Invocation *invocation, const Compilation *compilation)
{
    Names names = names_of(invocation);
    if (!is_identifier(names.prefix))
        return bbp_cli_usage_error(
            invocation->program,
            "a library's name starts its function's, so it takes a letter and "
            "then letters, digits, '_', '-' or '.'; not '%s'",
            names.base);
    int status = check_file(invocation, compilation, names.header);
    return status ? status : check_file(invocation, compilation, names.source);
}

static void describe_parameter(Text *text, const Symbol *parameter)
{
    static const char *const types[] = {
        [TYPE_INT] = "int",
        [TYPE_REAL] = "real",
        [TYPE_BOOL] = "bool",
        [TYPE_SET] = "set of ",
        [TYPE_INT_LIST] = "list of int",
        [TYPE_REAL_LIST] = "list of real",
    };
    text_format(text, " *   param %s", parameter->name);
    for (int i = 0; i < parameter->dimensions.count; i++) {
        const Symbol *range = parameter->dimensions.at[i].range;
        text_format(text, "%s%s", i ? ", " : "[", range ? range->name : "..");
    }
    text_format(text, "%s: %s%s%s\n", parameter->dimensions.count ? "]" : "",
                parameter->is_decimal ? "decimal" : types[parameter->type.kind],
                parameter->type.kind == TYPE_SET ? parameter->type.range->name : "",
                parameter->value ? " (optional)" : "");
}

static const char *header_text(Arena *arena, const Model *model, const Names *names)
{
    Text text = {.arena = arena};
    text_format(&text, BANNER " for the problem '%s', which orders %s.\n *\n", model->name,
                model->permuted->name);
    for (int i = 0; i < model->instance.count; i++) {
        const Stmt *statement = model->instance.at[i];
        if (statement->kind == STMT_DECLARE && statement->symbol->kind == SYMBOL_PARAM &&
            statement->symbol != model->decimal_one)
            describe_parameter(&text, statement->symbol);
    }
    for (int i = 0; i < model->outputs.count; i++)
        text_format(&text, " *   output %s\n", model->outputs.at[i]->name);
    text_format(&text,
                " *\n"
                " * cc -O2 -march=native program.c %s.c $(pkg-config --cflags --libs bbp)\n%s"
                " */\n"
                "#ifndef BBP_LIBRARY_%s_H\n#define BBP_LIBRARY_%s_H\n\n%s\n",
                names->base,
                externs_sources(arena, model).count
                    ? " * Add the C files that the spec's `extern` lines name.\n"
                    : "",
                names->prefix, names->prefix, embedded_source("abi/library.h"));
    text_format(&text,
                "/* NULL if there is no memory, or if libbbp is not of version " PACKAGE_VERSION
                ". */\n"
                "#ifdef __cplusplus\nextern \"C\"\n#endif\n"
                "BbpSolver *%s_solver_new(void);\n\n#endif\n",
                names->prefix);
    return text_string(&text);
}

static const char *source_text(Arena *arena, const Compilation *compilation, const Shape *shape,
                               const Names *names)
{
    return arena_format(
        arena,
        BANNER "; %s.h says how to use it. */\n%s\n"
               "#include \"%s.h\"\n\n"
               "BbpSolver *%s_solver_new(void)\n{\n"
               "    return bbp_solver_for_model(&BBP_MODEL, \"" PACKAGE_VERSION "\");\n}\n",
        names->base,
        compilation_emit(arena, compilation, shape, KERNELS_GENERAL_AND_SIZED, TARGET_LIBRARY),
        names->base, names->prefix);
}

int library_write(const Invocation *invocation, const Compilation *compilation, const Shape *shape)
{
    if (!externs_check(compilation))
        return BBP_EXIT_ERROR;
    Arena *arena = invocation->arena;
    Names names = names_of(invocation);
    int status =
        invocation_write(invocation, names.source, source_text(arena, compilation, shape, &names));
    return status ? status
                  : invocation_write(invocation, names.header,
                                     header_text(arena, compilation->model, &names));
}
