/* What section 4 of Kohler and Steiglitz's paper says of a change in one parameter. */
#include "tools/compare/compare.h"

#include "core/format.h"

enum {
    ANOMALIES_LISTED = 3, /* for each kind of change */
};

/* Counts on several threads vary from run to run by about this factor. */
static const double THREADED_NOISE = 1.25;

typedef struct {
    const char *text;
    const char *counterexample; /* its name in the paper, or NULL */
    bool guaranteed;
} Verdict;

/* One change of one line, and every pair of searches that makes it with the same verdict. */
typedef struct {
    SearchLine line;
    const char *values[2];
    int strength; /* 1: the first value is the stronger; -1: the second; 0: neither */
    bool sampled;
    Verdict verdict;
    const char *first_pair;
    int pairs, anomaly_count;
    Strings anomalies;
} Change;

typedef VECTOR(Change *) Changes;

static bool is_number(const char *upper, double *value)
{
    char *end;
    *value = strcmp(upper, "none") == 0 ? INFINITY : bbp_parse_real(upper, &end);
    return isinf(*value) || (end != upper && *end == '\0');
}

static bool starts_no_worse(const char *a, const char *b)
{
    double first, second;
    return is_number(b, &second) && (isinf(second) || (is_number(a, &first) && first <= second));
}

/* Whether the lines themselves show that `a` is at least as strong as `b`. */
static bool plainly_covers(const Sextuple *a, const Sextuple *b, SearchLine line)
{
    switch (line) {
    case LINE_ELIMINATE:
        return (a->eliminate & b->eliminate) == b->eliminate;
    case LINE_DOMINANCE:
        return a->complete_dominance >= b->complete_dominance &&
               sextuple_includes(a->dominances, b->dominances);
    case LINE_BOUND:
        return sextuple_includes(a->bounds, b->bounds);
    case LINE_UPPER:
        return starts_no_worse(a->upper, b->upper);
    default:
        return true; /* the paper does not rank these */
    }
}

static void weigh(Experiment *experiment, Changes known, Change *change, Candidate *a, Candidate *b)
{
    bool forward = plainly_covers(&a->compilation.sextuple, &b->compilation.sextuple, change->line);
    bool backward =
        plainly_covers(&b->compilation.sextuple, &a->compilation.sextuple, change->line);
    change->strength = forward - backward;
    if (forward || backward || (change->line != LINE_BOUND && change->line != LINE_DOMINANCE))
        return;
    change->sampled = true;
    for (int i = 0; i < known.count; i++) {
        const Change *other = known.at[i];
        if (other->line == change->line && strcmp(other->values[0], change->values[0]) == 0 &&
            strcmp(other->values[1], change->values[1]) == 0) {
            change->strength = other->strength;
            return;
        }
    }
    change->strength = compare_sampled_strength(experiment, a, b);
}

#define NEVER "never branches more nodes, nor holds more active ones"

static Verdict judge_under_paper_rule(Arena *arena, SearchLine line, const Sextuple *a,
                                      const Sextuple *b)
{
    bool llb = a->select == BBP_SELECT_LLB_FIFO || a->select == BBP_SELECT_LLB_LIFO;
    const char *rule = llb ? "LLB" : (a->select == BBP_SELECT_FIFO ? "FIFO" : "LIFO");
    if (line == LINE_ELIMINATE && (a->eliminate ^ b->eliminate) == BBP_U_DBAS)
        return (Verdict){"Theorem 1 guarantees that adding U/DBAS " NEVER ".", NULL, true};
    if (line == LINE_ELIMINATE)
        return (Verdict){"The paper guarantees nothing here: Theorem 1 covers only adding U/DBAS.",
                         NULL, false};
    if (line == LINE_UPPER || (line == LINE_BOUND && !llb))
        return (Verdict){arena_format(arena, "Theorem %d guarantees that under %s a %s " NEVER ".",
                                      llb ? 3 : 2, rule,
                                      line == LINE_UPPER ? "lower initial U" : "stronger bound"),
                         NULL, true};
    const char *name = line == LINE_BOUND ? "LLB-2" : arena_format(arena, "%s-1", rule);
    return (Verdict){arena_format(arena,
                                  "The paper guarantees nothing here: under %s a stronger %s can "
                                  "make more work (counterexample %s).",
                                  rule, sextuple_line_names[line], name),
                     name, false};
}

static Verdict judge(Arena *arena, SearchLine line, const Sextuple *a, const Sextuple *b)
{
    const char *text = NULL;
    if (line == LINE_BRANCH || line == LINE_SELECT)
        text = "The paper guarantees nothing here: its theorems hold B and S fixed.";
    else if (line == LINE_FINISH)
        text =
            "By Lemma 5 both find the optimum, and finishing early usually generates fewer nodes.";
    else if (a->select >= BBP_SELECT_DFS)
        text = "The paper guarantees nothing here: its theorems cover only LLB, FIFO and LIFO.";
    else if (a->derives_bound || b->derives_bound)
        text = "The paper guarantees nothing here: the derived bound has a search of its own.";
    else if (a->branch == BBP_BRANCH_BOTH)
        text =
            "The paper guarantees nothing here: under `both` the tree itself depends on L and U.";
    return text ? (Verdict){text, NULL, false} : judge_under_paper_rule(arena, line, a, b);
}

