#include "solve/conclude.h"

#include "data/input.h"
#include "search/cost.h"
#include "search/ties.h"

static void *reserve(BbpThread *thread, BbpResult *result, size_t bytes)
{
    void *block = bbp_allocate_or_unwind(thread, bytes);
    bbp_pool_move(bbp_thread_pool(thread), result->pool, block);
    return block;
}

static const char *const *copy_labels(BbpThread *thread, BbpResult *result,
                                      const char *const *labels)
{
    size_t count = (size_t)result->items.count, bytes = count * sizeof *labels;
    for (size_t i = 0; i < count; i++)
        bytes += strlen(labels[i]) + 1;
    const char **copies = reserve(thread, result, bytes);
    char *text = (char *)(copies + count);
    for (size_t i = 0; i < count; i++) {
        copies[i] = text;
        text = stpcpy(text, labels[i]) + 1;
    }
    return copies;
}

void bbp_conclude_reserve(BbpThread *thread, const char *const *labels, BbpResult *result)
{
    result->items = thread->instance->items;
    result->length = thread->instance->length;
    result->ways = thread->instance->ways;
    result->unit = bbp_cost_unit(thread);
    result->labels = labels ? copy_labels(thread, result, labels) : NULL;
}

static BbpStatus status_of(const BbpSearch *search)
{
    if (search->has_order)
        return search->proved >= search->run.upper ? BBP_STATUS_OPTIMAL : BBP_STATUS_FEASIBLE;
    if (!search->finished)
        return BBP_STATUS_UNKNOWN;
    return search->run.upper == BBP_INFINITE ? BBP_STATUS_INFEASIBLE : BBP_STATUS_NO_BETTER;
}

static void take_orders(BbpSearch *search, BbpResult *result)
{
    bbp_pool_move(search->pool, result->pool, search->order);
    result->order = search->order;
    result->cost = search->run.upper;
    BbpTies *ties = search->ties;
    if (ties) {
        bbp_ties_sort(ties);
        bbp_pool_move(search->pool, result->pool, ties->orders);
        result->orders = ties->orders;
        result->order_count = (int64_t)ties->count;
    }
}

void bbp_conclude_search(BbpSearch *search, BbpResult *result)
{
    pthread_mutex_lock(&search->lock);
    result->status = status_of(search);
    if (search->finished)
        result->stopped = result->status == BBP_STATUS_FEASIBLE ? BBP_STOP_GAP : BBP_STOP_DONE;
    else
        result->stopped = search->stopped;
    result->bound = bbp_search_progress_locked(search).bound;
    result->counts = search->counts;
    result->threads = search->run.threads;
    if (search->has_order)
        take_orders(search, result);
    bbp_search_record_locked(search);
    pthread_mutex_unlock(&search->lock);
}

typedef struct {
    BbpResult *result;
    BbpItem *items; /* the order, without its ways */
    BbpValue *values;
    BbpNumber *numbers; /* room for the values that are one number */
} Outputs;

/* The model's value lives in the workspace, which may go before the result does. */
static void keep_value(BbpThread *thread, BbpResult *result, BbpValue *value, BbpNumber *room)
{
    if (value->type == BBP_SET) {
        size_t bytes = (size_t)BBP_WORDS(value->members.count) * sizeof(uint64_t);
        value->elements = memcpy(reserve(thread, result, bytes), value->elements, bytes);
    } else if (value->type == BBP_INT_LIST || value->type == BBP_REAL_LIST) {
        const BbpList *list = value->elements;
        size_t bytes = (size_t)list->count * sizeof *list->at;
        BbpList *copy = reserve(thread, result, sizeof *copy + bytes);
        *copy = (BbpList){list->count, (BbpNumber *)(copy + 1)};
        if (bytes)
            memcpy(copy->at, list->at, bytes);
        value->elements = copy;
    } else {
        value->elements = memcpy(room, value->elements, sizeof *room);
    }
}

/* Turns ticks back into decimals, and numbers that came from times into times. */
static void present_value(BbpThread *thread, BbpResult *result, int output, BbpValue *value)
{
    const BbpData *data = bbp_search_of(thread)->data;
    double divisor = bbp_data_divisor(data, 1 + output);
    BbpList numbers =
        value->type == BBP_INT_LIST ? *(BbpList *)value->elements : (BbpList){1, value->elements};
    for (int64_t i = 0; divisor > 1 && i < numbers.count; i++)
        numbers.at[i].real = (double)numbers.at[i].integer / divisor;
    if (divisor > 1)
        value->type = value->type == BBP_INT_LIST ? BBP_REAL_LIST : BBP_REAL;
    if (value->type != BBP_INT && value->type != BBP_REAL)
        return;
    BbpTimeOutput time = {.number = value->type == BBP_REAL ? numbers.at->real
                                                            : (double)numbers.at->integer};
    time.text = bbp_data_as_time(data, 1 + output, time.number);
    if (*time.text.text)
        *value = (BbpValue){
            BBP_TIME, .elements = memcpy(reserve(thread, result, sizeof time), &time, sizeof time)};
}

