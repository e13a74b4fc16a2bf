/* Nodes by depth, split by what became of them. */
#include "core/format.h"
#include "report/markup.h"
#include "report/plot.h"

/* The parts of a depth's bar: these two, then the causes. */
enum {
    PART_BRANCHED = -2,
    PART_LEFT = -1,
    MOST_DEPTH_LABELS = 12,
};

const char *bbp_depths_colour(int cause)
{
    static const char *const fixed[] = {"c8", "c7", "c5", "c9", "c6"};
    static const char *const rules[] = {"c1", "c2", "c3", "c4"};
    return cause < BBP_CAUSE_FIRST_BOUND ? fixed[cause]
                                         : rules[(cause - BBP_CAUSE_FIRST_BOUND) % 4];
}

static const char *part_colour(int part)
{
    return part < 0 ? (part == PART_LEFT ? "left" : "c0") : bbp_depths_colour(part);
}

static void name_part(const BbpRecorder *recorder, int part, const char **kind, const char **name)
{
    *kind = part == PART_LEFT ? "still active" : "branched";
    *name = "";
    if (part >= 0)
        bbp_record_cause_name(recorder, part, kind, name);
}

static int64_t part_size(const BbpRecorder *recorder, int depth, int part)
{
    const BbpDepthTally *tally = &recorder->depths[depth];
    if (part != PART_LEFT)
        return part == PART_BRANCHED ? tally->branched : tally->eliminated[part];
    int64_t left = tally->made - tally->branched;
    for (int cause = 0; cause < recorder->cause_count; cause++)
        left -= tally->eliminated[cause];
    return left > 0 ? left : 0; /* a resumed run branches nodes that it never made */
}

static int64_t depth_size(const BbpRecorder *recorder, int depth)
{
    int64_t size = 0;
    for (int part = PART_BRANCHED; part < recorder->cause_count; part++)
        size += part_size(recorder, depth, part);
    return size;
}

static int64_t part_total(const BbpRecorder *recorder, int depths, int part)
{
    int64_t total = 0;
    for (int depth = 0; depth < depths; depth++)
        total += part_size(recorder, depth, part);
    return total;
}

static void draw_bar(FILE *out, const BbpRecorder *recorder, int depth, int depths, double full)
{
    double width = 100.0 / depths, top = 100;
    for (int part = PART_BRANCHED; part < recorder->cause_count; part++) {
        int64_t size = part_size(recorder, depth, part);
        double height = 100 * (double)size / full;
        top -= height;
        if (size == 0 || height < 0.01)
            continue;
        const char *kind, *name;
        name_part(recorder, part, &kind, &name);
        fprintf(out,
                "<rect class=\"fill %s\" x=\"%.3f%%\" width=\"%.3f%%\" y=\"%.2f%%\" "
                "height=\"%.2f%%\"><title>depth %d, %s%s",
                part_colour(part), (depth + 0.1) * width, 0.8 * width, top, height, depth, kind,
                *name ? " " : "");
        bbp_markup_text(out, name);
        fprintf(out, ": %s</title></rect>\n", bbp_format_count(size).text);
    }
}

/* As counts, or else as shares, which show the depths that have few nodes. */
static void draw_bars(FILE *out, const BbpRecorder *recorder, int depths, bool shares)
{
    double most = 1;
    for (int depth = 0; depth < depths; depth++)
        most = fmax(most, (double)depth_size(recorder, depth));
    BbpAxis y = shares ? (BbpAxis){.most = 100, .step = 50, .unit = "%"}
                       : bbp_plot_axis_linear(0, most, true);
    bbp_plot_begin(out, NULL, &y, shares ? "share of the depth" : "nodes", shares ? 90 : 170);
    int every = (int)bbp_plot_axis_linear(0, 5.0 * depths / MOST_DEPTH_LABELS, true).step;
    for (int depth = 0; depth < depths; depth++) {
        double size = (double)depth_size(recorder, depth);
        if (size > 0)
            draw_bar(out, recorder, depth, depths, shares ? size : y.most);
        if (depth % every == 0)
            fprintf(out,
                    "<text x=\"%.2f%%\" y=\"100%%\" dy=\"18\" text-anchor=\"middle\">%d</text>\n",
                    (depth + 0.5) * 100 / depths, depth);
    }
    bbp_plot_end(out, shares ? "depth" : "");
}

static void add_table(BbpPage *page, const BbpRecorder *recorder, int depths)
{
    int64_t totals[recorder->cause_count - PART_BRANCHED];
    bbp_page_table(page, "The numbers");
    bbp_page_column(page, true, "depth");
    for (int part = PART_BRANCHED; part < recorder->cause_count; part++) {
        const char *kind, *name;
        name_part(recorder, part, &kind, &name);
        totals[part - PART_BRANCHED] = part_total(recorder, depths, part);
        if (totals[part - PART_BRANCHED])
            bbp_page_column(page, true, "%s%s%s", kind, *name ? " " : "", name);
    }
    for (int depth = 0; depth <= depths; depth++) {
        bbp_page_cell(page, "%s", depth < depths ? bbp_format_count(depth).text : "all");
        for (int part = PART_BRANCHED; part < recorder->cause_count; part++) {
            int64_t total = totals[part - PART_BRANCHED];
            int64_t size = depth < depths ? part_size(recorder, depth, part) : total;
            if (total)
                bbp_page_cell(page, "%s", bbp_format_count(size).text);
        }
    }
}

void bbp_depths_draw(BbpPage *page, const BbpRecorder *recorder)
{
    int depths = (int)recorder->length + 1;
    while (depths > 1 && depth_size(recorder, depths - 1) == 0)
        depths--;
    FILE *out = bbp_page_markup(page);
    fputs("<ul class=\"legend\">", out);
    for (int part = PART_BRANCHED; part < recorder->cause_count; part++) {
        const char *kind, *name;
        name_part(recorder, part, &kind, &name);
        if (part_total(recorder, depths, part))
            bbp_markup_legend_entry(out, part_colour(part), kind, name);
    }
    fputs("</ul>\n", out);
    draw_bars(out, recorder, depths, false);
    draw_bars(out, recorder, depths, true);
    add_table(page, recorder, depths);
}
