/* The flags that several commands take. */
#include "commands/command.h"

#define SEXTUPLE_ROWS(ROW)                                                                         \
    ROW(search, search, "NAME", "start from this search block of the spec"),                       \
        ROW(branch, lines[LINE_BRANCH], "RULE", "append, prepend or both"),                        \
        ROW(select, lines[LINE_SELECT], "RULE",                                                    \
            "DFS, BEAM, CYCLIC, LLB_FIFO, LLB_LIFO, FIFO or LIFO"),                                \
        ROW(eliminate, lines[LINE_ELIMINATE], "RULES",                                             \
            "none, or any of U/DBAS, AS/DB, BFS/DB, DB/AS, TIES"),                                 \
        ROW(dominance, lines[LINE_DOMINANCE], "NAMES",                                             \
            "none, or any of derived and the spec's rules"),                                       \
        ROW(bound, lines[LINE_BOUND], "NAMES",                                                     \
            "none, or any of derived and the spec's bounds, cheapest first"),                      \
        ROW(finish, lines[LINE_FINISH], "HOW", "full, or early to place the last item at once")
#define UPPER_ROW(ROW)                                                                             \
    ROW(upper, lines[LINE_UPPER], "START",                                                         \
        "none, a cost, [ORDER], or any of greedy, local and the spec's lists")

#define FLAG(field, flag_kind, shown, text, ...)                                                   \
    {                                                                                              \
        .offset = offsetof(Invocation, field), .kind = (flag_kind), .argument = (shown),           \
        .help = (text), __VA_ARGS__                                                                \
    }
#define ONCE(line, list, shown, text) FLAG(sextuple.line, BBP_FLAG_TEXT, shown, text, .name = #line)
#define MANY(line, list, shown, text)                                                              \
    FLAG(sextuples.list, BBP_FLAG_TEXTS, shown, text, .name = #line)

const BbpFlag flags_sextuple[] = {SEXTUPLE_ROWS(ONCE), UPPER_ROW(ONCE), {0}};
const BbpFlag flags_sextuple_but_upper[] = {SEXTUPLE_ROWS(ONCE), {0}};
const BbpFlag flags_sextuple_repeated[] = {SEXTUPLE_ROWS(MANY), UPPER_ROW(MANY), {0}};

#define CC_ROW FLAG(cc, BBP_FLAG_TEXT, "CC", "the C compiler (default: $CC, or cc)", .name = "cc")

const BbpFlag flags_backend[] = {
    FLAG(backend, BBP_FLAG_CHOICE, "auto|tcc|cc",
         "tcc starts at once, cc is optimised, and auto (the default) moves from the one to the "
         "other",
         .name = "backend"),
    CC_ROW,
    {0},
};

const BbpFlag flags_solver[] = {
    FLAG(output, BBP_FLAG_TEXT, "FILE", "what to write", .name = "output", .letter = 'o'),
    CC_ROW,
    FLAG(portable, BBP_FLAG_SWITCH, NULL,
         "make a solver that picks its instruction set at run time", .name = "portable"),
    FLAG(mpi, BBP_FLAG_SWITCH, NULL, "make a solver for mpirun or srun", .name = "mpi"),
    {0},
};
