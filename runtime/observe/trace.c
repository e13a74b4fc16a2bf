/* --trace: replays the recorded steps as the paper's table, or as JSON. */
#include <inttypes.h>
#include <stdlib.h>

#include "observe/record.h"

enum {
    KEY_PARTS = 3,
    COLUMNS = 4,
    WIDEST_ALIGNED = 60, /* a longer cell pushes the rest of its own row along */
};

/* An active node, and the key that puts it where S would pick it. */
typedef struct {
    int64_t key[KEY_PARTS];
    int node;
} Entry;

typedef struct {
    int *at;
    int count;
} Nodes;

/* One row of the table. The row after the last step has the node that met a stopping rule. */
typedef struct {
    const BbpRecorder *recorder;
    int64_t step;
    int node, next_unseen;
    Nodes active, children, eliminated;
    Entry *entries;
} Row;

static int compare_entries(const void *left, const void *right)
{
    const Entry *a = left, *b = right;
    for (int i = 0; i < KEY_PARTS; i++) {
        if (a->key[i] != b->key[i])
            return a->key[i] < b->key[i] ? -1 : 1;
    }
    return a->node - b->node;
}

static Entry entry_for(const Row *row, int number)
{
    const BbpRecordedNode *node = &row->recorder->nodes[number];
    int64_t picked = node->branched ? node->left : INT64_MAX; /* settles ties as the engine did */
    switch (row->recorder->model->select) {
    case BBP_SELECT_LLB_FIFO:
        return (Entry){{node->bound}, number};
    case BBP_SELECT_LLB_LIFO:
        return (Entry){{node->bound, -number}, number};
    case BBP_SELECT_FIFO:
        return (Entry){{0}, number};
    case BBP_SELECT_LIFO:
        return (Entry){{node->complete, -number}, number};
    case BBP_SELECT_DFS:
        return (Entry){{node->complete ? 1 : -node->depth, node->guide, picked}, number};
    default:
        return (Entry){{node->depth, node->guide, picked}, number};
    }
}

/* CYCLIC takes one node of each depth in a round, going on from the depth that it is at. */
static void deal_into_rounds(Row *row, int from_depth)
{
    const BbpRecordedNode *nodes = row->recorder->nodes;
    int64_t turn = 0;
    for (int i = 0; i < row->active.count; i++) {
        const BbpRecordedNode *node = &nodes[row->entries[i].node];
        turn = i > 0 && nodes[row->entries[i - 1].node].depth == node->depth ? turn + 1 : 0;
        int64_t round = turn + (node->depth < from_depth);
        row->entries[i] = (Entry){{node->complete, round, node->depth}, row->entries[i].node};
    }
}

/* Puts the step's node first; the row of a stop takes whichever comes first. */
static void sort_active(Row *row)
{
    size_t count = (size_t)row->active.count;
    for (size_t i = 0; i < count; i++)
        row->entries[i] = entry_for(row, row->active.at[i]);
    qsort(row->entries, count, sizeof(Entry), compare_entries);
    if (row->node == BBP_NO_NODE)
        row->node = row->entries[0].node;
    if (row->recorder->model->select == BBP_SELECT_CYCLIC) {
        deal_into_rounds(row, row->recorder->nodes[row->node].depth);
        qsort(row->entries, count, sizeof(Entry), compare_entries);
    }
    int placed = 0;
    row->active.at[placed++] = row->node;
    for (size_t i = 0; i < count; i++) {
        if (row->entries[i].node != row->node)
            row->active.at[placed++] = row->entries[i].node;
    }
}

/* Brings the active set up to the start of row->step. */
static void update_active(Row *row)
{
    const BbpRecorder *recorder = row->recorder;
    Nodes *active = &row->active;
    for (; row->next_unseen < recorder->node_count; row->next_unseen++) {
        const BbpRecordedNode *node = &recorder->nodes[row->next_unseen];
        if (node->born >= row->step)
            break;
        if (node->parent == BBP_NO_NODE)
            active->count = 0;
        active->at[active->count++] = row->next_unseen;
    }
    int kept = 0;
    for (int i = 0; i < active->count; i++) {
        const BbpRecordedNode *node = &recorder->nodes[active->at[i]];
        if (node->left == 0 || node->left >= row->step)
            active->at[kept++] = active->at[i];
    }
    active->count = kept;
}

