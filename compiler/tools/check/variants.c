/* Making variants of an instance, and testing those that the spec accepts. */
#include "tools/check/variant.h"

enum {
    LOADING_WORK = 40000,
    SETTING_UP_WORK = 40000,
    LEAST_ALLOWANCE = 5000000,
    MOST_ALLOWANCE = 100000000,
    MOST_ITEMS = 64,
    MOST_BYTES = 512 << 20
};

/* Each size gets work in proportion to its weight: so thousands of tiny instances, and a few that
 * are large enough for a rule to misfire in ways that take many items. */
typedef struct {
    int items;
    bool is_enumerated; /* else it is solved, which is all that a prune needs */
    int weight, weight_with_prune;
} Size;

static const Size SIZES[] = {
    {1, true, 1, 1},   {2, true, 3, 3},    {3, true, 8, 8},   {4, true, 12, 12}, {5, true, 12, 12},
    {6, true, 10, 8},  {7, true, 6, 4},    {5, false, 0, 12}, {6, false, 0, 12}, {7, false, 0, 12},
    {8, false, 0, 12}, {10, false, 4, 12}, {14, false, 3, 6}, {20, false, 3, 4},
};

enum {
    SIZE_COUNT = sizeof SIZES / sizeof *SIZES
};

typedef struct {
    Variant variant;
    Tester tester;
    Trial trial;
    Size size;
    int64_t allowance;
    bool invents, is_new, is_accepted;
} Attempt;

static bool calls_c(const Model *model)
{
    for (int i = 0; i < model->functions.count; i++)
        if (model->functions.at[i]->extern_file)
            return true;
    return false;
}

static void make_and_test(BbpThread *thread, void *argument)
{
    Attempt *attempt = argument;
    Variant *variant = &attempt->variant;
    Tester *tester = &attempt->tester;
    bool is_tame = calls_c(tester->findings->model);
    cut_variant(variant, attempt->size.items, attempt->invents && !is_tame);
    if (attempt->invents)
        invent_values(variant, is_tame);
    attempt->is_new = variant->is_cut || variant->is_invented;
    if (!attempt->is_new)
        return;
    for (int i = 0; i < variant->count; i++)
        if (variant->params[i].is_default && variant->changes[i] == CHANGE_NOTHING)
            variant->values[i].elements = NULL;
    BbpInput *input = bbp_input_open(thread, &(BbpInputOptions){.values = variant->values});
    bbp_data_load(thread, bbp_input_data(thread, input, 0));
    if (thread->instance->items.count > MOST_ITEMS || thread->instance->length > MOST_ITEMS) {
        tester->work += variant->given->estimates.load;
        return;
    }
    properties_compare(variant);
    schedule_variant(tester, attempt->allowance, attempt->size.is_enumerated);
    attempt->is_accepted = true;
}

static void count_attempt(Trial *trial, const Attempt *attempt)
{
    trial->refused += attempt->is_new && !attempt->is_accepted;
    if (!attempt->is_accepted)
        return;
    trial->parts += !attempt->variant.is_invented;
    trial->invented += attempt->variant.is_invented;
    trial->variants_enumerated += attempt->trial.every_node;
    trial->variants_feasible += attempt->tester.best_cost != BBP_INFINITE;
    trial->variants_kept += attempt->trial.optimum == OPTIMUM_KEPT;
}

/* One that the spec refuses, or fails on, says nothing of its rules: it is passed over. */
static void try_variant(Tester *given, Param *params, Size size, int64_t allowance)
{
    size_t memory = bbp_memory_left(given->thread);
    BbpPool *pool = bbp_pool_new(memory < MOST_BYTES ? memory : MOST_BYTES);
    BbpThread *thread = pool ? bbp_thread_new(given->model, pool) : NULL;
    int count = given->model->parameter_count;
    Attempt attempt = {
        {given, params, count, thread,
         .changes = thread ? bbp_allocate(thread, (size_t)count * sizeof(Change)) : NULL},
        {given->check, given->findings, given->model, thread, .trial = &attempt.trial,
         .variant = &attempt.variant, .random = tester_hash(given->random)},
        {.name = given->trial->name},
        size,
        allowance,
        .invents = tester_random(given, 4) != 0,
    };
    BbpFault ending = BBP_OUT_OF_MEMORY;
    if (attempt.variant.changes) {
        ending = instance_guard_variant(given, thread, make_and_test, &attempt);
        invent_learn(&attempt.variant, attempt.is_accepted);
    }
    bbp_pool_free(pool);
    bool was_too_big = ending == BBP_ABORTED || ending == BBP_OUT_OF_MEMORY;
    work_spend(given, LOADING_WORK + attempt.tester.work + (was_too_big ? 2 * allowance : 0) +
                          (attempt.is_accepted ? SETTING_UP_WORK : 0));
    count_attempt(given->trial, &attempt);
}

void variants_test(Tester *tester, int64_t allowance)
{
    if (!tester->model->parameter_count)
        return;
    Param *params = cut_read_params(tester);
    int64_t each = (int64_t)fmax(LEAST_ALLOWANCE, fmin((double)allowance / 10, MOST_ALLOWANCE));
    double spent[SIZE_COUNT] = {0}; /* over the weight */
    for (int64_t until = tester->work + allowance; tester->work < until;) {
        int next = 0, weight = SIZES[0].weight;
        for (int i = 1; i < SIZE_COUNT; i++) {
            int own = tester->findings->tests_prune ? SIZES[i].weight_with_prune : SIZES[i].weight;
            if (own && spent[i] < spent[next]) {
                next = i;
                weight = own;
            }
        }
        int64_t before = tester->work;
        try_variant(tester, params, SIZES[next], each);
        spent[next] += (double)(tester->work - before) / weight;
    }
}
