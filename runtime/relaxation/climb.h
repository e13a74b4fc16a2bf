/* Raising the smooth bound on one core, by L-BFGS. */
#ifndef BBP_RELAXATION_CLIMB_H
#define BBP_RELAXATION_CLIMB_H

#include "relaxation/smooth.h"

/* What has been learnt of the curvature: the latest moves, and the changes in the gradient that
 * they made. In temperatures it differs little from one core to the next. */
typedef struct {
    double *moves, *changes;
    int pair_count;
} BbpCurvature;

typedef struct {
    double *raises; /* by item, in temperatures; until the next sweep */
    double largest; /* of them */
    double gain;    /* in the core's smooth bound, in temperatures */
    bool is_level;  /* paths place each item about once */
} BbpClimb;

BbpCurvature bbp_climb_curvature(BbpWorkspace *space);
/* Stops once some price has moved by `radius`, beyond which the core is not trusted. The core's
 * latest evaluation is then at the raises. */
BbpClimb bbp_climb(BbpWorkspace *space, BbpCurvature *curvature, BbpCore *core, double radius);

#endif
