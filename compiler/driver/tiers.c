#include "driver/tiers.h"

#include <stdlib.h>

#include "core/machine.h"
#include "driver/jit.h"
#include "driver/native.h"
#include "output/write.h"

/* Seconds under libtcc before a compiler is worth starting. Set-up gets longer, because its end
 * brings the sizes, which make the build both quicker and better. */
static const double SEARCH_PATIENCE = 0.05, SET_UP_PATIENCE = 0.4;

struct Tiers {
    Arena arena;
    Compilation compilation;
    Backend backend;
    int lanes;
    Module *jit;
    const BbpModel *latest; /* the optimised build that was last moved to, or NULL */
    VECTOR(NativeBuild *) builds;
    NativeBuild *wanted; /* for the latest instance; only it may be compiling */
    double started;
    bool gave_up;
};

Tiers *tiers_new(const Compilation *compilation, Backend backend, int lanes)
{
    if (backend == BACKEND_CC && compilation->toolchain->missing) {
        driver_error("%s", compilation->toolchain->missing);
        return NULL;
    }
    Arena arena = {0};
    Tiers *tiers = NEW(&arena, Tiers);
    *tiers =
        (Tiers){.arena = arena, .compilation = *compilation, .backend = backend, .lanes = lanes};
    tiers->jit = jit_load(&tiers->arena, compilation);
    tiers->started = bbp_clock();
    if (tiers->jit)
        return tiers;
    tiers_free(tiers);
    return NULL;
}

void tiers_free(Tiers *tiers)
{
    if (!tiers)
        return;
    for (int i = 0; i < tiers->builds.count; i++) {
        native_cancel(tiers->builds.at[i]);
        module_free(tiers->builds.at[i]->module);
    }
    module_free(tiers->jit);
    Arena arena = tiers->arena;
    arena_free(&arena);
}

void tiers_discount(Tiers *tiers, double seconds)
{
    tiers->started += seconds;
}

const BbpModel *tiers_model(const Tiers *tiers)
{
    return tiers->latest ? tiers->latest : tiers->jit->model;
}

bool tiers_failed(const Tiers *tiers)
{
    return tiers->gave_up && tiers->backend == BACKEND_CC;
}

static NativeBuild *build_for(Tiers *tiers, const Shape *shape)
{
    for (int i = 0; i < tiers->builds.count; i++)
        if (shape_equal(tiers->builds.at[i]->shape, shape))
            return tiers->builds.at[i];
    PUSH(&tiers->arena, tiers->builds, native_new(&tiers->arena, &tiers->compilation, shape));
    return tiers->builds.at[tiers->builds.count - 1];
}

static void want(Tiers *tiers, NativeBuild *build)
{
    if (tiers->wanted && tiers->wanted != build)
        native_cancel(tiers->wanted);
    tiers->wanted = build;
}

/* Code for the instance's own sizes is the fastest, but from the second shape on, one general build
 * serves all the rest. */
static NativeBuild *best_build(Tiers *tiers, BbpThread *thread)
{
    NativeBuild *sized = build_for(tiers, shape_of(&tiers->arena, thread, tiers->lanes));
    return sized->module || tiers->builds.count == 1 ? sized : build_for(tiers, NULL);
}

/* The model to move to, if there is one. */
static const BbpModel *outcome(Tiers *tiers)
{
    const NativeBuild *build = tiers->wanted;
    if (build->error && !tiers->gave_up) {
        tiers->gave_up = true;
        if (tiers->backend == BACKEND_CC)
            driver_error("%s", build->error);
        else
            bbp_write_message(stderr,
                              arena_format(&tiers->arena,
                                           "bbpc: warning: carrying on %s, which "
                                           "is several times slower: %s",
                                           tiers->latest ? "without vector lanes" : "under libtcc",
                                           build->error));
    }
    if (!build->module || build->module->model == tiers->latest)
        return NULL;
    return tiers->latest = build->module->model;
}

const BbpModel *tiers_choose(Tiers *tiers, BbpThread *thread)
{
    if (tiers->backend == BACKEND_TCC || tiers->gave_up)
        return NULL;
    want(tiers, best_build(tiers, thread));
    if (tiers->backend == BACKEND_CC)
        native_wait(tiers->wanted);
    else if (bbp_clock() - tiers->started > SEARCH_PATIENCE) /* many short searches add up */
        native_advance(tiers->wanted);
    else if (!tiers->wanted->module)
        return NULL;
    return outcome(tiers);
}

const BbpModel *tiers_upgrade(Tiers *tiers, BbpThread *thread, double seconds)
{
    if (tiers->backend == BACKEND_TCC || tiers->gave_up)
        return NULL;
    if (!thread) {
        if (seconds < SET_UP_PATIENCE || tiers->latest)
            return NULL;
        want(tiers, build_for(tiers, NULL));
    } else if (!tiers->wanted || tiers->wanted->module ||
               bbp_clock() - tiers->started < SEARCH_PATIENCE) {
        return NULL;
    }
    native_advance(tiers->wanted);
    return outcome(tiers);
}
