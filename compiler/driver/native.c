#include "driver/native.h"

#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/signals.h"
#include "config.h"
#include "driver/cache.h"

static void add_field(Text *key, const char *bytes, size_t length)
{
    text_format(key, "%zu:", length);
    text_add_bytes(key, bytes, length);
}

static void add_string(Text *key, const char *string)
{
    add_field(key, string ? string : "", string ? strlen(string) : 0);
}

/* The generated C is a function of bbpc and of these. Naming them spares emitting it on a hit. */
static void describe_compilation(Text *key, const Compilation *compilation, const Shape *shape)
{
    SextupleFlags lines = sextuple_describe(key->arena, &compilation->sextuple);
    const char *const fields[] = {compilation->model->path,
                                  compilation->model->text,
                                  lines.branch,
                                  lines.select,
                                  lines.eliminate,
                                  lines.dominance,
                                  lines.bound,
                                  lines.upper,
                                  lines.finish};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        add_string(key, fields[i]);
    if (shape) {
        text_format(key, "%d bits ", shape->bits);
        add_field(key, (const char *)shape->sizes, (size_t)shape->count * sizeof *shape->sizes);
    }
}

static Text make_key(Arena *arena, const Compilation *compilation, const Shape *shape)
{
    Text key = {.arena = arena};
    struct stat self = {0};
    stat("/proc/self/exe", &self);
    text_format(&key, PACKAGE_STRING " %lld %lld.%ld\n", (long long)self.st_size,
                (long long)self.st_ctim.tv_sec, self.st_ctim.tv_nsec);
    toolchain_describe(compilation->toolchain, &key);
    describe_compilation(&key, compilation, shape);
    return key;
}

static Module *load_cached(NativeBuild *build)
{
    const char *path = cache_find(build->arena, &build->key), *ignored;
    return path ? module_open(build->arena, path, RTLD_LOCAL, &ignored) : NULL;
}

NativeBuild *native_new(Arena *arena, const Compilation *compilation, const Shape *shape)
{
    NativeBuild *build = NEW(arena, NativeBuild);
    *build = (NativeBuild){.arena = arena, .compilation = compilation, .shape = shape};
    build->error = compilation->toolchain->missing;
    if (!build->error) {
        build->key = make_key(arena, compilation, shape);
        build->module = load_cached(build);
    }
    return build;
}

static void start(NativeBuild *build)
{
    Arena *arena = build->arena, scratch = {0};
    const Compilation *compilation = build->compilation;
    Workspace *workspace = build->workspace = workspace_open(arena);
    const char *source =
        compilation_emit(&scratch, compilation, build->shape, KERNELS_SIZED, TARGET_SELF_CONTAINED);

    Strings command = toolchain_compile(arena, compilation->toolchain, NULL);
    PUSH(arena, command, "-DBBP_NO_MAIN");
    PUSH(arena, command, workspace_write(workspace, "model.c", source, strlen(source)));
    toolchain_link_shared(arena, compilation->toolchain, &command,
                          workspace_path(workspace, "model.so"));
    workspace_start(workspace, command);
    arena_free(&scratch);
}

static void store(NativeBuild *build, const char *path)
{
    Arena scratch = {0};
    Text content = {.arena = &scratch};
    if (file_read(path, &content))
        cache_store(&scratch, &build->key, &content);
    arena_free(&scratch);
}

static void finish(NativeBuild *build)
{
    const char *path = workspace_path(build->workspace, "model.so");
    build->error = build->workspace->error;
    if (build->error)
        return;
    store(build, path);
    /* The cached copy outlasts the workspace, so that a profiler can read its symbols. */
    build->module = load_cached(build);
    if (!build->module)
        build->module = module_open(build->arena, path, RTLD_LOCAL, &build->error);
}

bool native_advance(NativeBuild *build)
{
    if (build->module || build->error)
        return false;
    if (!build->workspace)
        start(build);
    if (workspace_busy(build->workspace))
        return true;
    finish(build);
    native_cancel(build);
    return false;
}

void native_wait(NativeBuild *build)
{
    while (!bbp_signals_caught() && native_advance(build))
        usleep(2000);
    native_cancel(build);
}

void native_cancel(NativeBuild *build)
{
    workspace_close(build->workspace);
    build->workspace = NULL;
}
