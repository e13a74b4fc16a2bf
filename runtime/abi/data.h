/* How a model describes its parameters and layouts, and pulls their values from the data.
 * Every function here unwinds, with a located message, where the data will not do. */
#ifndef BBP_ABI_DATA_H
#define BBP_ABI_DATA_H

#include "abi/base.h"

/* The values of one instance, from a file and from -D. */
typedef struct BbpData BbpData;

typedef struct {
    const char *range;  /* its name; NULL for a..b */
    int size_parameter; /* the count is this parameter plus size_offset; -1 if it is not so simple
                         */
    int64_t size_offset;
} BbpDimension;

typedef struct {
    const char *name;
    BbpType type;
    bool has_default;
    int line, column; /* of its declaration */
    int rank;
    BbpDimension dimensions[BBP_MAX_RANK];
    const char *members;  /* the range of a set, or the one that an int is used to index; or NULL */
    int64_t first_member; /* for an int */
    /* A `decimal` is an int that counts the last decimal place of the instance's data. The compiler
     * adds a parameter for how many of those make 1. */
    bool is_decimal, is_decimal_one;
} BbpParameter;

typedef struct {
    const char *name;
    /* Runs the `input` block; NULL for `input tsplib(size, matrix)`. */
    void (*read)(BbpThread *thread, BbpData *data);
    int tsplib_size, tsplib_matrix; /* parameters */
} BbpLayout;

/* Fills value->elements, given the rest of *value, in memory that lives as long as the instance.
 * A size that the data lacks is inferred from the arrays' shapes, in preference to its default.
 * Returns false, filling nothing, where the data lacks a parameter that has a default.
 * BbpModel.load_first calls it for every parameter in order; a layout, for those it needs but does
 * not read. */
BBP_API bool bbp_data_get(BbpThread *thread, BbpData *data, int parameter, BbpValue *value);

/* What a layout calls. It opens each parameter once, before reading any of it; that fills
 * value->elements with zeroed room, which the layout may look at (`read n`, then `for j in 1..n`)
 * and which stays in place. Only int, real and bool parameters are read. */
BBP_API void bbp_layout_open(BbpThread *thread, BbpData *data, int parameter, BbpValue *value);
/* Reads the next number into an element, counted from 0, last index fastest. */
BBP_API void bbp_layout_read(BbpThread *thread, BbpData *data, int parameter, int64_t element);
BBP_API void bbp_layout_read_all(BbpThread *thread, BbpData *data, int parameter);
BBP_API void bbp_layout_skip(BbpThread *thread, BbpData *data);

#endif
