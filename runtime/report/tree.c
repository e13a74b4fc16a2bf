/* The search tree as the paper draws it: the root on top, and L at each node's upper left. */
#include <inttypes.h>
#include <stdlib.h>

#include "core/format.h"
#include "report/markup.h"
#include "search/cost.h"

enum {
    WHOLE_TREE_NODES = 800,
    TOP_NODES = 70,
    LEAST_FOLDED = 3,
    LONGEST_NAME = 7,
    LONGEST_RULE = 14,
    /* In pixels. */
    CHARACTER = 7,
    NODE_HEIGHT = 20,
    LEVEL_HEIGHT = 74,
    MARGIN = 22,
    FARTHEST_PARENT = 300, /* from its first child, so that a wide tree's root is in view */
};

/* Shown nodes are in breadth-first order, so a node's children are together and after it. */
typedef struct {
    int node;
    int first_child, child_count;
    int folded; /* how many siblings of the same fate it stands for; 0 for itself alone */
    int width, x;
    char *name;
} Shown;

typedef struct {
    const BbpRecorder *recorder;
    Shown at[WHOLE_TREE_NODES];
    int count, width;
    bool cut; /* a node's children are not all shown */
} Drawing;

static const BbpRecordedNode *recorded(const Drawing *drawing, const Shown *shown)
{
    return &drawing->recorder->nodes[shown->node];
}

/* Where the tree is cut, the child of least L stands for those that met the same fate. Returns how
 * many it stands for, 0 for itself alone, or -1 if another stands for it. */
static int fold(const Drawing *drawing, const BbpRecordedNode *parent, int child)
{
    const BbpRecordedNode *nodes = drawing->recorder->nodes;
    if (!drawing->cut || nodes[child].branched)
        return 0;
    int alike = 0, least = BBP_NO_NODE;
    for (int k = parent->first_child; k < parent->first_child + parent->child_count; k++) {
        if (!nodes[k].branched && nodes[k].cause == nodes[child].cause) {
            alike++;
            least = least == BBP_NO_NODE || nodes[k].bound < nodes[least].bound ? k : least;
        }
    }
    if (alike < LEAST_FOLDED)
        return 0;
    return least == child ? alike : -1;
}

/* Returns false if they did not all fit. */
static bool show_children(Drawing *drawing, Shown *shown, int most)
{
    const BbpRecordedNode *node = recorded(drawing, shown);
    shown->first_child = drawing->count;
    for (int k = node->first_child; k < node->first_child + node->child_count; k++) {
        int folded = fold(drawing, node, k);
        if (folded < 0)
            continue;
        if (drawing->count == most)
            return false;
        drawing->at[drawing->count++] = (Shown){.node = k, .folded = folded};
        shown->child_count++;
    }
    return true;
}

static void choose_nodes(Drawing *drawing)
{
    const BbpRecorder *recorder = drawing->recorder;
    bool all_recorded = recorder->whole_depth == recorder->length;
    drawing->cut = !all_recorded || recorder->node_count - recorder->root > WHOLE_TREE_NODES;
    drawing->at[drawing->count++].node = recorder->root;
    for (int i = 0; i < drawing->count; i++) {
        Shown *shown = &drawing->at[i];
        if (show_children(drawing, shown, drawing->cut ? TOP_NODES : WHOLE_TREE_NODES))
            continue;
        if (i > 0) {
            drawing->count = shown->first_child;
            shown->child_count = 0;
        }
        return;
    }
}

static bool is_cut(const Drawing *drawing, const Shown *shown)
{
    const BbpRecordedNode *node = recorded(drawing, shown);
    return drawing->cut && node->branched && shown->child_count == 0;
}

/* A name that is too long gives way to the item that the node placed. */
static BbpFigure short_name(const Drawing *drawing, const Shown *shown)
{
    BbpFigure name;
    BbpMove move = recorded(drawing, shown)->move;
    if (shown->folded)
        snprintf(name.text, sizeof name.text, "%d nodes", shown->folded);
    else if (strlen(shown->name) <= LONGEST_NAME)
        snprintf(name.text, sizeof name.text, "%s", shown->name);
    else if (move == BBP_MOVE_STOP)
        snprintf(name.text, sizeof name.text, "..$");
    else
        snprintf(name.text, sizeof name.text,
                 BBP_MOVE_END(move) == BBP_APPEND ? "..%" PRId64 : "%" PRId64 "..",
                 drawing->recorder->items.first + BBP_MOVE_ITEM(move) / drawing->recorder->ways);
    return name;
}

