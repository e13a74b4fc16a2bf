#include "checkpoint/format.h"
#include "checkpoint/series.h"
#include "core/file.h"
#include "core/machine.h"
#include "data/input.h"
#include "search/state.h"

#include <errno.h>
#include <stdlib.h>
#include <zlib.h>

static uLong checksum_names(uLong checksum, BbpNames names)
{
    for (int i = 0; i < names.count; i++)
        checksum = crc32(checksum, (const Bytef *)names.at[i].name, strlen(names.at[i].name) + 1);
    return crc32(checksum, (const Bytef *)";", 1);
}

/* U is left out: it may differ from run to run, as far as that is sound. So is the derived bound,
 * which drops no node of the tree. */
static uint64_t checksum_sextuple(const BbpModel *model, int select, BbpNames dominances)
{
    uint64_t choices = (uint64_t)(model->branch | select << 4 | model->eliminate << 8 |
                                  model->complete_dominance << 16 | model->finish_early << 17);
    return choices << 32 | checksum_names(checksum_names(0, model->bounds), dominances);
}

bool bbp_checkpoint_suits_sextuple(const BbpModel *model, uint64_t saved)
{
    /* Depth first without a dominance was the default before one was derived. Its open nodes are as
     * good with the rule, and BEAM goes on depth first from them. */
    bool was_default = model->derives_dominance && model->dominances.count == 1 &&
                       (model->select == BBP_SELECT_BEAM || model->select == BBP_SELECT_DFS);
    return saved == checksum_sextuple(model, model->select, model->dominances) ||
           (was_default && saved == checksum_sextuple(model, BBP_SELECT_DFS, (BbpNames){0}));
}

BbpIdentity bbp_checkpoint_identity(BbpThread *thread)
{
    const BbpModel *model = thread->model;
    uint64_t instance = bbp_data_fingerprint(thread, bbp_search_of(thread)->data);
    if (model->term_count > 1) /* a stored cost means nothing without the bits of its terms */
        instance ^= crc32(0, thread->instance->unit.bits, BBP_MAX_TERMS);
    return (BbpIdentity){model->spec_hash, instance,
                         checksum_sextuple(model, model->select, model->dominances)};
}

/* Follows symbolic links, which a rename would replace. Returns 0 or an errno. */
static int choose_path(BbpCheckpoint *checkpoint, const BbpOptions *options)
{
    int number = options->series ? bbp_series_choose(options->series, options->checkpoint,
                                                     options->ordinal, checkpoint->identity)
                                 : 1;
    char name[PATH_MAX];
    bool fits = bbp_series_name(name, options->checkpoint, number);
    if (!bbp_file_follow(name, checkpoint->path))
        return errno;
    return !fits ? ENAMETOOLONG : !*name ? ENOENT : 0;
}

void bbp_checkpoint_open(BbpThread *thread)
{
    BbpSearch *search = bbp_search_of(thread);
    if (!search->options->checkpoint)
        return;
    size_t items = (size_t)search->length + 1;
    BbpCheckpoint *checkpoint = bbp_allocate_or_unwind(thread, sizeof *checkpoint);
    checkpoint->order = bbp_allocate_or_unwind(thread, items * sizeof(BbpItem));
    checkpoint->placed =
        bbp_allocate_or_unwind(thread, ((size_t)thread->instance->items.count + 1) * sizeof(int));
    checkpoint->read.moves = bbp_allocate_or_unwind(thread, items * sizeof(BbpMove));
    checkpoint->written.moves = bbp_allocate_or_unwind(thread, items * sizeof(BbpMove));
    checkpoint->writer.descriptor = -1;
    checkpoint->due_at = bbp_clock() + search->options->checkpoint_interval;
    /* Until the file is known to be this run's, nothing may replace it. */
    checkpoint->on_disk = true;
    search->checkpoint = checkpoint;

    checkpoint->identity = bbp_checkpoint_identity(thread);
    int error = choose_path(checkpoint, search->options);
    if (!error) {
        bbp_checkpoint_load(thread, checkpoint);
        /* Better to learn now than after an hour that nothing can be saved. */
        bbp_stream_open(&checkpoint->writer, checkpoint->path);
        bbp_stream_abandon(&checkpoint->writer);
        error = checkpoint->writer.error;
    }
    if (error && error != ENOSPC && error != EDQUOT)
        bbp_unwind(thread, BBP_DATA_ERROR, "%s: error: cannot write the checkpoint: %s",
                   checkpoint->path, strerror(error));
    checkpoint->on_disk = checkpoint->has_nodes;
}

void bbp_checkpoint_close(BbpThread *thread, bool failed)
{
    BbpSearch *search = bbp_search_of(thread);
    BbpCheckpoint *checkpoint = search->checkpoint;
    if (!checkpoint)
        return;
    if (checkpoint->resumed)
        fclose(checkpoint->resumed);
    bbp_stream_abandon(&checkpoint->writer);
    if (!failed && (search->finished || !checkpoint->on_disk)) {
        bbp_checkpoint_begin(thread, search->finished ? 0 : CHECKPOINT_NOT_BEGUN);
        bbp_checkpoint_commit(thread);
    }
    search->checkpoint = NULL;
}
