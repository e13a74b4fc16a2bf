/* The methods that suit an instance, and which of them has the next turn. */
#ifndef BBP_HEURISTIC_PORTFOLIO_H
#define BBP_HEURISTIC_PORTFOLIO_H

#include "heuristic/common/turn.h"

enum {
    BBP_MOST_METHODS = 4
};

enum {
    BBP_STAGE_FIRST,
    BBP_STAGE_SHAPES,
    BBP_STAGE_WINDOW
};

typedef struct {
    BbpMethod *method;
    double merit;       /* its claim on the work while nothing is gained */
    double gains, work; /* older figures fade */
    bool invents;       /* nodes that no order has, so an error only ends the method */
    double due;         /* the least has the next turn */
} BbpEntry;

typedef struct {
    BbpEntry entries[BBP_MOST_METHODS];
    int count;
    int stage; /* which methods are added next */
    int64_t faded_at;
} BbpPortfolio;

/* One method's turn, which ends by turn->work == `until`, or soon after. */
void bbp_portfolio_run(BbpPortfolio *portfolio, BbpTurn *turn, int64_t until);

#endif
