/* Which sextuples `tune` starts from, and which lie one line away from another. */
#include "tools/tune/tune.h"

#include "front/derivation.h"

/* Of a move that has not been tried: after those that came close, before those that did not. */
static const double UNTRIED_RATIO = 1.5;

/* The value as sextuple_describe spells it. NULL, and why in *error, if it cannot work. */
static const char *spell(const Space *space, SearchLine line, const char *value, const char **error)
{
    Experiment *experiment = space->experiment;
    Sextuple sextuple;
    SextupleFlags flags = {0};
    flags.at[line] = value;
    flags.branch =
        line == LINE_DOMINANCE && strstr(value, SEXTUPLE_DERIVED) ? "append" : flags.branch;
    *error = sextuple_resolve(experiment->arena, experiment->compilation.model, &flags, &sextuple);
    if (*error)
        return NULL;
    flags = sextuple_describe(experiment->arena, &sextuple);
    return flags.at[line];
}

static bool is_allowed(const Space *space, SearchLine line, const char *value)
{
    for (int i = 0; i < space->asked[line].count; i++) {
        if (strcmp(space->asked[line].at[i], value) == 0)
            return true;
    }
    return space->asked[line].count == 0;
}

static const char *name_of(Arena *arena, const Candidate *candidate)
{
    SextupleFlags lines = candidate->lines;
    if (candidate->compilation.sextuple.eliminate ==
        (BBP_U_DBAS | BBP_AS_DB | BBP_BFS_DB | BBP_DB_AS | BBP_TIES))
        lines.eliminate = "all";
    Text name = {.arena = arena};
    for (SearchLine line = 0; line < LINE_COUNT; line++)
        text_format(&name, "%s%s=%s", line ? " " : "", sextuple_line_names[line], lines.at[line]);
    return text_string(&name);
}

/* Each sextuple has one configuration, however it is reached. */
static Configuration *configuration_for(Space *space, const SextupleFlags *flags,
                                        const char **error)
{
    Experiment *experiment = space->experiment;
    Candidate *candidate = experiment_add(experiment, flags, error);
    if (!candidate)
        return NULL;
    SearchLine line;
    for (int i = 0; i < space->configurations.count; i++) {
        if (candidate_differences(space->configurations.at[i]->candidate, candidate, &line) == 0) {
            experiment->candidates.count--;
            return space->configurations.at[i];
        }
    }
    Configuration *configuration = NEW(experiment->arena, Configuration);
    configuration->candidate = candidate;
    candidate->name = name_of(experiment->arena, candidate);
    for (line = 0; line < LINE_COUNT; line++)
        configuration->excluded |= !is_allowed(space, line, candidate->lines.at[line]);
    /* A rule that reads `a.bound` may be false with other bounds than the spec gives it. */
    configuration->excluded |=
        !space->asked[LINE_BOUND].count && !space->asked[LINE_DOMINANCE].count &&
        sextuple_unsuited_rule(experiment->arena, experiment->compilation.model,
                               &candidate->compilation.sextuple);
    for (Stage stage = 0; stage < STAGES; stage++) {
        configuration->records[stage] =
            (Record){.outcomes = NEW_ARRAY(experiment->arena, Outcome, experiment->instances.count),
                     .caps = NEW_ARRAY(experiment->arena, double, experiment->instances.count)};
    }
    PUSH(experiment->arena, space->configurations, configuration);
    return configuration;
}

/* Adds the nearest sextuple that the flags allow. */
static const char *add_seed(Space *space, const SextupleFlags *flags)
{
    const char *error;
    Configuration *configuration = configuration_for(space, flags, &error);
    if (!configuration)
        return error;
    SextupleFlags lines = configuration->candidate->lines;
    for (SearchLine line = 0; line < LINE_COUNT; line++) {
        if (!is_allowed(space, line, lines.at[line]))
            lines.at[line] = space->asked[line].at[0];
    }
    configuration = configuration_for(space, &lines, &error);
    if (configuration && configuration->excluded)
        return NULL;
    for (int i = 0; configuration && i < space->seeds.count; i++) {
        if (space->seeds.at[i] == configuration)
            return NULL;
    }
    if (configuration)
        PUSH(space->experiment->arena, space->seeds, configuration);
    return error;
}

