/* The result of a solver's latest run. */
#include "library/solver.h"
#include "output/print.h"
#include "search/cost.h"

#include <stdlib.h>

static const BbpResult *result_of(const BbpSolver *solver)
{
    return solver && solver->solved ? &solver->result : NULL;
}

void bbp_solver_forget_result(BbpSolver *solver)
{
    bbp_result_free(&solver->result);
    bbp_pool_free(solver->input_pool);
    free(solver->json);
    solver->input_pool = NULL;
    solver->json = NULL;
    solver->solved = false;
    solver->warnings[0] = '\0';
}

void bbp_solver_warn(void *solver, const char *message)
{
    char *warnings = ((BbpSolver *)solver)->warnings;
    BbpText text = {warnings, strlen(warnings), sizeof((BbpSolver *)solver)->warnings};
    bbp_text_add(&text, "%s\n", message);
}

const char *bbp_solver_warnings(const BbpSolver *solver)
{
    return solver ? solver->warnings : "";
}

const char *bbp_solver_status(const BbpSolver *solver)
{
    return result_of(solver) ? bbp_result_status_name(solver->result.status) : NULL;
}

const char *bbp_solver_stopped(const BbpSolver *solver)
{
    return result_of(solver) ? bbp_result_stop_name(solver->result.stopped) : NULL;
}

typedef struct {
    const char *key;
    BbpCost value; /* any number, in the encoding of costs */
    bool real;
} Number;

static Number cost_number(const char *key, BbpCost cost, BbpCostUnit unit)
{
    cost = bbp_cost_term(cost, unit, 0, &unit);
    if (bbp_cost_has_fraction(unit))
        return (Number){key, bbp_cost_of_real(bbp_cost_number(cost, unit)), true};
    return (Number){
        key, unit.maximises && cost != BBP_UNBOUNDED && cost != BBP_INFINITE ? -cost : cost, false};
}

static int find_number(BbpSolver *solver, const char *key, const void *into, Number *found)
{
    if (!solver)
        return BBP_SOLVER_BAD_CALL;
    if (!key || !into)
        return bbp_solver_fail(solver, BBP_SOLVER_BAD_CALL, "error: an argument is NULL");
    const BbpResult *result = result_of(solver);
    if (!result)
        return bbp_solver_fail(solver, BBP_SOLVER_NO_VALUE, "error: there is no result");
    const Number numbers[] = {
        cost_number("cost", result->cost, result->unit),
        cost_number("bound", result->bound, result->unit),
        {"gap", bbp_cost_of_real(bbp_cost_gap(result->cost, result->bound, result->unit)), true},
        {"generated", result->counts.generated, false},
        {"branched", result->counts.branched, false},
        {"max_active", result->counts.max_active, false},
        {"seconds", bbp_cost_of_real(result->seconds), true},
        {"memory", (int64_t)result->peak_memory, false},
        {"threads", result->threads, false},
        {"lane_bits", result->lane_bits, false},
    };
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        *found = numbers[i];
        if (strcmp(found->key, key) != 0)
            continue;
        if (!isfinite(bbp_cost_value(found->value, found->real)))
            return bbp_solver_fail(solver, BBP_SOLVER_NO_VALUE, "error: the result has no %s", key);
        return BBP_SOLVER_OK;
    }
    return bbp_solver_fail(solver, BBP_SOLVER_BAD_CALL, "error: '%s' is no number of a result",
                           key);
}

int bbp_solver_get_int(BbpSolver *solver, const char *key, int64_t *value)
{
    Number number = {0};
    int code = find_number(solver, key, value, &number);
    if (code == BBP_SOLVER_OK && number.real)
        return bbp_solver_fail(solver, BBP_SOLVER_BAD_CALL,
                               "error: '%s' is a real; use bbp_solver_get_real", key);
    if (code == BBP_SOLVER_OK)
        *value = number.value;
    return code;
}

int bbp_solver_get_real(BbpSolver *solver, const char *key, double *value)
{
    Number number = {0};
    int code = find_number(solver, key, value, &number);
    if (code == BBP_SOLVER_OK)
        *value = bbp_cost_value(number.value, number.real);
    return code;
}

