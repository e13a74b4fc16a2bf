#include "bbp.h"

enum {
    SHORT_LIST = 24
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

void bbp_sort(BbpNumber *values, BbpNumber *keys, int64_t count, BbpNumber *work)
{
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
