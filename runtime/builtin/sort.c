#include "builtin/vectors.h"

enum {
    SHORT_LIST = 32
};

static void insertion_sort(BbpNumber *values, BbpNumber *keys, int64_t count)
{
    for (int64_t i = 1; i < count; i++) {
        BbpNumber value = values[i];
        BbpNumber key = keys[i];
        int64_t at = i;
        for (; at > 0 && keys[at - 1].integer > key.integer; at--) {
            values[at] = values[at - 1];
            keys[at] = keys[at - 1];
        }
        values[at] = value;
        keys[at] = key;
    }
}

#ifdef __x86_64__
/* Counts the keys that go before each. That compares every pair, but mispredicts no branch. */
VECTOR_CODE static void rank_sort(BbpNumber *values, BbpNumber *keys, int64_t count)
{
    BbpNumber old_values[SHORT_LIST];
    _Alignas(32) int64_t old_keys[SHORT_LIST], ranks[SHORT_LIST];
    for (int64_t at = 0; at < count; at += 4) {
        const __m256i own = load_numbers(keys + at);
        __m256i rank = _mm256_set1_epi64x(at);
        for (int64_t earlier = 0; earlier < at; earlier++)
            rank += _mm256_set1_epi64x(keys[earlier].integer) > own;
        for (int64_t other = at; other < count; other++)
            rank -= _mm256_set1_epi64x(keys[other].integer) < own;
        /* Ties within the vector go by position. */
        rank -= (_mm256_permute4x64_epi64(own, 0x00) == own) & _mm256_setr_epi64x(0, -1, -1, -1);
        rank -= (_mm256_permute4x64_epi64(own, 0x55) == own) & _mm256_setr_epi64x(0, 0, -1, -1);
        rank -= (_mm256_permute4x64_epi64(own, 0xaa) == own) & _mm256_setr_epi64x(0, 0, 0, -1);
        _mm256_store_si256((__m256i *)(ranks + at), rank);
        _mm256_store_si256((__m256i *)(old_keys + at), own);
        _mm256_storeu_si256((__m256i *)(old_values + at), load_numbers(values + at));
    }
    for (int64_t i = 0; i < count; i++) {
        keys[ranks[i]].integer = old_keys[i];
        values[ranks[i]] = old_values[i];
    }
}
#endif

void bbp_sort(BbpNumber *values, BbpNumber *keys, int64_t count, BbpNumber *work)
{
#ifdef __x86_64__
    if (count <= SHORT_LIST && has_vectors()) {
        rank_sort(values, keys, count);
        return;
    }
#endif
    if (count <= SHORT_LIST) {
        insertion_sort(values, keys, count);
        return;
    }
    int64_t half = count / 2;
    bbp_sort(values, keys, half, work);
    bbp_sort(values + half, keys + half, count - half, work);
    BbpNumber *left_values = memcpy(work, values, (size_t)half * sizeof *work);
    BbpNumber *left_keys = memcpy(work + half, keys, (size_t)half * sizeof *work);
    for (int64_t left = 0, right = half, to = 0; left < half; to++) {
        bool from_right = right < count && keys[right].integer < left_keys[left].integer;
        values[to] = from_right ? values[right] : left_values[left];
        keys[to] = from_right ? keys[right++] : left_keys[left++];
    }
}
