/* An element that each round of a loop has to itself is loaded once, worked on in a variable, and
 * stored. */
#ifndef BBPC_OPT_ELEMENTS_H
#define BBPC_OPT_ELEMENTS_H

#include "opt/vectoriser.h"

typedef struct {
    Value *element, *variable;
    bool has_other;
} Element;

typedef VECTOR(Element) Elements;

/* Has the body use their variables. Returns false if a round may touch another's. */
bool elements_find(Program *program, Step *loop, const Effects *effects, Elements *found);
/* At the start and the end of a vector of rounds. */
void elements_load(Vectoriser *vectoriser, const Step *loop, const Elements *elements);
void elements_store(Vectoriser *vectoriser, const Elements *elements);
/* Marks the loops whose elements, and all after them, are still as the parent has them. */
void elements_find_copies(Steps *steps);

#endif
