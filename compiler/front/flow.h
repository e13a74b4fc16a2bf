/* Every place where a value goes into a variable, an argument or a result. An analysis that ignores
 * the order of statements goes over these until nothing changes. */
#ifndef BBPC_FRONT_FLOW_H
#define BBPC_FRONT_FLOW_H

#include "front/walk.h"

/* A slot is a symbol's id, or comes after those: one for each function, then each routine. */
typedef struct {
    int slot;
    Expr **value;
    bool is_loop; /* the value is a list, and the slot runs over it */
} Flow;

typedef struct {
    const Model *model;
    Block placements[2];
    VECTOR(Flow) flows;
    VECTOR(Routine *) routines; /* the cost's terms first */
    int slot_count;
} Flows;

Flows flow_find(Arena *arena, const Model *model);
int flow_function_slot(const Flows *flows, const Function *function);
int flow_routine_slot(const Flows *flows, int routine);
/* Walks all of the model but its layouts. */
void flow_walk(const Flows *flows, Walk *walk);

#endif
