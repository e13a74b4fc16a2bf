#include "report/plot.h"

#include "core/format.h"
#include "report/markup.h"

enum {
    MOST_INTERVALS = 5,
    LEAST_MARGIN = 40,
    PIXELS_PER_DIGIT = 7,
};

BbpAxis bbp_plot_axis_linear(double least, double most, bool whole)
{
    /* A span that doubles cannot divide is drawn as a wider one. */
    double span = fmax(most - least, fabs(most) * 1e-9);
    if (!(span > 1e-300))
        span = 1;
    double step = pow(10, floor(log10(span / MOST_INTERVALS)));
    double ratio = span / MOST_INTERVALS / step;
    step *= ratio > 5 ? 10 : (ratio > 2 ? 5 : (ratio > 1 ? 2 : 1));
    if (whole && step < 1)
        step = 1;
    BbpAxis axis = {.least = floor(least / step) * step, .step = step};
    axis.most = fmax(ceil(most / step) * step, axis.least + step);
    return axis;
}

BbpAxis bbp_plot_axis_logarithmic(double least, double most)
{
    BbpAxis axis = {.least = floor(log10(least)), .logarithmic = true};
    axis.most = fmax(log10(most), axis.least + 1);
    axis.step = ceil((axis.most - axis.least) / MOST_INTERVALS);
    return axis;
}

double bbp_plot_axis_position(const BbpAxis *axis, double value)
{
    if (axis->logarithmic)
        value = value > 0 ? log10(value) : axis->least;
    return fmin(100, fmax(0, 100 * (value - axis->least) / (axis->most - axis->least)));
}

static int tick_count(const BbpAxis *axis)
{
    double intervals = (axis->most - axis->least) / axis->step + 1e-3;
    return intervals < 4 * MOST_INTERVALS ? (int)intervals + 1 : 0;
}

static double tick_value(const BbpAxis *axis, int tick)
{
    double value = (round(axis->least / axis->step) + tick) * axis->step;
    return axis->logarithmic ? pow(10, axis->least + tick * axis->step) : value;
}

static BbpFigure tick_label(const BbpAxis *axis, double value)
{
    const char *unit = axis->unit ? axis->unit : "";
    double scale = 1;
    if (value == 0) {
        value = 0; /* not -0 */
    } else if (axis->seconds) {
        scale = value < 0.999e-3 ? 1e-6 : (value < 0.999 ? 1e-3 : 1);
        unit = scale == 1 ? " s" : (scale == 1e-3 ? " ms" : " µs");
    } else if (axis->step >= 1e4 && fabs(value) < 1e15) {
        scale = axis->step >= 1e9 ? 1e9 : (axis->step >= 1e6 ? 1e6 : 1e3);
        unit = scale == 1e9 ? "G" : (scale == 1e6 ? "M" : "k");
    }
    BbpFigure label;
    snprintf(label.text, sizeof label.text, "%.11g%s", value / scale, unit);
    return label;
}

void bbp_plot_begin(FILE *out, const BbpAxis *x, const BbpAxis *y, const char *y_label, int height)
{
    int margin = LEAST_MARGIN;
    for (int tick = 0; tick < tick_count(y); tick++) {
        int wanted = PIXELS_PER_DIGIT * (int)strlen(tick_label(y, tick_value(y, tick)).text) + 12;
        margin = wanted > margin ? wanted : margin;
    }
    fprintf(out,
            "<figure><div class=\"plot\" style=\"padding-left:%dpx\">"
            "<svg width=\"100%%\" height=\"%d\" role=\"img\" aria-label=\"",
            margin, height);
    bbp_markup_text(out, y_label);
    fprintf(out, "\"><text x=\"%d\" y=\"-14\">", -margin);
    bbp_markup_text(out, y_label);
    fputs("</text>\n", out);
    for (int tick = 0; tick < tick_count(y); tick++) {
        double value = tick_value(y, tick), at = 100 - bbp_plot_axis_position(y, value);
        fprintf(out,
                "<line class=\"grid\" x1=\"0\" x2=\"100%%\" y1=\"%.2f%%\" y2=\"%.2f%%\"/>"
                "<text x=\"-8\" y=\"%.2f%%\" dy=\"4\" text-anchor=\"end\">%s</text>\n",
                at, at, at, tick_label(y, value).text);
    }
    for (int tick = 0; x && tick < tick_count(x); tick++) {
        double value = tick_value(x, tick), at = bbp_plot_axis_position(x, value);
        fprintf(out,
                "<line class=\"grid\" y1=\"0\" y2=\"100%%\" x1=\"%.2f%%\" x2=\"%.2f%%\"/>"
                "<text x=\"%.2f%%\" y=\"100%%\" dy=\"18\" text-anchor=\"middle\">%s</text>\n",
                at, at, at, tick_label(x, value).text);
    }
}

void bbp_plot_end(FILE *out, const char *x_label)
{
    fputs("</svg></div><figcaption>", out);
    bbp_markup_text(out, x_label);
    fputs("</figcaption></figure>\n", out);
}