/* The routines' names, without the one at `skipped`, which may be -1. */
static const char *list_names(Arena *arena, Routines routines, int skipped)
{
    Text text = {.arena = arena};
    for (int i = 0; i < routines.count; i++) {
        if (i != skipped)
            text_format(&text, "%s%s", text.length ? ", " : "", routines.at[i]->name);
    }
    return text.length ? text_string(&text) : "none";
}

/* What works well for most specs, so that a poor default does not hold the race back. libtcc has no
 * lanes and so underrates a cheap bound: the first bound alone is a seed, which the finals race. */
static void add_usual_seeds(Space *space)
{
    static const char *const branches[] = {"both", "prepend", "append"};
    const Model *model = space->experiment->compilation.model;
    SextupleFlags usual = {.select = model->dominances.count > 0 ? "BEAM" : "DFS",
                           .eliminate = "all",
                           .dominance = "all",
                           .upper = "local",
                           .finish = "full"};
    int first_branch = model->placement[BBP_PREPEND].declared ? 0 : 2;
    usual.branch = branches[first_branch];
    if (model->bounds.count > 1) {
        usual.bound = model->bounds.at[0]->name;
        add_seed(space, &usual);
    }
    usual.bound = "all";
    for (int i = first_branch; i < 3; i++) {
        usual.branch = branches[i];
        add_seed(space, &usual);
    }
    usual.branch = branches[first_branch];
    usual.select = "DFS";
    add_seed(space, &usual);
    if (model->derived->no_bound.text)
        return;
    usual.branch = "append";
    usual.select = "BEAM";
    usual.dominance = model->dominances.count ? "all" : SEXTUPLE_DERIVED;
    usual.bound = SEXTUPLE_DERIVED;
    add_seed(space, &usual);
}

int space_open(Space *space, Experiment *experiment)
{
    *space = (Space){.experiment = experiment};
    const SextupleLists *lists = &experiment->invocation->sextuples;
    const char *error = NULL;
    for (SearchLine line = 0; line < LINE_COUNT; line++) {
        BbpWords values = lists->lines[line];
        for (int i = 0; i < values.count && !error; i++)
            PUSH(experiment->arena, space->asked[line], spell(space, line, values.at[i], &error));
    }
    if (!error)
        space->baseline = configuration_for(space, &(SextupleFlags){0}, &error);
    if (!error && lists->search.count == 0)
        add_usual_seeds(space);
    Strings searches = experiment_searches(experiment);
    for (int i = 0; i < searches.count && !error; i++)
        error = add_seed(space, &(SextupleFlags){.search = searches.at[i]});
    return error ? bbp_cli_usage_error(experiment->invocation->program, "%s", error) : BBP_EXIT_OK;
}

static void offer_all(Arena *arena, Strings *values, const char *const *words)
{
    for (; *words; words++)
        PUSH(arena, *values, *words);
}

/* All, each alone, one more or one fewer than now, and none; where order counts, also each pair of
 * neighbours exchanged. */
static void offer_lists(Arena *arena, Strings *values, Routines declared, Routines now,
                        bool ordered)
{
    PUSH(arena, *values, "all");
    for (int i = 0; i < now.count; i++)
        PUSH(arena, *values, list_names(arena, now, i));
    for (int i = 0; i < declared.count; i++) {
        const char *name = declared.at[i]->name;
        PUSH(arena, *values, name);
        if (now.count > 0 && !sextuple_includes(now, (Routines){&declared.at[i], 1, 0}))
            PUSH(arena, *values, arena_format(arena, "%s, %s", list_names(arena, now, -1), name));
    }
    for (int i = 1; ordered && i < now.count; i++) {
        Routines exchanged = {0};
        for (int k = 0; k < now.count; k++)
            PUSH(arena, exchanged, now.at[k == i ? i - 1 : (k == i - 1 ? i : k)]);
        PUSH(arena, *values, list_names(arena, exchanged, -1));
    }
    PUSH(arena, *values, "none");
}

