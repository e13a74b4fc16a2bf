/* Which build of a spec each instance runs on. An instance is loaded on the best build so far,
 * at first libtcc's, which tells its shape; the hooks of the solve then move it to a better one. */
#ifndef BBPC_DRIVER_TIERS_H
#define BBPC_DRIVER_TIERS_H

#include "driver/compilation.h"

/* In the order of --backend's words. */
typedef enum {
    BACKEND_AUTO,
    BACKEND_TCC,
    BACKEND_CC
} Backend;

typedef struct Tiers Tiers;

/* `lanes` is as in BbpOptions. On an error prints it and returns NULL. */
Tiers *tiers_new(const Compilation *compilation, Backend backend, int lanes);
/* Stops any compiler and unloads every build. Takes NULL. */
void tiers_free(Tiers *tiers);

/* Time in which nothing was solved is no reason to start a compiler. */
void tiers_discount(Tiers *tiers, double seconds);

/* The model to start the next solve with: ask before each. */
const BbpModel *tiers_model(const Tiers *tiers);
/* For BbpHooks.choose and BbpHooks.upgrade. */
const BbpModel *tiers_choose(Tiers *tiers, BbpThread *thread);
const BbpModel *tiers_upgrade(Tiers *tiers, BbpThread *thread, double seconds);
/* Whether BACKEND_CC has met a build that failed. The error has been printed. */
bool tiers_failed(const Tiers *tiers);

#endif
