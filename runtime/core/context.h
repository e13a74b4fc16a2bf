/* What stands behind a BbpThread. Private to this folder. */
#ifndef BBP_CORE_CONTEXT_H
#define BBP_CORE_CONTEXT_H

#include "core/guard.h"
#include "core/memo.h"

#include <setjmp.h>

/* Scratch bytes follow this head. The chunks after the one in use are free. */
typedef struct BbpChunk {
    _Alignas(64) struct BbpChunk *next;
    char *end;
} BbpChunk;

typedef struct {
    BbpThread thread;
    BbpPool *pool;
    BbpChunk *chunks;
    BbpMemo memos[BBP_MOST_MEMOS];
    int64_t *prices;
    jmp_buf *guard;
    BbpFault fault;
    char message[BBP_MESSAGE_SIZE];
} BbpContext;

#endif
