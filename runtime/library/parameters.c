/* The data that a program gives a solver. */
#include "library/solver.h"

#include <stdlib.h>

/* Returns its index, or -1 with the error recorded. */
static int find_parameter(BbpSolver *solver, const char *name)
{
    if (!solver)
        return -1;
    const BbpModel *model = solver->model;
    for (int i = 0; name && i < model->parameter_count; i++)
        if (strcmp(model->parameters[i].name, name) == 0)
            return i;
    BbpText text = bbp_text_in(solver->error, sizeof solver->error);
    bbp_text_add(&text, "error: '%.100s' is not a parameter; the spec has%s", name ? name : "",
                 model->parameter_count ? "" : " none");
    for (int i = 0; i < model->parameter_count; i++)
        bbp_text_add(&text, "%s %s", i ? "," : "", model->parameters[i].name);
    return -1;
}

static void unset(BbpSolver *solver, int parameter)
{
    free(solver->values[parameter].elements);
    free(solver->defines[parameter]);
    solver->values[parameter] = (BbpValue){0};
    solver->defines[parameter] = NULL;
}

void bbp_solver_free_data(BbpSolver *solver)
{
    for (int i = 0; solver->values && solver->defines && i < solver->model->parameter_count; i++)
        unset(solver, i);
    free(solver->values);
    free(solver->defines);
    free(solver->path);
}

int bbp_solver_set_file(BbpSolver *solver, const char *path)
{
    return solver ? bbp_solver_copy_text(solver, &solver->path, path) : BBP_SOLVER_BAD_CALL;
}

static const char *find_misfit(const BbpParameter *parameter, BbpType type, int rank)
{
    if (parameter->type != BBP_INT && parameter->type != BBP_REAL && parameter->type != BBP_BOOL)
        return "holds sets or lists; give it with bbp_solver_set_text";
    if (type == BBP_REAL && parameter->type != BBP_REAL && !parameter->is_decimal)
        return "does not take reals";
    if (rank != parameter->rank)
        return parameter->rank ? "is an array of another rank" : "is not an array";
    return NULL;
}

static int set_numbers(BbpSolver *solver, const char *name, BbpType type, const void *numbers,
                       int rank, const int64_t *shape)
{
    int parameter = find_parameter(solver, name);
    if (parameter < 0)
        return BBP_SOLVER_BAD_CALL;
    const char *misfit = find_misfit(&solver->model->parameters[parameter], type, rank);
    BbpValue value = {.type = type, .rank = rank};
    size_t bytes = sizeof(BbpNumber);
    for (int i = 0; i < rank && !misfit; i++) {
        if (!shape || shape[i] < 0 || __builtin_mul_overflow(bytes, (size_t)shape[i], &bytes))
            misfit = "is given an impossible shape";
        else
            value.dimensions[i].count = shape[i];
    }
    if (!misfit && bytes && !numbers)
        misfit = "is given NULL";
    if (misfit)
        return bbp_solver_fail(solver, BBP_SOLVER_BAD_CALL, "error: '%s' %s", name, misfit);

    value.elements = malloc(bytes ? bytes : 1);
    if (!value.elements)
        return bbp_solver_fail(solver, BBP_SOLVER_NO_MEMORY, "error: out of memory");
    if (bytes)
        memcpy(value.elements, numbers, bytes);
    unset(solver, parameter);
    solver->values[parameter] = value;
    return BBP_SOLVER_OK;
}

int bbp_solver_set_int(BbpSolver *solver, const char *name, int64_t value)
{
    return set_numbers(solver, name, BBP_INT, &value, 0, NULL);
}

int bbp_solver_set_real(BbpSolver *solver, const char *name, double value)
{
    return set_numbers(solver, name, BBP_REAL, &value, 0, NULL);
}

int bbp_solver_set_ints(BbpSolver *solver, const char *name, const int64_t *values, int rank,
                        const int64_t *shape)
{
    return set_numbers(solver, name, BBP_INT, values, rank, shape);
}

int bbp_solver_set_reals(BbpSolver *solver, const char *name, const double *values, int rank,
                         const int64_t *shape)
{
    return set_numbers(solver, name, BBP_REAL, values, rank, shape);
}

int bbp_solver_set_text(BbpSolver *solver, const char *name, const char *value)
{
    int parameter = find_parameter(solver, name);
    if (parameter < 0)
        return BBP_SOLVER_BAD_CALL;
    char *define = NULL;
    if (value && asprintf(&define, "%s=%s", name, value) < 0)
        return bbp_solver_fail(solver, BBP_SOLVER_NO_MEMORY, "error: out of memory");
    unset(solver, parameter);
    solver->defines[parameter] = define;
    return BBP_SOLVER_OK;
}

typedef struct {
    BbpSolver *solver;
    const char *layout;
    BbpInput *input;
} Opening;

static void open_input(BbpThread *thread, void *argument)
{
    Opening *opening = argument;
    BbpSolver *solver = opening->solver;
    int parameters = solver->model->parameter_count, count = 0;
    const char **defines = bbp_allocate_or_unwind(thread, (size_t)parameters * sizeof *defines);
    for (int i = 0; i < parameters; i++)
        if (solver->defines[i])
            defines[count++] = solver->defines[i];
    BbpInputOptions *options = bbp_allocate_or_unwind(thread, sizeof *options);
    *options = (BbpInputOptions){.path = solver->path,
                                 .layout = opening->layout,
                                 .defines = defines,
                                 .define_count = count,
                                 .values = solver->values,
                                 .warn = bbp_solver_warn,
                                 .context = solver};
    opening->input = bbp_input_open(thread, options);
    if (bbp_input_count(opening->input) != 1)
        bbp_unwind(thread, BBP_DATA_ERROR, "%s: error: it holds %d instances; name one, as in %s#1",
                   solver->path, bbp_input_count(opening->input), solver->path);
}

int bbp_solver_open_data(BbpSolver *solver, const BbpRunFlags *flags, BbpInput **input)
{
    solver->input_pool = bbp_pool_new(bbp_options_input_memory(&flags->options));
    Opening opening = {.solver = solver, .layout = flags->layout};
    BbpFault fault = bbp_guard_apart(solver->model, solver->input_pool, &solver->cancel, open_input,
                                     &opening, solver->error);
    *input = opening.input;
    if (fault == BBP_OK)
        return BBP_SOLVER_OK;
    return fault == BBP_OUT_OF_MEMORY ? BBP_SOLVER_NO_MEMORY : BBP_SOLVER_BAD_DATA;
}
