/* Charts of values that change in steps. */
#ifndef BBP_REPORT_CHART_H
#define BBP_REPORT_CHART_H

#include "report/page.h"

typedef struct {
    double x, y;
} BbpPoint;

/* Each value holds until the next point. In order of x; points that are not finite are left out. */
typedef struct {
    const char *name;
    const BbpPoint *points;
    int count;
} BbpSeries;

typedef struct {
    const char *x_label, *y_label;
    bool x_seconds; /* x is a time, on a logarithmic scale if it spans enough */
    bool y_whole;   /* no tick falls between whole numbers */
    double x_end;   /* the lines run on to here, if it is past their last point */
    const BbpSeries *series;
    int series_count;
} BbpStepChart;

void bbp_chart_steps(BbpPage *page, const BbpStepChart *chart);

/* How long one search took on each instance, in any order; INFINITY where it did not finish. */
typedef struct {
    const char *name;
    const double *seconds;
    int count;
} BbpSolvedTimes;

/* Instances solved against time, a line for each search. */
void bbp_chart_solved(BbpPage *page, const BbpSolvedTimes *searches, int count);

#endif