static int compare_numbers(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

static void list_children_and_eliminated(Row *row)
{
    const BbpRecordedNode *nodes = row->recorder->nodes, *parent = &nodes[row->node];
    row->children.count = row->eliminated.count = 0;
    for (int k = parent->first_child; k < parent->first_child + parent->child_count; k++) {
        if (!bbp_record_never_generated(&nodes[k]))
            row->children.at[row->children.count++] = k;
    }
    for (int i = 0; i < row->active.count + row->children.count; i++) {
        int k = i < row->active.count ? row->active.at[i] : row->children.at[i - row->active.count];
        if (nodes[k].left == row->step && !nodes[k].branched)
            row->eliminated.at[row->eliminated.count++] = k;
    }
    qsort(row->eliminated.at, (size_t)row->eliminated.count, sizeof(int), compare_numbers);
}

static bool is_stop(const Row *row)
{
    return row->step > row->recorder->steps;
}

static bool next_row(Row *row)
{
    const BbpRecorder *recorder = row->recorder;
    bool has_stop = recorder->traced_steps == recorder->steps && recorder->stopping_rule;
    if (++row->step > recorder->traced_steps + has_stop)
        return false;
    update_active(row);
    row->node = BBP_NO_NODE;
    for (int i = 0; i < row->active.count; i++) {
        const BbpRecordedNode *node = &recorder->nodes[row->active.at[i]];
        if (node->branched && node->left == row->step)
            row->node = row->active.at[i];
    }
    if (is_stop(row) ? row->active.count == 0 : row->node == BBP_NO_NODE)
        return false;
    sort_active(row);
    list_children_and_eliminated(row);
    return true;
}

/* Calls `visit` for each row. Returns how many steps it showed. */
static int64_t replay(const BbpRecorder *recorder, void (*visit)(const Row *, void *),
                      void *context)
{
    size_t room = (size_t)recorder->node_count + 1;
    int *numbers = calloc(3 * room, sizeof(int));
    Row row = {.recorder = recorder, .entries = calloc(room, sizeof(Entry))};
    int64_t shown = 0;
    if (numbers && row.entries) {
        row.active.at = numbers;
        row.children.at = numbers + room;
        row.eliminated.at = numbers + 2 * room;
        for (; next_row(&row); shown += !is_stop(&row))
            visit(&row, context);
    }
    free(numbers);
    free(row.entries);
    return shown;
}

static void print_nodes(const Row *row, Nodes nodes, bool json, FILE *out)
{
    for (int i = 0; i < nodes.count; i++) {
        fputs(i == 0 ? "" : (json ? ", " : " "), out);
        bbp_record_print_node(row->recorder, nodes.at[i], json, out);
    }
}

typedef struct {
    FILE *out; /* NULL while measuring */
    int widths[COLUMNS];
} Table;

static void put_cell(Table *table, int column, const char *text, bool last)
{
    int width = (int)strlen(text);
    if (table->out)
        fprintf(table->out, "%-*s%s", last ? 0 : table->widths[column], text, last ? "\n" : " | ");
    else if (width > table->widths[column])
        table->widths[column] = width < WIDEST_ALIGNED ? width : WIDEST_ALIGNED;
}

static void put_row(const Row *row, void *table)
{
    int node = row->node;
    Nodes cells[COLUMNS] = {{&node, 1}, row->active, row->children, row->eliminated};
    int columns = is_stop(row) ? 2 : COLUMNS;
    for (int column = 0; column < columns; column++) {
        char *text = NULL;
        size_t length = 0;
        FILE *cell = open_memstream(&text, &length);
        if (cell) {
            print_nodes(row, cells[column], false, cell);
            fclose(cell);
        }
        put_cell(table, column, text && length ? text : "-", column == columns - 1);
        free(text);
    }
}

static int64_t put_table(const BbpRecorder *recorder, Table *table)
{
    static const char *const headings[COLUMNS] = {"node", "AS (active)", "DB (children)",
                                                  "ES (eliminated)"};
    for (int column = 0; column < COLUMNS; column++)
        put_cell(table, column, headings[column], column == COLUMNS - 1);
    return replay(recorder, put_row, table);
}

void bbp_trace_print(const BbpRecorder *recorder, FILE *out)
{
    Table table = {0};
    put_table(recorder, &table);
    table.out = out;
    int64_t shown = put_table(recorder, &table);
    if (shown < recorder->steps)
        fprintf(out,
                "The trace ends after %" PRId64 " of %" PRId64
                " steps: it follows only a small search that starts from the root.\n",
                shown, recorder->steps);
    else if (recorder->stopping_rule)
        fprintf(out, "Rule %d stops the search: %s.\n", recorder->stopping_rule,
                recorder->stopping_rule == 1 ? "the node's L has met U" : "the node is complete");
}

typedef struct {
    FILE *out;
    bool in_stop;
} JsonTrace;

static void put_json_row(const Row *row, void *context)
{
    JsonTrace *trace = context;
    FILE *out = trace->out;
    trace->in_stop = is_stop(row);
    if (trace->in_stop)
        fprintf(out, "], \"last_pick\": {\"rule\": %d, ", row->recorder->stopping_rule);
    else
        fputs(row->step > 1 ? ", {" : "{", out);
    fputs("\"node\": ", out);
    bbp_record_print_node(row->recorder, row->node, true, out);
    fputs(", \"active\": [", out);
    print_nodes(row, row->active, true, out);
    if (trace->in_stop)
        return;
    fputs("], \"children\": [", out);
    print_nodes(row, row->children, true, out);
    fputs("], \"eliminated\": [", out);
    print_nodes(row, row->eliminated, true, out);
    fputs("]}", out);
}

void bbp_trace_print_json(const BbpRecorder *recorder, FILE *out)
{
    JsonTrace trace = {out, false};
    fputs(", \"steps\": [", out);
    int64_t shown = replay(recorder, put_json_row, &trace);
    fputs(trace.in_stop ? "]}" : "]", out);
    if (shown < recorder->steps)
        fprintf(out, ", \"steps_omitted\": %" PRId64, recorder->steps - shown);
}
