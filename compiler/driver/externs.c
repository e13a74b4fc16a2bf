#include "driver/externs.h"

#include <errno.h>

#include "driver/prototype.h"
#include "driver/tinycc.h"
#include "driver/workspace.h"
#include "front/diagnostics.h"
#include "output/write.h"

static const char *source_of(Arena *arena, const Model *model, const Function *function)
{
    const char *path = file_beside(arena, model->path, function->extern_file);
    /* A compiler would take these for a flag, and for a file of flags. */
    return path[0] == '-' || path[0] == '@' ? arena_format(arena, "./%s", path) : path;
}

static void add_once(Arena *arena, Strings *files, const char *path)
{
    for (int i = 0; i < files->count; i++)
        if (strcmp(files->at[i], path) == 0 || file_is_same(files->at[i], path))
            return;
    PUSH(arena, *files, path);
}

Strings externs_sources(Arena *arena, const Model *model)
{
    Strings sources = {0};
    for (int i = 0; i < model->functions.count; i++)
        if (model->functions.at[i]->extern_file)
            add_once(arena, &sources, source_of(arena, model, model->functions.at[i]));
    return sources;
}

static void add_headers(Arena *arena, Strings *files, const char *path)
{
    Text source = {.arena = arena};
    file_read(path, &source);
    for (const char *at = text_string(&source); (at = strstr(at, "include"));) {
        at += strlen("include");
        at += strspn(at, " \t");
        if (*at != '"')
            continue;
        const char *name = arena_format(arena, "%.*s", (int)strcspn(at + 1, "\"\n"), at + 1);
        add_once(arena, files, file_beside(arena, path, name));
    }
}

Strings externs_files(Arena *arena, const Model *model)
{
    Strings files = externs_sources(arena, model);
    for (int i = 0; i < files.count; i++)
        add_headers(arena, &files, files.at[i]);
    return files;
}

void externs_add_to_command(Arena *arena, const Model *model, Strings *command)
{
    Strings sources = externs_sources(arena, model);
    if (sources.count == 0)
        return;
    strings_add_words(arena, command, "-x c");
    strings_add_all(arena, command, sources);
    strings_add_words(arena, command, "-x none");
}

static void complain(Arena *arena, const Model *model, const Function *function, const char *cause)
{
    Diagnostics diagnostics = {.arena = arena,
                               .path = model->path,
                               .source = model->text,
                               .source_length = strlen(model->text)};
    diagnostics_error(&diagnostics, function->at, "%s", cause);
    diagnostics_print(&diagnostics, stderr);
}

static bool sources_are_readable(Arena *arena, const Model *model)
{
    bool readable = true;
    for (int i = 0; i < model->functions.count; i++) {
        const Function *function = model->functions.at[i];
        if (!function->extern_file)
            continue;
        const char *path = source_of(arena, model, function);
        if (!file_read(path, &(Text){.arena = arena})) {
            complain(arena, model, function,
                     arena_format(arena, "cannot read '%s': %s", path, strerror(errno)));
            readable = false;
        }
    }
    return readable;
}

/* Unlike generated code, these files see the system's headers and the C library. */
static Module *load_by_libtcc(Arena *arena, Strings sources, const char **error)
{
    Text messages = {.arena = arena};
    TCCState *state = tinycc_begin("-xc -Werror", &messages);
    bool compiled = true;
    for (int i = 0; compiled && i < sources.count; i++)
        compiled = tcc_add_file(state, sources.at[i]) == 0;
    Module *module = tinycc_finish(arena, state, compiled);
    *error = text_string(&messages);
    return module;
}

static Module *load_by_compiler(Arena *arena, const Compilation *compilation, const char **error)
{
    Workspace *workspace = workspace_open(arena);
    const char *output = workspace_path(workspace, "externs.so");
    Strings command = toolchain_compile(arena, compilation->toolchain, NULL);
    externs_add_to_command(arena, compilation->model, &command);
    toolchain_link_shared(arena, compilation->toolchain, &command, output);
    workspace_start(workspace, command);
    Module *module = NULL;
    if (workspace_finish(workspace))
        module = module_open(arena, output, error);
    else
        *error = workspace->error;
    workspace_close(workspace);
    return module;
}

/* The first function whose file the message names, or failing that the first of all. */
static const Function *function_to_blame(Arena *arena, const Model *model, const char *message)
{
    const Function *first = NULL;
    for (int i = 0; i < model->functions.count; i++) {
        const Function *function = model->functions.at[i];
        if (function->extern_file && strstr(message, source_of(arena, model, function)))
            return function;
        if (function->extern_file && !first)
            first = function;
    }
    return first;
}

static const char *find_fault(Arena *arena, const Model *model, const Module *module,
                              const Function *function)
{
    if (!module_symbol(module, function->name))
        return arena_format(arena, "'%s' does not define '%s', or makes it static",
                            function->extern_file, function->name);
    if (prototype_differs(arena, function, source_of(arena, model, function)))
        return arena_format(arena, "'%s' has other types in '%s'; define it as: %s", function->name,
                            function->extern_file, prototype_text(arena, function));
    return NULL;
}

static bool functions_are_defined(Arena *arena, const Model *model, const Module *module)
{
    bool defined = true;
    for (int i = 0; i < model->functions.count; i++) {
        const Function *function = model->functions.at[i];
        const char *fault =
            function->extern_file ? find_fault(arena, model, module, function) : NULL;
        if (fault) {
            complain(arena, model, function, fault);
            defined = false;
        }
    }
    return defined;
}

bool externs_load(Arena *arena, const Compilation *compilation, Module **module)
{
    const Model *model = compilation->model;
    Strings sources = externs_sources(arena, model);
    *module = NULL;
    if (sources.count == 0)
        return true;
    if (!sources_are_readable(arena, model))
        return false;

    const char *error;
    Module *loaded = load_by_libtcc(arena, sources, &error);
    if (!loaded && !compilation->toolchain->missing) /* the C may be beyond libtcc */
        loaded = load_by_compiler(arena, compilation, &error);
    if (!loaded) {
        const Function *function = function_to_blame(arena, model, error);
        complain(arena, model, function,
                 arena_format(arena, "cannot compile '%s'", function->extern_file));
        bbp_write_message(stderr, error);
        return false;
    }
    if (!functions_are_defined(arena, model, loaded)) {
        module_free(loaded);
        return false;
    }
    *module = loaded;
    return true;
}

bool externs_check(const Compilation *compilation)
{
    Arena arena = {0};
    Module *module;
    bool sound = externs_load(&arena, compilation, &module);
    module_free(module);
    arena_free(&arena);
    return sound;
}
