#include "data/distance.h"

#include "data/text.h"

/* TSPLIB's published optima depend on these very roundings and constants. */

static double nearest(double x)
{
    return floor(x + 0.5);
}

static double squared(BbpPoint a, BbpPoint b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z);
}

static double euclidean(BbpPoint a, BbpPoint b)
{
    return nearest(sqrt(squared(a, b)));
}

static double ceiling(BbpPoint a, BbpPoint b)
{
    return ceil(sqrt(squared(a, b)));
}

static double pseudo_euclidean(BbpPoint a, BbpPoint b)
{
    return ceil(sqrt(squared(a, b) / 10.0));
}

static double manhattan(BbpPoint a, BbpPoint b)
{
    return nearest(fabs(a.x - b.x) + fabs(a.y - b.y) + fabs(a.z - b.z));
}

static double maximum(BbpPoint a, BbpPoint b)
{
    return nearest(fmax(fmax(fabs(a.x - b.x), fabs(a.y - b.y)), fabs(a.z - b.z)));
}

/* From DDD.MM. The format's description rounds the degrees; its optima truncate them. */
static double radians(double angle)
{
    double degrees = trunc(angle);
    return 3.141592 * (degrees + 5.0 * (angle - degrees) / 3.0) / 180.0;
}

static double geographical(BbpPoint a, BbpPoint b)
{
    const double earth_radius = 6378.388;
    double across = cos(radians(a.y) - radians(b.y));
    double apart = cos(radians(a.x) - radians(b.x)), together = cos(radians(a.x) + radians(b.x));
    double cosine = 0.5 * ((1.0 + across) * apart - (1.0 - across) * together);
    return floor(earth_radius * acos(fmax(-1.0, fmin(1.0, cosine))) + 1.0);
}

/* The time that a diffractometer's three motors take; the first may turn either way. */
static double motor_time(BbpPoint a, BbpPoint b, BbpPoint speed)
{
    double turn = fmin(fabs(a.x - b.x), fabs(fabs(a.x - b.x) - 360.0));
    double time = fmax(fmax(turn / speed.x, fabs(a.y - b.y) / speed.y), fabs(a.z - b.z) / speed.z);
    return nearest(100.0 * time);
}

static double xray1(BbpPoint a, BbpPoint b)
{
    return motor_time(a, b, (BbpPoint){1.0, 1.0, 1.0});
}

static double xray2(BbpPoint a, BbpPoint b)
{
    return motor_time(a, b, (BbpPoint){1.25, 1.5, 1.15});
}

const BbpDistance *bbp_find_distance(const char *name, size_t length)
{
    static const BbpDistance distances[] = {
        {"EUC_2D", 2, euclidean}, {"EUC_3D", 3, euclidean},     {"CEIL_2D", 2, ceiling},
        {"MAN_2D", 2, manhattan}, {"MAN_3D", 3, manhattan},     {"MAX_2D", 2, maximum},
        {"MAX_3D", 3, maximum},   {"ATT", 2, pseudo_euclidean}, {"GEO", 2, geographical},
        {"XRAY1", 3, xray1},      {"XRAY2", 3, xray2},
    };
    for (size_t i = 0; i < sizeof distances / sizeof *distances; i++)
        if (bbp_same_word(name, length, distances[i].name))
            return &distances[i];
    return NULL;
}
