/* The memory of DFS's table of branched nodes: it grows while it may, and then forgets. */
#ifndef BBP_DFS_TABLE_H
#define BBP_DFS_TABLE_H

#include "bbp.h"
#include "engines/dfs/hot/abi.h"

/* Its shards; NULL where no dominance applies, or there is no memory. `abandoned` is the locks'. */
BbpShard *bbp_table_new(BbpThread *thread, const int *abandoned);
/* Takes NULL. */
void bbp_table_free(BbpThread *thread, BbpShard *shards);

#endif
