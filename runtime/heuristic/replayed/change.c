#include "heuristic/replayed/change.h"

#include "heuristic/replayed/batch.h"

enum {
    LONGEST_RUN = 3
};

typedef struct {
    BbpSequence *sequence;
    BbpScan scan;
    BbpChange best;
    int ties;
} Scanner;

static void consider(Scanner *scanner, BbpChange change)
{
    BbpScore score = change.score;
    if (bbp_score_beats(scanner->best.score, score) || score.unplaced > scanner->sequence->n)
        return;
    scanner->ties = bbp_score_beats(score, scanner->best.score) ? 1 : scanner->ties + 1;
    if (scanner->ties == 1 || bbp_random_below(scanner->scan.random, scanner->ties) == 0)
        scanner->best = change;
}

static void consider_batch(Scanner *scanner)
{
    BbpBatch *batch = scanner->sequence->batch;
    if (!batch || !batch->count)
        return;
    bbp_batch_score(batch, scanner->sequence);
    for (int i = 0; i < batch->count; i++)
        consider(scanner, batch->candidates[i].change);
    batch->count = 0;
}

/* What follows a node within a change. Only the first is never empty, and only it may descend. */
typedef struct {
    BbpSpan opening, middle, closing;
} Stretches;

/* Counts in `length` the items that it places. */
static bool place(BbpSequence *sequence, const BbpNode *parent, BbpSpan stretch, BbpNode *child,
                  int *length)
{
    int direction = stretch.count < 0 ? -1 : 1;
    for (int i = 0; i != stretch.count; i += direction, ++*length, parent = child)
        if (!bbp_sequence_step(sequence, parent, stretch.from + i, BBP_APPEND, child))
            return false;
    return true;
}

/* `node` holds the changed order's first `length` items. */
static void try_after(Scanner *scanner, BbpChange change, const BbpNode *node, int length,
                      Stretches next)
{
    BbpSequence *sequence = scanner->sequence;
    BbpBatch *batch = sequence->batch;
    BbpNode *trial = batch ? bbp_batch_next_node(batch) : sequence->trial;
    bool is_placed = place(sequence, node, next.opening, trial, &length);
    change.kind = scanner->scan.kind;
    if (is_placed && batch) {
        bbp_batch_add(batch, change, length, next.middle, next.closing);
        if (batch->count == BBP_BATCH_SIZE)
            consider_batch(scanner);
        return;
    }
    is_placed = is_placed && place(sequence, trial, next.middle, trial, &length) &&
                place(sequence, trial, next.closing, trial, &length);
    change.score = is_placed ? bbp_sequence_finish(sequence, trial, length)
                             : (BbpScore){sequence->n - length, BBP_INFINITE};
    consider(scanner, change);
}

static void try_change(Scanner *scanner, BbpChange change, Stretches stretches)
{
    const BbpNode *prefix = bbp_sequence_prefix(scanner->sequence, change.first);
    if (prefix)
        try_after(scanner, change, prefix, change.first, stretches);
}

/* Every later place for the run shares the prefix that leaves it out. */
static void insert_later(Scanner *scanner, int first, int length)
{
    BbpSequence *sequence = scanner->sequence;
    const BbpNode *base = bbp_sequence_prefix(sequence, first);
    for (int passed = first + length; base && passed < scanner->scan.end; passed++) {
        if (!bbp_sequence_step(sequence, base, passed, BBP_APPEND, sequence->base))
            return;
        base = sequence->base;
        try_after(scanner, (BbpChange){.first = first, .middle = first + length, .end = passed + 1},
                  base, passed + 1 - length, (Stretches){.opening = {first, length}});
    }
}

/* With `join`, every earlier place shares the suffix that leaves the run out: so all places cost
 * O(n) steps together, as in Taillard's acceleration for the flow shop. */
static void insert_earlier_by_joining(Scanner *scanner, int first, int length)
{
    BbpSequence *sequence = scanner->sequence;
    const BbpNode *base = bbp_sequence_suffix(sequence, first + length);
    for (int at = first - 1; at >= scanner->scan.first; at--) {
        bbp_sequence_step(sequence, base, at, BBP_PREPEND, sequence->base);
        base = sequence->base;
        const BbpNode *node = bbp_sequence_prefix(sequence, at);
        for (int i = first; i < first + length; i++, node = sequence->trial)
            bbp_sequence_step(sequence, node, i, BBP_APPEND, sequence->trial);
        consider(scanner, (BbpChange){scanner->scan.kind, at, first, first + length,
                                      bbp_sequence_join(sequence, node, base)});
    }
}

static void insert(Scanner *scanner, int first, int length)
{
    insert_later(scanner, first, length);
    if (scanner->sequence->suffixes) {
        insert_earlier_by_joining(scanner, first, length);
        return;
    }
    for (int at = first - 1; at >= scanner->scan.first; at--)
        try_change(scanner, (BbpChange){.first = at, .middle = first, .end = first + length},
                   (Stretches){.opening = {first, length}, .middle = {at, first - at}});
}

static void pair_with_each(Scanner *scanner)
{
    BbpScan scan = scanner->scan;
    for (int other = scan.first; other < scan.end; other++) {
        int first = other < scan.position ? other : scan.position;
        int last = other < scan.position ? scan.position : other;
        if (first == last)
            continue;
        BbpChange change = {.first = first, .end = last + 1};
        if (scan.kind == BBP_SWAP)
            try_change(scanner, change,
                       (Stretches){{last, 1}, {first + 1, last - first - 1}, {first, 1}});
        else
            try_change(scanner, change, (Stretches){.opening = {last, first - last - 1}});
    }
}

BbpChange bbp_change_scan(BbpSequence *sequence, BbpScan scan)
{
    Scanner scanner = {.sequence = sequence, .scan = scan, .best.score = BBP_NO_SCORE};
    if (scan.kind == BBP_INSERT) {
        insert(&scanner, scan.position, 1);
    } else if (scan.kind == BBP_INSERT_RUN) {
        int length = 2 + bbp_random_below(scan.random, LONGEST_RUN - 1);
        int first = scan.position - (length - 1) * bbp_random_below(scan.random, 2);
        if (first >= scan.first && first + length <= scan.end)
            insert(&scanner, first, length);
    } else {
        pair_with_each(&scanner);
    }
    consider_batch(&scanner);
    return scanner.best;
}

static void reverse(BbpItem *order, int first, int end)
{
    for (int i = first, j = end - 1; i < j; i++, j--)
        bbp_order_swap(order, i, j);
}

void bbp_change_apply(BbpSequence *sequence, BbpChange change)
{
    if (change.kind == BBP_INSERT || change.kind == BBP_INSERT_RUN) {
        reverse(sequence->order, change.first, change.middle);
        reverse(sequence->order, change.middle, change.end);
    }
    if (change.kind == BBP_SWAP)
        bbp_order_swap(sequence->order, change.first, change.end - 1);
    else
        reverse(sequence->order, change.first, change.end);
    bbp_sequence_changed(sequence, change.first, change.end, change.score);
}

BbpChange bbp_change_inverse(BbpChange change)
{
    change.middle = change.first + change.end - change.middle;
    change.score = BBP_NO_SCORE;
    return change;
}
