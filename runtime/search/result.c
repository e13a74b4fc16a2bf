#include "search/result.h"

#include "observe/recorder.h"
#include "search/costs.h"

void bbp_result_trim(BbpResult *result)
{
    bbp_pool_free(result->workspace);
    result->workspace = NULL;
}

void bbp_result_free(BbpResult *result)
{
    bbp_result_trim(result);
    bbp_recorder_free(result->recorder);
    bbp_pool_free(result->pool);
    result->recorder = NULL;
    result->pool = NULL;
}

const char *bbp_status_name(BbpStatus status)
{
    static const char *const names[] = {
        [BBP_STATUS_UNKNOWN] = "unknown",     [BBP_STATUS_OPTIMAL] = "optimal",
        [BBP_STATUS_FEASIBLE] = "feasible",   [BBP_STATUS_INFEASIBLE] = "infeasible",
        [BBP_STATUS_NO_BETTER] = "no_better",
    };
    return names[status];
}

const char *bbp_stop_name(BbpStop stop)
{
    static const char *const names[] = {
        [BBP_STOP_DONE] = "done",   [BBP_STOP_GAP] = "gap",       [BBP_STOP_TIME] = "time",
        [BBP_STOP_NODES] = "nodes", [BBP_STOP_MEMORY] = "memory", [BBP_STOP_SIGNAL] = "signal",
    };
    return names[stop];
}

double bbp_relative_gap(BbpCost cost, BbpCost bound, bool real)
{
    if (cost != BBP_INFINITE && bound >= cost)
        return 0;
    double upper = bbp_cost_value(cost, real), lower = bbp_cost_value(bound, real);
    return isfinite(upper) && upper != 0 ? (upper - lower) / fabs(upper) : INFINITY;
}
