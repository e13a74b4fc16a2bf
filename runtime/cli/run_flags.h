/* The flags that a solver and `bbpc run` share. */
#ifndef BBP_CLI_RUN_FLAGS_H
#define BBP_CLI_RUN_FLAGS_H

#include "cli/flags.h"
#include "solve/solve.h"

/* Starts as BBP_DEFAULT_RUN_FLAGS. */
typedef struct {
    BbpOptions options;
    BbpWords defines;
    const char *layout;
    int lanes; /* the choice; bbp_run_flags_check turns it into options.lanes */
    bool json, csv, csv_summary, quiet;
    const char *report;
} BbpRunFlags;

#define BBP_DEFAULT_RUN_FLAGS ((BbpRunFlags){.options = BBP_DEFAULT_OPTIONS})

/* Tables over BbpRunFlags, for commands that take only some. */
extern const BbpFlag bbp_run_flags_data[];   /* -D --layout */
extern const BbpFlag bbp_run_flags_limit[];  /* the limits, --gap --threads --seed --lanes */
extern const BbpFlag bbp_run_flags_search[]; /* --upper --all --checkpoint --trace */
extern const BbpFlag bbp_run_flags_output[]; /* --json --csv --quiet --report */

/* All four, for an array of BbpFlagGroup. */
#define BBP_RUN_FLAG_GROUPS(flags)                                                                 \
    {"Data", bbp_run_flags_data, flags}, {"Limits and resources", bbp_run_flags_limit, flags},     \
        {"Search", bbp_run_flags_search, flags},                                                   \
    {                                                                                              \
        "Output", bbp_run_flags_output, flags                                                      \
    }

/* Call it after parsing. On flags that clash it prints why and returns false. */
bool bbp_run_flags_check(const char *program, BbpRunFlags *flags);
/* The part of that which does not print: returns NULL, or the clash. */
const char *bbp_run_flags_resolve(BbpRunFlags *flags);

#endif
