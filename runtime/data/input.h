/* Finding the instances in a data file, whatever its format. Nothing here prints. */
#ifndef BBP_DATA_INPUT_H
#define BBP_DATA_INPUT_H

#include "core/format.h"

typedef struct {
    const char *path;   /* FILE, FILE#3, FILE#NAME, "-" for standard input, or NULL for -D and
                           defaults alone */
    const char *layout; /* --layout, or NULL */
    const char *const *defines; /* each name=VALUE or name=@FILE */
    int define_count;
    /* Parameters that a program hands over directly, as if by -D: NULL, or one entry for each
     * parameter, with NULL elements where it is not given. Only the dimensions' counts matter. */
    const BbpValue *values;
    void (*warn)(void *context, const char *message); /* whole, located; may be NULL */
    void *context;
} BbpInputOptions;

typedef struct BbpInput BbpInput;

/* Reads and parses the file. It unwinds on bad data, so call it under a guard. The input lives in
 * the thread's pool and does not depend on the model's code, only on its parameters: it can serve
 * any build of the same spec, in any other pool, any number of times. */
BbpInput *bbp_input_open(BbpThread *thread, const BbpInputOptions *options);
int bbp_input_count(const BbpInput *input);
/* "ta001.txt", or "wt40.txt#3" in a file of several; NULL where there is no file. */
const char *bbp_input_name(const BbpInput *input, int instance);
/* An order in the spec's numbers. Each choice is NULL, or has a value for each item, in the same
 * block of memory. */
typedef struct {
    BbpList items;
    const BbpNumber *choices[BBP_MAX_CHOICES];
} BbpGivenOrder;

/* What bbp_data_load takes, in the given thread's pool. */
BbpData *bbp_input_data(BbpThread *thread, const BbpInput *input, int instance);
/* Runs the model's `load_first`, which sets thread->instance. */
void bbp_data_load_first(BbpThread *thread, BbpData *data);
/* And then its `load_rest`. */
void bbp_data_load(BbpThread *thread, BbpData *data);
/* After that: a UTF-8 label for each item, or NULL if the data named none. It unwinds if
 * there are too few or too many. */
const char *const *bbp_data_labels(BbpThread *thread, const BbpData *data);
/* After that: a hash of the values that the data gave, the same in every format. */
uint64_t bbp_data_fingerprint(BbpThread *thread, const BbpData *data);
/* After that: some lines on where a parameter came from and what it holds; none for one
 * that the compiler added. */
const char *bbp_data_describe(const BbpData *data, int parameter);
/* Turns what bbp_data_get has filled back into what a program would give: decimals with a fraction
 * become reals, and a missing arc the greatest number. */
void bbp_data_export(const BbpData *data, int parameter, BbpValue *value);
/* By how much one of BbpModel.quantities is larger than the user should see it. */
double bbp_data_divisor(const BbpData *data, int quantity);
/* Its value as a clock time or a date, written as the data's are; "" if it is no time. */
BbpFigure bbp_data_as_time(const BbpData *data, int quantity, double value);

/* The order that a file of results has for the instance of that name, or that of a TSPLIB tour, in
 * the spec's numbers and in the thread's pool. Its `at` is NULL where the file has none. */
BbpGivenOrder bbp_order_file_read(BbpThread *thread, const char *path, const char *instance,
                                  BbpRange items);

#endif
