/* A node's state as a vector of numbers, and nodes made up from such vectors. */
#ifndef BBP_RELAXATION_STATE_H
#define BBP_RELAXATION_STATE_H

#include "relaxation/workspace.h"

enum {
    BBP_MOST_RELAXED_FIELDS = 8
};

typedef enum {
    BBP_FIELD_INT,        /* also a bool, and a word of a set or a list */
    BBP_FIELD_REAL,       /* in a vector, an integer that sorts as the real does */
    BBP_FIELD_LAST_ITEM,  /* `offset` places before the last; -1 if the prefix is too short */
    BBP_FIELD_FIRST_ITEM, /* -1 at the root */
} BbpFieldKind;

typedef struct {
    BbpFieldKind kind;
    size_t offset;
    int sense; /* 1: less is never worse; -1: more is never worse; 0: neither */
    bool is_sum, may_be_clock;
} BbpField;

/* All that the future of a prefix depends on, besides the items that it has placed. */
typedef struct {
    BbpField *fields;
    int count;
    int relaxed_count; /* the relaxed step depends on so many, from the first */
    size_t order_offset;
    BbpNode *blank; /* the root with its totals at zero */
} BbpStateLayout;

BbpStateLayout bbp_state_layout(BbpWorkspace *space);
/* Reads the first `count` fields. */
void bbp_state_read(const BbpStateLayout *layout, const BbpNode *node, int count, int64_t *vector);
/* Makes a node with the relaxed fields of the vector, no totals, and some set of `depth` items
 * placed, for bbp_state_step. */
void bbp_state_invent(const BbpWorkspace *space, const BbpStateLayout *layout,
                      const int64_t *vector, int depth, BbpNode *node);
/* Gives an invented node as many remaining items as its depth says, for its cost. */
void bbp_state_fill_set(const BbpWorkspace *space, BbpNode *node);
/* The relaxed step from an invented node, for any item. */
bool bbp_state_step(const BbpWorkspace *space, BbpNode *node, int item, int way, BbpNode *child);

static inline double bbp_field_value(const BbpField *field, int64_t word)
{
    return field->kind == BBP_FIELD_REAL ? bbp_real_of_cost(word) : (double)word;
}

/* Whether `a` is no worse than `b`. */
static inline bool bbp_field_covers(const BbpField *field, int64_t a, int64_t b)
{
    return a == b || (a < b ? field->sense > 0 : field->sense < 0);
}

#endif
