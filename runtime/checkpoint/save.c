/* Writing a checkpoint. A save that fails is reported, and costs neither the run nor the old file.
 */
#include "checkpoint/format.h"
#include "core/machine.h"
#include "search/path.h"
#include "search/state.h"
#include "search/ties.h"

#include <errno.h>

enum {
    SEARCHING_PER_SAVING = 3 /* at least, however short the interval */
};

bool bbp_checkpoint_due(BbpThread *thread)
{
    const BbpSearch *search = bbp_search_of(thread);
    return search->checkpoint &&
           (BBP_SHARED(search->halted) || bbp_clock() >= search->checkpoint->due_at);
}

static void write_order(void *context, const BbpItem *order)
{
    BbpSearch *search = context;
    BbpWriter *writer = &search->checkpoint->writer;
    bbp_stream_write(writer, LIST_ENTRY, 1);
    for (int i = 0; i < search->length; i++)
        bbp_stream_write(writer, order[i], 2);
}

void bbp_checkpoint_begin(BbpThread *thread, int64_t stage)
{
    BbpSearch *search = bbp_search_of(thread);
    BbpCheckpoint *checkpoint = search->checkpoint;
    BbpWriter *writer = &checkpoint->writer;
    BbpIdentity identity = checkpoint->identity;
    BbpProgress progress = bbp_search_progress(thread);
    /* The heuristic may be running. The cutoff comes first, so that the incumbent justifies it. */
    BbpCost cutoff = BBP_SHARED(search->run.cutoff), upper;
    bool has_order = bbp_search_incumbent(search, checkpoint->order, &upper);
    const int64_t fields[FIELD_COUNT] = {
        [FIELD_SPEC] = (int64_t)identity.spec,
        [FIELD_INSTANCE] = (int64_t)identity.instance,
        [FIELD_SEXTUPLE] = (int64_t)identity.sextuple,
        [FIELD_ITEMS] = search->length,
        [FIELD_ALL] = search->run.all,
        [FIELD_GAP] = (BbpNumber){.real = search->options->gap}.integer,
        [FIELD_UPPER] = upper,
        [FIELD_CUTOFF] = cutoff,
        [FIELD_BOUND] = progress.bound,
        [FIELD_SHARE] = (BbpNumber){.real = progress.share}.integer,
        [FIELD_GENERATED] = progress.counts.generated,
        [FIELD_BRANCHED] = progress.counts.branched,
        [FIELD_MAX_ACTIVE] = progress.counts.max_active,
        [FIELD_STAGE] = stage,
    };

    checkpoint->begun_at = bbp_clock();
    checkpoint->written.length = 0;
    checkpoint->on_disk |= stage != CHECKPOINT_NOT_BEGUN;
    bbp_stream_open(writer, checkpoint->path);
    /* An optimal order that --all had no room for is neither held nor open. */
    if (search->ties && search->ties->overflowed)
        writer->error = ENOMEM;
    bbp_stream_write(writer, CHECKPOINT_MAGIC, 8);
    bbp_stream_write(writer, CHECKPOINT_VERSION, 4);
    for (int i = 0; i < FIELD_COUNT; i++)
        bbp_stream_write(writer, (uint64_t)fields[i], 8);
    if (search->run.all)
        bbp_search_visit_ties(search, write_order, search);
    else if (has_order)
        write_order(search, checkpoint->order);
    bbp_stream_write(writer, LIST_END, 1);
}

void bbp_checkpoint_add(BbpThread *thread, BbpPath node, BbpCost bound)
{
    BbpCheckpoint *checkpoint = bbp_search_of(thread)->checkpoint;
    BbpWriter *writer = &checkpoint->writer;
    CheckpointPath *before = &checkpoint->written;
    int shared = bbp_path_common(node, (BbpPath){before->moves, before->length});
    bbp_stream_write(writer, LIST_ENTRY, 1);
    bbp_stream_write(writer, (uint64_t)shared, 2);
    bbp_stream_write(writer, (uint64_t)(node.length - shared), 2);
    for (int i = shared; i < node.length; i++) {
        before->moves[i] = node.moves[i];
        bbp_stream_write(writer, node.moves[i], 2);
    }
    before->length = node.length;
    bbp_stream_write(writer, (uint64_t)bound, 8);
}

void bbp_checkpoint_commit(BbpThread *thread)
{
    BbpSearch *search = bbp_search_of(thread);
    BbpCheckpoint *checkpoint = search->checkpoint;
    bbp_stream_write(&checkpoint->writer, LIST_END, 1);
    int error = bbp_stream_commit(&checkpoint->writer, checkpoint->path);
    if (error && !checkpoint->failing)
        bbp_search_warn(search,
                        "%s: warning: cannot save the checkpoint: %s; any earlier one is kept",
                        checkpoint->path, strerror(error));
    checkpoint->failing = error;
    double now = bbp_clock(), took = now - checkpoint->begun_at;
    checkpoint->due_at =
        now + fmax(search->options->checkpoint_interval, SEARCHING_PER_SAVING * took);
}
