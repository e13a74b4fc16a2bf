#include "driver/jit.h"

#include "driver/externs.h"
#include "driver/tinycc.h"

static void add_symbols(TCCState *state, const Model *model, const Module *externs)
{
    for (const RuntimeSymbol *symbol = jit_symbols; symbol->name; symbol++)
        tcc_add_symbol(state, symbol->name, (const void *)symbol->function);
    for (int i = 0; i < model->functions.count; i++) {
        const Function *function = model->functions.at[i];
        if (function->extern_file)
            tcc_add_symbol(state, function->name, module_symbol(externs, function->name));
    }
}

Module *jit_load(Arena *arena, const Compilation *compilation)
{
    Module *externs;
    if (!externs_load(arena, compilation, &externs))
        return NULL;

    Arena scratch = {0};
    const char *source = emit_c(&scratch, compilation->model, &compilation->sextuple,
                                &(EmitOptions){.kernels = EMIT_REFERENCE});
    Text messages = {.arena = &scratch};
    TCCState *state =
        tinycc_begin("-nostdinc -nostdlib -DBBP_FREESTANDING -DBBP_NO_MAIN", &messages);
    add_symbols(state, compilation->model, externs);
    Module *module = tinycc_finish(arena, state, tcc_compile_string(state, source) == 0);
    if (module) {
        module->model = module_symbol(module, "bbp_model");
        module->externs = externs;
    } else {
        driver_error("libtcc rejects the generated C, which is a bug in bbpc:\n%s",
                     text_string(&messages));
        module_free(externs);
    }
    arena_free(&scratch);
    return module;
}
