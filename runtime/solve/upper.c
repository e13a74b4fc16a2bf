#include "solve/upper.h"

#include "data/input.h"
#include "search/heuristics.h"
#include "search/state.h"
#include "solve/given.h"

#include <errno.h>
#include <stdlib.h>
#include <strings.h>

#define SPACES " \t\r\n"
#define SEPARATORS SPACES ","

typedef enum {
    TERM_NONE,
    TERM_GREEDY,
    TERM_LOCAL,
    TERM_NUMBER,
    TERM_ORDER,
    TERM_LIST,
    TERM_FILE,
    TERM_WRONG,
} TermKind;

/* One of the comma-separated values. */
typedef struct {
    TermKind kind;
    const char *text;
    int length;
    int list; /* of BbpModel.orders */
} Term;

/* Reads "[3, 1, 2]" into `numbers`, which may be NULL. Returns how many, or -1 if malformed. */
static int64_t scan_order(const Term *term, BbpNumber *numbers)
{
    int64_t count = 0;
    const char *at = term->text + 1;
    for (char *end; *(at += strspn(at, SEPARATORS)) != ']'; at = end, count++) {
        errno = 0;
        int64_t number = strtoll(at, &end, 10);
        if (end == at || errno || !*end || !strchr(SEPARATORS "]", *end))
            return -1;
        if (numbers)
            numbers[count].integer = number;
    }
    return count;
}

/* With integer costs a fraction is rounded up, which loses no order that beats it. */
static bool scan_number(const char *text, const char *term_end, BbpCostUnit unit, BbpCost *cost)
{
    bool real = unit.real;
    char *end;
    errno = 0;
    *cost = strtoll(text, &end, 10);
    if (!bbp_cost_has_fraction(unit) && end == term_end && end != text && !errno &&
        *cost != INT64_MIN) {
        *cost = unit.maximises ? -*cost : *cost;
        return true;
    }
    double value = bbp_parse_real(text, &end) * (unit.maximises ? -1 : 1);
    if (unit.divisors[0] > 1) { /* 0.07 * 100 is a little more than 7 */
        double ticks = round(value * unit.divisors[0]);
        value = ticks / unit.divisors[0] == value ? ticks : value * unit.divisors[0];
    }
    if (end != term_end || end == text || !isfinite(value) || (!real && value <= -0x1p63))
        return false;
    if (real)
        *cost = bbp_cost_of_real(value);
    else
        *cost = value >= 0x1p63 ? BBP_INFINITE : (BbpCost)ceil(value);
    return true;
}

/* A number for each of the cost's terms, as in 3:1200. */
static bool scan_cost(const Term *term, BbpCostUnit unit, BbpCost *cost)
{
    const char *at = term->text, *end = at + term->length;
    int64_t numbers[BBP_MAX_TERMS] = {0};
    for (int i = 0; i < unit.term_count; i++) {
        const char *stop = i + 1 < unit.term_count ? memchr(at, ':', (size_t)(end - at)) : end;
        BbpCostUnit alone;
        bbp_cost_term(BBP_INFINITE, unit, i, &alone);
        if (!stop || !scan_number(at, stop, alone, &numbers[i]))
            return false;
        at = stop + 1;
    }
    if (cost)
        *cost =
            unit.term_count > 1 ? bbp_cost_of_terms(&unit, unit.term_count, numbers) : numbers[0];
    return true;
}

static TermKind classify_word(const BbpModel *model, Term *term)
{
    static const char *const words[] = {
        [TERM_NONE] = "none", [TERM_GREEDY] = "greedy", [TERM_LOCAL] = "local"};
    size_t length = (size_t)term->length;
    for (term->list = 0; term->list < model->orders.count; term->list++) {
        const char *name = model->orders.at[term->list].name;
        if (strlen(name) == length && memcmp(name, term->text, length) == 0)
            return TERM_LIST;
    }
    for (TermKind kind = TERM_NONE; kind <= TERM_LOCAL; kind++)
        if (strlen(words[kind]) == length && strncasecmp(words[kind], term->text, length) == 0)
            return kind;
    BbpCostUnit unit = {model->real_cost, model->maximises, .term_count = model->term_count};
    return scan_cost(term, unit, NULL) ? TERM_NUMBER : TERM_WRONG;
}

/* Starts from a term whose text is the whole string and whose length is 0. */
static bool next_term(const BbpModel *model, Term *term)
{
    const char *at = term->text + term->length;
    at += strspn(at, SEPARATORS);
    *term = (Term){.text = at};
    if (*at == '@') { /* a file's name may hold anything, so it runs to the end */
        term->length = (int)strlen(at);
        term->kind = at[1] ? TERM_FILE : TERM_WRONG;
    } else if (*at == '[') {
        const char *close = strchr(at, ']');
        term->length = close ? (int)(close + 1 - at) : (int)strlen(at);
        term->kind = close && scan_order(term, NULL) >= 0 ? TERM_ORDER : TERM_WRONG;
    } else if (*at) {
        term->length = (int)strcspn(at, SEPARATORS);
        term->kind = classify_word(model, term);
    }
    return term->length > 0;
}

bool bbp_upper_check(const BbpModel *model, const char *upper, BbpText *why)
{
    Term term = {.text = upper};
    bool empty = true;
    while (next_term(model, &term) && term.kind != TERM_WRONG)
        empty = false;
    if (!empty && term.length == 0)
        return true;
    bbp_text_add(
        why,
        "--upper cannot be '%.*s'; it takes none, greedy, local, a number%s, an order such "
        "as [3, 1, 2], or @FILE",
        term.length < 200 ? term.length : 200, term.text,
        model->term_count > 1 ? " for each term as in 3:1200" : "");
    for (int i = 0; i < model->orders.count; i++)
        bbp_text_add(why, "%s%s", i ? ", " : "; the spec also has ", model->orders.at[i].name);
    return false;
}

