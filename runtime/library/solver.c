/* A solver's life, its options and its runs. */
#include "library/solver.h"
#include "config.h"
#include "core/machine.h"
#include "core/order.h"
#include "search/cost.h"
#include "solve/upper.h"

#include <stdarg.h>
#include <stdlib.h>

int bbp_solver_fail(BbpSolver *solver, int code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(solver->error, sizeof solver->error, format, arguments);
    va_end(arguments);
    return code;
}

const char *bbp_solver_error(const BbpSolver *solver)
{
    return solver ? solver->error : "error: there is no solver";
}

int bbp_solver_copy_text(BbpSolver *solver, char **slot, const char *text)
{
    char *copy = text ? strdup(text) : NULL;
    if (text && !copy)
        return bbp_solver_fail(solver, BBP_SOLVER_NO_MEMORY, "error: out of memory");
    free(*slot);
    *slot = copy;
    return BBP_SOLVER_OK;
}

static void list_settings(BbpSolver *solver)
{
    static const BbpFlag *const tables[] = {bbp_run_flags_data, bbp_run_flags_limit,
                                            bbp_run_flags_search};
    int count = 0;
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
        for (const BbpFlag *flag = tables[i]; flag->name; flag++)
            if (flag->kind != BBP_FLAG_TEXTS && count < BBP_MOST_SETTINGS - 1)
                solver->settings[count++].flag = flag;
}

BbpSolver *bbp_solver_for_model(const BbpModel *model, const char *version)
{
    /* BbpModel is no part of the lasting interface. */
    BbpSolver *solver = strcmp(version, PACKAGE_VERSION) == 0 ? calloc(1, sizeof *solver) : NULL;
    if (!solver)
        return NULL;
    solver->model = model;
    solver->values = calloc((size_t)model->parameter_count + 1, sizeof *solver->values);
    solver->defines = calloc((size_t)model->parameter_count + 1, sizeof *solver->defines);
    if (!solver->values || !solver->defines) {
        bbp_solver_free(solver);
        return NULL;
    }
    list_settings(solver);
    return solver;
}

void bbp_solver_free(BbpSolver *solver)
{
    if (!solver)
        return;
    bbp_solver_forget_result(solver);
    bbp_solver_free_data(solver);
    for (BbpSetting *setting = solver->settings; setting->flag; setting++)
        free(setting->text);
    free(solver);
}

static int refuse_option(BbpSolver *solver, const char *name)
{
    BbpText text = bbp_text_in(solver->error, sizeof solver->error);
    bbp_text_add(&text, "error: '%.100s' is not an option; there are", name);
    for (const BbpSetting *setting = solver->settings; setting->flag; setting++)
        if (setting->flag->help)
            bbp_text_add(&text, "%s %s", setting == solver->settings ? "" : ",",
                         setting->flag->name);
    return BBP_SOLVER_BAD_CALL;
}

int bbp_solver_set_option(BbpSolver *solver, const char *name, const char *value)
{
    if (!solver)
        return BBP_SOLVER_BAD_CALL;
    BbpSetting *setting = solver->settings;
    while (setting->flag && !(name && strcmp(setting->flag->name, name) == 0))
        setting++;
    if (!setting->flag)
        return refuse_option(solver, name ? name : "");

    BbpRunFlags trial = BBP_DEFAULT_RUN_FLAGS;
    char bytes[BBP_MESSAGE_SIZE];
    BbpText why = bbp_text_in(bytes, sizeof bytes);
    if ((value && !bbp_flags_set(setting->flag, &trial, value, &why)) ||
        (trial.options.upper && !bbp_upper_check(solver->model, value, &why)))
        return bbp_solver_fail(solver, BBP_SOLVER_BAD_CALL, "error: %s", bytes);
    return bbp_solver_copy_text(solver, &setting->text, value);
}

int bbp_solver_on_incumbent(BbpSolver *solver, BbpSolverCallback callback, void *context)
{
    if (!solver)
        return BBP_SOLVER_BAD_CALL;
    solver->callback = callback;
    solver->context = context;
    return BBP_SOLVER_OK;
}

void bbp_solver_cancel(BbpSolver *solver)
{
    if (solver)
        __atomic_store_n(&solver->cancel, 1, __ATOMIC_RELAXED);
}

static void tell_incumbent(void *context, const BbpProgress *progress, const BbpInstance *instance,
                           const BbpItem *order)
{
    BbpSolver *solver = context;
    int64_t count = bbp_order_length(order, instance->length);
    for (int64_t i = 0; i < count; i++)
        solver->numbered_order[i] = instance->items.first + order[i] / instance->ways;
    double cost = bbp_cost_number(progress->upper, progress->unit);
    if (solver->callback(solver->context, cost, solver->numbered_order, count))
        bbp_solver_cancel(solver);
}

static int gather_options(BbpSolver *solver, BbpRunFlags *flags)
{
    *flags = BBP_DEFAULT_RUN_FLAGS;
    char unused[1];
    BbpText why = bbp_text_in(unused, sizeof unused);
    for (const BbpSetting *setting = solver->settings; setting->flag; setting++)
        if (setting->text)
            bbp_flags_set(setting->flag, flags, setting->text, &why);
    flags->options.cancel = &solver->cancel;
    flags->options.hooks = (BbpHooks){.context = solver,
                                      .incumbent = solver->callback ? tell_incumbent : NULL,
                                      .warn = bbp_solver_warn};
    const char *clash = bbp_run_flags_resolve(flags);
    return clash ? bbp_solver_fail(solver, BBP_SOLVER_BAD_CALL, "error: %s", clash) : BBP_SOLVER_OK;
}

static int solve(BbpSolver *solver, const BbpInput *input, const BbpOptions *options)
{
    if (solver->callback) {
        solver->numbered_order =
            bbp_pool_allocate(solver->input_pool, BBP_MAX_ITEMS * sizeof(int64_t));
        if (!solver->numbered_order)
            return bbp_solver_fail(solver, BBP_SOLVER_NO_MEMORY, "error: out of memory");
    }
    BbpResult *result = &solver->result;
    solver->solved = bbp_solve(solver->model, input, 0, options, result);
    bbp_result_trim(result);
    if (solver->solved)
        return BBP_SOLVER_OK;
    int code = result->fault == BBP_SPEC_ERROR ? BBP_SOLVER_BAD_SPEC : BBP_SOLVER_BAD_DATA;
    return bbp_solver_fail(solver, code, "%s", result->error);
}

int bbp_solver_run(BbpSolver *solver)
{
    if (!solver)
        return BBP_SOLVER_BAD_CALL;
    double started = bbp_clock();
    bbp_solver_forget_result(solver);
    BbpRunFlags flags;
    BbpInput *input = NULL;
    int code = gather_options(solver, &flags);
    if (code == BBP_SOLVER_OK)
        code = bbp_solver_open_data(solver, &flags, &input);
    if (code == BBP_SOLVER_OK) {
        flags.options.time_spent = bbp_clock() - started;
        flags.options.memory_spent = flags.options.memory_for_input =
            bbp_pool_used(solver->input_pool);
        code = solve(solver, input, &flags.options);
    }
    __atomic_store_n(&solver->cancel, 0, __ATOMIC_RELAXED);
    return code;
}
