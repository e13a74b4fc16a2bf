/* The step that the derived bound explores: `append`, with no use for the set of placed items. */
#ifndef BBPC_DERIVE_RELAX_H
#define BBPC_DERIVE_RELAX_H

#include "derive/author.h"
#include "derive/classify.h"

/* Fills in what the derivation says of the bound, or returns what is in the way. It may add to the
 * tables whose signs are assumed. */
Hindrance relax_step(const Author *author, const Classification *own, Derivation *derived,
                     Tables *assumed);

#endif
