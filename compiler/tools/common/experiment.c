#include "tools/common/experiment.h"

#include <unistd.h>

#include "cli/signals.h"
#include "core/format.h"
#include "core/machine.h"
#include "driver/jit.h"
#include "report/chart.h"
#include "search/cost.h"

/* An instance that takes longer to load under libtcc gets general code. */
static const double SHAPE_SECONDS = 0.25;

int experiment_open(Experiment *experiment, const Invocation *invocation)
{
    *experiment = (Experiment){
        .invocation = invocation, .arena = invocation->arena, .options = invocation->run.options};
    experiment->options.cancel = bbp_signals_catch();
    int status = invocation_read_compilation(invocation, &experiment->compilation);
    if (!status)
        status = invocation_check_report(invocation, experiment->compilation.model);
    if (status)
        return status;
    experiment->reader = jit_load(experiment->arena, &experiment->compilation);
    if (!experiment->reader)
        return BBP_EXIT_ERROR;
    experiment->real_cost = experiment->reader->model->real_cost;
    experiment->instances = instances_read(invocation, experiment->reader->model);
    experiment->claims = NEW_ARRAY(experiment->arena, Claims, experiment->instances.count + 1);
    return experiment->instances.count > 0 ? BBP_EXIT_OK : BBP_EXIT_ERROR;
}

void experiment_close(Experiment *experiment)
{
    instances_free(&experiment->instances);
    for (int i = 0; i < experiment->candidates.count; i++) {
        Candidate *candidate = experiment->candidates.at[i];
        module_free(candidate->jit);
        module_free(candidate->native ? candidate->native->module : NULL);
    }
    module_free(experiment->reader);
    bbp_signals_release();
}

Strings experiment_searches(const Experiment *experiment)
{
    const Model *model = experiment->compilation.model;
    BbpWords asked = experiment->invocation->sextuples.search;
    Strings names = {0};
    for (int i = 0; i < asked.count; i++)
        PUSH(experiment->arena, names, asked.at[i]);
    for (int i = 0; asked.count == 0 && i < model->searches.count; i++) {
        const char *name = sextuple_block_name(model->searches.at[i]);
        if (name || i == 0)
            PUSH(experiment->arena, names, name);
    }
    if (names.count == 0)
        PUSH(experiment->arena, names, NULL);
    return names;
}

Candidate *experiment_add(Experiment *experiment, const SextupleFlags *flags, const char **error)
{
    Arena *arena = experiment->arena;
    Compilation compilation = experiment->compilation;
    *error = sextuple_resolve(arena, compilation.model, flags, &compilation.sextuple);
    if (*error)
        return NULL;
    Candidate *candidate = NEW(arena, Candidate);
    *candidate =
        (Candidate){.name = compilation.sextuple.name ? compilation.sextuple.name : "default",
                    .compilation = compilation,
                    .lines = sextuple_describe(arena, &compilation.sextuple),
                    .outcomes = NEW_ARRAY(arena, Outcome, experiment->instances.count)};
    PUSH(arena, experiment->candidates, candidate);
    return candidate;
}

int candidate_differences(const Candidate *a, const Candidate *b, SearchLine *line)
{
    int count = 0;
    for (SearchLine at = 0; at < LINE_COUNT; at++) {
        if (strcmp(a->lines.at[at], b->lines.at[at]) != 0) {
            count++;
            *line = at;
        }
    }
    return count;
}

const char *candidate_block(Arena *arena, const Candidate *candidate)
{
    Text block = {.arena = arena};
    text_add(&block, "search {\n");
    for (SearchLine line = 0; line < LINE_COUNT; line++)
        text_format(&block, "    %-9s = %s;\n", sextuple_line_names[line],
                    candidate->lines.at[line]);
    text_add(&block, "}\n");
    return text_string(&block);
}

const BbpModel *candidate_jit(Experiment *experiment, Candidate *candidate)
{
    if (!candidate->jit)
        candidate->jit = jit_load(experiment->arena, &candidate->compilation);
    return candidate->jit ? candidate->jit->model : NULL;
}

const BbpModel *candidate_native(const Candidate *candidate)
{
    return candidate->native && candidate->native->module ? candidate->native->module->model : NULL;
}

typedef struct {
    const Experiment *experiment;
    const Shape *shape;
} ShapeProbe;

static const BbpModel *note_shape(void *context, BbpThread *thread)
{
    ShapeProbe *probe = context;
    probe->shape = shape_of(probe->experiment->arena, thread, probe->experiment->options.lanes);
    return NULL;
}

/* Code for known sizes builds soonest. Returns NULL unless one such build serves every instance. */
static const Shape *common_shape(Experiment *experiment, Candidate *candidate)
{
    const BbpModel *model = candidate_jit(experiment, candidate);
    const Shape *common = NULL;
    double deadline = bbp_clock() + SHAPE_SECONDS;
    for (int i = 0; model && i < experiment->instances.count; i++) {
        ShapeProbe probe = {experiment, NULL};
        BbpOptions options = experiment->options;
        options.upper = "none";
        options.node_limit = 0;
        options.threads = 1;
        options.time_limit = fmax(deadline - bbp_clock(), 0);
        options.hooks = (BbpHooks){.context = &probe, .choose = note_shape};
        BbpResult result;
        bbp_solve(model, experiment->instances.at[i].input, experiment->instances.at[i].index,
                  &options, &result);
        bbp_result_free(&result);
        if (!probe.shape || (common && !shape_equal(common, probe.shape)))
            return NULL;
        common = probe.shape;
    }
    return common;
}

