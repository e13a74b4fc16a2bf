/* A matrix of distances from coordinates. */
#ifndef BBP_DATA_TABLE_DISTANCE_H
#define BBP_DATA_TABLE_DISTANCE_H

#include "data/source/values.h"

/* On the globe, x is the latitude and y the longitude. */
typedef struct {
    double x, y, z;
    const char *at;
} BbpPoint;

typedef struct {
    const char *name; /* TSPLIB's EDGE_WEIGHT_TYPE */
    int coordinates;
    double (*between)(BbpPoint a, BbpPoint b);
    bool on_globe;
} BbpDistance;

/* NULL if there is none of that name. */
const BbpDistance *bbp_distance_find(const char *name, size_t length);
/* It warns of points off the globe, and of distances that rounding has wiped out. */
BbpGiven *bbp_distance_give(BbpReader *reader, BbpValues *values, int parameter,
                            const BbpSource *source, const BbpPoint *points, int64_t count,
                            const BbpDistance *distance);
/* For a file that names no metric. It takes the usual one, and says so. */
void bbp_distance_give_plain(BbpReader *reader, BbpValues *values, int parameter,
                             const BbpSource *source, const BbpPoint *points, int64_t count,
                             bool on_globe);

#endif
