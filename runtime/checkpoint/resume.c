/* Reading a checkpoint, and refusing one that this run must not go on from. */
#include "checkpoint/format.h"
#include "core/format.h"
#include "core/order.h"
#include "search/state.h"

#include <errno.h>
#include <sys/stat.h>

BBP_NORETURN static void refuse(BbpThread *thread, const char *cause)
{
    bbp_unwind(
        thread, BBP_DATA_ERROR,
        "%s: error: %s\nIt is left as it is; remove it, or name another file, to start anew.",
        bbp_search_of(thread)->checkpoint->path, cause);
}

static void expect_intact(BbpThread *thread, bool intact)
{
    if (!intact)
        refuse(thread, "the checkpoint is damaged");
}

static uint64_t read_below(BbpThread *thread, FILE *file, int bytes, int limit)
{
    uint64_t value = bbp_stream_read(file, bytes);
    expect_intact(thread, value < (uint64_t)limit && !feof(file) && !ferror(file));
    return value;
}

static bool has_entry(BbpThread *thread, FILE *file)
{
    return read_below(thread, file, 1, LIST_ENTRY + 1) == LIST_ENTRY;
}

static void read_head(BbpThread *thread, BbpCheckpoint *checkpoint, int64_t size)
{
    FILE *file = checkpoint->resumed;
    if (bbp_stream_read(file, 8) != CHECKPOINT_MAGIC)
        refuse(thread, "this is not a checkpoint");
    uint64_t version = bbp_stream_read(file, 4);
    expect_intact(thread, version > 0 && bbp_stream_is_intact(file, size));
    if (version > CHECKPOINT_VERSION)
        refuse(thread, "the checkpoint is in the format of a later release");
    for (int i = 0; i < FIELD_COUNT; i++)
        checkpoint->fields[i] = (int64_t)bbp_stream_read(file, 8);
    expect_intact(thread, !feof(file));
}

static void check_identity(BbpThread *thread, const int64_t *fields)
{
    BbpIdentity ours = bbp_search_of(thread)->checkpoint->identity;
    if ((uint64_t)fields[FIELD_SPEC] != ours.spec)
        refuse(thread, "the checkpoint is from another spec");
    if ((uint64_t)fields[FIELD_INSTANCE] != ours.instance ||
        fields[FIELD_ITEMS] != thread->instance->length)
        refuse(thread, "the checkpoint is from another instance");
    if (!bbp_checkpoint_suits_sextuple(thread->model, (uint64_t)fields[FIELD_SEXTUPLE]))
        refuse(thread, "the checkpoint is from another sextuple");
    if (fields[FIELD_ALL] != thread->run->all)
        refuse(thread, fields[FIELD_ALL] ? "the checkpoint is from a run with --all"
                                         : "the checkpoint is from a run without --all");
}

/* Counts a pick in. Only stops may follow a stop. */
static void place(BbpThread *thread, BbpCheckpoint *checkpoint, BbpItem pick, bool has_stopped)
{
    const BbpInstance *instance = thread->instance;
    int64_t item = pick / instance->ways;
    expect_intact(thread, pick == BBP_STOP
                              ? thread->model->stops
                              : !has_stopped && item < instance->items.count &&
                                    ++checkpoint->placed[item] <= bbp_order_copies(instance, item));
}

static void read_orders(BbpThread *thread, BbpCheckpoint *checkpoint)
{
    size_t items = (size_t)thread->instance->items.count;
    while (has_entry(thread, checkpoint->resumed)) {
        for (int i = 0; i < thread->instance->length; i++) {
            checkpoint->order[i] =
                (BbpItem)read_below(thread, checkpoint->resumed, 2, BBP_STOP + 1);
            place(thread, checkpoint, checkpoint->order[i],
                  i && checkpoint->order[i - 1] == BBP_STOP);
        }
        memset(checkpoint->placed, 0, items * sizeof *checkpoint->placed);
        bbp_search_adopt(thread, checkpoint->order, checkpoint->fields[FIELD_UPPER]);
    }
}

