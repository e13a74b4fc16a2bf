#include "driver/tinycc.h"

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
