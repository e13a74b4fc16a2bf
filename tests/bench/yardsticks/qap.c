/* Hand-written branch and bound for quadratic assignment: what an expert would write instead of a
 * spec.
 *
 * Depth first, locations filled in order, the Gilmore-Lawler bound, ties with the incumbent
 * eliminated: the search that qap.bbp asks for. Given the optimum as UPPER, the tree does not
 * depend on the order in which children are visited, so `branched` must equal that of a generated
 * solver.
 *
 *   cc -O3 -march=native qap.c -o qap
 *   ./qap FILE UPPER                      FILE: n, the distances, the flows, as in QAPLIB
 *
 * A node's matrices are compact: a row for each unplaced facility, a column for each free location.
 * Loops over columns run to a whole number of blocks, which the compiler turns into vector code.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "yardstick.h"

enum {
    MAX_SIZE = 32,
    BLOCK = 16,
    /* The low bits of a path's length hold its column, so that one minimum finds both. */
    COLUMN_BITS = 5,
    MAX_COST = 1 << 23,
    FAR = 1 << 30
};

/* Rows are read from an offset, so each has a block to spare. */
typedef int32_t Row[MAX_SIZE + BLOCK];

static int n, upper;
static long long branched;
static _Alignas(64) Row distance[MAX_SIZE], distance_back[MAX_SIZE], flow[MAX_SIZE];
static int heaviest_first[MAX_SIZE][MAX_SIZE];
/* nearest[depth][t][c]: from free location c, the t-th least distance to another free one. */
static _Alignas(64) Row nearest[MAX_SIZE + 1][MAX_SIZE];
static _Alignas(64) Row linear[MAX_SIZE + 1][MAX_SIZE], costs[MAX_SIZE];

#define INLINE static inline __attribute__((always_inline))

typedef struct {
    _Alignas(64) Row column_price;
    int row_price[MAX_SIZE], row_of[MAX_SIZE], column_of[MAX_SIZE];
} Matching;

/* Takes each row's least cost out of it, then each column's. Returns the total taken. */
INLINE int reduce(Matching *matching, int size, int width)
{
    int total = 0;
    for (int c = 0; c < width; c++)
        matching->column_price[c] = FAR;
    for (int r = 0; r < size; r++) {
        int least = FAR;
        for (int c = 0; c < width; c++) {
            int cost = costs[r][c] | (c < size ? 0 : FAR);
            least = cost < least ? cost : least;
        }
        for (int c = 0; c < width; c++) {
            int cost = costs[r][c] - least, price = matching->column_price[c];
            matching->column_price[c] = cost < price ? cost : price;
        }
        matching->row_price[r] = least;
        total += least;
    }
    for (int c = 0; c < width; c++)
        total += matching->column_price[c] & -(c < size);
    return total;
}

/* Matches `start` along a shortest path and returns its length, or `slack` once it is that long. */
INLINE int augment(Matching *matching, int start, int slack, int size, int width)
{
    _Alignas(64) Row length, came_from, closed;
    int visited[MAX_SIZE], count = 0, row = start, column, reached = 0;
    for (int c = 0; c < width; c++) {
        length[c] = MAX_COST;
        came_from[c] = start;
        closed[c] = c < size ? c : FAR;
    }
    for (;;) {
        int offset = reached - matching->row_price[row], best = INT32_MAX;
        for (int c = 0; c < width; c++) {
            int through = offset + costs[row][c] - matching->column_price[c];
            int shorter = -(through < length[c]);
            came_from[c] = (row & shorter) | (came_from[c] & ~shorter);
            length[c] = through < length[c] ? through : length[c];
            int key = (int)(((uint32_t)length[c] << COLUMN_BITS) & (FAR - 1)) | closed[c];
            best = key < best ? key : best;
        }
        reached = best >> COLUMN_BITS;
        column = best & (MAX_SIZE - 1);
        if (reached >= slack)
            return slack;
        if ((row = matching->row_of[column]) < 0)
            break;
        visited[count++] = column;
        for (int c = 0; c < width; c++)
            closed[c] |= c == column ? FAR : 0;
    }
    matching->row_price[start] += reached;
    for (int k = 0; k < count; k++) {
        int c = visited[k];
        matching->row_price[matching->row_of[c]] += reached - length[c];
        matching->column_price[c] -= reached - length[c];
    }
    while (column >= 0) {
        row = matching->row_of[column] = came_from[column];
        int freed = matching->column_of[row];
        matching->column_of[row] = column;
        column = freed;
    }
    return reached;
}

/* Whether some assignment costs less than `limit`. The prices bound it from below all along. */
INLINE int assignment_below(int limit, int size, int width)
{
    Matching matching;
    int slack = limit - reduce(&matching, size, width);
    if (slack <= 0)
        return 0;
    memset(matching.row_of, -1, sizeof matching.row_of);
    memset(matching.column_of, -1, sizeof matching.column_of);
    for (int r = 0; r < size && slack > 0; r++)
        slack -= augment(&matching, r, slack, size, width);
    return slack > 0;
}

