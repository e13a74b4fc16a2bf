#include "driver/externs.h"

#include <dlfcn.h>
#include <errno.h>

#include "config.h"
#include "driver/prototype.h"
#include "driver/tinycc.h"
#include "front/diagnostics.h"
#include "output/write.h"

typedef VECTOR(const Function *) Functions;

typedef struct {
    Arena *arena;
    const Model *model;
    const Toolchain *toolchain;
    Functions functions;
    Strings sources;
} Externs;

static Externs externs_of(Arena *arena, const Compilation *compilation)
{
    const Model *model = compilation->model;
    Externs externs = {arena, model, compilation->toolchain, {0}, externs_sources(arena, model)};
    for (int i = 0; i < model->functions.count; i++)
        if (model->functions.at[i]->extern_file)
            PUSH(arena, externs.functions, model->functions.at[i]);
    return externs;
}

static Diagnostics diagnostics_for(const Externs *externs)
{
    return (Diagnostics){.arena = externs->arena,
                         .path = externs->model->path,
                         .source = externs->model->text,
                         .source_length = strlen(externs->model->text)};
}

__attribute__((format(printf, 3, 4))) static bool
complain(const Externs *externs, const Function *function, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    Diagnostics diagnostics = diagnostics_for(externs);
    diagnostics_error(&diagnostics, function->at, "%s",
                      arena_vformat(externs->arena, format, arguments));
    va_end(arguments);
    diagnostics_print(&diagnostics, stderr);
    return false;
}

/* Blames the first function whose file the message names, or failing that the first of all. */
static bool cannot_compile(const Externs *externs, const char *message)
{
    const Function *blamed = externs->functions.at[0];
    for (int i = externs->functions.count - 1; i >= 0; i--) {
        const Function *function = externs->functions.at[i];
        if (strstr(message, externs_source_of(externs->arena, externs->model, function)))
            blamed = function;
    }
    complain(externs, blamed, "cannot compile '%s'", blamed->extern_file);
    bbp_write_message(stderr, message);
    return false;
}

static bool is_undefined(const Externs *externs, const Function *function)
{
    return complain(externs, function, "'%s' does not define '%s', or makes it static",
                    function->extern_file, function->name);
}

static bool has_other_types(const Externs *externs, const Function *function)
{
    return complain(externs, function, "'%s' has other types in '%s'; define it as: %s",
                    function->name, function->extern_file,
                    prototype_text(externs->arena, function));
}

static bool sources_are_readable(const Externs *externs)
{
    bool readable = true;
    for (int i = 0; i < externs->functions.count; i++) {
        const Function *function = externs->functions.at[i];
        const char *path = externs_source_of(externs->arena, externs->model, function);
        if (!file_read(path, &(Text){.arena = externs->arena}))
            readable = complain(externs, function, "cannot read '%s': %s", path, strerror(errno));
    }
    return readable;
}

/* With the C compiler. */

static Strings compile_each(const Externs *externs, Workspace *workspace, const char *architecture)
{
    Arena *arena = externs->arena;
    Strings objects = {0};
    for (int i = 0; i < externs->sources.count; i++) {
        Strings command = toolchain_compile(arena, externs->toolchain, architecture);
        for (int k = 0; k < externs->functions.count; k++)
            PUSH(arena, command,
                 arena_format(arena, "-fno-builtin-%s", externs->functions.at[k]->name));
        strings_add_words(arena, &command, "-fPIC -fvisibility=default -fno-lto -c -x c");
        PUSH(arena, command, externs->sources.at[i]);
        PUSH(arena, objects, workspace_path(workspace, arena_format(arena, "extern%d.o", i)));
        PUSH(arena, command, "-o");
        PUSH(arena, command, objects.at[i]);
        workspace_start(workspace, command);
    }
    workspace_finish(workspace);
    return objects;
}

/* Those of the spec's functions that the object defines. */
static Functions defined_in(const Externs *externs, Workspace *workspace, const char *object)
{
    Arena *arena = externs->arena;
    Strings command = {0};
    strings_add_words(arena, &command, "nm -gP --defined-only");
    PUSH(arena, command, object);
    const char *listing = arena_format(arena, "\n%s", workspace_run(workspace, command));
    Functions defined = {0};
    for (int i = 0; i < externs->functions.count; i++)
        if (strstr(listing, arena_format(arena, "\n%s ", externs->functions.at[i]->name)))
            PUSH(arena, defined, externs->functions.at[i]);
    return defined;
}

