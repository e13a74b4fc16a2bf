/* A bound that is derived from a spec's append step alone: see docs/derived.md.
 *
 *   cc -O3 -march=native relax.c -o relax -lm
 *   relax tardiness FILE N K [SECONDS]   the K-th instance of N jobs in an OR-Library file
 *   relax tsptw FILE [SECONDS]           n, the travel times, the windows
 *   relax latency FILE [SECONDS]         n and a full matrix; the path starts at the first place
 *
 * Only step() and finish() know the problem: they stand for what the compiler would emit.
 * This is a yardstick, so it checks no input and no allocation. VERBOSE=1 logs each round. */
/* NOLINTBEGIN(bugprone-macro-parentheses,bugprone-suspicious-string-compare,cert-*) */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#ifndef WORDS
#define WORDS 4
#endif
enum {
    MAX = 64 * WORDS,
    SCALE = 1024,
    NONE = -1,
    MIXED = -2,
    PATHS = 20,
    ARC_LIMIT = 20000000
};
#define FAR (INT64_MAX / 4)
#define FOR(i, count) for (int i = 0; i < (count); i++)
#define GROW(array, count) (array = realloc(array, (size_t)(count) * sizeof *(array)))

/* ---- The spec: its state without `placed` and without the cost so far ---- */

typedef struct {
    int here, clock;
} State;
static enum {
    TARDINESS,
    TSPTW,
    LATENCY
} problem;
static int n, d[MAX + 1][MAX + 1], opens[MAX + 1], closes[MAX + 1], duration[MAX], weight[MAX],
    due[MAX], total;

static bool step(State s, int j, State *next, int *cost)
{
    if (problem == TARDINESS) {
        *next = (State){0, s.clock + duration[j]};
        *cost = next->clock > due[j] ? weight[j] * (next->clock - due[j]) : 0;
        return next->clock <= total;
    }
    int travel = d[s.here][j + 1];
    if (problem == LATENCY) {
        *next = (State){j + 1, s.clock + 1};
        *cost = travel * (n - s.clock);
        return next->clock <= n;
    }
    *next = (State){j + 1, s.clock + travel > opens[j + 1] ? s.clock + travel : opens[j + 1]};
    *cost = travel;
    return next->clock <= closes[j + 1];
}

/* What ending here adds to the cost, or NONE where no complete order can end in this state. */
static int finish(State s)
{
    if (problem == TSPTW)
        return s.here && s.clock + d[s.here][0] <= closes[0] ? d[s.here][0] : NONE;
    return s.clock == (problem == LATENCY ? n : total) ? 0 : NONE;
}

/* ---- Sets of items, and a table that numbers keys ---- */

typedef struct {
    uint64_t w[WORDS];
} Set;
static Set everything;
static bool has(Set s, int j)
{
    return s.w[j / 64] >> j % 64 & 1;
}
static Set with(Set s, int j)
{
    s.w[j / 64] |= 1ull << j % 64;
    return s;
}
static Set both(Set a, Set b)
{
    FOR (i, WORDS)
        a.w[i] &= b.w[i];
    return a;
}
static Set either(Set a, Set b)
{
    FOR (i, WORDS)
        a.w[i] |= b.w[i];
    return a;
}
static bool same(Set a, Set b)
{
    uint64_t x = 0;
    FOR (i, WORDS)
        x |= a.w[i] ^ b.w[i];
    return !x;
}
static bool empty(Set s)
{
    return same(s, (Set){0});
}

typedef struct {
    Set set;
    int a, b;
} Key;
typedef struct {
    Key *key;
    int *slot, count, size;
} Table;

static int *slot_of(Table *t, Key k)
{
    uint64_t h = (uint64_t)k.a << 32 | (uint32_t)k.b;
    FOR (i, WORDS)
        h = (h ^ h >> 29 ^ k.set.w[i]) * 0x9E3779B97F4A7C15ull;
    for (h = (h ^ h >> 32) * 0x9E3779B97F4A7C15ull >> 32;; h++) {
        int *slot = &t->slot[h & (t->size - 1)];
        if (!*slot || !memcmp(&t->key[*slot - 1], &k, sizeof k))
            return slot;
    }
}

