#include "commands/contest.h"

#include <unistd.h>

#include "cli/batch.h"
#include "cli/signals.h"
#include "core/format.h"
#include "core/machine.h"
#include "core/pool.h"
#include "driver/jit.h"
#include "report/chart.h"

/* Costs that differ by less than this share may be one cost, summed in two orders. */
static const double ROUNDING = 1e-9;
/* An instance that takes longer to load under libtcc gets general code. */
static const double SHAPE_SECONDS = 0.25;

#define LINE(name)                                                                                 \
    {                                                                                              \
#name, offsetof(SextupleFlags, name), offsetof(SextupleLists, name)                        \
    }
static const struct {
    const char *name;
    size_t in_flags, in_lists;
} LINES[LINE_COUNT] = {LINE(branch), LINE(select), LINE(eliminate), LINE(dominance),
                       LINE(bound),  LINE(upper),  LINE(finish)};

const char *line_name(Line line)
{
    return LINES[line].name;
}

const char **line_in(SextupleFlags *flags, Line line)
{
    return (const char **)((char *)flags + LINES[line].in_flags);
}

BbpWords line_values(const SextupleLists *lists, Line line)
{
    return *(const BbpWords *)((const char *)lists + LINES[line].in_lists);
}

static void read_data(Contest *contest, const char *path)
{
    Arena *arena = contest->arena;
    BbpPool *pool = NULL;
    const BbpInput *input =
        bbp_batch_open_data(contest->reader->model, &contest->invocation->run, path, &pool);
    PUSH(arena, contest->pools, pool);
    if (!input) {
        contest->unreadable = true;
        return;
    }
    int count = bbp_input_count(input);
    for (int i = 0; i < count; i++) {
        const char *name = bbp_input_name(input, i);
        Instance instance = {input, i, name ? name : contest->compilation.model->name,
                             count > 1 ? arena_format(arena, "%s#%d", path, i + 1) : path};
        PUSH(arena, contest->instances, instance);
    }
}

int contest_open(Contest *contest, const Invocation *invocation)
{
    *contest = (Contest){
        .invocation = invocation, .arena = invocation->arena, .options = invocation->run.options};
    contest->options.cancel = bbp_signals_catch();
    int status = command_read_compilation(invocation, &contest->compilation);
    const char *report = invocation->run.report;
    if (!status && report)
        status = command_check_output(invocation, contest->compilation.model, report);
    if (status)
        return status;
    if (report && !bbp_page_check_path(invocation->program, report))
        return BBP_EXIT_ERROR;
    contest->reader = jit_load(contest->arena, &contest->compilation);
    if (!contest->reader)
        return BBP_EXIT_ERROR;
    contest->real_cost = contest->reader->model->real_cost;
    if (invocation->data.count == 0)
        read_data(contest, NULL);
    for (int i = 0; i < invocation->data.count; i++)
        read_data(contest, invocation->data.at[i]);
    contest->claims = NEW_ARRAY(contest->arena, Claims, contest->instances.count + 1);
    return contest->instances.count > 0 ? BBP_EXIT_OK : BBP_EXIT_ERROR;
}

void contest_close(Contest *contest)
{
    for (int i = 0; i < contest->pools.count; i++)
        bbp_pool_free(contest->pools.at[i]);
    for (int i = 0; i < contest->entrants.count; i++) {
        Entrant *entrant = contest->entrants.at[i];
        module_free(entrant->jit);
        module_free(entrant->native ? entrant->native->module : NULL);
    }
    module_free(contest->reader);
    bbp_signals_release();
}

Strings contest_searches(const Contest *contest)
{
    const Model *model = contest->compilation.model;
    BbpWords asked = contest->invocation->sextuples.search;
    Strings names = {0};
    for (int i = 0; i < asked.count; i++)
        PUSH(contest->arena, names, asked.at[i]);
    for (int i = 0; asked.count == 0 && i < model->searches.count; i++) {
        const char *name = sextuple_block_name(model->searches.at[i]);
        if (name || i == 0)
            PUSH(contest->arena, names, name);
    }
    if (names.count == 0)
        PUSH(contest->arena, names, NULL);
    return names;
}

