/* Progress on standard error: a live line on a terminal, an occasional plain one in a log. */
#ifndef BBP_CLI_METER_H
#define BBP_CLI_METER_H

#include "search/options.h"

typedef struct {
    bool live, shown;
    double next_at;
    /* What the rate is measured from. */
    double sampled_at, rate;
    int64_t sampled_nodes;
} BbpMeter;

/* For one instance. */
BbpMeter bbp_meter_start(void);
void bbp_meter_show(BbpMeter *meter, const BbpProgress *progress);
/* Takes a live line away, to make room for something else. Any thread may call it. */
void bbp_meter_clear(BbpMeter *meter);

#endif
