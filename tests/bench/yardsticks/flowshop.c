/* Hand-written flow-shop branch and bound: what an expert would write instead of a spec.
 *
 * Depth first, two-ended, one-machine bound, ties with the incumbent eliminated: the search that
 * flowshop.bbp asks for. Given the optimum as UPPER, the tree does not depend on the order
 * in which children are visited, so `branched` must equal that of a generated solver.
 *
 *   cc -O3 -march=native flowshop.c -o scalar              one child at a time
 *   cc -O3 -march=native -DLANES flowshop.c -o lanes       32 children at a time, or 16 with AVX2
 *   ./scalar FILE UPPER                                    FILE: n, m, then m rows of n times
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "yardstick.h"

enum {
    MAX_JOBS = 64,
    MAX_MACHINES = 32
};

static int n, m, upper;
static long long branched;
static int time_of[MAX_JOBS][MAX_MACHINES];

#ifndef LANES

typedef int Time;

static void search(const Time *front, const Time *back, const Time *left, uint64_t remaining)
{
    int bound[2][MAX_JOBS], alive[2] = {0, 0}, total[2] = {0, 0};
    branched++;
    for (uint64_t s = remaining; s; s &= s - 1) {
        int j = __builtin_ctzll(s), t = 0, u = 0, ahead = 0, behind = 0;
        const int *p = time_of[j];
        for (int k = 0, r = m - 1; k < m; k++, r--) {
            t = t > front[k] ? t : front[k];
            u = u > back[r] ? u : back[r];
            int a = t + left[k] + back[k], b = u + left[r] + front[r];
            ahead = ahead > a ? ahead : a;
            behind = behind > b ? behind : b;
            t += p[k];
            u += p[r];
        }
        bound[0][j] = ahead;
        bound[1][j] = behind;
        for (int side = 0; side < 2; side++) {
            int survives = bound[side][j] < upper;
            alive[side] += survives;
            total[side] += survives ? bound[side][j] : 0;
        }
    }
    int side = alive[1] < alive[0] || (alive[1] == alive[0] && total[1] > total[0]);
    for (uint64_t s = remaining; s; s &= s - 1) {
        int j = __builtin_ctzll(s), t = 0;
        if (bound[side][j] >= upper)
            continue;
        if (!(remaining & (remaining - 1))) {
            upper = bound[side][j];
            return;
        }
        Time moved[MAX_MACHINES], rest[MAX_MACHINES];
        const int *p = time_of[j];
        for (int k = 0; k < m; k++)
            rest[k] = left[k] - p[k];
        if (side == 0)
            for (int k = 0; k < m; k++)
                moved[k] = t = (t > front[k] ? t : front[k]) + p[k];
        else
            for (int k = m - 1; k >= 0; k--)
                moved[k] = t = (t > back[k] ? t : back[k]) + p[k];
        search(side ? front : moved, side ? moved : back, rest, remaining & ~(1ull << j));
    }
}

#else
#include <immintrin.h>

typedef int32_t Time; /* a 16-bit value, twice: a 32-bit broadcast is a plain load */

static _Alignas(64) int16_t by_machine[MAX_MACHINES][MAX_JOBS];

#ifdef __AVX512BW__
enum {
    WIDTH = 32
};
typedef __m512i Vector;
#define V(operation) _mm512_##operation

static uint64_t lanes_below(Vector v, Vector limit)
{
    return _mm512_cmplt_epi16_mask(v, limit);
}

static int lane_sum(Vector v, uint64_t lanes)
{
    return _mm512_reduce_add_epi32(
        V(madd_epi16)(V(maskz_mov_epi16)((__mmask32)lanes, v), V(set1_epi16)(1)));
}
#else
enum {
    WIDTH = 16
};
typedef __m256i Vector;
#define V(operation) _mm256_##operation

static uint64_t lanes_below(Vector v, Vector limit)
{
    Vector below = V(cmpgt_epi16)(limit, v);
    return (uint64_t)_mm_movemask_epi8(
        _mm_packs_epi16(V(castsi256_si128)(below), V(extracti128_si256)(below, 1)));
}

static int lane_sum(Vector v, uint64_t lanes)
{
    int sum = 0;
    int16_t each[WIDTH];
    memcpy(each, &v, sizeof v);
    for (lanes &= 0xffff; lanes; lanes &= lanes - 1)
        sum += each[__builtin_ctzll(lanes)];
    return sum;
}
#endif