static int number(Table *t, Key k)
{
    if (2 * t->count >= t->size) {
        t->size = t->size ? 2 * t->size : 1024;
        GROW(t->key, t->size / 2 + 1);
        free(t->slot);
        t->slot = calloc(t->size, sizeof(int));
        FOR (i, t->count)
            *slot_of(t, t->key[i]) = i + 1;
    }
    int *slot = slot_of(t, k);
    if (!*slot)
        t->key[t->count] = k, *slot = ++t->count;
    return *slot - 1;
}

static void release(Table *t)
{
    free(t->key);
    free(t->slot);
    *t = (Table){0};
}

/* ---- The graph. Every order that could beat the incumbent is one of its paths. ---- */

typedef struct {
    int to, cost, item;
} Arc;
typedef struct {
    int nodes, arcs, room, *first, *end;
    State *state;
    Arc *arc;
} Graph; /* in topological order */
#define ARCS(u, a)                                                                                 \
    for (Arc *a = g.arc + g.first[u], *a##_end = g.arc + g.first[(u) + 1]; a < a##_end; a++)

static Graph g;
static int64_t price[MAX], prices, *ahead, *behind, lower, upper = FAR / SCALE / 2, graph_work,
                                                           beam_work;
static Set *may_follow, remembers[MAX];
static int best[MAX], rank[MAX], path[PATHS][4 * MAX], path_length[PATHS], paths;
static double started, seconds = 10;

static double now(void)
{
    return (double)clock() / CLOCKS_PER_SEC - started;
}
static bool over(void)
{
    return lower >= upper || now() > seconds;
}
static int64_t ceiling(void)
{
    return (upper - 1) * SCALE - prices;
}
static int64_t priced(const Arc *a)
{
    return (int64_t)a->cost * SCALE - price[a->item];
}

static void add_arc(Graph *h, Arc a)
{
    if (h->arcs == h->room)
        GROW(h->arc, h->room = 2 * h->room + 1024);
    h->arc[h->arcs++] = a;
}

static void add_node(Graph *h, State s, int end)
{
    if (h->nodes % 65536 == 0)
        GROW(h->first, h->nodes + 65537), GROW(h->state, h->nodes + 65536),
            GROW(h->end, h->nodes + 65536);
    h->first[h->nodes] = h->arcs, h->state[h->nodes] = s, h->end[h->nodes++] = end;
}

static void discard(Graph *h)
{
    free(h->first);
    free(h->end);
    free(h->state);
    free(h->arc);
}

static void adopt(Graph h, const int *renumbered)
{
    h.first[h.nodes] = h.arcs;
    FOR (a, h.arcs)
        h.arc[a].to = renumbered[h.arc[a].to];
    discard(&g);
    g = h;
    GROW(ahead, g.nodes), GROW(behind, g.nodes), GROW(may_follow, g.nodes);
}

/* A node remembers the items placed since the clock last moved, so the graph has no cycle. */
static void explore(void)
{
    Table seen = {0};
    number(&seen, (Key){0});
    for (int u = 0; u < seen.count; u++) {
        Key k = seen.key[u];
        State s = {k.a, k.b}, next;
        add_node(&g, s, finish(s));
        int cost;
        FOR (j, n)
            if (!has(k.set, j) && step(s, j, &next, &cost)) {
                Set memory = next.clock == s.clock ? with(k.set, j)
                             : next.here           ? with((Set){0}, j)
                                                   : (Set){0};
                add_arc(&g, (Arc){number(&seen, (Key){memory, next.here, next.clock}), cost, j});
            }
    }
    g.first[g.nodes] = g.arcs;
    int *waiting = calloc(g.nodes, sizeof(int)), *queue = calloc(g.nodes, sizeof(int)), tail = 1;
    FOR (a, g.arcs)
        waiting[g.arc[a].to]++;
    Graph h = {0};
    FOR (i, g.nodes) {
        int u = queue[i];
        add_node(&h, g.state[u], g.end[u]);
        ARCS (u, a) {
            add_arc(&h, *a);
            if (!--waiting[a->to])
                queue[tail++] = a->to;
        }
    }
    FOR (i, g.nodes)
        waiting[queue[i]] = i;
    adopt(h, waiting);
    free(waiting), free(queue), release(&seen);
}

/* ahead[u] is the least priced cost from u to an end. The result bounds every order, times SCALE.
 */
static int64_t look_ahead(void)
{
    prices = 0;
    FOR (j, n)
        prices += price[j];
    for (int u = g.nodes; u--;) {
        int64_t least = g.end[u] == NONE ? FAR : (int64_t)g.end[u] * SCALE;
        ARCS (u, a) {
            int64_t x = priced(a) + ahead[a->to];
            least = x < least ? x : least;
        }
        ahead[u] = least > FAR / 2 ? FAR : least;
    }
    graph_work += g.arcs + 4 * g.nodes;
    int64_t bound = ahead[0] + prices, whole = bound > 0 ? (bound + SCALE - 1) / SCALE : 0;
    if (whole > lower)
        lower = whole < upper ? whole : upper;
    return bound;
}

/* Drops the arcs that are on no path cheap enough, and those on no path that places each item once.
 */
static void filter(void)
{
    look_ahead();
    Set *must_follow = malloc(g.nodes * sizeof(Set)), *must_precede = malloc(g.nodes * sizeof(Set));
    Set *may_precede = calloc(g.nodes, sizeof(Set));
    for (int u = g.nodes; u--;) {
        Set may = {0}, must = g.end[u] == NONE ? everything : (Set){0};
        ARCS (u, a)
            if (ahead[a->to] < FAR && !has(must_follow[a->to], a->item)) {
                may = either(may, with(may_follow[a->to], a->item));
                must = both(must, with(must_follow[a->to], a->item));
            }
        may_follow[u] = may, must_follow[u] = must, must_precede[u] = everything, behind[u] = FAR;
    }
    must_precede[0] = (Set){0}, behind[0] = 0;
    int *renumbered = malloc(g.nodes * sizeof(int)), nodes = 0, arcs = 0;
    FOR (u, g.nodes)
        if (behind[u] < FAR) {
            int from = g.first[u], to = g.first[u + 1];
            bool ends = g.end[u] != NONE && same(may_precede[u], everything) &&
                        behind[u] + (int64_t)g.end[u] * SCALE <= ceiling();
            g.first[nodes] = arcs, g.state[nodes] = g.state[u],
            g.end[nodes] = ends ? g.end[u] : NONE;
            may_follow[nodes] = may_follow[u], renumbered[u] = nodes++;
            for (Arc *a = g.arc + from; a < g.arc + to; a++) {
                int v = a->to;
                int64_t reached = behind[u] + priced(a);
                if (reached + ahead[v] > ceiling() || has(must_precede[u], a->item))
                    continue;
                Set may = with(may_precede[u], a->item), must = with(must_precede[u], a->item);
                if (!empty(both(must, must_follow[v])) ||
                    !same(either(may, may_follow[v]), everything))
                    continue;
                may_precede[v] = either(may_precede[v], may),
                must_precede[v] = both(must_precede[v], must);
                if (reached < behind[v])
                    behind[v] = reached;
                g.arc[arcs++] = *a;
            }
        }
    graph_work += 8ll * g.arcs;
    g.first[g.nodes = nodes] = g.arcs = arcs;
    FOR (a, arcs)
        g.arc[a].to = renumbered[g.arc[a].to];
    free(must_follow), free(must_precede), free(may_precede), free(renumbered);
    look_ahead();
}

/* ---- Prices: raise those of the items that the cheapest path skips ---- */

static void cheapest_path(int *times_placed)
{
    int *items = path[paths % PATHS], length = 0, u = 0;
    int64_t cost = 0;
    while (g.end[u] == NONE || ahead[u] != (int64_t)g.end[u] * SCALE)
        ARCS (u, a)
            if (priced(a) + ahead[a->to] == ahead[u]) {
                if (length < 4 * MAX)
                    items[length++] = a->item;
                times_placed[a->item]++, cost += a->cost, u = a->to;
                break;
            }
    path_length[paths++ % PATHS] = length;
    FOR (j, n)
        if (times_placed[j] != 1)
            return;
    if (cost + g.end[u] < upper)
        upper = cost + g.end[u], memcpy(best, items, n * sizeof(int));
}

/* Conjugate subgradient steps toward the incumbent's cost. */
static void adjust_prices(int iterations)
{
    static double direction[MAX], rate = 1;
    int64_t kept[MAX], record = look_ahead();
    memcpy(kept, price, sizeof kept);
    rate = fmax(rate, 0.2);
    FOR (i, iterations) {
        int64_t bound = i ? look_ahead() : record;
        if (bound > record)
            record = bound, memcpy(kept, price, sizeof kept), rate = fmin(2, rate * 1.05);
        else
            rate *= 0.98;
        if (over())
            break;
        int times_placed[MAX] = {0};
        cheapest_path(times_placed);
        double slope = 0, old = 0, new = 0;
        FOR (j, n)
            slope += (1 - times_placed[j]) * (1 - times_placed[j]),
                old += direction[j] * direction[j];
        FOR (j, n) {
            direction[j] = 1 - times_placed[j] + (old > 0 ? sqrt(slope / old) * direction[j] : 0);
            new += direction[j] * direction[j];
        }
        double reach = fmin((double)upper * SCALE - record, fabs((double)record) + 100.0 * SCALE);
        if (new > 1e-9)
            FOR (j, n)
                price[j] += llround(rate * reach / new *direction[j]);
    }
    memcpy(price, kept, sizeof kept);
    look_ahead();
}

/* ---- Refinement: split nodes by what they remember, to forbid the repeats that the paths use ----
 */

/* Between two visits of j, every item must keep j in mind. Short repeats cost least to forbid. */
static void choose_memory(void)
{
    for (int longest = 3, added = 0; !added && longest < 8 * MAX; longest *= 2)
        FOR (p, PATHS)
            FOR (i, path_length[p])
                for (int k = i + 1; k < path_length[p] && k <= i + longest; k++)
                    if (path[p][k] == path[p][i]) {
                        for (int m = i + 1; m < k; m++)
                            if (!has(remembers[path[p][m]], path[p][i]))
                                remembers[path[p][m]] = with(remembers[path[p][m]], path[p][i]),
                                added++;
                        break;
                    }
}

/* Whether j, i from `before` reaches the state of i, j for less. A fixed rank breaks ties. */
static bool swap_is_better(State before, int i, int j)
{
    State s, t, kept;
    int a, b, c, e;
    step(before, i, &s, &a), step(s, j, &kept, &b);
    return step(before, j, &s, &c) && step(s, i, &t, &e) && t.here == kept.here &&
           t.clock == kept.clock && (c + e < a + b || (c + e == a + b && rank[j] < rank[i]));
}

/* Each new node is an old one, its last item and its memory. Returns false if there is no room. */
static bool refine(void)
{
    typedef struct {
        int64_t behind;
        State before;
        int next;
    } Copy;
    Table seen = {0};
    Graph h = {0};
    int room = 1024, *renumbered = malloc(room * sizeof(int)),
        *copies = malloc(g.nodes * sizeof(int));
    Copy *copy = malloc(room * sizeof(Copy));
    FOR (u, g.nodes)
        copies[u] = NONE;
    copy[copies[0] = number(&seen, (Key){.b = NONE})] = (Copy){0, {MIXED, 0}, NONE};
    FOR (u, g.nodes)
        for (int c = copies[u]; c != NONE && h.arcs < ARC_LIMIT; c = copy[c].next) {
            Key k = seen.key[c];
            renumbered[c] = h.nodes;
            add_node(&h, g.state[u], g.end[u]);
            ARCS (u, a) {
                int64_t reached = copy[c].behind + priced(a);
                if (has(k.set, a->item) || reached + ahead[a->to] > ceiling())
                    continue;
                if (!g.state[u].here && copy[c].before.here != MIXED &&
                    swap_is_better(copy[c].before, k.b, a->item))
                    continue;
                Set memory =
                    both(with(both(k.set, remembers[a->item]), a->item), may_follow[a->to]);
                int known = seen.count, v = number(&seen, (Key){memory, a->to, a->item});
                if (v == room)
                    room *= 2, GROW(copy, room), GROW(renumbered, room);
                if (v == known)
                    copy[v] = (Copy){reached, g.state[u], copies[a->to]}, copies[a->to] = v;
                if (memcmp(&copy[v].before, &g.state[u], sizeof(State)))
                    copy[v].before.here = MIXED;
                if (reached < copy[v].behind)
                    copy[v].behind = reached;
                add_arc(&h, (Arc){v, a->cost, a->item});
            }
        }
    bool fits = h.arcs < ARC_LIMIT;
    graph_work += 20ll * h.arcs;
    if (fits)
        adopt(h, renumbered);
    else
        discard(&h);
    free(copy), free(copies), free(renumbered), release(&seen);
    return fits;
}

/* ---- The search: a beam over true prefixes, each bounded by its graph node ---- */

typedef struct {
    Set placed;
    int64_t cost, bound;
    int node, parent, item, rival;
} Prefix;

static int by_bound(const void *a, const void *b)
{
    int64_t x = ((const Prefix *)a)->bound, y = ((const Prefix *)b)->bound;
    return (x > y) - (x < y);
}

/* A pass that never had to cut a layer is a proof. */
static void beam(int width)
{
    Prefix *layer = malloc(sizeof(Prefix)), *child = NULL;
    int count = 1, room = 0, *rivals = NULL, (*trail[MAX])[2] = {0};
    bool complete = true;
    layer[0] = (Prefix){.bound = ahead[0] + prices};
    FOR (depth, n) {
        Table seen = {0};
        int children = 0;
        FOR (p, count)
            ARCS (layer[p].node, a) {
                Prefix c = {with(layer[p].placed, a->item),
                            layer[p].cost + a->cost,
                            layer[p].bound - ahead[layer[p].node] + priced(a) + ahead[a->to],
                            a->to,
                            p,
                            a->item,
                            NONE};
                beam_work += 3;
                if (has(layer[p].placed, a->item) || c.bound > (upper - 1) * SCALE ||
                    !same(either(c.placed, may_follow[a->to]), everything))
                    continue;
                if (children == room)
                    room = 2 * room + 1024, GROW(child, room), GROW(rivals, room);
                /* Dominance: the same items and last item, no later and no dearer. */
                int known = seen.count, group = number(&seen, (Key){c.placed, a->item, 0});
                if (group == known)
                    rivals[group] = NONE;
                bool beaten = false;
                for (int r = rivals[group]; r != NONE && !beaten; r = child[r].rival) {
                    int later = g.state[c.node].clock - g.state[child[r].node].clock;
                    beaten = later >= 0 && c.cost >= child[r].cost;
                    if (!beaten && later <= 0 && c.cost <= child[r].cost)
                        child[r].bound = FAR;
                }
                beam_work += 40;
                if (!beaten)
                    c.rival = rivals[group], rivals[group] = children, child[children++] = c;
            }
        release(&seen);
        GROW(layer, children + 1);
        count = 0;
        FOR (c, children)
            if (child[c].bound < FAR)
                layer[count++] = child[c];
        if (count > width)
            qsort(layer, count, sizeof *layer, by_bound), count = width, complete = false;
        if (now() > seconds)
            count = 0, complete = false;
        GROW(trail[depth], count + 1);
        FOR (p, count)
            trail[depth][p][0] = layer[p].parent, trail[depth][p][1] = layer[p].item;
    }
    FOR (p, count)
        if (g.end[layer[p].node] != NONE && layer[p].cost + g.end[layer[p].node] < upper) {
            upper = layer[p].cost + g.end[layer[p].node];
            for (int depth = n, q = p; depth--; q = trail[depth][q][0])
                best[depth] = trail[depth][q][1];
        }
    if (complete)
        lower = upper;
    FOR (depth, n)
        free(trail[depth]);
    free(layer), free(child), free(rivals);
}

/* ---- Local search on the incumbent: move one item, or swap two ---- */

static int64_t cost_of(const int *order)
{
    State s = {0};
    int64_t sum = 0;
    int cost;
    FOR (i, n) {
        if (!step(s, order[i], &s, &cost))
            return FAR;
        sum += cost;
    }
    return finish(s) == NONE ? FAR : sum + finish(s);
}

/* Late acceptance: a move is taken if it beats the order of HISTORY moves ago. */
static void improve(int moves)
{
    enum {
        HISTORY = 200
    };
    int current[MAX], order[MAX];
    int64_t cost = cost_of(best), history[HISTORY];
    if (cost != upper)
        return;
    memcpy(current, best, sizeof current);
    FOR (h, HISTORY)
        history[h] = cost + cost / (2 + rand() % 50);
    FOR (move, moves) {
        int i = rand() % n, k = rand() % 2 ? rand() % n : (i + 1 + rand() % 8) % n;
        memcpy(order, current, n * sizeof(int));
        if (rand() % 2)
            order[i] = current[k];
        else if (i < k)
            memcpy(order + i, current + i + 1, (k - i) * sizeof(int));
        else
            memcpy(order + k + 1, current + k, (i - k) * sizeof(int));
        order[k] = current[i];
        int64_t tried = cost_of(order);
        if (tried <= cost || tried < history[move % HISTORY])
            cost = tried, memcpy(current, order, n * sizeof(int));
        history[move % HISTORY] = cost;
        if (cost < upper)
            upper = cost, memcpy(best, current, sizeof current);
    }
}

static void solve(void)
{
    FOR (j, n)
        everything = with(everything, j);
    explore();
    filter(), filter();
    bool room = true;
    for (int round = 0, width = 16; !over(); round++) {
        if (room)
            adjust_prices(round < 3 ? 150 : 60);
        int64_t before = upper;
        for (bool first = true; !over() && (first || 8 * beam_work < graph_work || !room);
             first = false) {
            int64_t work = beam_work;
            beam(width);
            if (16 * (beam_work - work) < graph_work || !room)
                width *= 2;
            if (upper < before)
                break;
        }
        if (!over() && (round < 3 || g.arcs > 500000))
            improve(300000);
        room |= upper < before;
        if (!over())
            filter();
        if (!over())
            filter();
        if (getenv("VERBOSE"))
            fprintf(stderr, "%6.2f s  %lld..%lld  %d nodes  %d arcs  width %d\n", now(),
                    (long long)lower, (long long)upper, g.nodes, g.arcs, width);
        if (round == 2)
            FOR (i, n)
                rank[best[i]] = i + 1;
        if (round == 2 && cost_of(best) != upper)
            FOR (j, n)
                rank[j] = j;
        if (round < 2 || over())
            continue;
        if (round > 2 || problem != TARDINESS)
            choose_memory(); /* a state without `here` first gains its last item */
        if ((room = refine()))
            filter();
    }
}

static int next_number(FILE *in)
{
    int x;
    if (fscanf(in, "%d", &x) != 1)
        fputs("a number is missing\n", stderr), exit(2);
    return x;
}

int main(int argc, char **argv)
{
    FILE *in = argc > 2 ? fopen(argv[2], "r") : NULL;
    if (!in)
        return fputs("usage: see the top of relax.c\n", stderr), 2;
    problem = !strcmp(argv[1], "tardiness") ? TARDINESS
              : !strcmp(argv[1], "tsptw")   ? TSPTW
                                            : LATENCY;
    if (problem == TARDINESS) {
        n = atoi(argv[3]);
        FOR (k, atoi(argv[4])) {
            FOR (j, n)
                duration[j] = next_number(in);
            FOR (j, n)
                weight[j] = next_number(in);
            FOR (j, n)
                due[j] = next_number(in);
        }
        FOR (j, n)
            total += duration[j];
    } else {
        n = next_number(in) - 1;
        FOR (i, n + 1)
            FOR (j, n + 1)
                d[i][j] = next_number(in);
        if (problem == TSPTW)
            FOR (i, n + 1)
                opens[i] = next_number(in), closes[i] = next_number(in);
    }
    if (argc == (problem == TARDINESS ? 6 : 4))
        seconds = atof(argv[argc - 1]);
    started = now();
    solve();
    bool found = upper < FAR / SCALE / 2;
    if (found && cost_of(best) != upper)
        return fputs("the order does not have its cost\n", stderr), 1;
    printf("{\"status\": \"%s\", \"cost\": %lld, \"bound\": %lld, \"seconds\": %.2f}\n",
           lower >= upper ? (found ? "optimal" : "infeasible") : "stopped",
           found ? (long long)upper : -1LL, (long long)lower, now());
}
/* NOLINTEND(bugprone-macro-parentheses,bugprone-suspicious-string-compare,cert-*) */
