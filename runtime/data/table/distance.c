#include "data/table/distance.h"

#include "data/source/text.h"

enum {
    COARSE = 10 /* distances below this lose a twentieth or more to rounding */
};

/* TSPLIB's published optima depend on these very roundings and constants. */

static double nearest(double x)
{
    return floor(x + 0.5);
}

static double squared(BbpPoint a, BbpPoint b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z);
}

static double straight(BbpPoint a, BbpPoint b)
{
    return sqrt(squared(a, b));
}

static double euclidean(BbpPoint a, BbpPoint b)
{
    return nearest(straight(a, b));
}

static double ceiling(BbpPoint a, BbpPoint b)
{
    return ceil(straight(a, b));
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

/* The angle at the earth's centre, from decimal degrees, by a formula that is exact for places
 * that are close and for those that are opposite. */
static double arc(BbpPoint a, BbpPoint b)
{
    double from = a.x * M_PI / 180, to = b.x * M_PI / 180, across = (b.y - a.y) * M_PI / 180;
    double east = cos(to) * sin(across);
    double north = cos(from) * sin(to) - sin(from) * cos(to) * cos(across);
    return atan2(hypot(east, north), sin(from) * sin(to) + cos(from) * cos(to) * cos(across));
}

static double geom(BbpPoint a, BbpPoint b)
{
    return floor(6378388.0 * arc(a, b) + 1.0);
}

/* On a sphere of the earth's mean radius. */
static double metres(BbpPoint a, BbpPoint b)
{
    return 6371008.8 * arc(a, b);
}

static double whole_metres(BbpPoint a, BbpPoint b)
{
    return nearest(metres(a, b));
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
    return motor_time(a, b, (BbpPoint){1.0, 1.0, 1.0, NULL});
}

static double xray2(BbpPoint a, BbpPoint b)
{
    return motor_time(a, b, (BbpPoint){1.25, 1.5, 1.15, NULL});
}

const BbpDistance *bbp_distance_find(const char *name, size_t length)
{
    static const BbpDistance distances[] = {
        {"EUC_2D", 2, euclidean, false},
        {"EUC_3D", 3, euclidean, false},
        {"EXACT_2D", 2, straight, false},
        {"EXACT_3D", 3, straight, false},
        {"CEIL_2D", 2, ceiling, false},
        {"CEIL_3D", 3, ceiling, false},
        {"MAN_2D", 2, manhattan, false},
        {"MAN_3D", 3, manhattan, false},
        {"MAX_2D", 2, maximum, false},
        {"MAX_3D", 3, maximum, false},
        {"ATT", 2, pseudo_euclidean, false},
        {"GEO", 2, geographical, true},
        {"GEOM", 2, geom, true},
        {"XRAY1", 3, xray1, false},
        {"XRAY2", 3, xray2, false},
    };
    for (size_t i = 0; i < sizeof distances / sizeof *distances; i++)
        if (bbp_text_is(name, length, distances[i].name))
            return &distances[i];
    return NULL;
}

static const BbpPoint *find_off_globe(const BbpPoint *points, int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        if (fabs(points[i].x) > 90 || points[i].y < -180 || points[i].y > 360)
            return &points[i];
    return NULL;
}

#define OFF_GLOBE                                                                                  \
    "this place is off the globe: a latitude is within 90 degrees, and a longitude within 180"

BbpGiven *bbp_distance_give(BbpReader *reader, BbpValues *values, int parameter,
                            const BbpSource *source, const BbpPoint *points, int64_t count,
                            const BbpDistance *distance)
{
    const BbpParameter *wanted = &reader->model->parameters[parameter];
    const char *at = count ? points->at : NULL;
    bbp_reader_limit(reader, source, at, (size_t)(count * count));
    const BbpPoint *stray = distance->on_globe ? find_off_globe(points, count) : NULL;
    if (stray)
        bbp_reader_warn(reader, source, stray->at, OFF_GLOBE "; is %s the right type?",
                        distance->name);
    BbpValue *matrix = bbp_array_new(reader, wanted->type, 2, (int64_t[]){count, count});
    BbpNumber *elements = matrix->elements;
    int64_t merged = 0; /* places that rounding has put on top of an earlier one */
    double longest = 0;
    bool has_fractions = false, is_rounded = true;
    for (int64_t i = 0; i < count; i++) {
        if (fmax(fmax(fabs(points[i].x), fabs(points[i].y)), fabs(points[i].z)) > 1e15)
            bbp_reader_fail(reader, source, points[i].at, "this coordinate is too large");
        has_fractions |= points[i].x != trunc(points[i].x) || points[i].y != trunc(points[i].y);
        bool is_merged = false;
        for (int64_t j = 0; j < i; j++) {
            double length = distance->between(points[i], points[j]);
            BbpDatum datum = bbp_datum_real(length, NULL);
            const char *fault = bbp_array_store(matrix, i * count + j, &datum, wanted);
            if (fault)
                bbp_reader_fail(reader, source, points[i].at,
                                "%s does not round, but an element of '%s' must be %s; declare it "
                                "decimal or real",
                                distance->name, wanted->name, fault);
            elements[j * count + i] = elements[i * count + j];
            is_rounded &= datum.kind == BBP_DATUM_INTEGER;
            is_merged |= length == 0 && squared(points[i], points[j]) > 0;
            longest = fmax(longest, length);
        }
        merged += is_merged;
    }
    if (is_rounded && has_fractions && count > 1 && (longest < COARSE || 4 * merged > count))
        bbp_reader_warn(reader, source, at,
                        "the places are so close that rounding to whole numbers leaves little of "
                        "their distances, the longest being %.0f; scale the coordinates up",
                        longest);
    BbpGiven *given = bbp_values_give_array(reader, values, parameter, source, at, matrix);
    given->how = distance->name;
    return given;
}

void bbp_distance_give_plain(BbpReader *reader, BbpValues *values, int parameter,
                             const BbpSource *source, const BbpPoint *points, int64_t count,
                             bool on_globe)
{
    static const BbpDistance metrics[2][2] = {
        {{"Euclidean distances", 3, straight, false},
         {"Euclidean distances, rounded to whole numbers", 3, euclidean, false}},
        {{"great-circle distances in metres", 2, metres, true},
         {"great-circle distances in whole metres", 2, whole_metres, true}}};
    const BbpParameter *wanted = &reader->model->parameters[parameter];
    const BbpPoint *stray = on_globe ? find_off_globe(points, count) : NULL;
    if (stray)
        bbp_reader_fail(reader, source, stray->at, OFF_GLOBE "; are the two swapped?");
    bool whole = wanted->type != BBP_REAL && (on_globe || !wanted->is_decimal);
    const BbpGiven *given = bbp_distance_give(reader, values, parameter, source, points, count,
                                              &metrics[on_globe][whole]);
    bbp_reader_note(reader, source, given->at, "'%s' is worked out from the coordinates, as %s",
                    wanted->name, given->how);
}
