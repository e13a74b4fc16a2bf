/* bbpc explain: what the compiler made of a spec. */
#include "tools/explain/explain.h"
#include "commands/command.h"

typedef struct {
    const char *pass; /* --dump-after */
} ExplainFlags;

static ExplainFlags flags;

static const BbpFlag own_flags[] = {
    {.name = "dump-after",
     .kind = BBP_FLAG_TEXT,
     .offset = offsetof(ExplainFlags, pass),
     .argument = "PASS",
     .help = "print the intermediate form after that pass, or after 'all' of them"},
    {0},
};

static bool model_needs_data(const Model *model)
{
    for (int i = 0; i < model->instance.count; i++) {
        const Symbol *symbol = model->instance.at[i]->symbol;
        if (symbol && symbol->kind == SYMBOL_PARAM && !symbol->value)
            return true;
    }
    return false;
}

static int run(Invocation *invocation)
{
    const char *mistake = flags.pass ? explain_check_pass(invocation->arena, flags.pass) : NULL;
    if (mistake)
        return bbp_cli_usage_error(invocation->program, "%s", mistake);
    Compilation compilation;
    int status = invocation_read_compilation(invocation, &compilation);
    if (status)
        return status;
    if (flags.pass)
        return invocation_write(invocation, NULL,
                                explain_passes(invocation->arena, &compilation, flags.pass));
    const char *data = invocation->data.count ? invocation->data.at[0] : NULL;
    const Shape *shape = NULL;
    BbpRelaxationStatus graph = {0};
    if (data || invocation->run.defines.count || !model_needs_data(compilation.model)) {
        shape = invocation_measure(invocation, &compilation, data, &graph);
        if (!shape)
            return BBP_EXIT_ERROR;
    }
    return invocation_write(
        invocation, NULL,
        explain_plan(invocation->arena, &compilation, shape,
                     shape && compilation.sextuple.derives_bound ? &graph : NULL));
}

const Command command_explain = {
    .name = "explain",
    .usage = "SPEC [DATA] [OPTION]...",
    .summary = "show what the compiler made of the spec",
    .description =
        "Show the sextuple in force, the layout of a node, the width of its numbers, what\n"
        "runs in lanes, the dominance key, what is derived and the checks that remain.\n"
        "With DATA, show what was read for each parameter, and the sizes, the width and\n"
        "the derived graph for that instance.",
    .example = "bbpc explain flowshop.bbp jobs.json",
    .groups = (const BbpFlagGroup[]){{"The sextuple", flags_sextuple, NULL},
                                     {"The compiler", own_flags, &flags},
                                     {"Data", bbp_run_flags_data, NULL},
                                     {0}},
    .most_data = 1,
    .run = run,
};
