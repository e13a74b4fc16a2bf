#include "driver/prototype.h"

#include "driver/tinycc.h"
#include "driver/workspace.h"

typedef struct {
    const char *integer, *qualifier;
} Spelling;

static const char *c_type(Arena *arena, Type type, Spelling spelling)
{
    bool real = type.kind == TYPE_REAL || type.kind == TYPE_REAL_LIST;
    const char *element = real ? "double" : type.kind == TYPE_BOOL ? "_Bool" : spelling.integer;
    if (type.kind == TYPE_INT_LIST || type.kind == TYPE_REAL_LIST)
        return arena_format(arena, "%s%s *", spelling.qualifier, element);
    return element;
}

static const char *spell(Arena *arena, const Function *function, const char *name,
                         Spelling spelling)
{
    Text text = {.arena = arena};
    text_format(&text, "%s %s(", c_type(arena, function->result, spelling), name);
    for (int i = 0; i < function->parameters.count; i++)
        text_format(&text, "%s%s", i ? ", " : "",
                    c_type(arena, function->parameters.at[i]->type, spelling));
    text_add(&text, function->parameters.count ? ")" : "void)");
    return text_string(&text);
}

const char *prototype_text(Arena *arena, const Function *function)
{
    return spell(arena, function, function->name, (Spelling){"int64_t", "const "});
}

/* A constant expression of C. It compares functions, as pointers would differ by an attribute. */
static const char *all_fit(Arena *arena, const Function *const *functions, int count)
{
    static const Spelling harmless[] = {
        {"long", "const "}, {"long", ""}, {"long long", "const "}, {"long long", ""}};
    Text test = {.arena = arena};
    for (int i = 0; i < count; i++) {
        text_add(&test, i ? " && (0" : "(0");
        for (size_t k = 0; k < sizeof harmless / sizeof *harmless; k++)
            text_format(&test, " || __builtin_types_compatible_p(__typeof__(%s), %s)",
                        functions[i]->name, spell(arena, functions[i], "", harmless[k]));
        text_add(&test, ")");
    }
    return text_string(&test);
}

static bool holds_for_compiler(Arena *arena, const Toolchain *toolchain, const char *path,
                               const char *test)
{
    const char *source = arena_format(arena, "extern char bbp_fits[%s ? 1 : -1];\n", test);
    Workspace *workspace = workspace_open(arena);
    Strings command = toolchain_compile(arena, toolchain, NULL);
    strings_add_words(arena, &command, "-w -fsyntax-only -include");
    PUSH(arena, command, path);
    PUSH(arena, command, workspace_write(workspace, "fits.c", source, strlen(source)));
    workspace_run(workspace, command);
    workspace_close(workspace);
    return !workspace->error;
}

static bool holds_for_libtcc(Arena *arena, const Toolchain *toolchain, const char *path,
                             const char *test)
{
    Text source = {.arena = arena}, messages = {.arena = arena};
    file_read(path, &source);
    /* A mismatch draws a warning, at a line of its own. After an error libtcc would leak. */
    text_format(&source,
                "\n\n#line 1 \"bbp-prototype\"\n"
                "int *bbp_fits = __builtin_choose_expr(%s, (int *)0, (char *)0);\n",
                test);
    TCCState *state = tinycc_begin_for_user(arena, toolchain, "", &messages);
    tcc_add_include_path(state, file_beside(arena, path, "."));
    tcc_compile_string(state, text_string(&source));
    tcc_delete(state);
    return !strstr(text_string(&messages), "bbp-prototype:1: warning");
}

bool prototype_fits(Arena *arena, const Toolchain *toolchain, const char *path,
                    const Function *const *functions, int count)
{
    return count == 0 || (toolchain->missing ? holds_for_libtcc : holds_for_compiler)(
                             arena, toolchain, path, all_fit(arena, functions, count));
}
