/* A value as it is written in a file, with its place there. */
#ifndef BBP_DATA_SOURCE_DATUM_H
#define BBP_DATA_SOURCE_DATUM_H

#include "data/source/reader.h"

typedef enum {
    BBP_DATUM_INTEGER,
    BBP_DATUM_REAL,
    BBP_DATUM_BOOL,
    BBP_DATUM_TEXT,
    /* For these five, `text` says what stands there. */
    BBP_DATUM_INFINITE,
    BBP_DATUM_NULL,    /* also NA and NaN */
    BBP_DATUM_BLANK,   /* an empty cell */
    BBP_DATUM_OTHER,   /* what no parameter can hold */
    BBP_DATUM_MEMBERS, /* a set or list in one cell, which only the labels can tell how to split */
    BBP_DATUM_LIST,
    BBP_DATUM_FLAT, /* a list that may fill an array of any rank, last index fastest */
    BBP_DATUM_SET,
    BBP_DATUM_RANGE,  /* its two items are its ends */
    BBP_DATUM_OBJECT, /* its items are a key, its value, the next key and so on */
} BbpDatumKind;

typedef struct BbpDatum {
    BbpDatumKind kind;
    int count;      /* of the items; of a number, the bytes that spell it, or 0 if none do */
    const char *at; /* in the source */
    union {
        BbpNumber number;
        const char *text;
        struct BbpDatum *items;
    };
} BbpDatum;

/* A list with room for its items. */
BbpDatum bbp_datum_list(BbpReader *reader, const char *at, size_t count);
BbpDatum bbp_datum_text(const char *text, const char *at);
BbpDatum bbp_datum_integer(int64_t integer, const char *at);
BbpDatum bbp_datum_real(double real, const char *at); /* an integer, if it is whole */
BbpDatum bbp_datum_blank(const char *at);
/* The texts "first", "first + 1" and so on. */
BbpDatum bbp_datum_counting(BbpReader *reader, const char *at, int64_t first, int64_t count);
/* Of a list of rows that are all as long. */
BbpDatum bbp_datum_transpose(BbpReader *reader, const BbpDatum *rows);
bool bbp_datum_is_number(const BbpDatum *datum);
/* Whether they are the same number, or the same kind of gap. */
bool bbp_datum_equal(const BbpDatum *a, const BbpDatum *b);
double bbp_datum_value(const BbpDatum *number);
/* A text or a number as a label; NULL for anything else. */
const char *bbp_datum_spelling(BbpReader *reader, const BbpDatum *datum);
/* Words for a message: "'2.5'", "a list of 3". */
const char *bbp_datum_describe(BbpReader *reader, const BbpDatum *datum);
/* Stores an int, a real or a bool. Returns NULL, or what the datum would have to be. */
const char *bbp_datum_store(const BbpDatum *datum, BbpType type, BbpNumber *number);
/* Whether, as an element of the parameter, it stands for an arc that does not exist. */
bool bbp_datum_is_no_arc(const BbpDatum *datum, const BbpParameter *parameter);

#endif
