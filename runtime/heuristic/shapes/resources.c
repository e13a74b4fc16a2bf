/* Along the best order, each number of the state in turn is made very late before a step. Those
 * that then come out late too are written by that item, and it reads the first. */
#include "heuristic/shapes/resources.h"

#include "heuristic/common/probe.h"

enum {
    SAMPLES = 4,
    MOST_USES_PER_ITEM = 16 /* on average */
};

static const double most_work = 3e8;

typedef struct {
    bool reads, writes;
    double lag;
} Access;

typedef struct {
    BbpTurn *turn;
    BbpResources *shape;
    BbpCell *cells;
    int cell_count;
    Access *accesses; /* by item, then cell */
    double late;
    BbpNode *node, *changed, *child;
    BbpUse *uses; /* as they are found */
    int use_count;
    /* Items wait for those that came before them in so many words, with no state for a resource. */
    bool is_pairwise;
} Survey;

static Access *accesses_of(const Survey *survey, int item)
{
    return survey->accesses + (size_t)item * (size_t)survey->cell_count;
}

static bool list_cells(Survey *survey)
{
    BbpTurn *turn = survey->turn;
    double count = 0;
    for (int i = 0; i < turn->field_count; i++)
        count += turn->fields[i].type <= BBP_REAL ? (double)turn->fields[i].words : 0;
    if (count == 0 || turn->n * count * (count + (double)turn->step_work) > most_work)
        return false;
    survey->cells = BBP_TURN_NEW(turn, BbpCell, count);
    for (const BbpField *field = turn->fields; field < turn->fields + turn->field_count; field++)
        for (int64_t i = 0; field->type <= BBP_REAL && i < field->words; i++)
            survey->cells[survey->cell_count++] = bbp_probe_cell(field, i);
    survey->accesses = BBP_TURN_NEW(turn, Access, turn->n * count);
    double most = fabs(bbp_probe_order(turn, turn->best));
    for (int c = 0; c < survey->cell_count; c++)
        most = fmax(most, fabs(bbp_probe_read(turn->node, survey->cells[c])));
    survey->late = 64 * ceil(most + 1);
    return true;
}

/* False if the cells that it reads do not all hold it up alike. */
static bool try_late(Survey *survey, BbpItem item, int cell, bool *has_read)
{
    BbpTurn *turn = survey->turn;
    Access *accesses = accesses_of(survey, item);
    memcpy(survey->changed, survey->node, turn->node_size);
    bbp_probe_write(survey->changed, survey->cells[cell], survey->late);
    turn->work += survey->cell_count;
    if (!bbp_probe_step(turn, survey->changed, item, survey->child, 0))
        return true;
    bool reads = false;
    for (int c = 0; c < survey->cell_count; c++) {
        double lag = bbp_probe_read(survey->child, survey->cells[c]) - survey->late;
        if (lag < -survey->late / 2 || (c == cell && lag == 0))
            continue;
        if (accesses[c].writes && !bbp_probe_agree(lag, accesses[c].lag, survey->late))
            return false;
        accesses[c].writes = accesses[cell].reads = reads = true;
        accesses[c].lag = lag;
    }
    if (reads && !*has_read) {
        if (!accesses[cell].writes) /* the cost may read it too, on another item's account */
            bbp_probe_write(survey->child, survey->cells[cell],
                            bbp_probe_read(survey->node, survey->cells[cell]));
        double tail = bbp_probe_cost(turn, survey->child) - survey->late;
        survey->shape->tails[item] = tail < -survey->late / 2 ? -INFINITY : tail;
        *has_read = true;
    }
    return true;
}

/* When the item starts if all that it reads is as at the root. */
static double release_of(Survey *survey, BbpItem item)
{
    BbpTurn *turn = survey->turn;
    const Access *accesses = accesses_of(survey, item);
    memcpy(survey->changed, survey->node, turn->node_size);
    for (int c = 0; c < survey->cell_count; c++)
        if (accesses[c].reads || accesses[c].writes)
            bbp_probe_write(survey->changed, survey->cells[c],
                            bbp_probe_read(turn->root, survey->cells[c]));
    if (!bbp_probe_step(turn, survey->changed, item, survey->child, 0))
        return NAN;
    double release = INFINITY;
    for (int c = 0; c < survey->cell_count; c++)
        if (accesses[c].writes)
            release =
                fmin(release, bbp_probe_read(survey->child, survey->cells[c]) - accesses[c].lag);
    return release;
}