/* The heaviest flows of `facility` go over the shortest distances. Zero flows end the sum. */
INLINE void add_quadratic(int32_t *restrict cost, int facility, int depth, uint32_t remaining,
                          int width)
{
    int flows[MAX_SIZE], count = 0;
    for (const int *other = heaviest_first[facility]; *other >= 0; other++) {
        flows[count] = flow[facility][*other];
        count += (int)(remaining >> *other & 1);
    }
    for (int t = 0; t < count; t++)
        for (int c = 0; c < width; c++)
            cost[c] += flows[t] * nearest[depth][t][c];
}

/* Puts `placed` at location `depth`, and says whether the rest may cost less than `limit`. */
INLINE int child_survives(int placed, int depth, uint32_t remaining, int limit, int width)
{
    const int32_t *to = distance_back[depth] + depth + 1, *from = distance[depth] + depth + 1;
    int size = 0;
    for (uint32_t s = remaining; s; s &= s - 1, size++) {
        int i = __builtin_ctz(s), out = flow[i][placed], in = flow[placed][i];
        _Alignas(64) Row cost;
        for (int c = 0; c < width; c++)
            cost[c] = linear[depth][i][c + 1] + out * to[c] + in * from[c];
        memcpy(linear[depth + 1][i], cost, width * sizeof *cost);
        add_quadratic(cost, i, depth + 1, remaining, width);
        memcpy(costs[size], cost, width * sizeof *cost);
    }
    return assignment_below(limit, size, width);
}

static void search(int depth, int fixed, uint32_t remaining)
{
    branched++;
    for (uint32_t s = remaining; s; s &= s - 1) {
        int j = __builtin_ctz(s), cost = fixed + linear[depth][j][0];
        uint32_t rest = remaining & ~(1u << j);
        if (cost >= upper)
            continue;
        if (!rest)
            upper = cost;
        else if (n - depth - 1 <= BLOCK ? child_survives(j, depth, rest, upper - cost, BLOCK)
                                        : child_survives(j, depth, rest, upper - cost, MAX_SIZE))
            search(depth + 1, cost, rest);
    }
}

static void sort_flows(int i)
{
    int *list = heaviest_first[i], count = 0;
    for (int k = 0; k < n; k++) {
        if (k == i || flow[i][k] == 0)
            continue;
        int at = count++;
        for (; at > 0 && flow[i][list[at - 1]] < flow[i][k]; at--)
            list[at] = list[at - 1];
        list[at] = k;
    }
    list[count] = -1;
}

static void sort_distances(int depth, int location)
{
    int column = location - depth, count = 0;
    for (int q = depth; q < n; q++) {
        if (q == location)
            continue;
        int at = count++;
        for (; at > 0 && nearest[depth][at - 1][column] > distance[location][q]; at--)
            nearest[depth][at][column] = nearest[depth][at - 1][column];
        nearest[depth][at][column] = distance[location][q];
    }
}

static void solve(void)
{
    for (int i = 0; i < n; i++) {
        sort_flows(i);
        for (int l = 0; l < n; l++) {
            distance_back[l][i] = distance[i][l];
            linear[0][i][l] = flow[i][i] * distance[l][l];
        }
        for (int l = i; l < n; l++)
            sort_distances(i, l);
    }
    uint32_t all = (uint32_t)((1ull << n) - 1);
    for (int i = 0; i < n; i++) {
        memcpy(costs[i], linear[0][i], sizeof(Row));
        add_quadratic(costs[i], i, 0, all, MAX_SIZE);
    }
    if (assignment_below(upper, n, MAX_SIZE))
        search(0, 0, all);
}

/* Returns the sum of the entries, or -1 if one is missing or negative. */
static long long read_matrix(FILE *file, Row *matrix, int *largest)
{
    long long sum = 0;
    *largest = 0;
    for (int i = 0; i < n; i++)
        for (int k = 0; k < n; k++) {
            if (!read_number(file, &matrix[i][k]))
                return -1;
            sum += matrix[i][k];
            *largest = matrix[i][k] > *largest ? matrix[i][k] : *largest;
        }
    return sum;
}

static int read_instance(const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return 0;
    int farthest = 0, heaviest = 0;
    int ok = read_number(file, &n) && n > 0 && n <= MAX_SIZE &&
             read_matrix(file, distance, &farthest) >= 0;
    long long total_flow = ok ? read_matrix(file, flow, &heaviest) : -1;
    fclose(file);
    return total_flow >= 0 && (double)total_flow * farthest < MAX_COST;
}

int main(int argc, char **argv)
{
    if (argc != 3 || !read_instance(argv[1]) || !parse_number(argv[2], &upper) ||
        upper >= MAX_COST) {
        fprintf(stderr, "usage: %s FILE UPPER (at most 32 facilities, costs from 0 to 2^23)\n",
                argv[0]);
        return 2;
    }
    double start = seconds_now();
    solve();
    print_result(upper, branched, seconds_now() - start);
    return 0;
}