/* The start of a message about the term. */
static void introduce(BbpText *text, const BbpSearch *search, const Term *term)
{
    const BbpModel *model = search->model;
    if (term->kind == TERM_LIST) {
        const BbpName *name = &model->orders.at[term->list];
        bbp_text_add(text, "%s:%d:%d: error: the upper '%s'", model->spec_path, name->line,
                     name->column, name->name);
    } else if (term->kind == TERM_FILE) {
        bbp_text_add(text, "%s: error: its order", term->text + 1);
    } else if (search->options->upper) {
        bbp_text_add(text, "error: the order of --upper");
    } else {
        bbp_text_add(text, "%s: error: the order of `upper`", model->spec_path);
    }
}

static void adopt_order(BbpThread *thread, BbpReplay *replay, const Term *term, BbpGivenOrder order)
{
    char bytes[BBP_MESSAGE_SIZE];
    BbpText subject = bbp_text_in(bytes, sizeof bytes);
    introduce(&subject, bbp_search_of(thread), term);
    bbp_given_adopt(thread, replay, bytes, order);
}

typedef struct {
    const char *path, *instance;
    BbpRange items;
    BbpGivenOrder order;
} Reading;

static void read_order(BbpThread *thread, void *argument)
{
    Reading *reading = argument;
    reading->order = bbp_order_file_read(thread, reading->path, reading->instance, reading->items);
}

/* The file has a pool of its own, so that all that parsing takes is given back. */
static void adopt_file(BbpThread *thread, BbpReplay *replay, const Term *term)
{
    const BbpSearch *search = bbp_search_of(thread);
    Reading reading = {.path = term->text + 1,
                       .instance = search->instance_name,
                       .items = thread->instance->items};
    BbpPool *pool = bbp_pool_new(bbp_options_input_memory(search->options));
    char message[BBP_MESSAGE_SIZE];
    BbpFault fault = bbp_guard_apart(thread->model, pool, search->options->cancel, read_order,
                                     &reading, message);
    if (reading.order.items.at)
        bbp_pool_move(pool, search->pool, reading.order.items.at);
    bbp_pool_free(pool);
    if (fault)
        bbp_unwind(thread, BBP_DATA_ERROR, "%s", message);
    if (reading.order.items.at)
        adopt_order(thread, replay, term, reading.order);
    else
        bbp_search_warn(search, "%s: warning: it has no order for %s; starting without one",
                        reading.path, reading.instance ? reading.instance : "this instance");
}

static void adopt_term(BbpThread *thread, BbpReplay *replay, const Term *term)
{
    const BbpModel *model = thread->model;
    BbpList numbers = {0};
    BbpCost cost;
    if (term->kind == TERM_NUMBER && scan_cost(term, bbp_cost_unit(thread), &cost)) {
        bbp_search_adopt(thread, NULL, cost);
    } else if (term->kind == TERM_LIST) {
        bool fast = thread->kernel != 0;
        bbp_thread_use_kernel(thread, false);
        numbers = model->order(thread, term->list);
        bbp_thread_use_kernel(thread, fast);
        adopt_order(thread, replay, term, (BbpGivenOrder){.items = numbers});
    } else if (term->kind == TERM_ORDER) {
        numbers.at = bbp_allocate_or_unwind(thread, (size_t)term->length * sizeof *numbers.at);
        numbers.count = scan_order(term, numbers.at);
        adopt_order(thread, replay, term, (BbpGivenOrder){.items = numbers});
    } else if (term->kind == TERM_FILE) {
        adopt_file(thread, replay, term);
    }
}

static const char *upper_in_force(const BbpSearch *search)
{
    return search->options->upper ? search->options->upper : search->model->upper;
}

static int count_terms(const BbpSearch *search, TermKind kind)
{
    int count = 0;
    for (Term term = {.text = upper_in_force(search)}; next_term(search->model, &term);)
        count += term.kind == kind;
    return count;
}

bool bbp_upper_gives_order(const BbpSearch *search)
{
    return count_terms(search, TERM_ORDER) || count_terms(search, TERM_FILE) ||
           (search->options->upper && count_terms(search, TERM_LIST));
}

void bbp_upper_adopt(BbpThread *thread, BbpReplay *replay)
{
    const BbpSearch *search = bbp_search_of(thread);
    char bytes[BBP_MESSAGE_SIZE];
    BbpText why = bbp_text_in(bytes, sizeof bytes);
    if (!bbp_upper_check(search->model, upper_in_force(search), &why))
        bbp_unwind(thread, BBP_DATA_ERROR, "error: %s", bytes);
    for (Term term = {.text = upper_in_force(search)}; next_term(search->model, &term);)
        adopt_term(thread, replay, &term);
    if (search->options->upper && count_terms(search, TERM_NUMBER) > 1)
        bbp_search_warn(search, "warning: --upper takes the least of its numbers as a cost; an "
                                "order goes in brackets, as in [3, 1, 2]");
}

void bbp_upper_find_first_order(BbpThread *thread)
{
    if (count_terms(bbp_search_of(thread), TERM_LOCAL) > 0)
        bbp_heuristics_begin_local(thread);
}

void bbp_upper_start_heuristics(BbpThread *thread)
{
    const BbpSearch *search = bbp_search_of(thread);
    if (count_terms(search, TERM_GREEDY) > 0)
        bbp_heuristics_run_greedy(thread);
    if (count_terms(search, TERM_LOCAL) > 0)
        bbp_heuristics_run_local(thread);
}