static bool find_accesses(Survey *survey, bool backwards)
{
    BbpTurn *turn = survey->turn;
    memcpy(survey->node, turn->root, turn->node_size);
    for (int i = 0; i < turn->n; i++) {
        BbpItem item = turn->best[backwards ? turn->n - 1 - i : i];
        bool has_read = false;
        for (int cell = 0; cell < survey->cell_count; cell++)
            if (!try_late(survey, item, cell, &has_read))
                return false;
        if (has_read)
            survey->shape->releases[item] = release_of(survey, item);
        else if (!backwards) /* one that takes no time may change nothing */
            survey->shape->releases[item] = -INFINITY;
        bbp_probe_step(turn, survey->node, item, survey->node, 0);
        bbp_turn_poll(turn);
    }
    return true;
}

static void add_use(Survey *survey, int item, double lag)
{
    if (survey->use_count < MOST_USES_PER_ITEM * survey->turn->n)
        survey->uses[survey->use_count] = (BbpUse){item, survey->shape->resource_count, lag};
    survey->use_count++;
}

static void add_arc(Survey *survey, int from, int to, double lag)
{
    add_use(survey, from, lag);
    add_use(survey, to, -INFINITY);
    survey->shape->resource_count++;
}

/* Those that read what only one item writes do not wait for each other. */
static void add_resources_of(Survey *survey, int cell)
{
    int writers = 0, readers = 0, writer = 0;
    for (int item = 0; item < survey->turn->n; item++) {
        const Access *access = &accesses_of(survey, item)[cell];
        readers += access->reads;
        writers += access->writes;
        writer = access->writes ? item : writer;
    }
    for (int item = 0; item < survey->turn->n && readers && writers; item++) {
        const Access *access = &accesses_of(survey, item)[cell];
        if (writers == 1 && access->reads && item != writer)
            add_arc(survey, writer, item, accesses_of(survey, writer)[cell].lag);
        else if (writers > 1 && (access->reads || access->writes))
            add_use(survey, item, access->lag);
    }
    survey->shape->resource_count += writers > 1 && readers;
}

static bool share_a_cell(const Survey *survey, int first, int second)
{
    for (int c = 0; c < survey->cell_count; c++)
        if (accesses_of(survey, first)[c].writes && accesses_of(survey, second)[c].reads)
            return true;
    return false;
}

/* Sets which items wait for each other, and the lag of each. */
static void find_rivals(const Survey *survey, bool *rivals, double *lags)
{
    size_t n = (size_t)survey->turn->n;
    for (size_t first = 0; first < n; first++) {
        lags[first] = -INFINITY;
        for (int cell = 0; cell < survey->cell_count; cell++) {
            const Access *own = &accesses_of(survey, (int)first)[cell];
            for (size_t second = 0; own->writes && second < n; second++) {
                if (second == first || !accesses_of(survey, (int)second)[cell].reads)
                    continue;
                rivals[first * n + second] = rivals[second * n + first] = true;
                lags[first] = fmax(lags[first], own->lag);
            }
        }
    }
}

/* Items that all wait for each other share a resource. Each is grown from a pair that has none. */
static void add_cliques(Survey *survey)
{
    BbpTurn *turn = survey->turn;
    size_t n = (size_t)turn->n;
    bool *rivals = BBP_TURN_NEW(turn, bool, n *n), *is_covered = BBP_TURN_NEW(turn, bool, n *n);
    double *lags = BBP_TURN_NEW(turn, double, n);
    size_t *members = BBP_TURN_NEW(turn, size_t, n);
    find_rivals(survey, rivals, lags);
    for (size_t pair = 0; pair < n * n && survey->use_count <= MOST_USES_PER_ITEM * turn->n;
         pair++) {
        if (!rivals[pair] || is_covered[pair])
            continue;
        size_t count = 2;
        members[0] = pair / n;
        members[1] = pair % n;
        for (size_t item = 0; item < n; item++) {
            size_t k = 0;
            while (k < count && rivals[members[k] * n + item])
                k++;
            if (k == count)
                members[count++] = item;
        }
        for (size_t k = 0; k < count; k++) {
            add_use(survey, (int)members[k], lags[members[k]]);
            for (size_t other = 0; other < count; other++)
                is_covered[members[k] * n + members[other]] = true;
        }
        survey->shape->resource_count++;
    }
}

