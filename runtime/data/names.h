/* Labels in place of numbers: "Heavy" for a class, or "weld" among a job's predecessors. */
#ifndef BBP_DATA_NAMES_H
#define BBP_DATA_NAMES_H

#include "data/data.h"

typedef struct {
    const char *text;
    const BbpLabels *labels;
    int position;
} BbpIndexedName;

/* The labels that one parameter's value may use. They are indexed when the first is looked up. */
typedef struct {
    BbpData *data;
    int parameter;
    const BbpValue *value;
    const BbpSource *source;
    BbpIndexedName *sorted;
    size_t count;
    const BbpDatum *a_name, *a_number; /* among those seen, or NULL */
} BbpNameIndex;

/* The number that a label stands for. Any other datum comes back as it is. */
BbpDatum bbp_names_resolve(BbpNameIndex *names, const BbpDatum *datum);

#endif
