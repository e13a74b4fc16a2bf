/* What every format is read into: for each parameter, values that wait for the spec to say how
 * large they must be, and the labels along their dimensions. */
#ifndef BBP_DATA_SOURCE_VALUES_H
#define BBP_DATA_SOURCE_VALUES_H

#include "data/source/array.h"

/* How sure a reader is that a matrix's rows are its first index. */
typedef enum {
    BBP_LIES_AS_SAID,
    BBP_LIES_AS_USUAL,
    BBP_LIES_EITHER_WAY,
} BbpLie;

/* One parameter's value: as written, or an array of ints or reals that has its shape already. */
typedef struct {
    const BbpSource *source; /* NULL where it is not given */
    const char *at;
    BbpDatum *datum;
    const BbpValue *array;
    const char *how;       /* for `explain`: "column 'Due'"; or NULL */
    const int *flat_order; /* the dimensions of a flat list, slowest first; NULL: as declared */
    BbpDatum index;        /* the row numbers of the frame that it was a column of, if a list */
    BbpLie lie;
    bool is_turned; /* its rows in the file are the second index */
    bool is_timed;  /* it was written as clock times or dates */
} BbpGiven;

/* Names for the indices of one dimension of a parameter, or for the items if `parameter` is -1. */
typedef struct BbpLabels {
    int parameter, dimension;
    const BbpSource *source;
    BbpDatum texts;   /* a list */
    bool is_free;     /* they name the range, and belong to no one array */
    bool is_guessed;  /* nothing says that they are labels, so they need not match any others */
    bool are_numbers; /* the format's own, which a result shows where the spec's differ */
    bool is_hidden;   /* they are the format's own numbering, which a result does not show */
    bool is_quoted;   /* they are strings, so a number elsewhere in the data is none of them */
    struct BbpLabels *also; /* other names for the same rows, such as an id beside a name */
    struct BbpLabels *next;
} BbpLabels;

/* The unit of time that a heading names. */
typedef struct BbpUnit {
    double seconds;
    const char *heading, *at;
    const BbpSource *source;
    struct BbpUnit *next;
} BbpUnit;

/* What one file says of one instance, or what all of -D says. */
typedef struct BbpValues {
    BbpGiven *given; /* for each parameter */
    BbpLabels *labels;
    BbpUnit *units;
    /* What the file is read for. */
    const struct BbpValues *defined; /* it need not give these; or NULL */
    int wanted;                      /* the parameter of -D name=@FILE, or -1 */
    const char *part;                /* the NAME of FILE#NAME, or NULL */
} BbpValues;

BbpValues bbp_values_new(BbpReader *reader);
BbpGiven *bbp_values_give(BbpReader *reader, BbpValues *values, int parameter,
                          const BbpSource *source, BbpDatum datum);
BbpGiven *bbp_values_give_array(BbpReader *reader, BbpValues *values, int parameter,
                                const BbpSource *source, const char *at, const BbpValue *array);
BbpLabels *bbp_values_label(BbpReader *reader, BbpValues *values, int parameter, int dimension,
                            const BbpSource *source, BbpDatum texts);
/* Notes the unit of time that the heading names, if it names one. */
void bbp_values_unit(BbpReader *reader, BbpValues *values, const BbpSource *source,
                     const char *heading, const char *at);
/* Whether nothing gives the parameter yet, not even a default. */
bool bbp_values_lack(const BbpModel *model, const BbpValues *values, int parameter);
/* The one parameter of that rank that something unnamed could be for, or -1. One that -D or a
 * default provides for counts only if there is no other. */
int bbp_values_unnamed(const BbpModel *model, const BbpValues *values, int rank);

enum {
    BBP_SHAPELESS = -2,
    /* An array without rows says nothing of their length. */
    BBP_ANY_LENGTH = -1
};

int64_t bbp_values_length(const BbpGiven *given, int rank, int dimension);

#endif
