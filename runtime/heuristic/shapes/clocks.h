/* A clock is a number of the state, such as a time or a load, that each step moves on by an amount
 * and up to a floor, and that a `require` may limit. All three may depend on the item and on the
 * one before it. What any stretch of an order does to it is then told by four numbers. */
#ifndef BBP_HEURISTIC_SHAPES_CLOCKS_H
#define BBP_HEURISTIC_SHAPES_CLOCKS_H

#include "heuristic/common/probe.h"

enum {
    BBP_MOST_CLOCKS = 4
};

/* A clock that reads t before the step reads max(t + duration, earliest) after it, and t may not
 * exceed `latest`. */
typedef struct {
    double duration, earliest, latest;
} BbpLeg;

/* The same of several steps. One that is late is excused, and the clock set back: that is the time
 * warp of Nagata, Braysy and Dullaert, which makes lateness add up. */
typedef struct {
    BbpLeg leg;
    double warp; /* what cannot be avoided by starting early */
} BbpStretch;

typedef struct {
    BbpCell cell;
    double sign;     /* -1 where it is a lower limit that the state has */
    double beyond;   /* more than it ever reads */
    uint64_t limits; /* the requirements that `latest` stands for */
    uint64_t blunt;  /* those of them that do not say by how much they are missed */
    double price;    /* what each unit of its last reading adds to the cost */
    BbpLeg *legs;    /* as BbpNeighbours.costs */
} BbpClock;

typedef struct {
    BbpClock at[BBP_MOST_CLOCKS];
    int count;
    uint64_t timed; /* all the requirements that follow a clock */
} BbpClocks;

static inline double bbp_clocks_later(double a, double b)
{
    return a > b ? a : b;
}

static inline double bbp_clocks_sooner(double a, double b)
{
    return a < b ? a : b;
}

static inline BbpStretch bbp_clocks_join(BbpStretch first, BbpStretch second)
{
    BbpLeg a = first.leg, b = second.leg;
    double warp = bbp_clocks_later(a.earliest - b.latest, 0);
    return (BbpStretch){{a.duration + b.duration - warp,
                         bbp_clocks_later(a.earliest - warp + b.duration, b.earliest),
                         bbp_clocks_sooner(a.latest, b.latest + warp - a.duration)},
                        first.warp + second.warp + warp};
}

/* Finds the clocks, without their legs, by trying the states along these orders. */
BbpClocks bbp_clocks_find(BbpTurn *turn, BbpItem *const *orders, int order_count);
/* The leg from `parent`, which is left as it was, to the item. `child` is room to work in. */
BbpLeg bbp_clocks_measure(BbpTurn *turn, const BbpClock *clock, BbpNode *parent, BbpItem item,
                          BbpNode *child, uint64_t limits);

#endif
