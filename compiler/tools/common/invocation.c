#include "tools/common/invocation.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/batch.h"
#include "core/guard.h"
#include "derive/derive.h"
#include "driver/externs.h"
#include "driver/jit.h"
#include "front/front.h"
#include "output/print.h"
#include "output/write.h"

int invocation_read_compilation(const Invocation *invocation, Compilation *compilation)
{
    Arena *arena = invocation->arena;
    const Text *text = invocation->request ? &invocation->request->spec : NULL;
    const Model *model =
        text ? front_read_text(arena, invocation->spec, text->bytes, text->length, stderr)
             : front_read_file(arena, invocation->spec, stderr);
    model = model ? derive_model(arena, model) : NULL;
    *compilation =
        (Compilation){.model = model, .toolchain = toolchain_find(arena, invocation->cc)};
    if (!model)
        return BBP_EXIT_ERROR;
    Sextuple *sextuple = &compilation->sextuple;
    const char *error = sextuple_resolve(arena, model, &invocation->sextuple, sextuple);
    if (error)
        return bbp_cli_usage_error(invocation->program, "%s", error);
    if (invocation->mpi && sextuple->selects_for_derived)
        sextuple->select = BBP_SELECT_DFS; /* the only rule that ranks share */
    for (int i = 0; i < sextuple->warnings.count; i++)
        bbp_write_message(stderr, sextuple->warnings.at[i]);
    const Routine *rule = sextuple_unsuited_rule(arena, model, sextuple);
    if (rule && !invocation->run.quiet)
        fprintf(stderr,
                "%s: warning: dominance '%s' reads a node's bound, and the spec gives it other "
                "bounds than these; 'bbpc check' with the same flags tests it with these\n",
                invocation->program, rule->name);
    return BBP_EXIT_OK;
}

typedef struct {
    const Invocation *invocation;
    const BbpInput *input;
    const Shape *shape;
    BbpRelaxationStatus *graph;
} Measurement;

static void measure(BbpThread *thread, void *argument)
{
    Measurement *measurement = argument;
    int lanes = measurement->invocation->run.options.lanes;
    Arena *arena = measurement->invocation->arena;
    const BbpData *data = bbp_solve_load(thread, measurement->input, 0, lanes);
    Text text = {.arena = arena};
    for (int i = 0; i < thread->model->parameter_count; i++)
        text_add(&text, bbp_data_describe(data, i));
    Shape *shape = NEW(arena, Shape);
    *shape = *shape_of(arena, thread, lanes);
    shape->parameters = text_string(&text);
    if (measurement->graph && thread->model->derived)
        *measurement->graph = bbp_relaxation_measure(thread, bbp_options_default_memory() / 2);
    measurement->shape = shape;
}

const Shape *invocation_measure(const Invocation *invocation, const Compilation *compilation,
                                const char *data, BbpRelaxationStatus *graph)
{
    Module *module = jit_load(invocation->arena, compilation);
    if (!module)
        return NULL;
    BbpPool *pool = NULL;
    Measurement measurement = {
        .invocation = invocation,
        .graph = graph,
        .input = bbp_batch_open_data(module->model, &invocation->run, data, &pool),
    };
    if (measurement.input) {
        BbpThread *thread = bbp_thread_new(module->model, pool);
        if (!thread)
            driver_error("out of memory");
        else if (bbp_guard(thread, measure, &measurement) != BBP_OK)
            bbp_write_message(stderr, bbp_fault_message(thread));
    }
    bbp_pool_free(pool);
    module_free(module);
    return measurement.shape;
}

const char *invocation_data_file(Arena *arena, const char *data)
{
    const char *mark = strrchr(data, '#');
    if (!mark || access(data, F_OK) == 0)
        return data;
    return arena_format(arena, "%.*s", (int)(mark - data), data);
}

Strings invocation_inputs(const Invocation *invocation, const Model *model)
{
    Arena *arena = invocation->arena;
    Strings files = {0};
    PUSH(arena, files, invocation->spec);
    for (int i = 0; i < invocation->data.count; i++)
        PUSH(arena, files, invocation_data_file(arena, invocation->data.at[i]));
    for (int i = 0; i < invocation->run.defines.count; i++) {
        const char *value = strchr(invocation->run.defines.at[i], '=');
        if (value && value[1] == '@')
            PUSH(arena, files, value + 2);
    }
    if (model)
        strings_add_all(arena, &files, externs_files(arena, model));
    return files;
}

static int fail_to_write(const char *path)
{
    driver_error("cannot write '%s': %s", path, strerror(errno));
    return BBP_EXIT_ERROR;
}

int invocation_check_output(const Invocation *invocation, const Model *model, const char *path)
{
    Strings inputs = invocation_inputs(invocation, model);
    for (int i = 0; i < inputs.count; i++)
        if (file_is_same(path, inputs.at[i]))
            return bbp_cli_usage_error(invocation->program,
                                       "writing '%s' would overwrite the input '%s'", path,
                                       inputs.at[i]);
    const char *suffix = strrchr(path, '.');
    if (suffix && strcmp(suffix, ".bbp") == 0)
        return bbp_cli_usage_error(invocation->program, "will not write '%s', the name of a spec",
                                   path);
    return bbp_file_is_replaceable(path) ? BBP_EXIT_OK : fail_to_write(path);
}

int invocation_check_report(const Invocation *invocation, const Model *model)
{
    const char *report = invocation->run.report;
    int status = report ? invocation_check_output(invocation, model, report) : BBP_EXIT_OK;
    return status || !report || bbp_page_check_path(invocation->program, report) ? status
                                                                                 : BBP_EXIT_ERROR;
}

bool invocation_save_report(const Invocation *invocation, BbpPage *page)
{
    bool saved = bbp_page_save(page, invocation->program, invocation->run.report);
    bbp_page_free(page);
    return saved;
}

int invocation_write(const Invocation *invocation, const char *path, const char *text)
{
    if (path && strcmp(path, "-") != 0)
        return bbp_file_replace(path, text, strlen(text), 0) ? BBP_EXIT_OK : fail_to_write(path);
    fputs(text, stdout);
    return bbp_output_flush(invocation->program, stdout) ? BBP_EXIT_OK : BBP_EXIT_ERROR;
}
