/* --dump-after */
#include <string.h>

#include "ir/print.h"
#include "opt/pipeline.h"
#include "support/text.h"
#include "tools/explain/explain.h"

typedef struct {
    Text text;
    const char *pass;
} Dump;

static bool is_wanted(const char *wanted, const char *pass)
{
    return !strcmp(wanted, pass) || !strcmp(wanted, "all");
}

const char *explain_check_pass(Arena *arena, const char *pass)
{
    Text text = {.arena = arena};
    Map listed = {arena, .by_text = true};
    text_format(&text, "there is no pass '%s'; give one of all", pass);
    for (int i = 0; pipeline_pass_name(i); i++) {
        if (is_wanted(pass, pipeline_pass_name(i)))
            return NULL;
        if (map_add(&listed, pipeline_pass_name(i)))
            text_format(&text, ", %s", pipeline_pass_name(i));
    }
    return text_string(&text);
}

static void print_after(const Plan *plan, const char *pass, void *context)
{
    Dump *dump = context;
    if (is_wanted(dump->pass, pass))
        text_format(&dump->text, "%s==== after %s\n%s", dump->text.length ? "\n" : "", pass,
                    ir_print_plan(plan));
}

const char *explain_passes(Arena *arena, const Compilation *compilation, const char *pass)
{
    Dump dump = {{.arena = arena}, pass};
    pipeline_run(arena, compilation->model, &compilation->sextuple,
                 &(PlanOptions){.kernels = KERNELS_GENERAL},
                 &(PipelineObserver){print_after, &dump});
    return text_string(&dump.text);
}
