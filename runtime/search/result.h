/* What solving one instance found. */
#ifndef BBP_SEARCH_RESULT_H
#define BBP_SEARCH_RESULT_H

#include "core/guard.h"
#include "search/cost.h"

typedef enum {
    BBP_STATUS_UNKNOWN,
    BBP_STATUS_OPTIMAL,
    BBP_STATUS_FEASIBLE,
    BBP_STATUS_INFEASIBLE,
    BBP_STATUS_NO_BETTER,
} BbpStatus;

typedef enum {
    BBP_STOP_DONE, /* during a run: nothing has stopped it yet */
    BBP_STOP_GAP,
    BBP_STOP_TIME,
    BBP_STOP_NODES,
    BBP_STOP_MEMORY,
    BBP_STOP_SIGNAL,
} BbpStop;

/* An output that is a clock time or a date. */
typedef struct {
    double number;
    BbpFigure text;
} BbpTimeOutput;

/* What some dives found where there is no order. Requirements count as in BbpMisses. */
typedef struct {
    const BbpItem *prefix; /* the longest that meets every `require`; NULL without a diagnosis */
    int length;
    int requirement; /* the one that fails most, if any fails */
    int64_t its_failures, failures;
    int unplaced_count;   /* of the items that fitted nowhere */
    int item;             /* the likeliest of them to be the cause, from 0 */
    int item_requirement; /* which that always fails, or -1 */
} BbpDiagnosis;

typedef struct {
    /* BBP_OK, or else `error` says what went wrong and only `model` and `instance` hold. */
    BbpFault fault;
    char error[BBP_MESSAGE_SIZE];

    const BbpModel *model; /* the one that ran last */
    const char *instance;  /* NULL where there is no file; lives as long as the input */
    BbpStatus status;
    BbpStop stopped;
    BbpCost cost;  /* BBP_INFINITE when no order is held */
    BbpCost bound; /* BBP_UNBOUNDED when none is known, BBP_INFINITE when infeasible */
    BbpCostUnit unit;
    BbpFigure cost_as_time; /* "" unless the cost is a clock time or a date */

    BbpRange items;
    const char *const *labels; /* by item, or NULL */
    int64_t length, ways;      /* as in BbpInstance */
    const BbpItem *order;      /* or NULL; bbp_result_solution reads it */
    /* With `all`: order_count orders one after another, in lexicographic order. */
    bool all;
    const BbpItem *orders;
    int64_t order_count;
    /* With an order: output k after position i is outputs[k * length + i]. NULL if a limit
     * left no time or memory for them, as for the next two. */
    const BbpValue *outputs;
    /* With choices: the same for choice k. The second has such a block for each of `orders`. */
    const int64_t *chosen, *all_chosen;
    BbpDiagnosis diagnosis;

    BbpCounts counts;
    double seconds;
    size_t peak_memory;
    int threads;
    int lane_bits; /* 0: no lanes */
    bool trace;
    struct BbpRecorder *recorder; /* NULL unless the run was observed */
    BbpPool *pool;                /* holds what the pointers above point at */
    /* All that the search used. Giving gigabytes back takes time, so it waits for the result. */
    BbpPool *workspace;
} BbpResult;

/* One of a result's orders, for showing. */
typedef struct {
    const BbpResult *result;
    const BbpItem *picks;
    int64_t length;        /* how many items it places */
    const int64_t *chosen; /* or NULL */
} BbpSolution;

enum {
    BBP_BEST_ORDER = -1
};

/* `which` is that, or counts through `orders`. Where there is no order it places nothing. */
BbpSolution bbp_result_solution(const BbpResult *result, int64_t which);
/* Positions count from 0. The item is in the spec's numbers; the label may be NULL. */
int64_t bbp_result_item(BbpSolution solution, int64_t position);
const char *bbp_result_label(BbpSolution solution, int64_t position);
int64_t bbp_result_choice(BbpSolution solution, int choice, int64_t position);

/* Frees the workspace, for a result that is to be kept. */
void bbp_result_trim(BbpResult *result);
void bbp_result_free(BbpResult *result);

/* Says which it is, and where: "`require x <= 3` (a.bbp:9)". */
void bbp_result_add_requirement(BbpText *text, const BbpModel *model, int requirement);

/* The words of the JSON result. */
const char *bbp_result_status_name(BbpStatus status);
const char *bbp_result_stop_name(BbpStop stop);
/* For people: "stopped at the time limit". NULL for BBP_STOP_DONE. */
const char *bbp_result_stop_phrase(BbpStop stop);

#endif