static BbpFigure bound_text(const Drawing *drawing, const BbpRecordedNode *node)
{
    BbpFigure text = {""};
    if (bbp_record_never_generated(node) || node->bound == BBP_UNBOUNDED)
        return text;
    BbpCostUnit unit = drawing->recorder->unit;
    if (!bbp_cost_has_fraction(unit) || unit.term_count > 1 || node->bound == BBP_INFINITE)
        return bbp_cost_text(node->bound, unit);
    snprintf(text.text, sizeof text.text, "%.6g", bbp_cost_number(node->bound, unit));
    return text;
}

static BbpFigure rule_text(const Drawing *drawing, const Shown *shown)
{
    static const char *const fixed[] = {"require", "prune", "U", "dominated", "width"};
    const char *kind, *name = is_cut(drawing, shown) ? "..." : "";
    int cause = recorded(drawing, shown)->cause;
    if (cause >= BBP_CAUSE_FIRST_BOUND)
        bbp_record_cause_name(drawing->recorder, cause, &kind, &name);
    else if (cause != BBP_CAUSE_NONE)
        name = fixed[cause];
    BbpFigure text;
    snprintf(text.text, sizeof text.text, "%.*s", LONGEST_RULE, name);
    return text;
}

static int box_width(const Drawing *drawing, const Shown *shown)
{
    return CHARACTER * (int)strlen(short_name(drawing, shown).text) + 14;
}

static int own_width(const Drawing *drawing, const Shown *shown)
{
    const BbpRecordedNode *node = recorded(drawing, shown);
    size_t bound = strlen(bound_text(drawing, node).text);
    size_t step = node->branched ? strlen(bbp_format_count(node->left).text) + 1 : 0;
    int above = CHARACTER * 2 * (int)(bound > step ? bound : step);
    int below = (CHARACTER - 1) * (int)strlen(rule_text(drawing, shown).text);
    return (int)fmax(fmax(above, below), box_width(drawing, shown)) + 6;
}

/* Each subtree gets a band as wide as its children's bands together. */
static void lay_out(Drawing *drawing)
{
    Shown *at = drawing->at;
    for (int i = drawing->count - 1; i >= 0; i--) {
        for (int k = 0; k < at[i].child_count; k++)
            at[i].width += at[at[i].first_child + k].width;
        at[i].width = (int)fmax(at[i].width, own_width(drawing, &at[i]));
    }
    at[0].x = MARGIN;
    for (int i = 0; i < drawing->count; i++) {
        int left = at[i].x;
        for (int k = at[i].first_child; k < at[i].first_child + at[i].child_count; k++) {
            at[k].x = left;
            left += at[k].width;
        }
    }
    for (int i = drawing->count - 1; i >= 0; i--) {
        const Shown *first = &at[at[i].first_child];
        int own = own_width(drawing, &at[i]), band_end = at[i].x + at[i].width;
        int middle = at[i].child_count ? (first->x + first[at[i].child_count - 1].x) / 2 : 0;
        if (middle > first->x + FARTHEST_PARENT)
            middle = first->x + FARTHEST_PARENT;
        at[i].x = (int)fmin(fmax(middle, at[i].x + own / 2.0), band_end - own / 2.0);
    }
    drawing->width = at[0].width + 2 * MARGIN;
}

static int top_of(const Drawing *drawing, const Shown *shown)
{
    return MARGIN + LEVEL_HEIGHT * recorded(drawing, shown)->depth;
}

static void draw_edges(FILE *out, const Drawing *drawing)
{
    fputs("<path d=\"", out);
    for (const Shown *parent = drawing->at; parent < drawing->at + drawing->count; parent++) {
        int y = top_of(drawing, parent);
        for (int k = parent->first_child; k < parent->first_child + parent->child_count; k++)
            fprintf(out, "M%d %dV%dH%dV%d", parent->x, y + NODE_HEIGHT, y + NODE_HEIGHT + 22,
                    drawing->at[k].x, y + LEVEL_HEIGHT);
    }
    fputs("\"/>\n", out);
}

