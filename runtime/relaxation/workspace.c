#include "relaxation/workspace.h"

#include "core/context.h"

enum {
    POLL_STEPS = 200000
};

static BbpWorkspaceBlock *find(BbpWorkspace *space, const void *block)
{
    for (int i = 0; i < BBP_WORKSPACE_BLOCKS; i++)
        if (space->blocks[i].at == block)
            return &space->blocks[i];
    return NULL;
}

BBP_NORETURN static void run_out(BbpWorkspace *space)
{
    bbp_unwind(space->thread, BBP_OUT_OF_MEMORY, "error: out of memory");
}

static void charge(BbpWorkspace *space, size_t bytes)
{
    space->memory_left -= bytes;
    space->work += 100 + (int64_t)(bytes / 16);
}

void *bbp_workspace_take(BbpWorkspace *space, size_t count, size_t size)
{
    BbpWorkspaceBlock *block = find(space, NULL);
    size_t bytes = count * size;
    if (!block || bytes > space->memory_left)
        run_out(space);
    *block = (BbpWorkspaceBlock){bbp_allocate_or_unwind(space->thread, bytes), bytes, false};
    charge(space, bytes);
    return block->at;
}

void *bbp_workspace_keep(BbpWorkspace *space, void *block)
{
    find(space, block)->is_kept = true;
    return block;
}

void *bbp_workspace_take_kept(BbpWorkspace *space, size_t count, size_t size)
{
    return bbp_workspace_keep(space, bbp_workspace_take(space, count, size));
}

void *bbp_workspace_grow(BbpWorkspace *space, void *block, size_t *capacity, size_t count,
                         size_t size)
{
    if (block && count <= *capacity)
        return block;
    size_t wanted = count > 2 * *capacity ? count : 2 * *capacity;
    if (wanted * size > space->memory_left / 2)
        wanted = count + count / 4;
    if (!block) {
        block = bbp_workspace_take(space, wanted, size);
    } else {
        BbpWorkspaceBlock *entry = find(space, block);
        size_t more = wanted * size - entry->bytes;
        block = more > space->memory_left
                    ? NULL
                    : bbp_pool_grow(bbp_thread_pool(space->thread), block, wanted * size);
        if (!block)
            run_out(space);
        *entry = (BbpWorkspaceBlock){block, wanted * size, entry->is_kept};
        charge(space, more);
    }
    *capacity = wanted;
    return block;
}

void bbp_workspace_release(BbpWorkspace *space, void *block)
{
    if (!block)
        return;
    BbpWorkspaceBlock *entry = find(space, block);
    bbp_release(space->thread, block);
    space->memory_left += entry->bytes;
    *entry = (BbpWorkspaceBlock){0};
}

void bbp_workspace_sweep(BbpWorkspace *space)
{
    for (int i = 0; i < BBP_WORKSPACE_BLOCKS; i++)
        if (!space->blocks[i].is_kept)
            bbp_workspace_release(space, space->blocks[i].at);
}

void bbp_workspace_clear(BbpWorkspace *space)
{
    for (int i = 0; i < BBP_WORKSPACE_BLOCKS; i++)
        bbp_workspace_release(space, space->blocks[i].at);
}

void bbp_workspace_poll(BbpWorkspace *space)
{
    space->next_poll = space->work + POLL_STEPS;
    if (space->hooks->stopping(space->thread))
        bbp_unwind(space->thread, BBP_ABORTED, "error: stopped");
}
