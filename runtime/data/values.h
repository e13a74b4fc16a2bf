/* What the readers make of a file: values that wait for the spec to say how large they must be. */
#ifndef BBP_DATA_VALUES_H
#define BBP_DATA_VALUES_H

#include "data/reader.h"

typedef enum {
    BBP_DATUM_INTEGER,
    BBP_DATUM_REAL,
    BBP_DATUM_BOOL,
    BBP_DATUM_TEXT,
    BBP_DATUM_OTHER, /* what no parameter can hold; `text` says what it is */
    BBP_DATUM_LIST,
    BBP_DATUM_FLAT, /* a list that may fill an array of any rank, last index fastest */
    BBP_DATUM_SET,
    BBP_DATUM_RANGE,  /* its two items are its ends */
    BBP_DATUM_OBJECT, /* its items are a key, its value, the next key and so on */
} BbpDatumKind;

/* A value as written. */
typedef struct BbpDatum {
    BbpDatumKind kind;
    int count;      /* of the items; of a number, the bytes that spell it */
    const char *at; /* in the source */
    union {
        BbpNumber number;
        const char *text;
        struct BbpDatum *items;
    };
} BbpDatum;

/* One parameter's value: as written, or an array that is in its final form already. */
typedef struct {
    const BbpSource *source; /* NULL where it is not given */
    const char *at;
    const BbpDatum *datum;
    const BbpValue *array;
} BbpGiven;

/* Names for the indices of one dimension of a parameter, or for the items if `parameter` is -1. */
typedef struct BbpLabels {
    int parameter, dimension;
    BbpGiven given; /* a list of texts */
    struct BbpLabels *next;
} BbpLabels;

/* What one file says of one instance, or what all of -D says. */
typedef struct {
    BbpGiven *given; /* for each parameter */
    BbpLabels *labels;
} BbpValues;

BbpValues bbp_values_new(BbpReader *reader);
/* The parameter of that name, or else the only one that differs just in letter case, or -1. */
int bbp_find_parameter(const BbpModel *model, const char *name, size_t length);
void bbp_values_give(BbpReader *reader, BbpValues *values, int parameter, const BbpSource *source,
                     BbpDatum datum);
/* `key = datum` in a file: a parameter, the items' labels, or cause for a warning. */
void bbp_values_assign(BbpReader *reader, BbpValues *values, const BbpSource *source, BbpDatum key,
                       BbpDatum datum);
void bbp_values_label(BbpReader *reader, BbpValues *values, int parameter, int dimension,
                      const BbpSource *source, BbpDatum texts);

/* A list with room for its items. */
BbpDatum bbp_datum_list(BbpReader *reader, const char *at, size_t count);
/* Words for a message: "'2.5'", "a list of 3". */
const char *bbp_datum_describe(BbpReader *reader, const BbpDatum *datum);
/* Stores an int, a real or a bool. Returns NULL, or what the datum would have to be. */
const char *bbp_datum_store(const BbpDatum *datum, BbpType type, BbpNumber *number);

/* The number of elements, or more than BBP_MAX_VALUES. */
int64_t bbp_element_count(const BbpValue *value);
/* "p[2, 7]", or "p[2]" for the row that holds that element if `rank` is 1. */
const char *bbp_element_name(BbpReader *reader, int parameter, const BbpValue *value, int rank,
                             int64_t element);

#endif
