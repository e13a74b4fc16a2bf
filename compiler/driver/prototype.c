#include "driver/prototype.h"

#include "driver/file.h"
#include "driver/tinycc.h"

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

bool prototype_differs(Arena *arena, const Function *function, const char *path)
{
    static const Spelling harmless[] = {
        {"long", "const "}, {"long", ""}, {"long long", "const "}, {"long long", ""}};

    Text source = {.arena = arena}, messages = {.arena = arena};
    file_read(path, &source);
    /* A mismatch draws a warning, at a line of its own. After an error libtcc would leak. */
    text_add(&source, "\n\n#line 1 \"bbp-prototype\"\nint *bbp_fits = __builtin_choose_expr(0");
    for (size_t i = 0; i < sizeof harmless / sizeof *harmless; i++)
        text_format(&source, " || __builtin_types_compatible_p(__typeof__(&%s), %s)",
                    function->name, spell(arena, function, "(*)", harmless[i]));
    text_add(&source, ", (int *)0, (char *)0);\n");

    TCCState *state = tinycc_begin("", &messages);
    tcc_add_include_path(state, file_beside(arena, path, "."));
    tcc_compile_string(state, text_string(&source));
    tcc_delete(state);
    return strstr(text_string(&messages), "bbp-prototype:1: warning") != NULL;
}
