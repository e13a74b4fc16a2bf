#include "driver/solver.h"

#include <errno.h>

#include "config.h"
#include "driver/externs.h"
#include "driver/workspace.h"
#include "support/embedded.h"

/* The archives of the runtime and of its libraries, and solver_main.c. */
extern const EmbeddedFile embedded_solver_parts[];

typedef struct {
    const char *architecture; /* for -march; NULL is this machine's */
    const char *model;        /* as solver_main.c calls it */
} Target;

static const Target NATIVE_TARGETS[] = {{NULL, "bbp_model"}, {0}};
static const Target PORTABLE_TARGETS[] = {
#ifdef __x86_64__
    {"x86-64", "bbp_model"},
    {"x86-64-v3", "bbp_model_avx2"},
    {"x86-64-v4", "bbp_model_avx512"},
#else
    {NULL, "bbp_model"},
#endif
    {0}};

typedef struct {
    Arena *arena;
    const Compilation *compilation;
    const SolverOptions *options;
    const Target *targets;
    Workspace *workspace;
    const char *source, *solver;
    Strings externs; /* their object, if there are any */
} Build;

static const char *unpack(Build *build, const char *name)
{
    const EmbeddedFile *file = embedded_solver_parts;
    while (strcmp(basename(file->path), name) != 0)
        file++;
    return workspace_write(build->workspace, name, file->bytes, file->length);
}

static Strings start_command(Build *build, const Target *target, const char *flags)
{
    Strings command =
        toolchain_compile(build->arena, build->compilation->toolchain, target->architecture);
    strings_add_words(build->arena, &command, flags);
    return command;
}

/* runtime/kernel/parts.h divides a model. The proof of width is the same for every target. */
enum {
    MAIN_PART = 1,
    SECOND_PART,
    PROOF_PART
};

static int last_part(const Build *build, const Target *target)
{
    return target == build->targets ? PROOF_PART : SECOND_PART;
}

static const char *object_of(Build *build, const Target *target, int part)
{
    return workspace_path(build->workspace,
                          arena_format(build->arena, "%s%d.o", target->model, part));
}

static void compile_models(Build *build, const char *flags)
{
    Arena *arena = build->arena;
    for (const Target *target = build->targets; target->model; target++) {
        for (int part = MAIN_PART; part <= last_part(build, target); part++) {
            Strings command = start_command(build, target, part == PROOF_PART ? "-O0" : flags);
            strings_add_words(arena, &command,
                              arena_format(arena,
                                           "-DBBP_MODEL=%s -DBBP_PART=%d -DBBP_NO_MAIN -c -o",
                                           target->model, part));
            PUSH(arena, command, object_of(build, target, part));
            PUSH(arena, command, build->source);
            if (part != MAIN_PART) /* it declares functions that it has no use for */
                PUSH(arena, command, "-w");
            workspace_start(build->workspace, command);
        }
    }
    workspace_finish(build->workspace);
}

static bool wants_debugging(Strings flags)
{
    for (int i = 0; i < flags.count; i++)
        if (strncmp(flags.at[i], "-g", 2) == 0)
            return true;
    return SANITIZER_FLAGS[0] != '\0';
}

/* What is compiled here is for the least of the targets. */
static void link_solver(Build *build, const char *flags)
{
    Arena *arena = build->arena;
    const Toolchain *toolchain = build->compilation->toolchain;
    Strings command = start_command(build, build->targets, flags);
    if (build->targets[1].model)
        PUSH(arena, command, "-DBBP_PORTABLE");
    if (build->options->mpi)
        PUSH(arena, command, "-DBBP_MAIN=bbp_mpi_main");
    PUSH(arena, command, unpack(build, "solver_main.c"));
    strings_add_all(arena, &command, build->externs);
    for (const Target *target = build->targets; target->model; target++)
        for (int part = MAIN_PART; part <= last_part(build, target); part++)
            PUSH(arena, command, object_of(build, target, part));
    if (build->options->mpi)
        PUSH(arena, command, unpack(build, "libbbp_mpi.a"));
    PUSH(arena, command, unpack(build, "libbbp.a"));
    Strings archives = {0};
    strings_add_words(arena, &archives, ARCHIVES);
    for (int i = 0; i < archives.count; i++)
        PUSH(arena, command, unpack(build, basename(archives.at[i])));
    strings_add_all(arena, &command, toolchain->link_flags);
    strings_add_words(arena, &command, build->options->mpi ? MPI_LIBS : "");
    strings_add_words(arena, &command, wants_debugging(toolchain->flags) ? "" : "-Wl,-S");
    strings_add_words(arena, &command, SHARED_LIBS " -lm -o");
    PUSH(arena, command, build->solver);
    workspace_run(build->workspace, command);
}

static void compile_and_link(Build *build, const char *flags)
{
    compile_models(build, flags);
    link_solver(build, flags);
}

/* gcc's way, which needs no other tool. Code that the training never ran stays optimised. */
#define PROFILE_USE "-fprofile-use -fprofile-correction -fprofile-partial-training"

static bool can_use_profiles(Build *build)
{
    Workspace *trial = workspace_open(build->arena);
    Strings command = start_command(build, build->targets, "-fprofile-partial-training -Werror");
    strings_add_words(build->arena, &command, "-E -x c /dev/null");
    workspace_start(trial, command);
    bool can = workspace_finish(trial);
    workspace_close(trial);
    return can;
}

static void train(Build *build)
{
    compile_and_link(build, "-fprofile-generate -fprofile-update=single");
    Strings command = {0};
    PUSH(build->arena, command, build->solver);
    strings_add_all(build->arena, &command, build->options->training);
    workspace_run(build->workspace, command);
}

static bool deliver(Build *build)
{
    if (build->workspace->error)
        return driver_error("%s", build->workspace->error);
    Text solver = {.arena = build->arena};
    if (!file_read(build->solver, &solver))
        return driver_error("%s made no solver", build->compilation->toolchain->compiler.at[0]);
    return bbp_file_replace(build->options->output, solver.bytes, solver.length, 0777) ||
           driver_error("cannot write '%s': %s", build->options->output, strerror(errno));
}

static bool make_solver(Build *build)
{
    const char *source = compilation_emit(build->arena, build->compilation, build->options->shape,
                                          KERNELS_GENERAL_AND_SIZED, TARGET_SELF_CONTAINED);
    build->source = workspace_write(build->workspace, "model.c", source, strlen(source));
    build->solver = workspace_path(build->workspace, "solver");
    bool guided = build->options->training.count > 0 && can_use_profiles(build);
    if (guided)
        train(build);
    compile_and_link(build, guided ? PROFILE_USE : "");
    return deliver(build);
}

bool solver_build(const Compilation *compilation, const SolverOptions *options)
{
    if (options->mpi && MPI_LIBS[0] == '\0')
        return driver_error("this bbpc was built without MPI: install Open MPI (Debian package: "
                            "libopenmpi-dev) and build bbpc again");
    if (compilation->toolchain->missing)
        return driver_error("%s", compilation->toolchain->missing);

    Arena arena = {0};
    Build build = {.arena = &arena,
                   .compilation = compilation,
                   .options = options,
                   .targets = options->portable ? PORTABLE_TARGETS : NATIVE_TARGETS,
                   .workspace = workspace_open(&arena)};
    bool delivered = externs_compile(build.workspace, compilation, build.targets->architecture,
                                     &build.externs) &&
                     make_solver(&build);
    workspace_close(build.workspace);
    arena_free(&arena);
    return delivered;
}
