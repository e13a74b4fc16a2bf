/* bbpc explain: what the compiler made of a spec. */
#include "emit/explain.h"
#include "commands/command.h"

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
    Compilation compilation;
    int status = invocation_read_compilation(invocation, &compilation);
    if (status)
        return status;
    const char *data = invocation->data.count ? invocation->data.at[0] : NULL;
    const Shape *shape = NULL;
    if (data || invocation->run.defines.count || !model_needs_data(compilation.model)) {
        shape = invocation_measure(invocation, &compilation, data);
        if (!shape)
            return BBP_EXIT_ERROR;
    }
    Measured measured = {0};
    if (shape)
        measured = (Measured){
            &shape->instance, shape->sizes, {shape->widest_line, shape->widest_column, 0}};
    return invocation_write(
        invocation, NULL,
        explain(invocation->arena, compilation.model, &compilation.sextuple, &measured));
}

const Command command_explain = {
    .name = "explain",
    .usage = "SPEC [DATA] [OPTION]...",
    .summary = "show what the compiler made of the spec",
    .description =
        "Show the sextuple in force, the layout of a node, the width of its numbers, what\n"
        "runs in lanes, the dominance key and the checks that remain. With DATA, show\n"
        "the sizes and the width for that instance.",
    .example = "bbpc explain flowshop.bbp jobs.json",
    .groups = (const BbpFlagGroup[]){{"The sextuple", flags_sextuple, NULL},
                                     {"Data", bbp_run_flags_data, NULL},
                                     {0}},
    .most_data = 1,
    .run = run,
};
