/* Variants of a given instance. A rule must hold on any data that the spec accepts, and a small
 * instance can be enumerated right up to its root. So variants.c has cut.c resize the instance, has
 * invent.c change its values, and tests whatever the spec then accepts. */
#ifndef BBPC_TOOLS_CHECK_VARIANT_H
#define BBPC_TOOLS_CHECK_VARIANT_H

#include "tools/check/tester.h"

/* In a matrix, this or more is an arc that does not exist. */
#define NO_ARC 0x1p63

/* What data may have, and a rule may quietly rely on. The likeliest reasons come first. */
typedef enum {
    PROPERTY_NOT_NEGATIVE,
    PROPERTY_SYMMETRIC,
    PROPERTY_ZERO_DIAGONAL,
    PROPERTY_METRIC,
    PROPERTY_POSITIVE,
    PROPERTY_DISTINCT,
    PROPERTY_IN_RANGE, /* of the given values */
    PROPERTIES
} Property;

/* Ways to change the values of a param. */
typedef enum {
    CHANGE_NOTHING,
    CHANGE_RESAMPLE, /* from the given values */
    CHANGE_UNIFORM,  /* between the least and the greatest of them */
    CHANGE_SHRINK,   /* as due dates must, when there are fewer jobs */
    CHANGE_FROM_ZERO,
    CHANGE_FROM_ONE,
    CHANGE_PERMUTATION,
    CHANGE_EQUAL,
    CHANGE_ZEROS,
    CHANGE_EXTREME,
    CHANGE_NEGATIVE,
    CHANGES
} Change;

/* A param of the given instance. */
typedef struct {
    const Symbol *symbol;
    BbpValue value;  /* all zeros where it was left to its default */
    bool is_default; /* so a variant leaves it out, unless it invents a value */
    bool is_size;    /* the items or another param's shape depend on it */
    bool counts_items;
    double least, greatest;
    unsigned properties; /* a bit for each that it has */
    int tried[CHANGES], accepted[CHANGES];
} Param;

struct Variant {
    Tester *given;
    Param *params;
    int count;
    BbpThread *thread;
    BbpValue *values; /* in that thread's pool */
    Change *changes;  /* of each param */
    bool is_cut, is_invented;
    int lacking; /* properties of the given params */
    /* It has negative numbers, of which the spec says nothing. Few mean to allow those. */
    bool is_doubtful;
};

/* cut.c */
Param *cut_read_params(Tester *tester);
/* Sets variant->values, aiming at that many items. Items may be repeated only if `invents`. */
void cut_variant(Variant *variant, int items, bool invents);

/* invent.c. `is_tame` keeps to the values given, as C that the spec calls may crash on others. */
void invent_values(Variant *variant, bool is_tame);
/* Changes that the spec refuses are tried less often. */
void invent_learn(const Variant *variant, bool is_accepted);

/* properties.c */
int64_t array_count(const BbpValue *value);
size_t array_element_bytes(const BbpValue *value);
double array_number(const BbpValue *value, int64_t index);
/* The side of a square matrix of numbers, or 0. */
int64_t array_side(const BbpValue *value);
/* Sets the range and the properties of a given param. */
void properties_note(Param *param);
/* Sets variant->lacking and variant->is_doubtful. */
void properties_compare(Variant *variant);
/* Asserts that the given data meets and the variant does not. */
Strings properties_asserts(const Variant *variant);

#endif
