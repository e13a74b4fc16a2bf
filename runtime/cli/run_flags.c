#include "cli/run_flags.h"

#define FLAG(flag_name, flag_kind, field, ...)                                                     \
    {                                                                                              \
        .name = (flag_name), .kind = BBP_FLAG_##flag_kind, .offset = offsetof(BbpRunFlags, field), \
        __VA_ARGS__                                                                                \
    }

const BbpFlag bbp_run_flags_data[] = {
    FLAG("define", TEXTS, defines, .letter = 'D', .argument = "NAME=VALUE",
         .help = "give or override one parameter; NAME=@FILE reads it from a file"),
    FLAG("layout", TEXT, layout, .argument = "NAME",
         .help = "read bare numbers with this `input` of the spec"),
    {0},
};

const BbpFlag bbp_run_flags_limit[] = {
    FLAG("time-limit", NUMBER, options.time_limit, .argument = "SECONDS",
         .help = "stop each instance after this long, with the best order and bound so far"),
    FLAG("node-limit", INTEGER, options.node_limit, .argument = "N",
         .help = "stop after branching N nodes"),
    FLAG("memory-limit", BYTES, options.memory_limit, .argument = "SIZE",
         .help = "use no more than SIZE, such as 512M or 2G (default: three quarters of what the "
                 "machine or its container allows)"),
    FLAG("gap", NUMBER, options.gap, .argument = "FRACTION", .most = 1,
         .help = "prove the result only within this relative gap; 0.01 is 1%"),
    FLAG("threads", INTEGER, options.threads, .argument = "N", .least = 1, .most = BBP_MAX_THREADS,
         .help = "threads for DFS and BEAM (default: every core); other rules use one"),
    FLAG("seed", INTEGER, options.seed, .argument = "N", .least = -INFINITY,
         .help = "seed of the random choices (default: 0)"),
    FLAG("lanes", CHOICE, lanes, .argument = "auto|16|32|64|none",
         .help = "the least width of a vector lane, in bits; none runs the checked scalar code"),
    FLAG("force-derived", INTEGER, options.forced_arcs, .argument = "ARCS", .least = 1),
    FLAG("fail-allocation", INTEGER, options.failing_allocation, .argument = "N", .least = 1),
    {0},
};

const BbpFlag bbp_run_flags_search[] = {
    FLAG("upper", TEXT, options.upper, .argument = "START",
         .help = "the starting incumbent: none, greedy, local, a cost, an order such as "
                 "'[3, 1, 2]', a list of the spec, or @FILE for an earlier --json result; of "
                 "several, separated by commas, the best"),
    FLAG("all", SWITCH, options.all,
         .help = "find every optimal order; turns off TIES, dominance and prune"),
    FLAG("checkpoint", TEXT, options.checkpoint, .argument = "FILE",
         .help = "save the search there on a stop and every minute; the same command resumes"),
    FLAG("checkpoint-interval", NUMBER, options.checkpoint_interval, .argument = "SECONDS",
         .help = "save this often instead"),
    FLAG("trace", SWITCH, options.trace,
         .help = "print the table of steps: branching node, active set, children, eliminated"),
    {0},
};

const BbpFlag bbp_run_flags_output[] = {
    FLAG("json", SWITCH, json, .help = "print a line of JSON for each result"),
    FLAG("csv", SWITCH, csv, .help = "print CSV, with a row for each position of each order"),
    FLAG("csv-summary", SWITCH, csv_summary, .help = "print CSV, with a row for each result"),
    FLAG("quiet", SWITCH, quiet, .letter = 'q', .help = "show no progress"),
    FLAG("report", TEXT, report, .argument = "FILE.html",
         .help = "write a self-contained page about the search"),
    {0},
};

const char *bbp_run_flags_resolve(BbpRunFlags *flags)
{
    static const int widths[] = {BBP_LANES_AUTO, 16, 32, 64, BBP_LANES_NONE};
    flags->options.lanes = widths[flags->lanes];
    if (flags->json + flags->csv + flags->csv_summary > 1)
        return "choose one of --json, --csv and --csv-summary";
    if (flags->options.trace && (flags->csv || flags->csv_summary))
        return "--trace goes with text or --json, not with CSV";
    if (flags->options.all && flags->options.gap > 0)
        return "--all needs the exact optimum, so it cannot go with --gap";
    return NULL;
}

bool bbp_run_flags_check(const char *program, BbpRunFlags *flags)
{
    const char *clash = bbp_run_flags_resolve(flags);
    if (clash) {
        bbp_cli_usage_error(program, "%s", clash);
        return false;
    }
    for (int i = 0; i < flags->defines.count; i++) {
        const char *define = flags->defines.at[i];
        if (define[0] == '=' || !strchr(define, '=')) {
            bbp_cli_usage_error(program, "-D takes NAME=VALUE or NAME=@FILE, not '%s'", define);
            return false;
        }
    }
    return true;
}
