#include "cli/batch.h"

#include "checkpoint/series.h"
#include "cli/meter.h"
#include "cli/signals.h"
#include "core/file.h"
#include "core/format.h"
#include "core/machine.h"
#include "output/print.h"
#include "output/write.h"
#include "report/run_page.h"
#include "solve/upper.h"

typedef struct {
    const BbpBatch *batch;
    BbpOptions options;
    BbpSeries series;
    BbpMeter meter;
    BbpRunPage *page;
    int printed;
    bool failed, ended;
} Runner;

/* A message that has no place of its own gets the name of `subject`. */
static void print_message(const char *subject, const char *message)
{
    flockfile(stderr);
    if (strncmp(message, "error: ", 7) == 0 || strncmp(message, "warning: ", 9) == 0) {
        bbp_write_terminal_text(stderr, subject);
        fputs(": ", stderr);
    }
    bbp_write_message(stderr, message);
    funlockfile(stderr);
}

typedef struct {
    BbpInputOptions options;
    BbpInput *input;
} Opening;

static void open_input(BbpThread *thread, void *argument)
{
    Opening *opening = argument;
    opening->input = bbp_input_open(thread, &opening->options);
}

static void warn_of_data(void *subject, const char *message)
{
    print_message(subject, message);
}

static BbpInput *open_data(const BbpModel *model, const BbpRunFlags *flags, const char *path,
                           bool silent, const volatile int *cancel, BbpPool **pool)
{
    const char *subject = path ? path : model->problem;
    BbpOptions options = flags->options;
    options.memory_spent = options.memory_limit ? bbp_resident_memory() : 0;
    *pool = bbp_pool_new(bbp_options_input_memory(&options));
    Opening opening = {.options = {.path = path,
                                   .layout = flags->layout,
                                   .defines = flags->defines.at,
                                   .define_count = flags->defines.count,
                                   .warn = silent ? NULL : warn_of_data,
                                   .context = (void *)subject}};
    char message[BBP_MESSAGE_SIZE];
    if (bbp_guard_apart(model, *pool, cancel, open_input, &opening, message) == BBP_OK)
        return opening.input;
    print_message(subject, message);
    return NULL;
}

BbpInput *bbp_batch_open_data(const BbpModel *model, const BbpRunFlags *flags, const char *path,
                              BbpPool **pool)
{
    return open_data(model, flags, path, false, NULL, pool);
}

static const BbpHooks *callers_hooks(void *runner)
{
    return &((Runner *)runner)->batch->flags->options.hooks;
}

static const BbpModel *choose(void *runner, BbpThread *thread)
{
    bbp_meter_clear(&((Runner *)runner)->meter);
    return callers_hooks(runner)->choose(callers_hooks(runner)->context, thread);
}

static const BbpModel *upgrade(void *runner, BbpThread *thread, double seconds)
{
    return callers_hooks(runner)->upgrade(callers_hooks(runner)->context, thread, seconds);
}

static void show_progress(void *context, const BbpProgress *progress)
{
    Runner *runner = context;
    if (!runner->batch->flags->quiet && !runner->batch->silent)
        bbp_meter_show(&runner->meter, progress);
    if (callers_hooks(runner)->progress)
        callers_hooks(runner)->progress(callers_hooks(runner)->context, progress);
}

static void tell_incumbent(void *runner, const BbpProgress *progress, const BbpInstance *instance,
                           const BbpItem *order)
{
    callers_hooks(runner)->incumbent(callers_hooks(runner)->context, progress, instance, order);
}

static void warn(void *context, const char *message)
{
    Runner *runner = context;
    bbp_meter_clear(&runner->meter);
    print_message(runner->batch->program, message);
}

static void print_error(const Runner *runner, const BbpResult *result)
{
    const char *instance = result->instance;
    print_message(instance ? instance : runner->batch->program, result->error);
    if (instance && strncmp(result->error, "error: ", 7) != 0 && !strstr(result->error, instance)) {
        bbp_write_terminal_text(stderr, instance);
        fputs(": note: while solving this instance\n", stderr);
    }
}

static void print_result(Runner *runner, const BbpResult *result)
{
    const BbpRunFlags *flags = runner->batch->flags;
    bool first = runner->printed++ == 0;
    if (flags->json) {
        bbp_print_json(stdout, result, NULL);
    } else if (flags->csv) {
        if (first)
            bbp_print_csv_table_header(stdout, result);
        bbp_print_csv_table(stdout, result);
    } else if (flags->csv_summary) {
        if (first)
            bbp_print_csv_header(stdout, result->model, NULL);
        bbp_print_csv(stdout, result, NULL);
    } else {
        fputs(first ? "" : "\n", stdout);
        bbp_print_text(stdout, result);
    }
    if (!bbp_output_flush(runner->batch->program, stdout))
        runner->failed = runner->ended = true;
}

