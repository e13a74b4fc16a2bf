/* What the parts of the MiniZinc reader share. */
#ifndef BBP_DATA_FORMAT_MINIZINC_H
#define BBP_DATA_FORMAT_MINIZINC_H

#include "data/source/values.h"

/* So many numbers and sets are remembered, for `array2d(Jobs, 1..m, ...)` and for arithmetic. */
enum {
    BBP_MINIZINC_MOST_CONSTANTS = 64
};

/* An argument of arrayNd. */
typedef struct {
    BbpDatum set;
    const char *name; /* in the text: where it starts */
} BbpIndexSet;

typedef struct {
    BbpReader *reader;
    const BbpSource *source;
    const char *at;
    bool has_operators; /* -D has none: 2032-02-24 is no subtraction */
    BbpVector pending;  /* the items of the lists that are open */
    int depth;
    size_t value_count;
    struct {
        const char *name;
        BbpDatum value;
    } constants[BBP_MINIZINC_MOST_CONSTANTS];
    int constant_count;
    /* Of the arrayNd that the whole value is, if it is one. */
    BbpIndexSet index_sets[BBP_MAX_RANK];
    int index_set_count;
} BbpMinizinc;

/* Stops at a comment that never ends. */
const char *bbp_minizinc_skip_comments(const char *at);
bool bbp_minizinc_accept(BbpMinizinc *parser, const char *token);
BBP_NORETURN void bbp_minizinc_fail_expecting(BbpMinizinc *parser, const char *wanted);
BbpDatum bbp_minizinc_parse_word(BbpMinizinc *parser);
BbpDatum bbp_minizinc_parse_value(BbpMinizinc *parser);
/* Values between commas, up to one of the closers or the end of the text. */
BbpDatum bbp_minizinc_parse_items(BbpMinizinc *parser, const char *at, const char *closers);
/* How many indices a set stands for, or -1 if only the model knows. */
int64_t bbp_minizinc_set_size(const BbpDatum *set);
/* `left op right`, for + - * / div mod ++ and union. */
BbpDatum bbp_minizinc_apply(BbpMinizinc *parser, const char *at, const char *op, BbpDatum left,
                            BbpDatum right);
/* Nests the flat list of an arrayNd. `order` gives, for each of its index sets, the dimension that
 * it is. The list stays flat if their sizes are unknown. */
BbpDatum bbp_minizinc_fold(BbpMinizinc *parser, BbpDatum list, const BbpIndexSet *sets,
                           const int *order, int rank);

#endif
