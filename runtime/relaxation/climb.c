#include "relaxation/climb.h"

enum {
    PAIRS = 24,
    MOST_ITERATIONS = 30,
    MOST_TRIES = 6
};

/* The mean square of the gradient at which the bound counts as level. */
static const double TOLERANCE = 0.005;

BbpCurvature bbp_climb_curvature(BbpWorkspace *space)
{
    size_t size = PAIRS * (size_t)space->items;
    double *both = bbp_workspace_take_kept(space, 2 * size, sizeof *both);
    return (BbpCurvature){both, both + size, 0};
}

static double dot(int count, const double *a, const double *b)
{
    double sums[4] = {0};
    int i = 0;
    for (; i + 4 <= count; i += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    for (; i < count; i++)
        sums[0] += a[i] * b[i];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

static void add_scaled(int count, double *restrict to, double factor, const double *restrict from)
{
    for (int i = 0; i < count; i++)
        to[i] += factor * from[i];
}

static double largest(int count, const double *values)
{
    double most = 0;
    for (int i = 0; i < count; i++)
        most = fabs(values[i]) > most ? fabs(values[i]) : most;
    return most;
}

/* The two loops of L-BFGS. */
static void find_direction(const BbpCurvature *known, int items, const double *gradient,
                           double *direction)
{
    double shares[PAIRS], curvatures[PAIRS], scale = 0.5;
    int newest = known->pair_count - 1, oldest = newest < PAIRS ? 0 : newest - PAIRS + 1;
    for (int i = 0; i < items; i++)
        direction[i] = -gradient[i];
    for (int pair = newest; pair >= oldest; pair--) {
        int at = pair % PAIRS;
        const double *move = known->moves + at * items, *change = known->changes + at * items;
        curvatures[at] = dot(items, move, change);
        shares[at] = dot(items, move, direction) / curvatures[at];
        add_scaled(items, direction, -shares[at], change);
        if (pair == newest)
            scale = curvatures[at] / dot(items, change, change);
    }
    /* A count grows exponentially with its price. This is near log(count) / (count - 1). */
    for (int i = 0; i < items; i++) {
        double count = fmax(0, gradient[i] + 1);
        direction[i] *= scale * 6 / (count + 4 * sqrt(count) + 1);
    }
    for (int pair = oldest; pair <= newest; pair++) {
        int at = pair % PAIRS;
        const double *move = known->moves + at * items, *change = known->changes + at * items;
        add_scaled(items, direction, shares[at] - dot(items, change, direction) / curvatures[at],
                   move);
    }
}

static void learn(BbpCurvature *known, int items, const double *from, const double *to,
                  const double *old_gradient, const double *gradient)
{
    double curvature = 0, length = 0;
    for (int i = 0; i < items; i++) {
        curvature += (to[i] - from[i]) * (gradient[i] - old_gradient[i]);
        length += (to[i] - from[i]) * (to[i] - from[i]);
    }
    if (!(curvature > 1e-6 * length))
        return;
    int at = known->pair_count++ % PAIRS * items;
    for (int i = 0; i < items; i++) {
        known->moves[at + i] = to[i] - from[i];
        known->changes[at + i] = gradient[i] - old_gradient[i];
    }
}

/* Backtracks until the core's shortfall drops below `value`. Returns that, or INFINITY. */
static double search_line(BbpWorkspace *space, BbpCore *core, const double *from,
                          const double *direction, double slope, double length, double value,
                          double *trial)
{
    for (int tries = 0; slope < 0 && tries < MOST_TRIES; tries++) {
        memcpy(trial, from, (size_t)space->items * sizeof *trial);
        add_scaled(space->items, trial, length, direction);
        double reached = bbp_smooth_evaluate(space, core, trial);
        if (reached <= value + 1e-4 * length * slope)
            return reached;
        length *= 0.3;
    }
    return INFINITY;
}

BbpClimb bbp_climb(BbpWorkspace *space, BbpCurvature *curvature, BbpCore *core, double radius)
{
    const int items = space->items;
    double *raises = bbp_workspace_take(space, 5 * (size_t)items + 1, sizeof *raises);
    double *old_gradient = raises + items, *direction = old_gradient + items;
    double *trial = direction + items, *gradient = trial + items;
    BbpClimb climb = {.raises = raises};
    double value = bbp_smooth_evaluate(space, core, raises);
    if (!isfinite(value))
        return climb;
    bbp_smooth_gradient(space, core, gradient);
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        climb.is_level = dot(items, gradient, gradient) < TOLERANCE * items;
        if (climb.is_level || climb.largest > radius)
            break;
        find_direction(curvature, items, gradient, direction);
        bbp_workspace_spend(space, 3 * PAIRS * items);
        double length = fmin(1, radius / 2 / largest(items, direction));
        double reached = search_line(space, core, raises, direction,
                                     dot(items, gradient, direction), length, value, trial);
        if (!isfinite(reached)) {
            curvature->pair_count = 0;
            bbp_smooth_evaluate(space, core, raises);
            break;
        }
        memcpy(old_gradient, gradient, (size_t)items * sizeof *gradient);
        bbp_smooth_gradient(space, core, gradient);
        learn(curvature, items, raises, trial, old_gradient, gradient);
        memcpy(raises, trial, (size_t)items * sizeof *trial);
        climb.gain += value - reached;
        climb.largest = largest(items, raises);
        value = reached;
    }
    return climb;
}
