/* An open input, and one instance of it on its way into a model. */
#ifndef BBP_DATA_DATA_H
#define BBP_DATA_DATA_H

#include "data/values.h"

struct BbpInput {
    const BbpSource *source; /* NULL where there is no file */
    BbpValues defined;
    int count;
    BbpValues *instances;
    const char **names;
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
};

/* Checks what was given against the shape in *value, and fills value->elements. */
void bbp_data_convert(BbpData *data, int parameter, const BbpGiven *given, BbpValue *value);
/* The length that a dimension gets if the parameter has this value; 0 if it sizes nothing. */
int64_t bbp_implied_length(const BbpModel *model, int parameter, int64_t value);
/* Ends the trial of a layout that needs a parameter which nothing gives. */
BBP_NORETURN void bbp_trial_lacks(BbpData *data, int parameter);

#endif