Entrant *contest_enter(Contest *contest, const SextupleFlags *flags, const char **error)
{
    Arena *arena = contest->arena;
    Compilation compilation = contest->compilation;
    *error = sextuple_resolve(arena, compilation.model, flags, &compilation.sextuple);
    if (*error)
        return NULL;
    Entrant *entrant = NEW(arena, Entrant);
    *entrant = (Entrant){.name = compilation.sextuple.name ? compilation.sextuple.name : "default",
                         .compilation = compilation,
                         .lines = sextuple_describe(arena, &compilation.sextuple),
                         .outcomes = NEW_ARRAY(arena, Outcome, contest->instances.count)};
    PUSH(arena, contest->entrants, entrant);
    return entrant;
}

int entrants_differ(const Entrant *a, const Entrant *b, Line *line)
{
    SextupleFlags first = a->lines, second = b->lines;
    int count = 0;
    for (Line at = 0; at < LINE_COUNT; at++) {
        if (strcmp(*line_in(&first, at), *line_in(&second, at)) != 0) {
            count++;
            *line = at;
        }
    }
    return count;
}

const char *entrant_block(Arena *arena, const Entrant *entrant)
{
    SextupleFlags lines = entrant->lines;
    Text block = {.arena = arena};
    text_add(&block, "search {\n");
    for (Line line = 0; line < LINE_COUNT; line++)
        text_format(&block, "    %-9s = %s;\n", line_name(line), *line_in(&lines, line));
    text_add(&block, "}\n");
    return text_string(&block);
}

const BbpModel *entrant_jit(Contest *contest, Entrant *entrant)
{
    if (!entrant->jit)
        entrant->jit = jit_load(contest->arena, &entrant->compilation);
    return entrant->jit ? entrant->jit->model : NULL;
}

const BbpModel *entrant_native(const Entrant *entrant)
{
    return entrant->native && entrant->native->module ? entrant->native->module->model : NULL;
}

typedef struct {
    const Contest *contest;
    const Shape *shape;
} ShapeProbe;

static const BbpModel *note_shape(void *context, BbpThread *thread)
{
    ShapeProbe *probe = context;
    probe->shape = shape_of(probe->contest->arena, thread, probe->contest->options.lanes);
    return NULL;
}

/* Code for known sizes builds soonest. Returns NULL unless one such build serves every instance. */
static const Shape *common_shape(Contest *contest, Entrant *entrant)
{
    const BbpModel *model = entrant_jit(contest, entrant);
    const Shape *common = NULL;
    double deadline = bbp_clock() + SHAPE_SECONDS;
    for (int i = 0; model && i < contest->instances.count; i++) {
        ShapeProbe probe = {contest, NULL};
        BbpOptions options = contest->options;
        options.upper = "none";
        options.node_limit = 0;
        options.threads = 1;
        options.time_limit = fmax(deadline - bbp_clock(), 0);
        options.hooks = (BbpHooks){.context = &probe, .choose = note_shape};
        BbpResult result;
        bbp_solve(model, contest->instances.at[i].input, contest->instances.at[i].index, &options,
                  &result);
        bbp_result_free(&result);
        if (!probe.shape || (common && !shape_equal(common, probe.shape)))
            return NULL;
        common = probe.shape;
    }
    return common;
}

const char *contest_build(Contest *contest, Entrants entrants, double deadline)
{
    const char *error = NULL;
    int cores = bbp_machine_cores(), busy = 1;
    while (busy && !error && !bbp_signals_caught() && bbp_clock() < deadline) {
        busy = 0;
        for (int i = 0; i < entrants.count && busy < cores; i++) {
            Entrant *entrant = entrants.at[i];
            if (!entrant->native)
                entrant->native = native_new(contest->arena, &entrant->compilation,
                                             common_shape(contest, entrant));
            busy += native_advance(entrant->native);
            error = error ? error : entrant->native->error;
        }
        usleep(busy ? 2000 : 0);
    }
    for (int i = 0; i < entrants.count; i++) {
        if (entrants.at[i]->native)
            native_cancel(entrants.at[i]->native);
    }
    return error;
}

