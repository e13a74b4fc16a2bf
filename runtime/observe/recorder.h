/* What --trace and --report remember of one search, in a bounded amount of memory. The engines
 * write to it through abi/observe.h, which finds it at run->recorder. */
#ifndef BBP_OBSERVE_RECORDER_H
#define BBP_OBSERVE_RECORDER_H

#include <stdio.h>

#include "bbp.h"

typedef struct BbpRecorder BbpRecorder;

/* For the thread's loaded instance; NULL if there is no memory. It may outlive the instance, but
 * not the model. */
BbpRecorder *bbp_recorder_new(const BbpThread *thread, bool trace);
/* Takes NULL. */
void bbp_recorder_free(BbpRecorder *recorder);

/* Call it whenever the incumbent or the bound moves, and at the end. BBP_INFINITE and
 * BBP_UNBOUNDED stand for none. */
void bbp_recorder_progress(BbpRecorder *recorder, double seconds, BbpCost upper, BbpCost bound);

/* The paper's table of steps. */
void bbp_trace_print(const BbpRecorder *recorder, FILE *out);
/* Members for the result's JSON object, each after a comma: `, "steps": [...]` and the like. */
void bbp_trace_print_json(const BbpRecorder *recorder, FILE *out);

#endif
