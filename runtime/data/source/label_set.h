/* Finding a label's place among others. */
#ifndef BBP_DATA_SOURCE_LABEL_SET_H
#define BBP_DATA_SOURCE_LABEL_SET_H

#include "data/source/datum.h"

enum {
    BBP_NO_LABEL = -1,
    BBP_REPEATED_LABEL = -2
};

typedef struct BbpLabelSet BbpLabelSet;

/* Of a list of texts, which it does not need afterwards. */
const BbpLabelSet *bbp_label_set_new(BbpReader *reader, const BbpDatum *texts);
/* The place of the label that is spelt so, or is the same whole number; or one of the above. */
int bbp_label_place(const BbpLabelSet *set, const char *text);
/* Failing that, of the one that differs only as programs mangle names: "New.York", "X1A". */
int bbp_label_place_loosely(const BbpLabelSet *set, const char *text);
/* Finds two labels that differ only so; returns false if there are none. */
bool bbp_label_find_alike(const BbpLabelSet *set, int places[2]);
/* Each of the texts once: in the order of first mention, or ascending if all are whole numbers. */
BbpDatum bbp_label_distinct(BbpReader *reader, const BbpDatum *texts);
/* Whether they only count up from 0 or 1, after a prefix of so many bytes: "V1", "V2". */
bool bbp_label_counts_up(const BbpDatum *texts, size_t *prefix);

#endif
