#include "driver/jit.h"

#include "driver/externs.h"
#include "driver/tinycc.h"

static void add_symbols(Arena *arena, TCCState *state, const Model *model)
{
    for (const RuntimeSymbol *symbol = jit_symbols; symbol->name; symbol++)
        tcc_add_symbol(state, symbol->name, (const void *)symbol->function);
    for (int i = 0; i < model->functions.count; i++) {
        const Function *function = model->functions.at[i];
        if (function->extern_file)
            tcc_add_symbol(state, arena_format(arena, EXTERNS_PREFIX "%s", function->name),
                           externs_address(function));
    }
}

Module *jit_load(Arena *arena, const Compilation *compilation)
{
    if (!externs_load(compilation))
        return NULL;

    Arena scratch = {0};
    const char *source =
        compilation_emit(&scratch, compilation, NULL, KERNELS_REFERENCE, TARGET_SELF_CONTAINED);
    Text messages = {.arena = &scratch};
    TCCState *state = tinycc_begin(
        "-nostdinc -nostdlib -DBBP_FREESTANDING -DBBP_NO_MAIN -DBBP_RENAMED_EXTERNS", &messages);
    add_symbols(&scratch, state, compilation->model);
    Module *module = tinycc_finish(arena, state, tcc_compile_string(state, source) == 0);
    if (module) {
        module->model = module_symbol(module, "bbp_model");
    } else {
        driver_error("libtcc rejects the generated C, which is a bug in bbpc:\n%s",
                     text_string(&messages));
    }
    arena_free(&scratch);
    return module;
}