/* All that the earlier run eliminated, this one must be entitled to eliminate too. */
static void check_eliminations(BbpThread *thread, const int64_t *fields)
{
    char cause[200];
    if (BBP_SHARED(thread->run->upper) > fields[FIELD_UPPER])
        snprintf(cause, sizeof cause,
                 "the checkpoint is from a run with --upper %s, and has dropped all that %s",
                 bbp_cost_text(fields[FIELD_UPPER], bbp_cost_unit(thread)).text,
                 thread->model->maximises ? "earns less" : "costs more");
    else if (BBP_SHARED(thread->run->cutoff) > fields[FIELD_CUTOFF])
        snprintf(cause, sizeof cause,
                 "the checkpoint is from a run with --gap %s, and cannot prove a smaller gap",
                 bbp_format_real((BbpNumber){.integer = fields[FIELD_GAP]}.real).text);
    else
        return;
    refuse(thread, cause);
}

void bbp_checkpoint_load(BbpThread *thread, BbpCheckpoint *checkpoint)
{
    /* An empty file is what mktemp leaves. */
    struct stat status;
    if (stat(checkpoint->path, &status) != 0 || (S_ISREG(status.st_mode) && !status.st_size))
        return;
    if (!S_ISREG(status.st_mode))
        refuse(thread, "a checkpoint must be an ordinary file");
    checkpoint->resumed = fopen(checkpoint->path, "rbe");
    if (!checkpoint->resumed)
        bbp_unwind(thread, BBP_DATA_ERROR, "%s: error: cannot read the checkpoint: %s",
                   checkpoint->path, strerror(errno));

    const int64_t *fields = checkpoint->fields;
    read_head(thread, checkpoint, status.st_size);
    check_identity(thread, fields);
    read_orders(thread, checkpoint);
    if (fields[FIELD_STAGE] == CHECKPOINT_NOT_BEGUN)
        return;
    check_eliminations(thread, fields);
    checkpoint->has_nodes = checkpoint->on_disk = true;
    BbpCounts counts = {fields[FIELD_GENERATED], fields[FIELD_BRANCHED], fields[FIELD_MAX_ACTIVE]};
    bbp_search_resume_counts(bbp_search_of(thread), counts);
    bbp_report_bound(thread, fields[FIELD_BOUND], (BbpNumber){.integer = fields[FIELD_SHARE]}.real);
}

double bbp_resume_share(const BbpThread *thread)
{
    BbpNumber share = {.integer = bbp_search_of(thread)->checkpoint->fields[FIELD_SHARE]};
    return share.real > 0 ? share.real : 0;
}

bool bbp_resume(BbpThread *thread, int64_t *stage)
{
    const BbpCheckpoint *checkpoint = bbp_search_of(thread)->checkpoint;
    if (!checkpoint || !checkpoint->has_nodes)
        return false;
    *stage = checkpoint->fields[FIELD_STAGE];
    return true;
}

static void read_path(BbpThread *thread, BbpCheckpoint *checkpoint)
{
    FILE *file = checkpoint->resumed;
    CheckpointPath *path = &checkpoint->read;
    int length = (int)thread->instance->length;
    int shared = (int)read_below(thread, file, 2, path->length + 1);
    int rest = (int)read_below(thread, file, 2, length - shared + 1);
    while (path->length > shared)
        if (path->moves[--path->length] != BBP_MOVE_STOP)
            checkpoint->placed[BBP_MOVE_ITEM(path->moves[path->length]) / thread->instance->ways]--;
    while (rest-- > 0) {
        BbpMove move = (BbpMove)read_below(thread, file, 2, BBP_MOVE_STOP + 1);
        expect_intact(thread, BBP_MOVE_END(move) == BBP_APPEND || thread->model->has_prepend);
        place(thread, checkpoint, BBP_MOVE_ITEM(move),
              path->length && path->moves[path->length - 1] == BBP_MOVE_STOP);
        path->moves[path->length++] = move;
    }
}

bool bbp_resume_next(BbpThread *thread, BbpPath *node, BbpCost *bound)
{
    BbpCheckpoint *checkpoint = bbp_search_of(thread)->checkpoint;
    if (checkpoint->resumed && !has_entry(thread, checkpoint->resumed)) {
        fclose(checkpoint->resumed);
        checkpoint->resumed = NULL;
    }
    if (!checkpoint->resumed)
        return false;
    read_path(thread, checkpoint);
    *node = (BbpPath){checkpoint->read.moves, checkpoint->read.length};
    *bound = (BbpCost)bbp_stream_read(checkpoint->resumed, 8);
    return true;
}