static void write_tooltip(FILE *out, const Drawing *drawing, const Shown *shown)
{
    const BbpRecordedNode *node = recorded(drawing, shown);
    const char *bound = *bound_text(drawing, node).text ? ", L = " : "";
    fputs("<title>", out);
    if (shown->folded)
        fprintf(out, "%d nodes like ", shown->folded);
    fprintf(out, "%s%s%s, ", shown->name, bound, bound_text(drawing, node).text);
    if (node->cause != BBP_CAUSE_NONE) {
        const char *kind, *name;
        bbp_record_cause_name(drawing->recorder, node->cause, &kind, &name);
        fprintf(out, "dropped by %s%s", kind, *name ? " " : "");
        bbp_markup_text(out, name);
    } else {
        fputs(node->branched ? "branched" : "still active", out);
    }
    if (node->left)
        fprintf(out, " at step %" PRId64, node->left);
    fputs("</title>", out);
}

static void draw_node(FILE *out, const Drawing *drawing, const Shown *shown)
{
    const BbpRecordedNode *node = recorded(drawing, shown);
    const char *colour = node->branched ? "c0" : "left";
    if (node->cause != BBP_CAUSE_NONE)
        colour = bbp_depths_colour(node->cause);
    int width = box_width(drawing, shown);
    fprintf(out, "<g class=\"node %s%s\" transform=\"translate(%d %d)\">", colour,
            bbp_record_never_generated(node) ? " unborn" : "", shown->x, top_of(drawing, shown));
    write_tooltip(out, drawing, shown);
    fprintf(out, "<rect x=\"%d\" width=\"%d\" height=\"%d\" rx=\"%d\"/>", -width / 2, width,
            NODE_HEIGHT, node->complete ? 1 : NODE_HEIGHT / 2);
    fprintf(out, "<text class=\"name\" y=\"14\">%s</text>", short_name(drawing, shown).text);
    fprintf(out, "<text class=\"bound\" x=\"-3\" y=\"-4\">%s</text>",
            bound_text(drawing, node).text);
    if (node->branched)
        fprintf(out, "<text class=\"step\" x=\"3\" y=\"-4\">#%s</text>",
                bbp_format_count(node->left).text);
    fputs("<text class=\"rule\" y=\"33\">", out);
    bbp_markup_text(out, rule_text(drawing, shown).text);
    fputs("</text></g>\n", out);
}

static bool name_nodes(Drawing *drawing)
{
    for (int i = 0; i < drawing->count; i++) {
        size_t length = 0;
        FILE *stream = open_memstream(&drawing->at[i].name, &length);
        if (!stream)
            return false;
        bbp_record_print_node(drawing->recorder, drawing->at[i].node, false, stream);
        if (fclose(stream) != 0 || !drawing->at[i].name)
            return false;
    }
    return true;
}

static void draw(BbpPage *page, Drawing *drawing)
{
    lay_out(drawing);
    if (drawing->cut)
        bbp_page_text(page, BBP_TONE_PLAIN,
                      "The search is too large to draw whole. This is the top of the tree, where "
                      "siblings of one fate are drawn as one, with their least L.");
    if (drawing->recorder->passes > 1)
        bbp_page_text(page, BBP_TONE_PLAIN, "It shows the last of %d passes.",
                      drawing->recorder->passes);
    bbp_page_text(page, BBP_TONE_QUIET,
                  "L is at a node's upper left, the step that branched it at its upper right, and "
                  "the rule that dropped it below. Complete nodes are square; dashed ones were "
                  "never generated.");
    FILE *out = bbp_page_markup(page);
    int height = top_of(drawing, &drawing->at[drawing->count - 1]) + NODE_HEIGHT + MARGIN;
    fprintf(out,
            "<div class=\"scroll\"><svg class=\"tree\" role=\"img\" aria-label=\"the search tree\" "
            "viewBox=\"0 0 %d %d\" style=\"max-width:%dpx;min-width:%dpx\">\n",
            drawing->width, height, drawing->width, drawing->width * 4 / 5);
    draw_edges(out, drawing);
    for (int i = 0; i < drawing->count; i++)
        draw_node(out, drawing, &drawing->at[i]);
    fputs("</svg></div>\n", out);
}

void bbp_tree_draw(BbpPage *page, const BbpRecorder *recorder)
{
    bool from_root = recorder->root != BBP_NO_NODE &&
                     (recorder->nodes[recorder->root].branched || recorder->steps == 0);
    Drawing *drawing = from_root ? calloc(1, sizeof *drawing) : NULL;
    if (drawing) {
        drawing->recorder = recorder;
        choose_nodes(drawing);
    }
    if (drawing && name_nodes(drawing))
        draw(page, drawing);
    else
        bbp_page_text(page, BBP_TONE_QUIET, "This run did not record the top of its tree.");
    for (int i = 0; drawing && i < drawing->count; i++)
        free(drawing->at[i].name);
    free(drawing);
}