/* Each function is held against the file that does define it. */
static bool check_definitions(const Externs *externs, Workspace *workspace, Strings objects)
{
    Arena *arena = externs->arena;
    bool sound = true, *found = NEW_ARRAY(arena, bool, externs->functions.count);
    for (int i = 0; i < objects.count; i++) {
        const char *source = externs->sources.at[i];
        Functions defined = defined_in(externs, workspace, objects.at[i]);
        bool all_fit = prototype_fits(arena, externs->toolchain, source, defined.at, defined.count);
        for (int k = 0, at = 0; k < defined.count; k++) {
            while (externs->functions.at[at] != defined.at[k])
                at++;
            found[at] = true;
            if (!all_fit && !prototype_fits(arena, externs->toolchain, source, &defined.at[k], 1))
                sound = has_other_types(externs, defined.at[k]);
        }
    }
    for (int i = 0; i < externs->functions.count && !workspace->error; i++)
        if (!found[i])
            sound = is_undefined(externs, externs->functions.at[i]);
    return sound;
}

/* A file's other names become local, so that a helper called `read` replaces nothing. */
static const char *isolate(const Externs *externs, Workspace *workspace, Strings objects)
{
    Arena *arena = externs->arena;
    const char *object = workspace_path(workspace, "externs.o");
    Strings join = {0}, rename = {0};
    strings_add_all(arena, &join, externs->toolchain->compiler);
    strings_add_all(arena, &join, objects);
    strings_add_words(arena, &join, "-r -nostdlib -Wl,-d -o");
    PUSH(arena, join, object);
    workspace_run(workspace, join);

    PUSH(arena, rename, "objcopy");
    for (int i = 0; i < externs->functions.count; i++) {
        const char *name = externs->functions.at[i]->name;
        strings_add_words(
            arena, &rename,
            arena_format(arena, "--redefine-sym %s=" EXTERNS_PREFIX "%s -G " EXTERNS_PREFIX "%s",
                         name, name, name));
    }
    PUSH(arena, rename, object);
    workspace_run(workspace, rename);
    return object;
}

/* Returns the object, or NULL after an error. */
static const char *compile(const Externs *externs, Workspace *workspace, const char *architecture)
{
    if (!sources_are_readable(externs))
        return NULL;
    Strings objects = compile_each(externs, workspace, architecture);
    if (!check_definitions(externs, workspace, objects))
        return NULL;
    const char *object = isolate(externs, workspace, objects);
    return !workspace->error || cannot_compile(externs, workspace->error) ? object : NULL;
}

/* Whether all that the files call exists. The program is never run. */
static bool links(const Externs *externs, Workspace *workspace, const char *object)
{
    static const char main[] = "int main(void) { return 0; }\n";
    Arena *arena = externs->arena;
    Strings command = toolchain_compile(arena, externs->toolchain, NULL);
    PUSH(arena, command, workspace_write(workspace, "trial.c", main, strlen(main)));
    PUSH(arena, command, object);
    strings_add_all(arena, &command, externs->toolchain->link_flags);
    strings_add_words(arena, &command, "-lm -o");
    PUSH(arena, command, workspace_path(workspace, "trial"));
    workspace_run(workspace, command);
    return !workspace->error || cannot_compile(externs, workspace->error);
}

bool externs_compile(Workspace *workspace, const Compilation *compilation, const char *architecture,
                     Strings *objects)
{
    Externs externs = externs_of(workspace->arena, compilation);
    if (externs.sources.count == 0)
        return true;
    const char *object = compile(&externs, workspace, architecture);
    PUSH(workspace->arena, *objects, object);
    return object && links(&externs, workspace, object);
}

static Module *load_by_compiler(const Externs *externs)
{
    Arena *arena = externs->arena;
    Workspace *workspace = workspace_open(arena);
    const char *object = compile(externs, workspace, NULL);
    Module *module = NULL;
    if (object) {
        const char *library = workspace_path(workspace, "externs.so");
        Strings command = toolchain_compile(arena, externs->toolchain, NULL);
        PUSH(arena, command, object);
        toolchain_link_shared(arena, externs->toolchain, &command, library);
        workspace_run(workspace, command);
        const char *error = workspace->error;
        if (error || !(module = module_open(arena, library, RTLD_GLOBAL, &error)))
            cannot_compile(externs, error);
    }
    workspace_close(workspace);
    return module;
}

