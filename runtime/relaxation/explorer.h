/* The first graph: every state that the relaxed step reaches. */
#ifndef BBP_RELAXATION_EXPLORER_H
#define BBP_RELAXATION_EXPLORER_H

#include "relaxation/grain.h"
#include "relaxation/graph.h"

typedef enum {
    BBP_EXPLORING,
    BBP_EXPLORED,
    BBP_TOO_MANY_STATES,
    BBP_CLOCK_TURNED,
    BBP_STEP_FAILED, /* a check, on a state that may not stand for a true one */
} BbpExploration;

typedef struct BbpExplorer BbpExplorer;

/* `successors` is NULL, or as bbp_graph_list_successors gives it. */
BbpExplorer *bbp_explorer_new(BbpWorkspace *space, const BbpStateLayout *layout, BbpGrain grain,
                              const bool *successors, size_t most_arcs);
void bbp_explorer_free(BbpWorkspace *space, BbpExplorer *explorer);
/* Goes on until the workspace has counted `until` steps. */
BbpExploration bbp_explorer_run(BbpExplorer *explorer, int64_t until);
BbpSurvey bbp_explorer_survey(const BbpExplorer *explorer);
/* What its arcs will take, at the least. */
size_t bbp_explorer_expected_bytes(const BbpExplorer *explorer);
/* After BBP_TOO_MANY_STATES: lets it go on. */
void bbp_explorer_allow(BbpExplorer *explorer, size_t most_arcs);
/* After BBP_EXPLORED: gives the graph its nodes, arcs and scale. `vectors` gets the relaxed fields
 * of each node, until the next sweep. Returns whether no cost was rounded. */
bool bbp_explorer_finish(BbpExplorer *explorer, BbpGraph *graph, int64_t **vectors);

#endif
