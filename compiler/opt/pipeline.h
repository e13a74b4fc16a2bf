/* From a checked model and its sextuple to the plan of a solver. */
#ifndef BBPC_OPT_PIPELINE_H
#define BBPC_OPT_PIPELINE_H

#include "ir/plan.h"

/* Is shown the plan after each pass, lowering being the first. */
typedef struct {
    void (*after)(const Plan *plan, const char *pass, void *context);
    void *context;
} PipelineObserver;

/* `observer` may be NULL. A plan that fails ir/verify.h ends the process, as a bug in bbpc. */
const Plan *pipeline_run(Arena *arena, const Model *model, const Sextuple *sextuple,
                         const PlanOptions *options, const PipelineObserver *observer);
/* The names of the passes in order, then NULL. One that runs twice is there twice. */
const char *pipeline_pass_name(int index);

#endif