static void note_claims(Claims *claims, const Entrant *entrant, Outcome outcome)
{
    if (!claims->finder || outcome.cost < claims->found.cost) {
        claims->finder = entrant;
        claims->found = outcome;
    }
    if (!claims->prover || outcome.bound > claims->proved.bound) {
        claims->prover = entrant;
        claims->proved = outcome;
    }
}

void contest_run(Contest *contest, Entrant *entrant, const BbpModel *model, int instance,
                 double time_limit, BbpResult *result)
{
    const Instance *data = &contest->instances.at[instance];
    BbpOptions options = contest->options;
    options.time_limit = time_limit;
    entrant->outcomes[instance] = (Outcome){0};
    if (!bbp_solve(model, data->input, data->index, &options, result))
        return;
    entrant->outcomes[instance] = (Outcome){
        .known = true,
        .solved = result->stopped == BBP_STOP_DONE || result->stopped == BBP_STOP_GAP,
        .status = result->status,
        .stopped = result->stopped,
        .cost = result->cost,
        .bound = result->status == BBP_STATUS_INFEASIBLE ? BBP_INFINITE : result->bound,
        .counts = result->counts,
        .seconds = result->seconds,
        .memory = result->peak_memory,
        .threads = result->threads,
    };
    note_claims(&contest->claims[instance], entrant, entrant->outcomes[instance]);
}

const char *contest_cost_text(const Contest *contest, BbpCost cost)
{
    if (cost == BBP_INFINITE || cost == BBP_UNBOUNDED)
        return "-";
    return arena_format(contest->arena, "%s", bbp_format_cost(cost, contest->real_cost).text);
}

static bool contradicts(const Contest *contest, BbpCost cost, BbpCost bound)
{
    if (cost >= bound || !contest->real_cost || bound == BBP_INFINITE)
        return cost < bound;
    double low = bbp_real_of_cost(cost), high = bbp_real_of_cost(bound);
    return high - low > ROUNDING * fmax(1, fabs(high));
}

const char *contest_dispute(const Contest *contest, int instance)
{
    Arena *arena = contest->arena;
    const Claims *claims = &contest->claims[instance];
    if (!claims->finder || !contradicts(contest, claims->found.cost, claims->proved.bound))
        return NULL;
    const Instance *data = &contest->instances.at[instance];
    const char *proof = "no order is feasible";
    if (claims->proved.bound != BBP_INFINITE)
        proof = arena_format(arena, "none costs less than %s",
                             contest_cost_text(contest, claims->proved.bound));
    return arena_format(arena,
                        "THE SEARCHES DISAGREE on the optimum of %s: '%s' found an order of cost "
                        "%s, but '%s' concluded that %s.\nA bound, a dominance, a prune or the "
                        "prepend block is wrong. To find which: bbpc check %s%s%s",
                        data->name, claims->finder->name,
                        contest_cost_text(contest, claims->found.cost), claims->prover->name, proof,
                        contest->invocation->spec, data->operand ? " " : "",
                        data->operand ? data->operand : "");
}

void contest_chart(const Contest *contest, Entrants entrants, BbpPage *page)
{
    int count = contest->instances.count;
    BbpSolvedTimes *searches = NEW_ARRAY(contest->arena, BbpSolvedTimes, entrants.count + 1);
    for (int k = 0; k < entrants.count; k++) {
        double *seconds = NEW_ARRAY(contest->arena, double, count);
        const Outcome *outcomes = entrants.at[k]->outcomes;
        for (int i = 0; i < count; i++)
            seconds[i] = outcomes[i].solved ? outcomes[i].seconds : INFINITY;
        searches[k] = (BbpSolvedTimes){entrants.at[k]->name, seconds, count};
    }
    bbp_page_section(page, "Instances solved against time");
    bbp_chart_solved(page, searches, entrants.count);
}
