/* The state of writing a screen, shared by the files whose names start with "lane". */
#ifndef BBPC_EMIT_LANES_H
#define BBPC_EMIT_LANES_H

#include "emit/writer.h"

/* The children that are still running some step. */
typedef struct {
    const char *name;
    const Step *owner; /* the loop or block; NULL for an `if` and for the whole screen */
    bool is_round;     /* of its owner, so that `continue` clears it and no outer one */
} Mask;

typedef struct {
    const Var *var;
    int masks; /* how many there were at its declaration */
} Declared;

struct Lanes {
    int bits;
    VECTOR(Mask) masks;
    VECTOR(Declared) declared;
    bool has_bound;
};

const char *current_mask(const Writer *writer);
const char *lane_type(Writer *writer, TypeKind type);
/* A call of this width's function, such as lanes16_any(argument). */
const char *lane_call(Writer *writer, const char *function, const char *arguments);
/* A vector of ints or reals, or for a bool a mask. It may first write steps that it depends on. */
Code lane_code(Writer *writer, const Value *value);
const char *lane_select(Writer *writer, TypeKind type, const char *mask, const char *yes,
                        const char *no);
/* Starts a loop over the lanes of the current mask, inside which scalar() works on one lane. */
void open_each_lane(Writer *writer);
Code lane_by_lane(Writer *writer, const Value *value);
/* The axis of a table of the instance that the item indexes, if nothing else varies; else -1. */
int item_axis(const Writer *writer, const Value *read);
/* The name of the turned table, which the instance will then hold. */
const char *lane_table(Writer *writer, LaneTable table);
/* The offset of a row of such a table, with a final " + ", given a row's length for each 64 items.
 */
const char *row_start(Writer *writer, const Value *row, const char *per_word);

/* lane_sets.c: the length or equality of sets, and membership. */
Code set_operator_code(Writer *writer, const Value *value);
Code member_code(Writer *writer, const Value *value);

#endif
