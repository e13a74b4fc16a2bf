/* The frame of a chart. Positions are percentages of the plot, so that it takes any width while
 * its text keeps its size. */
#ifndef BBP_REPORT_PLOT_H
#define BBP_REPORT_PLOT_H

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    double least, most; /* powers of ten, if logarithmic */
    double step;
    bool logarithmic, seconds;
    const char *unit; /* follows each tick's number; may be NULL */
} BbpAxis;

/* Widened to round numbers. */
BbpAxis bbp_plot_axis_linear(double least, double most, bool whole);
BbpAxis bbp_plot_axis_logarithmic(double least, double most);
/* From 0 to 100. */
double bbp_plot_axis_position(const BbpAxis *axis, double value);

/* Opens a figure and draws its grid; `x` may be NULL. The caller then draws in SVG. */
void bbp_plot_begin(FILE *out, const BbpAxis *x, const BbpAxis *y, const char *y_label, int height);
void bbp_plot_end(FILE *out, const char *x_label);

#endif
