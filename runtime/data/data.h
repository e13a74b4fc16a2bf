/* An open input, and one instance of it on its way into a model. */
#ifndef BBP_DATA_DATA_H
#define BBP_DATA_DATA_H

#include "data/input.h"
#include "data/source/calendar.h"
#include "data/source/label_set.h"
#include "data/source/values.h"

/* A range of places may hold a depot, or two ends, besides the items. */
enum {
    BBP_MOST_UNPERMUTED = 2
};

/* Labels of a range, in the order that all its arrays have been brought into. */
typedef struct BbpRangeLabels {
    BbpDimension range;
    BbpLabels labels;
    const BbpLabelSet *set;
    /* The wider range's labels that these are a run of, from `offset` on; or NULL. */
    const struct BbpRangeLabels *within;
    int offset;
    struct BbpRangeLabels *next;
} BbpRangeLabels;

/* How times became numbers: 0 is `origin` seconds after 1970, or after midnight. */
typedef struct {
    BbpTimeStyle style;
    double origin, unit; /* the unit is in seconds, and 0 where the data has no times */
} BbpClock;

struct BbpInput {
    const BbpSource *source; /* NULL where there is no file */
    BbpValues defined;
    int count;
    BbpValues *instances;
    const char **names;
    const BbpRangeLabels *labels;
    BbpClock clock;
};

typedef struct BbpTrial BbpTrial;

/* What became of a parameter when the model asked for it. */
typedef struct {
    BbpValue value;
    const char *inferred_from; /* the array whose shape gave it, or NULL */
} BbpLoaded;

struct BbpData {
    BbpReader *reader;
    const BbpInput *input;
    const BbpValues *instance;
    BbpLoaded *loaded; /* for each parameter */
    BbpTrial *trial;   /* set while a layout is being tried */
    BbpScale scale;
};

/* From -D or else from the file; NULL if neither gives it. */
BbpGiven *bbp_data_given(const BbpData *data, int parameter);

/* These change what was read, once, when the input is opened. */

/* Gives the labels that a file has for a range to each of its arrays over that range. */
void bbp_join_spread(BbpReader *reader, BbpValues *values);
/* Brings every labelled array into one order for each range. */
const BbpRangeLabels *bbp_join_by_label(const BbpData *data);
/* Pads half a matrix with blanks; then, once it is joined, says what its blanks mean. */
void bbp_square_pad(BbpReader *reader, BbpGiven *given);
void bbp_square_complete(BbpReader *reader, int parameter, BbpGiven *given);
/* Turns clock times and dates into numbers. */
BbpClock bbp_times_convert(const BbpData *data);
BbpFigure bbp_times_format(const BbpClock *clock, double number);

/* Chooses how decimals and missing arcs are held. */
void bbp_scale_choose(BbpData *data);
/* Checks what was given against the shape in *value, and fills value->elements. */
void bbp_data_convert(BbpData *data, int parameter, const BbpGiven *given, BbpValue *value);
/* Whether an element of a loaded parameter is a missing arc. */
bool bbp_data_is_no_arc(const BbpData *data, const BbpValue *value, int64_t element);
/* Ends the trial of a layout that needs a parameter which nothing gives. */
BBP_NORETURN void bbp_layout_lacks(BbpData *data, int parameter);

#endif
