/* Which sextuples `tune` starts from, and which lie one line away from another. */
#include "commands/tune.h"

/* Of a move that has not been tried: after those that came close, before those that did not. */
static const double UNTRIED_RATIO = 1.5;

/* The value as sextuple_describe spells it. NULL, and why in *error, if it cannot work. */
static const char *spell(const Space *space, Line line, const char *value, const char **error)
{
    Contest *contest = space->contest;
    Sextuple sextuple;
    SextupleFlags flags = {0};
    *line_in(&flags, line) = value;
    *error = sextuple_resolve(contest->arena, contest->compilation.model, &flags, &sextuple);
    if (*error)
        return NULL;
    flags = sextuple_describe(contest->arena, &sextuple);
    return *line_in(&flags, line);
}

static bool is_allowed(const Space *space, Line line, const char *value)
{
    for (int i = 0; i < space->asked[line].count; i++) {
        if (strcmp(space->asked[line].at[i], value) == 0)
            return true;
    }
    return space->asked[line].count == 0;
}

static const char *name_of(Arena *arena, const Entrant *entrant)
{
    SextupleFlags lines = entrant->lines;
    if (entrant->compilation.sextuple.eliminate ==
        (BBP_U_DBAS | BBP_AS_DB | BBP_BFS_DB | BBP_DB_AS | BBP_TIES))
        lines.eliminate = "all";
    Text name = {.arena = arena};
    for (Line line = 0; line < LINE_COUNT; line++)
        text_format(&name, "%s%s=%s", line ? " " : "", line_name(line), *line_in(&lines, line));
    return text_string(&name);
}

/* Each sextuple has one runner, however it is reached. */
static Runner *runner_for(Space *space, const SextupleFlags *flags, const char **error)
{
    Contest *contest = space->contest;
    Entrant *entrant = contest_enter(contest, flags, error);
    if (!entrant)
        return NULL;
    Line line;
    for (int i = 0; i < space->runners.count; i++) {
        if (entrants_differ(space->runners.at[i]->entrant, entrant, &line) == 0) {
            contest->entrants.count--;
            return space->runners.at[i];
        }
    }
    Runner *runner = NEW(contest->arena, Runner);
    runner->entrant = entrant;
    entrant->name = name_of(contest->arena, entrant);
    for (line = 0; line < LINE_COUNT; line++)
        runner->barred |= !is_allowed(space, line, *line_in(&entrant->lines, line));
    for (Stage stage = 0; stage < STAGES; stage++) {
        runner->records[stage] =
            (Record){.outcomes = NEW_ARRAY(contest->arena, Outcome, contest->instances.count),
                     .caps = NEW_ARRAY(contest->arena, double, contest->instances.count)};
    }
    PUSH(contest->arena, space->runners, runner);
    return runner;
}

/* Adds the nearest sextuple that the flags allow. */
static const char *add_seed(Space *space, const SextupleFlags *flags)
{
    const char *error;
    Runner *runner = runner_for(space, flags, &error);
    if (!runner)
        return error;
    SextupleFlags lines = runner->entrant->lines;
    for (Line line = 0; line < LINE_COUNT; line++) {
        if (!is_allowed(space, line, *line_in(&lines, line)))
            *line_in(&lines, line) = space->asked[line].at[0];
    }
    runner = runner_for(space, &lines, &error);
    for (int i = 0; runner && i < space->seeds.count; i++) {
        if (space->seeds.at[i] == runner)
            return NULL;
    }
    if (runner)
        PUSH(space->contest->arena, space->seeds, runner);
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
    const Model *model = space->contest->compilation.model;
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
}

int space_open(Space *space, Contest *contest)
{
    *space = (Space){.contest = contest};
    const SextupleLists *lists = &contest->invocation->sextuples;
    const char *error = NULL;
    for (Line line = 0; line < LINE_COUNT; line++) {
        BbpWords values = line_values(lists, line);
        for (int i = 0; i < values.count && !error; i++)
            PUSH(contest->arena, space->asked[line], spell(space, line, values.at[i], &error));
    }
    if (!error)
        space->baseline = runner_for(space, &(SextupleFlags){0}, &error);
    if (!error && lists->search.count == 0)
        add_usual_seeds(space);
    Strings searches = contest_searches(contest);
    for (int i = 0; i < searches.count && !error; i++)
        error = add_seed(space, &(SextupleFlags){.search = searches.at[i]});
    return error ? bbp_cli_usage_error(contest->invocation->program, "%s", error) : BBP_EXIT_OK;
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
        bool in_force = false;
        for (int k = 0; k < now.count; k++)
            in_force |= now.at[k] == declared.at[i];
        if (!in_force && now.count > 0)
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

static Strings free_values(const Space *space, const Sextuple *now, Line line)
{
    Arena *arena = space->contest->arena;
    const Model *model = space->contest->compilation.model;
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
    if (line == LINE_DOMINANCE && model->dominances.count > 0)
        offer_lists(arena, &values, model->dominances, now->dominances, false);
    if (line == LINE_BOUND)
        offer_lists(arena, &values, model->bounds, now->bounds, true);
    if (line == LINE_UPPER)
        offer_all(arena, &values, (const char *[]){"local", "greedy", "none", NULL});
    for (int i = 0; line == LINE_UPPER && i < space->seeds.count; i++)
        PUSH(arena, values, space->seeds.at[i]->entrant->lines.upper);
    if (line == LINE_FINISH)
        offer_all(arena, &values, (const char *[]){"full", "early", NULL});
    return values;
}

static Move *move_for(Space *space, Line line, const char *value)
{
    for (int i = 0; i < space->moves.count; i++) {
        if (space->moves.at[i]->line == line && strcmp(space->moves.at[i]->value, value) == 0)
            return space->moves.at[i];
    }
    Move *move = NEW(space->contest->arena, Move);
    *move = (Move){.line = line, .value = value, .ratio = UNTRIED_RATIO};
    PUSH(space->contest->arena, space->moves, move);
    return move;
}

Moves space_moves(Space *space, const Runner *from)
{
    Moves moves = {0};
    for (Line line = 0; line < LINE_COUNT; line++) {
        Strings values = space->asked[line];
        if (values.count == 0)
            values = free_values(space, &from->entrant->compilation.sextuple, line);
        for (int i = 0; i < values.count; i++)
            PUSH(space->contest->arena, moves, move_for(space, line, values.at[i]));
    }
    return moves;
}

Runner *space_apply(Space *space, const Runner *from, const Move *move)
{
    SextupleFlags lines = from->entrant->lines;
    *line_in(&lines, move->line) = move->value;
    const char *error;
    return runner_for(space, &lines, &error);
}
