/* TSPLIB's distance functions. */
#ifndef BBP_DATA_DISTANCE_H
#define BBP_DATA_DISTANCE_H

#include <stddef.h>

typedef struct {
    double x, y, z;
} BbpPoint;

typedef struct {
    const char *name; /* the EDGE_WEIGHT_TYPE */
    int coordinates;
    double (*between)(BbpPoint a, BbpPoint b); /* a whole number */
} BbpDistance;

/* NULL if there is none of that name. */
const BbpDistance *bbp_find_distance(const char *name, size_t length);

#endif