static bool did_more_work(const Outcome *stronger, const Outcome *weaker)
{
    double noise = stronger->threads > 1 || weaker->threads > 1 ? THREADED_NOISE : 1;
    return stronger->known && weaker->solved && weaker->status != BBP_STATUS_NO_BETTER &&
           stronger->status != BBP_STATUS_NO_BETTER &&
           ((double)stronger->counts.generated > noise * (double)weaker->counts.generated ||
            (double)stronger->counts.max_active > noise * (double)weaker->counts.max_active);
}

static void find_anomalies(const Experiment *experiment, Change *change, const Candidate *stronger,
                           const Candidate *weaker)
{
    const char *name = change->verdict.counterexample;
    for (int i = 0; i < experiment->instances.count; i++) {
        const BbpCounts *more = &stronger->outcomes[i].counts, *less = &weaker->outcomes[i].counts;
        if (!did_more_work(&stronger->outcomes[i], &weaker->outcomes[i]) ||
            change->anomaly_count++ >= ANOMALIES_LISTED)
            continue;
        PUSH(experiment->arena, change->anomalies,
             arena_format(
                 experiment->arena,
                 "Anomaly%s%s on %s: '%s' makes the stronger choice of %s but did more "
                 "work than '%s': generated %s against %s, max active %s against %s.",
                 name ? " " : "", name ? name : "", experiment->instances.at[i].name,
                 stronger->name, sextuple_line_names[change->line], weaker->name,
                 bbp_format_count(more->generated).text, bbp_format_count(less->generated).text,
                 bbp_format_count(more->max_active).text, bbp_format_count(less->max_active).text));
    }
}

static Change *find_change(Experiment *experiment, Changes *changes, Candidate *a, Candidate *b,
                           SearchLine line)
{
    Change change = {
        .line = line,
        .values = {a->lines.at[line], b->lines.at[line]},
        .verdict =
            judge(experiment->arena, line, &a->compilation.sextuple, &b->compilation.sextuple),
        .first_pair = arena_format(experiment->arena, "'%s' and '%s'", a->name, b->name),
    };
    for (int i = 0; i < changes->count; i++) {
        Change *other = changes->at[i];
        if (other->line == line && strcmp(other->values[0], change.values[0]) == 0 &&
            strcmp(other->values[1], change.values[1]) == 0 &&
            strcmp(other->verdict.text, change.verdict.text) == 0)
            return other;
    }
    weigh(experiment, *changes, &change, a, b);
    PUSH(experiment->arena, *changes,
         memcpy(NEW(experiment->arena, Change), &change, sizeof change));
    return changes->at[changes->count - 1];
}

static const char *describe_change(Arena *arena, const Change *change)
{
    Text text = {.arena = arena};
    text_add(&text, change->first_pair);
    if (change->pairs > 1)
        text_format(&text, ", like %d more pair%s,", change->pairs - 1,
                    change->pairs > 2 ? "s" : "");
    text_format(&text, " differ only in %s", sextuple_line_names[change->line]);
    if (change->strength)
        text_format(&text, "; '%s' is the stronger choice%s", change->values[change->strength < 0],
                    change->sampled ? " on the nodes sampled" : "");
    else if (change->sampled)
        text_add(&text, "; neither is the stronger on the nodes sampled");
    text_format(&text, ". %s", change->verdict.text);
    return text_string(&text);
}

static void add_notes(Arena *arena, Notes *notes, const Change *change)
{
    PUSH(arena, *notes, ((Note){BBP_TONE_PLAIN, describe_change(arena, change)}));
    for (int i = 0; i < change->anomalies.count; i++)
        PUSH(arena, *notes, ((Note){BBP_TONE_WARNING, change->anomalies.at[i]}));
    int unlisted = change->anomaly_count - change->anomalies.count;
    if (unlisted > 0)
        PUSH(arena, *notes,
             ((Note){BBP_TONE_WARNING, arena_format(arena, "And %d more like these.", unlisted)}));
    if (change->anomaly_count > 0 && change->verdict.guaranteed)
        PUSH(arena, *notes,
             ((Note){BBP_TONE_WARNING,
                     "The theorem assumes that a dominance is transitive and never prefers a node "
                     "of greater L, that the stronger choice is so everywhere, and that no "
                     "heuristic lowers U during the search. One of these fails here."}));
}

Notes compare_notes(Experiment *experiment)
{
    Changes changes = {0};
    for (int i = 0; i < experiment->candidates.count; i++) {
        for (int k = i + 1; k < experiment->candidates.count; k++) {
            Candidate *a = experiment->candidates.at[i], *b = experiment->candidates.at[k];
            SearchLine line = LINE_COUNT;
            if (candidate_differences(a, b, &line) != 1)
                continue;
            Change *change = find_change(experiment, &changes, a, b, line);
            change->pairs++;
            if (change->strength)
                find_anomalies(experiment, change, change->strength > 0 ? a : b,
                               change->strength > 0 ? b : a);
        }
    }
    Notes notes = {0};
    for (int i = 0; i < changes.count; i++)
        add_notes(experiment->arena, &notes, changes.at[i]);
    return notes;
}
