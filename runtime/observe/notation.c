/* How a recorded node is written. */
#include <inttypes.h>

#include "observe/record.h"

typedef struct {
    const BbpRecorder *recorder;
    FILE *out;
    bool json;
    const char *separator, *next_separator;
} Writer;

static void write_item(Writer *writer, int item)
{
    fprintf(writer->out, "%s%" PRId64, writer->next_separator,
            writer->recorder->items.first + item);
    writer->next_separator = writer->separator;
}

static void write_move(Writer *writer, const BbpRecordedNode *node)
{
    const BbpRecorder *recorder = writer->recorder;
    const int choices = recorder->model->choices.count;
    FILE *out = writer->out;
    fputs(writer->next_separator, out);
    if (node->move == BBP_MOVE_STOP) {
        fputs(writer->json ? "\"stop\"" : "$", out);
        return;
    }
    writer->next_separator = writer->json && choices ? "[" : "";
    write_item(writer, (int)(BBP_MOVE_ITEM(node->move) / recorder->ways));
    for (int i = 0; i < choices; i++)
        fprintf(out, "%s%" PRId64, writer->json ? ", " : ":", node->chosen[i]);
    fputs(writer->json && choices ? "]" : "", out);
}

static void write_prefix(Writer *writer, int node)
{
    const BbpRecordedNode *nodes = writer->recorder->nodes;
    int reversed[nodes[node].depth + 1];
    int count = 0;
    for (; nodes[node].parent != BBP_NO_NODE; node = nodes[node].parent) {
        if (BBP_MOVE_END(nodes[node].move) == BBP_APPEND)
            reversed[count++] = node;
    }
    while (count > 0)
        write_move(writer, &nodes[reversed[--count]]);
}

static void write_suffix(Writer *writer, int node)
{
    const BbpRecordedNode *nodes = writer->recorder->nodes;
    for (; nodes[node].parent != BBP_NO_NODE; node = nodes[node].parent) {
        if (BBP_MOVE_END(nodes[node].move) == BBP_PREPEND)
            write_move(writer, &nodes[node]);
    }
}

static bool has_suffix(const BbpRecordedNode *nodes, int node)
{
    for (; nodes[node].parent != BBP_NO_NODE; node = nodes[node].parent) {
        if (BBP_MOVE_END(nodes[node].move) == BBP_PREPEND)
            return true;
    }
    return false;
}

/* Of a node with one item left: what its moves lack of the sum of all items. */
static int last_item(const BbpRecorder *recorder, int node)
{
    const BbpRecordedNode *nodes = recorder->nodes;
    int64_t rest = recorder->order_sum;
    for (; nodes[node].parent != BBP_NO_NODE; node = nodes[node].parent)
        rest -= BBP_MOVE_ITEM(nodes[node].move);
    return (int)rest;
}

void bbp_record_print_node(const BbpRecorder *recorder, int node, bool json, FILE *out)
{
    const BbpRecordedNode *recorded = &recorder->nodes[node];
    BbpRange items = recorder->items;
    bool one_digit =
        items.first >= 0 && items.first <= 10 - items.count && !recorder->model->choices.count;
    Writer writer = {recorder, out, json, json ? ", " : (one_digit ? "" : "."), ""};

    fputs(json ? "[" : (recorded->depth == 0 ? "e" : ""), out);
    write_prefix(&writer, node);
    if (recorded->complete && recorded->depth < recorder->length &&
        recorded->move != BBP_MOVE_STOP) {
        write_item(&writer, last_item(recorder, node));
    } else if (recorded->depth < recorder->length && has_suffix(recorder->nodes, node)) {
        fprintf(out, "%s%s", json ? writer.next_separator : "", json ? "null" : "~");
        writer.next_separator = json ? ", " : "";
    }
    write_suffix(&writer, node);
    fputs(json ? "]" : "", out);
}
