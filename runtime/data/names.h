/* Labels in place of numbers: "Heavy" for a class, or "weld" or id 30 among a job's predecessors.
 */
#ifndef BBP_DATA_NAMES_H
#define BBP_DATA_NAMES_H

#include "data/data.h"

/* The labels that one parameter's value has used so far. */
typedef struct {
    BbpData *data;
    int parameter;
    const BbpValue *value;
    const BbpSource *source;
    BbpDatum a_name, a_number; /* among those seen; `at` is NULL if there is none */
} BbpNaming;

/* The number that a label or an id stands for. Any other datum comes back as it is. */
BbpDatum bbp_names_resolve(BbpNaming *names, const BbpDatum *datum);
/* The members of a set or list in one cell: "2 5 7", "{2, 5}", "lay floor; fit door", or nothing.
 */
BbpDatum bbp_names_split(const BbpNaming *names, const BbpDatum *cell);

#endif