/* With libtcc. */

/* The system's headers take attributes away from libtcc. */
static const char *find_ignored_syntax(Arena *arena, const char *path)
{
    static const char *const markers[] = {"__attribute", "[[gnu::"};
    static const char *const weighty[] = {"constructor", "packed",      "aligned", "cleanup",
                                          "mode",        "vector_size", "alias",   "storage_order"};
    Text source = {.arena = arena};
    file_read(path, &source);
    for (size_t m = 0; m < sizeof markers / sizeof *markers; m++) {
        for (const char *at = text_string(&source); (at = strstr(at, markers[m])); at++) {
            const char *end = strstr(at, m ? "]]" : "))");
            for (size_t i = 0; end && i < sizeof weighty / sizeof *weighty; i++)
                if (memmem(at, (size_t)(end - at), weighty[i], strlen(weighty[i])))
                    return arena_format(arena, "%s: only a C compiler obeys the attribute '%s'",
                                        path, weighty[i]);
        }
    }
    return NULL;
}

static Module *load_by_libtcc(const Externs *externs)
{
    Arena *arena = externs->arena;
    if (!sources_are_readable(externs))
        return NULL;
    Text messages = {.arena = arena};
    Strings files = externs_files(arena, externs->model);
    for (int i = 0; i < files.count && !messages.length; i++) {
        const char *ignored = find_ignored_syntax(arena, files.at[i]);
        text_add(&messages, ignored ? ignored : "");
    }
    TCCState *state = tinycc_begin_for_user(arena, externs->toolchain, "-xc -Werror", &messages);
    bool compiled = !messages.length;
    for (int i = 0; compiled && i < externs->sources.count; i++)
        compiled = tcc_add_file(state, externs->sources.at[i]) == 0;
    Module *module = tinycc_finish(arena, state, compiled);
    bool sound =
        module || cannot_compile(externs, arena_format(arena, "%s\n%s", text_string(&messages),
                                                       externs->toolchain->missing));
    for (int i = 0; module && i < externs->functions.count; i++) {
        const Function **function = &externs->functions.at[i];
        const char *source = externs_source_of(arena, externs->model, *function);
        if (!module_symbol(module, (*function)->name))
            sound = is_undefined(externs, *function);
        else if (!prototype_fits(arena, externs->toolchain, source, function, 1))
            sound = has_other_types(externs, *function);
    }
    if (!sound)
        module_free(module);
    return sound ? module : NULL;
}

static Arena lasting;
static Module *loaded;

bool externs_load(const Compilation *compilation)
{
    if (loaded)
        return true;
    Externs externs = externs_of(&lasting, compilation);
    if (externs.sources.count > 0)
        loaded = externs.toolchain->missing ? load_by_libtcc(&externs) : load_by_compiler(&externs);
    return loaded || externs.sources.count == 0;
}

void *externs_address(const Function *function)
{
    const char *prefix = loaded->shared_object ? EXTERNS_PREFIX : "";
    return module_symbol(loaded, arena_format(&lasting, "%s%s", prefix, function->name));
}

static void warn_of_taken_names(const Externs *externs)
{
    Diagnostics diagnostics = diagnostics_for(externs);
    for (int i = 0; i < externs->functions.count; i++) {
        const Function *function = externs->functions.at[i];
        if (dlsym(RTLD_DEFAULT, function->name))
            diagnostics_warning(&diagnostics, function->at,
                                "a system library has a '%s' too, which yours will replace in all "
                                "of the program that you link; give it another name",
                                function->name);
    }
    diagnostics_print(&diagnostics, stderr);
}

bool externs_check(const Compilation *compilation)
{
    Arena arena = {0};
    Externs externs = externs_of(&arena, compilation);
    bool compiles = externs.sources.count > 0 && !externs.toolchain->missing;
    Workspace *workspace = compiles ? workspace_open(&arena) : NULL;
    bool sound = compiles ? externs_compile(workspace, compilation, NULL, &(Strings){0})
                          : externs_load(compilation);
    workspace_close(workspace);
    if (sound)
        warn_of_taken_names(&externs);
    arena_free(&arena);
    return sound;
}