static bool list_uses(Survey *survey)
{
    BbpTurn *turn = survey->turn;
    BbpResources *shape = survey->shape;
    survey->uses = BBP_TURN_NEW(turn, BbpUse, MOST_USES_PER_ITEM * turn->n);
    survey->use_count = shape->resource_count = 0;
    if (survey->is_pairwise)
        add_cliques(survey);
    for (int cell = 0; cell < survey->cell_count && !survey->is_pairwise; cell++)
        add_resources_of(survey, cell);
    const BbpLinks *later = shape->precedences ? &shape->precedences->later : NULL;
    for (int item = 0; later && item < turn->n; item++)
        for (int k = later->starts[item]; k < later->starts[item + 1]; k++)
            if (!share_a_cell(survey, item, later->at[k]))
                add_arc(survey, item, later->at[k], -INFINITY);
    if (survey->use_count > MOST_USES_PER_ITEM * turn->n)
        return false;

    shape->uses = BBP_TURN_NEW(turn, BbpUse, survey->use_count);
    shape->starts = BBP_TURN_NEW(turn, int, turn->n + 2);
    for (int k = 0; k < survey->use_count; k++)
        shape->starts[survey->uses[k].item + 2]++;
    for (int item = 0; item < turn->n; item++)
        shape->starts[item + 2] += shape->starts[item + 1];
    for (int k = 0; k < survey->use_count; k++)
        shape->uses[shape->starts[survey->uses[k].item + 1]++] = survey->uses[k];
    return true;
}

static bool explains(const Survey *survey, const BbpItem *order)
{
    BbpTurn *turn = survey->turn;
    const BbpResources *shape = survey->shape;
    double *free_at = BBP_TURN_NEW(turn, double, shape->resource_count), longest = -INFINITY;
    for (int r = 0; r < shape->resource_count; r++)
        free_at[r] = -INFINITY;
    for (int i = 0; i < turn->n; i++) {
        const BbpUse *first = shape->uses + shape->starts[order[i]];
        const BbpUse *end = shape->uses + shape->starts[order[i] + 1];
        double start = shape->releases[order[i]];
        for (const BbpUse *use = first; use < end; use++)
            start = fmax(start, free_at[use->resource]);
        for (const BbpUse *use = first; use < end; use++)
            free_at[use->resource] = start + use->lag;
        longest = fmax(longest, start + shape->tails[order[i]]);
    }
    return bbp_probe_agree(longest, bbp_probe_order(turn, order), survey->late);
}

static bool fits(Survey *survey)
{
    if (!list_uses(survey) || !explains(survey, survey->turn->best))
        return false;
    for (int k = 0; k < SAMPLES; k++) {
        BbpItem *order = bbp_probe_new_order(survey->turn);
        bbp_precedences_enforce(survey->turn, survey->shape->precedences, order);
        if (!explains(survey, order))
            return false;
    }
    return true;
}

BbpResources *bbp_resources_measure(BbpTurn *turn)
{
    BbpResources *shape = BBP_TURN_NEW(turn, BbpResources, 1);
    BbpNode *nodes = bbp_turn_new_nodes(turn, 3);
    Survey survey = {turn, shape, .node = nodes, .changed = bbp_turn_node_at(turn, nodes, 1),
                     .child = bbp_turn_node_at(turn, nodes, 2)};
    shape->releases = BBP_TURN_NEW(turn, double, turn->n);
    shape->tails = BBP_TURN_NEW(turn, double, turn->n);
    if (turn->best_cost == BBP_INFINITE || !list_cells(&survey) || !find_accesses(&survey, false))
        return NULL;
    shape->precedences = bbp_precedences_measure(
        turn, turn->model->requirements.count ? BBP_ALL_REQUIREMENTS : 0, true);
    if (fits(&survey))
        return shape;
    /* Then the first of each resource has shown nothing yet. */
    survey.is_pairwise = true;
    return find_accesses(&survey, true) && fits(&survey) ? shape : NULL;
}