#define AT(array) (*(Vector *)&(array)[at])

static void search(const Time *front, const Time *back, const Time *left, uint64_t remaining)
{
    _Alignas(64) int16_t bound[2][MAX_JOBS], end[2][MAX_MACHINES][MAX_JOBS];
    uint64_t alive[2] = {0, 0};
    branched++;
    for (int at = 0; at < n; at += WIDTH) {
        if (!(remaining >> at & ((1ull << WIDTH) - 1)))
            continue;
        Vector t = V(set1_epi16)(0), u = t, ahead = t, behind = t;
        for (int k = 0, r = m - 1; k < m; k++, r--) {
            t = V(max_epi16)(t, V(set1_epi32)(front[k]));
            u = V(max_epi16)(u, V(set1_epi32)(back[r]));
            Vector a = V(add_epi16)(V(set1_epi32)(left[k]), V(set1_epi32)(back[k]));
            Vector b = V(add_epi16)(V(set1_epi32)(left[r]), V(set1_epi32)(front[r]));
            ahead = V(max_epi16)(ahead, V(add_epi16)(t, a));
            behind = V(max_epi16)(behind, V(add_epi16)(u, b));
            AT(end[0][k]) = t = V(add_epi16)(t, AT(by_machine[k]));
            AT(end[1][r]) = u = V(add_epi16)(u, AT(by_machine[r]));
        }
        AT(bound[0]) = ahead;
        AT(bound[1]) = behind;
        Vector limit = V(set1_epi16)((short)upper);
        alive[0] |= lanes_below(ahead, limit) << at & remaining;
        alive[1] |= lanes_below(behind, limit) << at & remaining;
    }
    if (!alive[0] || !alive[1])
        return;
    int lead = __builtin_popcountll(alive[0]) - __builtin_popcountll(alive[1]);
    if (lead == 0)
        for (int at = 0; at < n; at += WIDTH)
            lead += lane_sum(AT(bound[1]), alive[1] >> at) - lane_sum(AT(bound[0]), alive[0] >> at);
    int side = lead > 0;
    for (uint64_t s = alive[side]; s; s &= s - 1) {
        int j = __builtin_ctzll(s);
        if (bound[side][j] >= upper)
            continue;
        if (!(remaining & (remaining - 1))) {
            upper = bound[side][j];
            return;
        }
        Time moved[MAX_MACHINES], rest[MAX_MACHINES];
        for (int k = 0; k < m; k++) {
            moved[k] = end[side][k][j] * 0x10001;
            rest[k] = left[k] - time_of[j][k] * 0x10001;
        }
        search(side ? front : moved, side ? moved : back, rest, remaining & ~(1ull << j));
    }
}

#endif

static int least_time(int from, int to)
{
    int least = INT32_MAX;
    for (int j = 0; j < n; j++) {
        int sum = 0;
        for (int k = from; k < to; k++)
            sum += time_of[j][k];
        least = sum < least ? sum : least;
    }
    return least;
}

static int read_instance(const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return 0;
    int ok = read_number(file, &n) && read_number(file, &m) && n > 0 && n < MAX_JOBS && m > 0 &&
             m <= MAX_MACHINES;
    for (int k = 0; ok && k < m; k++)
        for (int j = 0; ok && j < n; j++)
            ok = read_number(file, &time_of[j][k]);
    fclose(file);
    return ok;
}

int main(int argc, char **argv)
{
    if (argc != 3 || !read_instance(argv[1]) || !parse_number(argv[2], &upper)) {
        fprintf(stderr, "usage: %s FILE UPPER (fewer than 64 jobs, makespan below 32768)\n",
                argv[0]);
        return 2;
    }
    Time front[MAX_MACHINES], back[MAX_MACHINES], left[MAX_MACHINES] = {0};
    for (int k = 0; k < m; k++) {
        front[k] = least_time(0, k);
        back[k] = least_time(k + 1, m);
        for (int j = 0; j < n; j++)
            left[k] += time_of[j][k];
#ifdef LANES
        front[k] *= 0x10001, back[k] *= 0x10001, left[k] *= 0x10001;
        for (int j = 0; j < n; j++)
            by_machine[k][j] = (int16_t)time_of[j][k];
#endif
    }
    double start = seconds_now();
    search(front, back, left, (1ull << n) - 1);
    print_result(upper, branched, seconds_now() - start);
    return 0;
}
