#include "bbp.h"

static void store_members(uint64_t *rows, int64_t row_words, const uint64_t *set, int64_t members,
                          int64_t item)
{
    for (int64_t member = 0; member < members; member++)
        rows[member * row_words + item / 64] |= (set[member / 64] >> member % 64 & 1) << item % 64;
}

void *bbp_transpose(BbpThread *thread, const BbpTransposition *table)
{
    int64_t items = table->is_whole ? table->extent : thread->instance->items.count;
    int64_t words = BBP_WORDS(items);
    int64_t rows = table->outer * table->inner;
    int64_t row_bytes = table->is_whole
                            ? items * table->bits / 8
                            : 8 * words * (table->members ? table->members : table->bits);
    char *turned = bbp_allocate_or_unwind(thread, (size_t)(rows * row_bytes) + BBP_OVERRUN);
    for (int64_t row = 0; row < rows; row++) {
        for (int64_t item = 0; item < items; item++) {
            int64_t along = item + table->shift;
            if (along < 0 || along >= table->extent)
                continue;
            int64_t at =
                (row / table->inner * table->extent + along) * table->inner + row % table->inner;
            void *to = turned + row * row_bytes;
            if (table->members)
                store_members(to, words,
                              (const uint64_t *)table->elements + at * BBP_WORDS(table->members),
                              table->members, item);
            else
                bbp_store_lane(to, table->bits, item,
                               ((const BbpNumber *)table->elements)[at].integer);
        }
    }
    return turned;
}
