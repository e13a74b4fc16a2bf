#include "report/chart.h"

#include <stdlib.h>

#include "report/markup.h"
#include "report/plot.h"

enum {
    HEIGHT = 220,
    MOST_DOTS = 60,
    LOGARITHMIC_SPAN = 30, /* times that differ by this factor get a logarithmic scale */
};

static const double SHORTEST_TIME = 1e-6;

static bool is_drawn(BbpPoint point)
{
    return isfinite(point.x) && isfinite(point.y);
}

/* Returns false if there is nothing to draw. */
static bool fit_axes(const BbpStepChart *chart, BbpAxis *x, BbpAxis *y)
{
    BbpPoint least = {INFINITY, INFINITY}, most = {chart->x_end, -INFINITY};
    double first_time = INFINITY;
    for (int k = 0; k < chart->series_count; k++) {
        for (int i = 0; i < chart->series[k].count; i++) {
            BbpPoint point = chart->series[k].points[i];
            if (!is_drawn(point))
                continue;
            least = (BbpPoint){fmin(least.x, point.x), fmin(least.y, point.y)};
            most = (BbpPoint){fmax(most.x, point.x), fmax(most.y, point.y)};
            if (point.x > 0)
                first_time = fmin(first_time, fmax(point.x, SHORTEST_TIME));
        }
    }
    if (least.y > most.y || !isfinite(2 * most.y - 2 * least.y))
        return false;
    if (chart->x_seconds && most.x > LOGARITHMIC_SPAN * first_time)
        *x = bbp_plot_axis_logarithmic(first_time, most.x);
    else
        *x = bbp_plot_axis_linear(fmin(0, least.x), most.x, false);
    x->seconds = chart->x_seconds;
    *y = bbp_plot_axis_linear(least.y, most.y, chart->y_whole);
    return true;
}

static void draw_series(FILE *out, const BbpSeries *series, int number, const BbpAxis *x,
                        const BbpAxis *y, double x_end)
{
    fprintf(out,
            "<g class=\"c%d\"><svg viewBox=\"0 0 100 100\" preserveAspectRatio=\"none\">"
            "<path class=\"trace\"%s d=\"",
            number % BBP_COLOURS, number < BBP_COLOURS ? "" : " stroke-dasharray=\"6 4\"");
    double last_x = NAN;
    for (int i = 0; i < series->count; i++) {
        BbpPoint point = series->points[i];
        if (!is_drawn(point))
            continue;
        fprintf(out, isnan(last_x) ? "M%.2f %.2f" : "H%.2fV%.2f",
                bbp_plot_axis_position(x, point.x), 100 - bbp_plot_axis_position(y, point.y));
        last_x = point.x;
    }
    if (x_end > last_x)
        fprintf(out, "H%.2f", bbp_plot_axis_position(x, x_end));
    fputs("\"/></svg>", out);
    double last_y = NAN;
    for (int i = 0; i < series->count && series->count <= MOST_DOTS; i++) {
        BbpPoint point = series->points[i];
        if (is_drawn(point) && point.y != last_y)
            fprintf(out, "<circle class=\"fill\" r=\"3\" cx=\"%.2f%%\" cy=\"%.2f%%\"/>",
                    bbp_plot_axis_position(x, point.x), 100 - bbp_plot_axis_position(y, point.y));
        last_y = point.y;
    }
    fputs("</g>\n", out);
}

void bbp_chart_steps(BbpPage *page, const BbpStepChart *chart)
{
    BbpAxis x, y;
    if (!fit_axes(chart, &x, &y)) {
        bbp_page_text(page, BBP_TONE_QUIET, "There is nothing to plot.");
        return;
    }
    FILE *out = bbp_page_markup(page);
    fputs("<ul class=\"legend\">", out);
    for (int k = 0; k < chart->series_count; k++) {
        char colour[] = {'c', (char)('0' + k % BBP_COLOURS), '\0'};
        bbp_markup_legend_entry(out, colour, chart->series[k].name,
                                k < BBP_COLOURS ? "" : "(dashed)");
    }
    fputs("</ul>\n", out);
    bbp_plot_begin(out, &x, &y, chart->y_label, HEIGHT);
    for (int k = 0; k < chart->series_count; k++)
        draw_series(out, &chart->series[k], k, &x, &y, chart->x_end);
    bbp_plot_end(out, chart->x_label);
}

static int compare_times(const void *left, const void *right)
{
    double a = ((const BbpPoint *)left)->x, b = ((const BbpPoint *)right)->x;
    return (a > b) - (a < b);
}

void bbp_chart_solved(BbpPage *page, const BbpSolvedTimes *searches, int count)
{
    size_t total = 1;
    for (int k = 0; k < count; k++)
        total += (size_t)searches[k].count + 1;
    BbpPoint *points = calloc(total, sizeof *points), *next = points;
    BbpSeries *series = calloc((size_t)count + 1, sizeof *series);
    BbpStepChart chart = {.x_label = "time for one instance",
                          .y_label = "instances solved",
                          .x_seconds = true,
                          .y_whole = true,
                          .series = series};
    for (int k = 0; points && series && k < count; k++) {
        int solved = 0;
        for (int i = 0; i < searches[k].count; i++) {
            if (isfinite(searches[k].seconds[i]))
                next[++solved].x = searches[k].seconds[i];
        }
        qsort(next + 1, (size_t)solved, sizeof *next, compare_times);
        for (int i = 1; i <= solved; i++)
            next[i].y = i;
        chart.x_end = fmax(chart.x_end, next[solved].x * 1.2);
        series[chart.series_count++] = (BbpSeries){searches[k].name, next, solved + 1};
        next += solved + 1;
    }
    if (chart.x_end > 0)
        bbp_chart_steps(page, &chart);
    else
        bbp_page_text(page, BBP_TONE_QUIET, "No instance was solved within the limits.");
    free(points);
    free(series);
}
