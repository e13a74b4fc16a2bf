/* The k-th least of many costs. */
#ifndef BBP_CORE_SELECT_H
#define BBP_CORE_SELECT_H

#include "bbp.h"

/* The value that sorting would put at *place, counted from 0. *place becomes the number of its
 * equals that would stand before it. The values are overwritten. */
BbpCost bbp_select(BbpCost *values, size_t count, size_t *place);

#endif
