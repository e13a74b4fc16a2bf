/* bbpc SPEC: from a spec to a solver, or to its C. */
#include "commands/command.h"
#include "driver/externs.h"
#include "driver/solver.h"
#include "tools/library/library.h"

typedef struct {
    const char *sample; /* --for */
    bool emit_c, library;
} BuildFlags;

static BuildFlags flags;

static const BbpFlag product_flags[] = {
    {.name = "emit-c",
     .kind = BBP_FLAG_SWITCH,
     .offset = offsetof(BuildFlags, emit_c),
     .help = "write the solver's C, to standard output unless -o is given"},
    {.name = "library",
     .kind = BBP_FLAG_SWITCH,
     .offset = offsetof(BuildFlags, library),
     .help = "write NAME.h and NAME.c, to call the solver from a program"},
    {.name = "for",
     .kind = BBP_FLAG_TEXT,
     .offset = offsetof(BuildFlags, sample),
     .argument = "DATA",
     .help = "add faster code for instances of this one's sizes"},
    {0},
};

static const char *find_mistake(const Invocation *invocation)
{
    if (flags.library && (!invocation->output || flags.emit_c))
        return "--library goes with -o NAME, and writes NAME.h and NAME.c";
    if (!invocation->output && !flags.emit_c)
        return "say what to make: -o SOLVER or --emit-c; or solve at once with 'bbpc run'";
    if ((flags.emit_c || flags.library) && (invocation->portable || invocation->mpi))
        return "--portable and --mpi are for building a solver, not its C";
    if (!flags.emit_c && strcmp(invocation->output, "-") == 0)
        return "a solver cannot go to standard output";
    if (!flags.sample && (invocation->run.defines.count || invocation->run.layout))
        return "-D and --layout describe the data of --for; otherwise give them to the solver";
    return NULL;
}

static int build(Invocation *invocation)
{
    const char *mistake = find_mistake(invocation);
    if (mistake)
        return bbp_cli_usage_error(invocation->program, "%s", mistake);
    invocation->data = (BbpWords){&flags.sample, flags.sample != NULL};

    /* The spec's text, to a checked model and its sextuple. */
    Compilation compilation;
    int status = invocation_read_compilation(invocation, &compilation);
    if (!status && flags.library)
        status = library_check_output(invocation, &compilation);
    else if (!status && invocation->output && strcmp(invocation->output, "-") != 0)
        status = invocation_check_output(invocation, compilation.model, invocation->output);
    if (status)
        return status;

    /* The sizes to specialise to, if any, by loading the data under libtcc. */
    const Shape *shape = NULL;
    if (flags.sample && !(shape = invocation_measure(invocation, &compilation, flags.sample, NULL)))
        return BBP_EXIT_ERROR;

    /* The model, through the analyses, to C; and the C, with the runtime, to a solver. */
    if (flags.library)
        return library_write(invocation, &compilation, shape);
    if (flags.emit_c) {
        if (!externs_check(&compilation))
            return BBP_EXIT_ERROR;
        const char *c = compilation_emit(invocation->arena, &compilation, shape,
                                         KERNELS_GENERAL_AND_SIZED, TARGET_FOR_PEOPLE);
        return invocation_write(invocation, invocation->output, c);
    }
    SolverOptions options = {.output = invocation->output,
                             .shape = shape,
                             .portable = invocation->portable,
                             .mpi = invocation->mpi};
    return solver_build(&compilation, &options) ? BBP_EXIT_OK : BBP_EXIT_ERROR;
}

const Command command_build = {
    .usage = "SPEC -o SOLVER [OPTION]...\n"
             "SPEC --emit-c [-o FILE.c] [OPTION]...\n"
             "SPEC --library -o NAME [OPTION]...",
    .summary = "build a stand-alone solver",
    .description = "Compile SPEC, which describes a permutation problem and its bounds, into a\n"
                   "branch-and-bound solver. The solver is one file, optimised for this machine,\n"
                   "and runs without bbpc. CC, CFLAGS and LDFLAGS are honoured.",
    .example = "bbpc flowshop.bbp -o solver\n"
               "./solver jobs.json --time-limit 10",
    .groups = (const BbpFlagGroup[]){{"Building", flags_solver, NULL},
                                     {"What to make", product_flags, &flags},
                                     {"The data of --for", bbp_run_flags_data, NULL},
                                     {"The sextuple", flags_sextuple, NULL},
                                     {0}},
    .run = build,
};
