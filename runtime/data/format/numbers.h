/* A file of bare numbers, without its titles and comments. */
#ifndef BBP_DATA_FORMAT_NUMBERS_H
#define BBP_DATA_FORMAT_NUMBERS_H

#include "data/source/values.h"

/* The later readings are for files that make no sense under the first. */
typedef enum {
    BBP_PLAIN,
    BBP_TRAILING_COMMENTS, /* `20 5  # jobs, machines` is two numbers, not a title */
    BBP_DECIMAL_COMMAS,    /* and `1,5 2,25` is two numbers, not four */
} BbpReading;

typedef struct {
    const BbpSource *source;
    BbpDatum *at;
    bool *starts_line; /* has one more entry, which is true */
    bool *follows_title;
    int64_t count;
    int64_t skipped; /* numbers in lines that have words */
    /* The first word in a skipped line of numbers; `at` is NULL if there is none. */
    BbpDatum stray;
    /* The first that is beyond doubt a mistake, whether or not a layout fits without its line. */
    BbpDatum typo;
} BbpNumbers;

/* Whether the reading can differ from those before it. */
bool bbp_numbers_reading_applies(const BbpSource *source, BbpReading reading);
BbpNumbers bbp_numbers_scan(BbpReader *reader, const BbpSource *source, BbpReading reading);
/* How many numbers there are from this one to the end of its line. */
int64_t bbp_numbers_in_line(const BbpNumbers *numbers, int64_t first);
BBP_NORETURN void bbp_numbers_fail_at_word(BbpReader *reader, const BbpNumbers *numbers,
                                           BbpDatum word, const char *more);

#endif