/* The derived bound stays as it is while the others change, and comes or goes by itself. */
static void offer_bounds(Arena *arena, Strings *values, const Model *model, const Sextuple *now)
{
    const char *declared = list_names(arena, now->bounds, -1);
    if (now->derives_bound)
        PUSH(arena, *values, declared);
    else if (!model->derived->no_bound.text)
        PUSH(arena, *values, sextuple_with_derived(arena, now->bounds.count ? declared : NULL));
    int first = values->count;
    offer_lists(arena, values, model->bounds, now->bounds, true);
    for (int i = first; now->derives_bound && i < values->count; i++) {
        const char *names =
            strcmp(values->at[i], "all") ? values->at[i] : list_names(arena, model->bounds, -1);
        values->at[i] = sextuple_with_derived(arena, strcmp(names, "none") ? names : NULL);
    }
}

static Strings free_values(const Space *space, const Sextuple *now, SearchLine line)
{
    Arena *arena = space->experiment->arena;
    const Model *model = space->experiment->compilation.model;
    Strings values = {0};
    if (line == LINE_BRANCH && model->placement[BBP_PREPEND].declared)
        offer_all(arena, &values, (const char *[]){"both", "append", "prepend", NULL});
    if (line == LINE_SELECT)
        offer_all(arena, &values,
                  (const char *[]){"DFS", "BEAM", "CYCLIC", "LLB_LIFO", "FIFO", "LLB_FIFO", "LIFO",
                                   NULL});
    if (line == LINE_ELIMINATE)
        offer_all(arena, &values, (const char *[]){"all", "U/DBAS, TIES", NULL});
    if (line == LINE_ELIMINATE && now->dominances.count > 0)
        PUSH(arena, values, "U/DBAS, AS/DB, DB/AS, TIES");
    if (line == LINE_DOMINANCE && !model->derived->no_dominance.text &&
        now->branch == BBP_BRANCH_APPEND)
        PUSH(arena, values, SEXTUPLE_DERIVED);
    if (line == LINE_DOMINANCE && (model->dominances.count > 0 || now->derives_dominance))
        offer_lists(arena, &values, model->dominances, now->dominances, false);
    if (line == LINE_BOUND)
        offer_bounds(arena, &values, model, now);
    if (line == LINE_UPPER)
        offer_all(arena, &values, (const char *[]){"local", "greedy", "none", NULL});
    for (int i = 0; line == LINE_UPPER && i < space->seeds.count; i++)
        PUSH(arena, values, space->seeds.at[i]->candidate->lines.upper);
    if (line == LINE_FINISH)
        offer_all(arena, &values, (const char *[]){"full", "early", NULL});
    return values;
}

static Move *move_for(Space *space, SearchLine line, const char *value)
{
    for (int i = 0; i < space->moves.count; i++) {
        if (space->moves.at[i]->line == line && strcmp(space->moves.at[i]->value, value) == 0)
            return space->moves.at[i];
    }
    Move *move = NEW(space->experiment->arena, Move);
    *move = (Move){.line = line, .value = value, .ratio = UNTRIED_RATIO};
    PUSH(space->experiment->arena, space->moves, move);
    return move;
}

Moves space_moves(Space *space, const Configuration *from)
{
    Moves moves = {0};
    for (SearchLine line = 0; line < LINE_COUNT; line++) {
        Strings values = space->asked[line];
        if (values.count == 0)
            values = free_values(space, &from->candidate->compilation.sextuple, line);
        for (int i = 0; i < values.count; i++)
            PUSH(space->experiment->arena, moves, move_for(space, line, values.at[i]));
    }
    return moves;
}

Configuration *space_apply(Space *space, const Configuration *from, const Move *move)
{
    SextupleFlags lines = from->candidate->lines;
    lines.at[move->line] = move->value;
    const char *error;
    Configuration *neighbour = configuration_for(space, &lines, &error);
    return neighbour && !neighbour->excluded ? neighbour : NULL;
}
