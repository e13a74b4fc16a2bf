#include "search/result.h"

#include "core/order.h"

#include "observe/recorder.h"

BbpSolution bbp_result_solution(const BbpResult *result, int64_t which)
{
    BbpSolution solution = {result, result->order, 0, result->chosen};
    if (which != BBP_BEST_ORDER) {
        int64_t start = which * result->length;
        solution.picks = result->orders + start;
        solution.chosen =
            result->all_chosen ? result->all_chosen + start * result->model->choices.count : NULL;
    }
    solution.length = solution.picks ? bbp_order_length(solution.picks, result->length) : 0;
    return solution;
}

int64_t bbp_result_item(BbpSolution solution, int64_t position)
{
    return solution.result->items.first + solution.picks[position] / solution.result->ways;
}

const char *bbp_result_label(BbpSolution solution, int64_t position)
{
    const BbpResult *result = solution.result;
    return result->labels ? result->labels[solution.picks[position] / result->ways] : NULL;
}

int64_t bbp_result_choice(BbpSolution solution, int choice, int64_t position)
{
    return solution.chosen[choice * solution.result->length + position];
}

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

const char *bbp_result_status_name(BbpStatus status)
{
    static const char *const names[] = {
        [BBP_STATUS_UNKNOWN] = "unknown",     [BBP_STATUS_OPTIMAL] = "optimal",
        [BBP_STATUS_FEASIBLE] = "feasible",   [BBP_STATUS_INFEASIBLE] = "infeasible",
        [BBP_STATUS_NO_BETTER] = "no_better",
    };
    return names[status];
}

const char *bbp_result_stop_name(BbpStop stop)
{
    static const char *const names[] = {
        [BBP_STOP_DONE] = "done",   [BBP_STOP_GAP] = "gap",       [BBP_STOP_TIME] = "time",
        [BBP_STOP_NODES] = "nodes", [BBP_STOP_MEMORY] = "memory", [BBP_STOP_SIGNAL] = "signal",
    };
    return names[stop];
}

const char *bbp_result_stop_phrase(BbpStop stop)
{
    static const char *const stops[] = {
        [BBP_STOP_GAP] = "within the gap asked for",
        [BBP_STOP_TIME] = "stopped at the time limit",
        [BBP_STOP_NODES] = "stopped at the node limit",
        [BBP_STOP_MEMORY] = "stopped for want of memory",
        [BBP_STOP_SIGNAL] = "stopped by a signal",
    };
    return stops[stop];
}

void bbp_result_add_requirement(BbpText *text, const BbpModel *model, int requirement)
{
    if (requirement == BBP_NO_ARC_REQUIREMENT) {
        bbp_text_add(text, "for want of an arc");
        return;
    }
    const BbpName *name = &model->requirements.at[requirement];
    bbp_text_add(text, "`%.200s` (%s:%d)", name->name, model->spec_path, name->line);
}