int64_t bbp_solver_order(const BbpSolver *solver, int64_t *order, int64_t capacity)
{
    const BbpResult *result = result_of(solver);
    if (!result || !result->order)
        return -1;
    BbpSolution best = bbp_result_solution(result, BBP_BEST_ORDER);
    for (int64_t i = 0; order && i < capacity && i < best.length; i++)
        order[i] = bbp_result_item(best, i);
    return best.length;
}

int64_t bbp_solver_choice(BbpSolver *solver, const char *name, int64_t *values, int64_t capacity)
{
    if (!solver || !name)
        return -1;
    const BbpNames *choices = &solver->model->choices;
    int choice = 0;
    while (choice < choices->count && strcmp(choices->at[choice].name, name) != 0)
        choice++;
    const BbpResult *result = result_of(solver);
    if (choice == choices->count || !result || !result->chosen) {
        bbp_solver_fail(solver, BBP_SOLVER_BAD_CALL, "error: the choice '%s' %s", name,
                        choice == choices->count ? "is not in the spec"
                                                 : "has no values in this result");
        return -1;
    }
    BbpSolution best = bbp_result_solution(result, BBP_BEST_ORDER);
    for (int64_t i = 0; values && i < capacity && i < best.length; i++)
        values[i] = bbp_result_choice(best, choice, i);
    return best.length;
}

int64_t bbp_solver_terms(BbpSolver *solver, const char *key, double *values, int64_t capacity)
{
    const BbpResult *result = result_of(solver);
    if (!result || !key)
        return -1;
    bool is_cost = strcmp(key, "cost") == 0;
    if (!is_cost && strcmp(key, "bound") != 0) {
        bbp_solver_fail(solver, BBP_SOLVER_BAD_CALL,
                        "error: only \"cost\" and \"bound\" have terms");
        return -1;
    }
    BbpCost cost = is_cost ? result->cost : result->bound;
    if (cost == BBP_INFINITE || cost == BBP_UNBOUNDED)
        return -1;
    for (int i = 0; values && i < capacity && i < result->unit.term_count; i++) {
        BbpCostUnit alone;
        BbpCost term = bbp_cost_term(cost, result->unit, i, &alone);
        values[i] = bbp_cost_number(term, alone);
    }
    return result->unit.term_count;
}

static int64_t refuse_output(BbpSolver *solver, const char *name, const char *cause)
{
    bbp_solver_fail(solver, BBP_SOLVER_BAD_CALL, "error: the output '%s' %s", name, cause);
    return -1;
}

int64_t bbp_solver_output(BbpSolver *solver, const char *name, double *values, int64_t capacity)
{
    if (!solver || !name)
        return -1;
    const BbpNames *outputs = &solver->model->outputs;
    int output = 0;
    while (output < outputs->count && strcmp(outputs->at[output].name, name) != 0)
        output++;
    if (output == outputs->count)
        return refuse_output(solver, name, "is not in the spec");
    const BbpResult *result = result_of(solver);
    if (!result || !result->outputs)
        return refuse_output(solver, name, "has no values in this result");
    int64_t length = bbp_result_solution(result, BBP_BEST_ORDER).length;
    for (int64_t i = 0; i < length; i++) {
        const BbpValue *value = &result->outputs[output * result->length + i];
        const BbpNumber *number = value->elements;
        if (value->type > BBP_BOOL && value->type != BBP_TIME)
            return refuse_output(solver, name, "holds sets or lists; see bbp_solver_json");
        if (values && i < capacity)
            values[i] = value->type == BBP_REAL || value->type == BBP_TIME
                            ? number->real
                            : (double)number->integer;
    }
    return length;
}

const char *bbp_solver_json(BbpSolver *solver)
{
    if (!result_of(solver))
        return NULL;
    size_t length;
    FILE *out = solver->json ? NULL : open_memstream(&solver->json, &length);
    if (out) {
        bbp_print_json(out, &solver->result, NULL);
        bool lost = ferror(out);
        if (fclose(out) != 0 || lost)
            bbp_solver_copy_text(solver, &solver->json, NULL);
    }
    return solver->json;
}