static void solve_instance(Runner *runner, const BbpInput *input, int instance)
{
    const BbpBatch *batch = runner->batch;
    BbpOptions options = runner->options;
    options.memory_spent = options.memory_limit ? bbp_resident_memory() : options.memory_for_input;
    runner->meter = bbp_meter_start();

    BbpResult result;
    bool solved = bbp_solve(batch->model, input, instance, &options, &result);
    bbp_meter_clear(&runner->meter);
    runner->failed |= !solved;
    if (!solved)
        print_error(runner, &result);
    else if (!batch->silent && !batch->is_for_program)
        print_result(runner, &result);
    if (runner->page)
        bbp_run_page_add(runner->page, &result);
    if (batch->solved)
        batch->solved(batch->flags->options.hooks.context, &result);
    bbp_result_free(&result);
    runner->options.ordinal++;
    runner->options.time_spent = 0;
}

/* Asked where there is another instance to solve. */
static bool must_end(Runner *runner)
{
    if (!runner->ended && bbp_signals_caught() && !runner->batch->silent)
        warn(runner, "warning: stopped by a signal; the remaining instances are not solved");
    runner->ended |= bbp_signals_caught() != 0;
    return runner->ended;
}

static void solve_operand(Runner *runner, int operand)
{
    const BbpBatch *batch = runner->batch;
    const char *path = batch->data.count ? batch->data.at[operand] : NULL;
    /* While a first file is awaited from a pipe there is nothing to save, and Ctrl-C ends all. */
    bool awaited = path && (strcmp(path, "-") == 0 || bbp_file_is_stream(path));
    if (!runner->options.cancel && !awaited)
        runner->options.cancel = bbp_signals_catch();
    double before = bbp_clock();
    BbpPool *pool;
    const BbpInput *input =
        open_data(batch->model, batch->flags, path, batch->silent, runner->options.cancel, &pool);
    runner->options.time_spent += bbp_clock() - before;
    runner->failed |= !input;
    if (!runner->options.cancel)
        runner->options.cancel = bbp_signals_catch();
    int count = input ? bbp_input_count(input) : 0;
    if (count > 1 && batch->is_for_program) {
        char message[BBP_MESSAGE_SIZE];
        snprintf(message, sizeof message, "error: it holds %d instances; name one, as in %s#1",
                 count, path);
        print_message(path, message);
        runner->failed = true;
        count = 0;
    }
    runner->options.ordinal += !input; /* most files hold one instance */
    runner->options.series = count > 1 || batch->data.count > 1 ? &runner->series : NULL;
    runner->options.memory_for_input = input ? bbp_pool_used(pool) : 0;
    for (int i = 0; i < count && (i == 0 || !must_end(runner)); i++)
        solve_instance(runner, input, i);
    runner->options.time_spent = 0;
    bbp_pool_free(pool);
}

static BbpOptions options_for(Runner *runner)
{
    const BbpBatch *batch = runner->batch;
    BbpOptions options = batch->flags->options;
    options.observe |= batch->flags->report != NULL;
    options.cancel = NULL;
    options.hooks = (BbpHooks){
        .context = runner,
        .choose = options.hooks.choose ? choose : NULL,
        .upgrade = options.hooks.upgrade ? upgrade : NULL,
        .progress = (batch->flags->quiet || batch->silent) && !options.hooks.progress
                        ? NULL
                        : show_progress,
        .incumbent = options.hooks.incumbent ? tell_incumbent : NULL,
        .warn = batch->silent ? NULL : warn,
    };
    return options;
}

int bbp_batch_run(const BbpBatch *batch)
{
    const BbpRunFlags *flags = batch->flags;
    char bytes[BBP_MESSAGE_SIZE];
    BbpText why = bbp_text_in(bytes, sizeof bytes);
    if (flags->options.upper && !bbp_upper_check(batch->model, flags->options.upper, &why))
        return bbp_cli_usage_error(batch->program, "%s", bytes);
    Runner runner = {.batch = batch};
    runner.options = options_for(&runner);
    if (flags->report && !batch->silent) {
        runner.page = bbp_run_page_open(batch->program, flags->report, batch->model);
        if (!runner.page)
            return BBP_EXIT_ERROR;
    }

    int operand = 0;
    do
        solve_operand(&runner, operand++);
    while (operand < batch->data.count && !must_end(&runner));
    if (runner.page)
        runner.failed |= !bbp_run_page_close(runner.page);
    bbp_series_free(&runner.series);
    bbp_signals_release();
    return runner.failed ? BBP_EXIT_ERROR : BBP_EXIT_OK;
}
