/* A stand-alone solver's command line. */
#include "cli/batch.h"
#include "cli/signals.h"
#include "config.h"
#include "output/print.h"
#include "output/write.h"

typedef struct {
    bool help, version;
} Queries;

static const BbpFlag query_flags[] = {
    {.name = "help",
     .letter = 'h',
     .kind = BBP_FLAG_SWITCH,
     .offset = offsetof(Queries, help),
     .help = "show this help and exit"},
    {.name = "version",
     .kind = BBP_FLAG_SWITCH,
     .offset = offsetof(Queries, version),
     .help = "show what this solver was built from and exit"},
    {0},
};

static void print_parameter(const BbpParameter *parameter)
{
    static const char *const types[] = {
        [BBP_INT] = "int",
        [BBP_REAL] = "real",
        [BBP_BOOL] = "bool",
        [BBP_SET] = "set",
        [BBP_INT_LIST] = "list of int",
        [BBP_REAL_LIST] = "list of real",
    };
    printf("  %s", parameter->name);
    for (int i = 0; i < parameter->rank; i++) {
        const char *range = parameter->dimensions[i].range;
        printf("%s%s", i ? ", " : "[", range ? range : "..");
    }
    printf("%s: %s%s\n", parameter->rank ? "]" : "", types[parameter->type],
           parameter->has_default ? " (optional)" : "");
}

static void print_help(const char *program, const BbpModel *model, const BbpFlagGroup *groups,
                       int group_count)
{
    printf("Usage: %s [DATA]... [OPTION]...\n"
           "Find the best order of %s for each instance of the problem '%s'.\n"
           "DATA is a JSON, CSV or MiniZinc file, or one in a layout of the spec; FILE#3 is\n"
           "the third instance in a file, and - is standard input.\n",
           program, model->permuted, model->problem);
    if (model->parameter_count)
        puts("\nParameters:");
    for (int i = 0; i < model->parameter_count; i++)
        print_parameter(&model->parameters[i]);
    for (int i = 0; i < model->layout_count; i++)
        printf("%s%s%s", i ? ", " : "\nLayouts: ", model->layouts[i].name,
               i + 1 < model->layout_count ? "" : "\n");
    bbp_flags_print_help(stdout, groups, group_count);
    printf("\nExample:\n  %s data.json --time-limit 10 --json\n\n"
           "Exit status: 0 if the search ran, whatever it found; 1 for an error in the spec\n"
           "or the data; 2 for a wrong command line.\n",
           program);
}

static void print_version(const BbpModel *model)
{
    printf("%s solver (" PACKAGE_NAME ") " PACKAGE_VERSION "\nBuilt from ", model->problem);
    bbp_write_terminal_text(stdout, model->spec_path);
    printf(" (hash %016llx).\n", (unsigned long long)model->spec_hash);
}

int bbp_main_extended(const BbpModel *model, int argc, char **argv, const BbpExtension *extension,
                      bool silent)
{
    bbp_signals_survive_size_limit();
    BbpRunFlags flags = BBP_DEFAULT_RUN_FLAGS;
    flags.options.extension = extension;
    Queries queries = {0};
    const BbpFlagGroup groups[] = {BBP_RUN_FLAG_GROUPS(&flags), {"Help", query_flags, &queries}};
    const int group_count = sizeof groups / sizeof *groups;
    BbpBatch batch = {.program = argc > 0 ? argv[0] : model->problem,
                      .model = model,
                      .flags = &flags,
                      .silent = silent};

    int status;
    if (!bbp_flags_parse(batch.program, argc - 1, argv + 1, groups, group_count, &batch.data) ||
        !bbp_run_flags_check(batch.program, &flags)) {
        status = BBP_EXIT_USAGE;
    } else if (queries.help || queries.version) {
        if (!silent && queries.help)
            print_help(batch.program, model, groups, group_count);
        else if (!silent)
            print_version(model);
        status = bbp_output_flush(batch.program, stdout) ? BBP_EXIT_OK : BBP_EXIT_ERROR;
    } else {
        status = bbp_batch_run(&batch);
    }
    bbp_flags_free(groups, group_count, &batch.data);
    return status;
}

int bbp_main(const BbpModel *model, int argc, char **argv)
{
    return bbp_main_extended(model, argc, argv, NULL, false);
}
