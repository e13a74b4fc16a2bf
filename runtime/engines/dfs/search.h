/* DFS as a whole: threads that dive and share tasks, and the pauses in which it is saved. */
#ifndef BBP_DFS_SEARCH_H
#define BBP_DFS_SEARCH_H

#include "bbp.h"
#include "engines/dfs/hot/abi.h"

/* Starts over from the root, for a search that has proved no order costs less than `floor`. */
void bbp_dfs_take_over(BbpThread *thread, BbpDiveLoop *loop, BbpCost floor);

#endif
