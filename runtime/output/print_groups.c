/* An order as its choices divide it: each machine's jobs, or each route. */
#include "output/print.h"
#include "output/write.h"

enum {
    HEADING_WIDTH = 8
};

static void print_member(FILE *out, BbpSolution solution, int64_t position, bool is_first)
{
    const char *label = bbp_result_label(solution, position);
    fputs(label && !is_first ? ", " : " ", out);
    if (label)
        bbp_write_terminal_text(out, label);
    else
        fprintf(out, "%lld", (long long)bbp_result_item(solution, position));
}

static void print_stretches(FILE *out, BbpSolution solution, int choice, const char *name)
{
    int count = 0;
    for (int64_t i = 0; i < solution.length; i++) {
        bool starts = i == 0 || bbp_result_choice(solution, choice, i) == 1;
        if (starts)
            fprintf(out, "%s%-*s %d:", i ? "\n" : "",
                    (int)fmax(HEADING_WIDTH, (double)strlen(name)), i ? "" : name, ++count);
        print_member(out, solution, i, starts);
    }
    fputs(count ? "\n" : "", out);
}

/* The position of the least value above that at `after`, which is -1 at first; or -1. */
static int64_t next_group(BbpSolution solution, int choice, int64_t after)
{
    int64_t next = -1;
    for (int64_t i = 0; i < solution.length; i++) {
        int64_t value = bbp_result_choice(solution, choice, i);
        if ((after < 0 || value > bbp_result_choice(solution, choice, after)) &&
            (next < 0 || value < bbp_result_choice(solution, choice, next)))
            next = i;
    }
    return next;
}

static void print_by_value(FILE *out, BbpSolution solution, int choice, const char *name)
{
    for (int64_t first = -1; (first = next_group(solution, choice, first)) >= 0;) {
        int64_t value = bbp_result_choice(solution, choice, first);
        int width = fprintf(out, "%s = %lld", name, (long long)value);
        fprintf(out, "%*s", width < HEADING_WIDTH ? HEADING_WIDTH - width : 0, "");
        for (int64_t i = first; i < solution.length; i++)
            if (bbp_result_choice(solution, choice, i) == value)
                print_member(out, solution, i, i == first);
        fputc('\n', out);
    }
}

void bbp_print_groups(FILE *out, BbpSolution solution)
{
    const BbpModel *model = solution.result->model;
    for (int i = 0; solution.chosen && i < model->choices.count; i++) {
        if (model->choice_meanings[i] == BBP_CHOICE_CUTS)
            print_stretches(out, solution, i, model->choices.at[i].name);
        else if (model->choice_meanings[i] == BBP_CHOICE_GROUPS)
            print_by_value(out, solution, i, model->choices.at[i].name);
    }
}
