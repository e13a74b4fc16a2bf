#include "driver/module.h"

#include <dlfcn.h>
#include <libtcc.h>

Module *module_open(Arena *arena, const char *shared_object, int scope, const char **error)
{
    void *handle = dlopen(shared_object, RTLD_NOW | scope);
    if (!handle) {
        *error = arena_format(arena, "%s", dlerror());
        return NULL;
    }
    Module *module = NEW(arena, Module);
    module->shared_object = handle;
    module->model = dlsym(handle, "bbp_model");
    return module;
}

void *module_symbol(const Module *module, const char *name)
{
    if (module->shared_object)
        return dlsym(module->shared_object, name);
    /* libtcc can come up with the C library's function of that name. */
    void *address = tcc_get_symbol(module->in_memory, name);
    return address == dlsym(RTLD_DEFAULT, name) ? NULL : address;
}

void module_free(Module *module)
{
    if (!module)
        return;
    if (module->in_memory)
        tcc_delete(module->in_memory);
    if (module->shared_object)
        dlclose(module->shared_object);
    *module = (Module){0};
}
