/* The table of `bbpc compare`. */
#include "tools/compare/compare.h"

#include "core/format.h"

typedef enum {
    GENERATED,
    BRANCHED,
    MAX_ACTIVE,
    TIME,
    MEMORY,
    MEASURES,
} Measure;

static const struct {
    const char *heading;
    bool has_ratio;
    double least; /* what zero counts as in a ratio or a mean */
} COLUMNS[MEASURES] = {{"generated", true, 1},
                       {"branched", false, 1},
                       {"max active", true, 1},
                       {"time", true, 1e-6},
                       {"memory", false, 1}};

/* One outcome, or the geometric mean of several. */
typedef struct {
    bool known, solved;
    double values[MEASURES];
} Figures;

static Figures figures_of(const Outcome *outcome)
{
    const BbpCounts *counts = &outcome->counts;
    return (Figures){outcome->known,
                     outcome->solved,
                     {(double)counts->generated, (double)counts->branched,
                      (double)counts->max_active, outcome->seconds, (double)outcome->memory}};
}

static BbpFigure value_text(Measure measure, double value)
{
    if (measure == TIME)
        return bbp_format_seconds(value);
    return measure == MEMORY ? bbp_format_bytes((size_t)value) : bbp_format_count(llround(value));
}

/* A search that was stopped would have done more, so its ratio is only a limit. */
static void add_ratio(Table *table, Measure measure, const Figures *own, const Figures *base)
{
    double least = COLUMNS[measure].least;
    double ratio = fmax(own->values[measure], least) / fmax(base->values[measure], least);
    const char *limit = own->solved ? (base->solved ? "" : "<") : ">";
    if (!own->known || !base->known || !(own->solved || base->solved))
        table_add(table, "%s", "");
    else if (ratio < 0.01)
        table_add(table, "%s%.1e", limit, ratio);
    else
        table_add(table, "%s%.*f", limit, ratio < 100 ? 2 : 0, ratio);
}

static void add_figures(Table *table, Figures own, Figures base)
{
    for (Measure measure = 0; measure < MEASURES; measure++) {
        table_add(table, "%s", own.known ? value_text(measure, own.values[measure]).text : "");
        if (COLUMNS[measure].has_ratio)
            add_ratio(table, measure, &own, &base);
    }
}

static bool all_ran(const Experiment *experiment, int instance)
{
    for (int k = 0; k < experiment->candidates.count; k++) {
        if (!experiment->candidates.at[k]->outcomes[instance].known)
            return false;
    }
    return true;
}

/* Over the instances that every search ran on. */
static Figures geometric_mean(const Experiment *experiment, const Candidate *candidate)
{
    Figures mean = {.solved = true};
    int count = 0;
    for (int i = 0; i < experiment->instances.count; i++) {
        if (!all_ran(experiment, i))
            continue;
        Figures figures = figures_of(&candidate->outcomes[i]);
        count++;
        mean.solved &= figures.solved;
        for (Measure measure = 0; measure < MEASURES; measure++)
            mean.values[measure] += log(fmax(figures.values[measure], COLUMNS[measure].least));
    }
    mean.known = count > 0;
    for (Measure measure = 0; mean.known && measure < MEASURES; measure++)
        mean.values[measure] = exp(mean.values[measure] / count);
    return mean;
}

/* The length of the folder that all the instances' names start with, which the table leaves out. */
static size_t common_folder(const Experiment *experiment)
{
    const char *first = experiment->instances.at[0].name;
    size_t length = strlen(first);
    for (int i = 0; i < experiment->instances.count; i++) {
        while (length > 0 && (first[length - 1] != '/' ||
                              strncmp(first, experiment->instances.at[i].name, length) != 0))
            length--;
    }
    return length;
}

static void add_outcome(Table *table, const Experiment *experiment, const Candidate *candidate,
                        int instance, size_t folder)
{
    const Outcome *outcome = &candidate->outcomes[instance];
    table_add(table, "%s", experiment->instances.at[instance].name + folder);
    table_add(table, "%s", candidate->name);
    if (!outcome->known)
        table_add(table, "no result");
    else if (outcome->stopped == BBP_STOP_DONE)
        table_add(table, "%s", bbp_result_status_name(outcome->status));
    else
        table_add(table, "%s (%s)", bbp_result_status_name(outcome->status),
                  bbp_result_stop_name(outcome->stopped));
    table_add(table, "%s",
              outcome->known ? experiment_cost_text(experiment, outcome->cost, outcome->unit) : "");
    add_figures(table, figures_of(outcome),
                figures_of(&experiment->candidates.at[0]->outcomes[instance]));
}

static void add_mean(Table *table, const Experiment *experiment, const Candidate *candidate,
                     Figures base)
{
    int solved = 0;
    for (int i = 0; i < experiment->instances.count; i++)
        solved += candidate->outcomes[i].solved;
    table_add(table, "geometric mean");
    table_add(table, "%s", candidate->name);
    table_add(table, "%d/%d solved", solved, experiment->instances.count);
    table_add(table, "%s", "");
    add_figures(table, geometric_mean(experiment, candidate), base);
}

Table compare_table(const Experiment *experiment)
{
    static const char *const headings[] = {"instance", "search", "status", "cost"};
    Table table = {.arena = experiment->arena, .text_columns = 3};
    for (size_t i = 0; i < sizeof headings / sizeof *headings; i++)
        table_add(&table, "%s", headings[i]);
    for (Measure measure = 0; measure < MEASURES; measure++) {
        table_add(&table, "%s", COLUMNS[measure].heading);
        if (COLUMNS[measure].has_ratio)
            table_add(&table, "ratio");
    }
    table.columns = table.cells.count;

    Candidates candidates = experiment->candidates;
    size_t folder = common_folder(experiment);
    for (int i = 0; i < experiment->instances.count; i++) {
        for (int k = 0; k < candidates.count; k++)
            add_outcome(&table, experiment, candidates.at[k], i, folder);
    }
    if (experiment->instances.count == 1)
        return table;
    Figures base = geometric_mean(experiment, candidates.at[0]);
    for (int k = 0; k < candidates.count; k++)
        add_mean(&table, experiment, candidates.at[k], base);
    return table;
}
