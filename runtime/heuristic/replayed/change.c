#include "heuristic/replayed/change.h"

#include "heuristic/common/random.h"

enum {
    LONGEST_RUN = 3
};

typedef struct {
    BbpSequence *sequence;
    BbpScan scan;
    BbpChange best;
    int ties;
} Scanner;

static void consider(Scanner *scanner, int first, int middle, int end, BbpScore score)
{
    if (bbp_score_beats(scanner->best.score, score) || score.unplaced > scanner->sequence->n)
        return;
    scanner->ties = bbp_score_beats(score, scanner->best.score) ? 1 : scanner->ties + 1;
    if (scanner->ties == 1 || bbp_random_below(scanner->scan.random, scanner->ties) == 0)
        scanner->best = (BbpChange){scanner->scan.kind, first, middle, end, score};
}

/* Consecutive positions of the present order; downwards if `count` is negative. */
typedef struct {
    int from, count;
} Stretch;

/* The score of placing the stretches after `node`, which holds `length` items, then the rest. */
static BbpScore try_stretches(BbpSequence *sequence, const BbpNode *node, int length,
                              const Stretch *stretches, int count)
{
    for (const Stretch *stretch = stretches; stretch < stretches + count; stretch++) {
        int direction = stretch->count < 0 ? -1 : 1;
        for (int i = 0; i != stretch->count; i += direction, length++) {
            if (!bbp_sequence_step(sequence, node, stretch->from + i, BBP_APPEND, sequence->trial))
                return (BbpScore){sequence->n - length, BBP_INFINITE};
            node = sequence->trial;
        }
    }
    return bbp_sequence_finish(sequence, sequence->trial, length);
}

/* Every later place for the run shares the prefix that leaves it out. */
static void insert_later(Scanner *scanner, int first, int length)
{
    BbpSequence *sequence = scanner->sequence;
    const BbpNode *base = bbp_sequence_prefix(sequence, first);
    Stretch run = {first, length};
    for (int passed = first + length; base && passed < scanner->scan.end; passed++) {
        if (!bbp_sequence_step(sequence, base, passed, BBP_APPEND, sequence->base))
            return;
        base = sequence->base;
        consider(scanner, first, first + length, passed + 1,
                 try_stretches(sequence, base, passed + 1 - length, &run, 1));
    }
}

/* With `join`, every earlier place shares the suffix that leaves the run out: so all places cost
 * O(n) steps together, as in Taillard's acceleration for the flow shop. */
static void insert_earlier_by_joining(Scanner *scanner, int first, int length)
{
    BbpSequence *sequence = scanner->sequence;
    const BbpNode *base = bbp_sequence_suffix(sequence, first + length);
    for (int place = first - 1; place >= scanner->scan.first; place--) {
        bbp_sequence_step(sequence, base, place, BBP_PREPEND, sequence->base);
        base = sequence->base;
        const BbpNode *node = bbp_sequence_prefix(sequence, place);
        for (int i = first; i < first + length; i++, node = sequence->trial)
            bbp_sequence_step(sequence, node, i, BBP_APPEND, sequence->trial);
        consider(scanner, place, first, first + length, bbp_sequence_join(sequence, node, base));
    }
}

static void try_change(Scanner *scanner, int first, int middle, int end, const Stretch *stretches,
                       int count)
{
    const BbpNode *prefix = bbp_sequence_prefix(scanner->sequence, first);
    if (prefix)
        consider(scanner, first, middle, end,
                 try_stretches(scanner->sequence, prefix, first, stretches, count));
}

static void insert(Scanner *scanner, int first, int length)
{
    insert_later(scanner, first, length);
    if (scanner->sequence->suffixes) {
        insert_earlier_by_joining(scanner, first, length);
        return;
    }
    for (int place = first - 1; place >= scanner->scan.first; place--)
        try_change(scanner, place, first, first + length,
                   (Stretch[]){{first, length}, {place, first - place}}, 2);
}

static void pair_with_each(Scanner *scanner)
{
    BbpScan scan = scanner->scan;
    for (int other = scan.first; other < scan.end; other++) {
        int first = other < scan.position ? other : scan.position;
        int last = other < scan.position ? scan.position : other;
        if (first == last)
            continue;
        if (scan.kind == BBP_SWAP)
            try_change(scanner, first, 0, last + 1,
                       (Stretch[]){{last, 1}, {first + 1, last - first - 1}, {first, 1}}, 3);
        else
            try_change(scanner, first, 0, last + 1, &(Stretch){last, first - last - 1}, 1);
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
    return scanner.best;
}

static void swap(BbpItem *order, int i, int j)
{
    BbpItem item = order[i];
    order[i] = order[j];
    order[j] = item;
}

static void reverse(BbpItem *order, int first, int end)
{
    for (int i = first, j = end - 1; i < j; i++, j--)
        swap(order, i, j);
}

void bbp_change_apply(BbpSequence *sequence, BbpChange change)
{
    if (change.kind == BBP_INSERT || change.kind == BBP_INSERT_RUN) {
        reverse(sequence->order, change.first, change.middle);
        reverse(sequence->order, change.middle, change.end);
    }
    if (change.kind == BBP_SWAP)
        swap(sequence->order, change.first, change.end - 1);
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
