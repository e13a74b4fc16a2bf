/* Deleting the arcs that no wanted order takes. */
#ifndef BBP_RELAXATION_DELETE_H
#define BBP_RELAXATION_DELETE_H

#include "relaxation/graph.h"

/* Drops the arcs that are on no path within the ceiling, and those on no path that places each
 * item once, as far as the items that may and must come before and after a node show that. It
 * sets `may_follow`, and looks ahead. If it is aborted the graph is spoilt. */
void bbp_delete_arcs(BbpWorkspace *space, BbpGraph *graph, int64_t ceiling);

#endif