const char *experiment_build(Experiment *experiment, Candidates candidates, double deadline)
{
    const char *error = NULL;
    int cores = bbp_machine_cores(), busy = 1;
    while (busy && !error && !bbp_signals_caught() && bbp_clock() < deadline) {
        busy = 0;
        for (int i = 0; i < candidates.count && busy < cores; i++) {
            Candidate *candidate = candidates.at[i];
            if (!candidate->native)
                candidate->native = native_new(experiment->arena, &candidate->compilation,
                                               common_shape(experiment, candidate));
            busy += native_advance(candidate->native);
            error = error ? error : candidate->native->error;
        }
        usleep(busy ? 2000 : 0);
    }
    for (int i = 0; i < candidates.count; i++) {
        if (candidates.at[i]->native)
            native_cancel(candidates.at[i]->native);
    }
    return error;
}

static void note_claims(Claims *claims, const Candidate *candidate, Outcome outcome)
{
    if (!claims->finder || outcome.cost < claims->found.cost) {
        claims->finder = candidate;
        claims->found = outcome;
    }
    if (!claims->prover || outcome.bound > claims->proved.bound) {
        claims->prover = candidate;
        claims->proved = outcome;
    }
}

void experiment_run(Experiment *experiment, Candidate *candidate, const BbpModel *model,
                    int instance, double time_limit, BbpResult *result)
{
    const Instance *data = &experiment->instances.at[instance];
    BbpOptions options = experiment->options;
    options.time_limit = time_limit;
    candidate->outcomes[instance] = (Outcome){0};
    if (!bbp_solve(model, data->input, data->index, &options, result))
        return;
    candidate->outcomes[instance] = (Outcome){
        .known = true,
        .solved = result->stopped == BBP_STOP_DONE || result->stopped == BBP_STOP_GAP,
        .status = result->status,
        .stopped = result->stopped,
        .cost = result->cost,
        .unit = result->unit,
        .bound = result->status == BBP_STATUS_INFEASIBLE ? BBP_INFINITE : result->bound,
        .counts = result->counts,
        .seconds = result->seconds,
        .memory = result->peak_memory,
        .threads = result->threads,
    };
    note_claims(&experiment->claims[instance], candidate, candidate->outcomes[instance]);
}

const char *experiment_cost_text(const Experiment *experiment, BbpCost cost, BbpCostUnit unit)
{
    if (cost == BBP_INFINITE || cost == BBP_UNBOUNDED)
        return "-";
    return arena_format(experiment->arena, "%s", bbp_cost_text(cost, unit).text);
}

const char *experiment_disagreement(const Experiment *experiment, int instance)
{
    Arena *arena = experiment->arena;
    const Claims *claims = &experiment->claims[instance];
    if (!claims->finder ||
        !bbp_cost_clearly_below(claims->found.cost, claims->proved.bound, experiment->real_cost))
        return NULL;
    const Instance *data = &experiment->instances.at[instance];
    const char *proof = "no order is feasible";
    if (claims->proved.bound != BBP_INFINITE)
        proof = arena_format(
            arena, "none %s than %s", claims->proved.unit.maximises ? "earns more" : "costs less",
            experiment_cost_text(experiment, claims->proved.bound, claims->proved.unit));
    return arena_format(arena,
                        "THE SEARCHES DISAGREE on the optimum of %s: '%s' found an order of cost "
                        "%s, but '%s' concluded that %s.\nA bound, a dominance, a prune or the "
                        "prepend block is wrong. To find which: bbpc check %s%s%s",
                        data->name, claims->finder->name,
                        experiment_cost_text(experiment, claims->found.cost, claims->found.unit),
                        claims->prover->name, proof, experiment->invocation->spec,
                        data->operand ? " " : "", data->operand ? data->operand : "");
}

void experiment_chart(const Experiment *experiment, Candidates candidates, BbpPage *page)
{
    int count = experiment->instances.count;
    BbpSolvedTimes *searches = NEW_ARRAY(experiment->arena, BbpSolvedTimes, candidates.count + 1);
    for (int k = 0; k < candidates.count; k++) {
        double *seconds = NEW_ARRAY(experiment->arena, double, count);
        const Outcome *outcomes = candidates.at[k]->outcomes;
        for (int i = 0; i < count; i++)
            seconds[i] = outcomes[i].solved ? outcomes[i].seconds : INFINITY;
        searches[k] = (BbpSolvedTimes){candidates.at[k]->name, seconds, count};
    }
    bbp_page_section(page, "Instances solved against time");
    bbp_chart_solved(page, searches, candidates.count);
}

void experiment_list(Candidates candidates, const char *const *results, BbpPage *page)
{
    bbp_page_table(page, NULL);
    bbp_page_column(page, false, "search");
    if (results)
        bbp_page_column(page, false, "result");
    for (SearchLine line = 0; line < LINE_COUNT; line++)
        bbp_page_column(page, false, "%s", sextuple_line_names[line]);
    for (int k = 0; k < candidates.count; k++) {
        bbp_page_cell(page, "%s", candidates.at[k]->name);
        if (results)
            bbp_page_cell(page, "%s", results[k]);
        for (SearchLine line = 0; line < LINE_COUNT; line++)
            bbp_page_cell(page, "%s", candidates.at[k]->lines.at[line]);
    }
}
