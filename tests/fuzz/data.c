/* libFuzzer's entry to the readers. It is linked with the C of data.bbp, whose `main` is renamed
 * and hands its model over by calling bbp_main. */
#include "core/guard.h"
#include "core/pool.h"
#include "data/input.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    MEMORY_LIMIT = 8 << 20,
    MOST_INSTANCES = 3
};

int solver_main(int argc, char **argv);

static const BbpModel *model;

int bbp_main(const BbpModel *solver_model, int argc, char **argv)
{
    (void)argc;
    (void)argv;
    model = solver_model;
    return 0;
}

static void check_message(void *context, const char *message)
{
    (void)context;
    if (!strstr(message, "error: ") && !strstr(message, "warning: ") && !strstr(message, "note: "))
        abort();
    for (const char *c = message; *c; c++)
        if ((unsigned char)*c < ' ' && *c != '\n')
            abort();
}

static void load(BbpThread *thread, void *options)
{
    BbpInput *input = bbp_input_open(thread, options);
    for (int i = 0; i < bbp_input_count(input) && i < MOST_INSTANCES; i++) {
        BbpData *data = bbp_input_data(thread, input, i);
        bbp_data_load(thread, data);
        for (int parameter = 0; parameter < model->parameter_count; parameter++)
            bbp_data_describe(data, parameter);
        bbp_data_labels(thread, data);
        bbp_data_fingerprint(thread, data);
    }
}

/* `failing` is the allocation from which memory runs out, or 0. */
static void try_options(BbpInputOptions options, int64_t failing)
{
    BbpPool *pool = bbp_pool_new(MEMORY_LIMIT);
    BbpThread *thread = bbp_thread_new(model, pool);
    bbp_pool_fail_from(pool, failing);
    options.warn = check_message;
    if (bbp_guard(thread, load, &options) == BBP_DATA_ERROR)
        check_message(NULL, bbp_fault_message(thread));
    bbp_pool_free(pool);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (!model)
        solver_main(0, NULL);
    int file = memfd_create("data", 0);
    if (file < 0 || write(file, bytes, size) != (ssize_t)size)
        abort();
    char path[32], define[64];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    snprintf(define, sizeof define, "%s=@%s", size % 2 ? "p" : "after", path);
    try_options((BbpInputOptions){.path = path}, 0);
    try_options((BbpInputOptions){.path = path}, 1 + (int64_t)(size % 12));
    try_options((BbpInputOptions){.defines = (const char *[]){define}, .define_count = 1}, 0);
    close(file);
    return 0;
}