static void evaluate_outputs(BbpThread *thread, const BbpNode *node, int position, void *context)
{
    const Outputs *outputs = context;
    BbpResult *result = outputs->result;
    for (int output = 0; output < thread->model->outputs.count; output++) {
        int64_t index = output * result->length + position;
        thread->model->output(thread, output, node, outputs->items, &outputs->values[index]);
        keep_value(thread, result, &outputs->values[index], &outputs->numbers[index]);
        present_value(thread, result, output, &outputs->values[index]);
    }
}

BBP_NORETURN static void disagree(BbpThread *thread, const BbpResult *result, BbpCost replayed)
{
    const BbpModel *model = thread->model;
    char bytes[BBP_MESSAGE_SIZE];
    BbpText text = bbp_text_in(bytes, sizeof bytes);
    bbp_text_add(&text, "%s: error: the order ", model->spec_path);
    bbp_text_add_items(&text, thread->instance, result->order, (int)result->length);
    bbp_text_add(&text, " was found at a %s of %s, but replayed through `append` it ",
                 bbp_cost_name(result->unit), bbp_cost_text(result->cost, result->unit).text);
    if (replayed == BBP_INFINITE)
        bbp_text_add(&text, "is infeasible");
    else
        bbp_text_add(&text, "%s %s", bbp_cost_verb(result->unit),
                     bbp_cost_text(replayed, result->unit).text);
    bbp_unwind(thread, BBP_SPEC_ERROR, "%s; %s", bytes,
               model->has_prepend
                   ? "`bbpc check` shows where `prepend` disagrees with `append`"
                   : "unless an `extern` function keeps state, this is a bug in bbpc");
}

static const int64_t *choices_of(BbpThread *thread, BbpReplay *replay, BbpResult *result,
                                 const BbpItem *orders, int64_t count)
{
    int64_t each = thread->model->choices.count * result->length;
    int64_t *chosen = reserve(thread, result, (size_t)(count * each) * sizeof *chosen);
    for (int64_t i = 0; i < count; i++) {
        if (i && BBP_SHARED(*thread->abort))
            bbp_abort(thread);
        bbp_replay_choices(thread, replay, orders + i * result->length, chosen + i * each);
    }
    return chosen;
}

static void evaluate_all_outputs(BbpThread *thread, BbpReplay *replay, BbpResult *result)
{
    size_t count = (size_t)thread->model->outputs.count * (size_t)result->length;
    Outputs outputs = {.result = result};
    outputs.items = reserve(thread, result, (size_t)result->length * sizeof(BbpItem));
    for (int64_t i = 0; i < result->length; i++)
        outputs.items[i] = (BbpItem)(result->order[i] / result->ways);
    outputs.values = reserve(thread, result, count * sizeof(BbpValue));
    outputs.numbers = reserve(thread, result, count * sizeof(BbpNumber));
    bbp_replay_order(thread, replay, result->order, &(int){0}, evaluate_outputs, &outputs);
    result->outputs = outputs.values;
}

static void check_terms_fit(BbpThread *thread, const BbpResult *result)
{
    for (int i = 0; result->unit.term_count > 1 && i < result->unit.term_count; i++) {
        BbpCostUnit alone;
        BbpCost term = bbp_cost_term(result->cost, result->unit, i, &alone);
        if (term == BBP_INFINITE || term == BBP_UNBOUNDED)
            bbp_unwind(thread, BBP_SPEC_ERROR,
                       "%s: error: overflow: the terms of the %s share 63 bits, and term %d of the "
                       "best order does not fit in its %d; use coarser units, or solve for one "
                       "term at a time",
                       thread->model->spec_path, bbp_cost_name(alone), i + 1, result->unit.bits[i]);
    }
}

void bbp_conclude_verify(BbpThread *thread, BbpReplay *replay, BbpResult *result)
{
    bool real = thread->model->real_cost;
    check_terms_fit(thread, result);
    int failed_at;
    BbpCost cost = bbp_replay_order(thread, replay, result->order, &failed_at, NULL, NULL);
    if (bbp_cost_clearly_below(cost, result->cost, real) ||
        bbp_cost_clearly_below(result->cost, cost, real))
        disagree(thread, result, cost);
    result->cost_as_time = bbp_data_as_time(bbp_search_of(thread)->data, 0,
                                            bbp_cost_number(result->cost, result->unit));

    bool has_choices = thread->model->choices.count > 0;
    if (has_choices)
        result->chosen = choices_of(thread, replay, result, result->order, 1);
    if (thread->model->outputs.count)
        evaluate_all_outputs(thread, replay, result);
    if (has_choices && result->orders)
        result->all_chosen =
            choices_of(thread, replay, result, result->orders, result->order_count);
}
