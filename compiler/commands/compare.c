/* bbpc compare: sextuples side by side. */
#include "tools/compare/compare.h"

#include <limits.h>

#include "commands/command.h"

const Command command_compare = {
    .name = "compare",
    .usage = "SPEC [DATA]... [OPTION]...",
    .summary = "run several searches side by side",
    .description =
        "Run each search of SPEC, or each combination of repeated sextuple flags, on\n"
        "each DATA, and print one table. Where two searches differ in one parameter, say\n"
        "what theory guarantees and point out anomalies. If two searches disagree on an\n"
        "optimum, the exit status is 1. The limits apply to each run.",
    .example = "bbpc compare paper/llb1.bbp\n"
               "bbpc compare flowshop.bbp *.txt --select DFS --select LLB --time-limit 5",
    .groups = (const BbpFlagGroup[]){{"The searches (each flag may be repeated)",
                                      flags_sextuple_repeated, NULL},
                                     {"Compiling", flags_backend, NULL},
                                     {"Data", bbp_run_flags_data, NULL},
                                     {"Limits and resources", bbp_run_flags_limit, NULL},
                                     {"Output", bbp_run_flags_output, NULL},
                                     {0}},
    .most_data = INT_MAX,
    .run = compare_run,
};
