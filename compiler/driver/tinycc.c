#include "driver/tinycc.h"

#include <string.h>

static void collect(void *context, const char *message)
{
    Text *messages = context;
    text_format(messages, "%s%s", messages->length ? "\n" : "", message);
}

TCCState *tinycc_begin(const char *options, Text *messages)
{
    TCCState *state = tcc_new();
    tcc_set_error_func(state, messages, collect);
    tcc_set_options(state, options); /* first: setting the output type adds the system's paths */
    tcc_set_output_type(state, TCC_OUTPUT_MEMORY);
    return state;
}

TCCState *tinycc_begin_for_user(Arena *arena, const Toolchain *toolchain, const char *options,
                                Text *messages)
{
    TCCState *state = tinycc_begin(options, messages);
    Strings folders = toolchain_flag_values(arena, toolchain, "-I");
    for (int i = 0; i < folders.count; i++)
        tcc_add_include_path(state, folders.at[i]);
    Strings macros = toolchain_flag_values(arena, toolchain, "-D");
    for (int i = 0; i < macros.count; i++) {
        int length = (int)strcspn(macros.at[i], "=");
        tcc_define_symbol(state, arena_format(arena, "%.*s", length, macros.at[i]),
                          macros.at[i][length] ? macros.at[i] + length + 1 : "1");
    }
    macros = toolchain_flag_values(arena, toolchain, "-U");
    for (int i = 0; i < macros.count; i++)
        tcc_undefine_symbol(state, macros.at[i]);
    return state;
}

static bool relocate(TCCState *state)
{
#ifdef TCC_RELOCATE_AUTO /* before 0.9.28 */
    return tcc_relocate(state, TCC_RELOCATE_AUTO) >= 0;
#else
    return tcc_relocate(state) >= 0;
#endif
}

Module *tinycc_finish(Arena *arena, TCCState *state, bool compiled)
{
    if (!compiled || !relocate(state)) {
        tcc_delete(state);
        return NULL;
    }
    Module *module = NEW(arena, Module);
    module->in_memory = state;
    return module;
}
