/* Running a spec's `input` blocks over a file of bare numbers. */
#ifndef BBP_DATA_LAYOUT_H
#define BBP_DATA_LAYOUT_H

#include "data/data.h"
#include "data/format/numbers.h"

/* A reason why a layout does not fit, and the place that shows it. */
typedef struct {
    const char *text; /* NULL: none */
    const char *at;
} BbpMisfit;

typedef struct BbpOpened BbpOpened;

/* One run of a layout, from one of the file's numbers on. */
struct BbpTrial {
    const BbpLayout *layout;
    const BbpNumbers *numbers;
    bool forced;       /* by --layout, which overrules how the lines look */
    bool takes_halves; /* a square matrix may be written as a triangle */
    int64_t room_left; /* elements that arrays may still take, over all runs on this file */
    int64_t first;

    int64_t next;      /* the number after the last that it wanted; may be past the file's end */
    bool wanted_more;  /* it was cut short, or lacked a size: `next` is only a least value */
    BbpMisfit stopped; /* why it could not run to its end */
    BbpMisfit flaw;    /* what is wrong even if the count is right */
    BbpMisfit doubt;   /* a warning, should it be taken */
    BbpVector skipped; /* int64_t: the numbers that `_` read */
    BbpValues values;
    BbpOpened *opened; /* for each parameter */
};

/* Takes the fields up to `first`, and fills in the rest. */
void bbp_layout_try(BbpReader *reader, const BbpInput *input, BbpTrial *trial);

/* Fills the input's instances by the first layout that fits, or by `forced` unless that is NULL. */
bool bbp_layout_fit(BbpReader *reader, BbpInput *input, const BbpLayout *forced);
/* Says why none did. `hint` is added to the message. */
BBP_NORETURN void bbp_layout_fail(BbpReader *reader, const BbpInput *input, const BbpLayout *forced,
                                  const char *hint);

#endif
