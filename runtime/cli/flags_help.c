/* Tables of flags as --help and as a manual page. */
#include "cli/flags.h"

enum {
    HELP_COLUMN = 30,
    LINE_WIDTH = 79
};

static void print_wrapped(FILE *out, const char *text, int column)
{
    if (column + 2 > HELP_COLUMN) {
        fputc('\n', out);
        column = 0;
    }
    while (*text) {
        int length = (int)strcspn(text, " \n");
        if (column > HELP_COLUMN && column + 1 + length > LINE_WIDTH) {
            fputc('\n', out);
            column = 0;
        }
        column += fprintf(out, "%*s%.*s", column < HELP_COLUMN ? HELP_COLUMN - column : 1, "",
                          length, text);
        text += length + (text[length] != '\0');
    }
    fputc('\n', out);
}

void bbp_flags_print_help(FILE *out, const BbpFlagGroup *groups, int group_count)
{
    for (int i = 0; i < group_count; i++) {
        if (groups[i].title)
            fprintf(out, "\n%s:\n", groups[i].title);
        for (const BbpFlag *flag = groups[i].flags; flag->name; flag++) {
            if (!flag->help)
                continue;
            int column =
                flag->letter ? fprintf(out, "  -%c, ", flag->letter) : fprintf(out, "      ");
            column += fprintf(out, "--%s", flag->name);
            if (flag->argument)
                column += fprintf(out, " %s", flag->argument);
            print_wrapped(out, flag->help, column);
        }
    }
}

static void print_roff(FILE *out, const char *text)
{
    fputs("\\&", out);
    for (; *text; text++) {
        if (*text == '-')
            fputs("\\-", out);
        else if (*text == '\\')
            fputs("\\e", out);
        else
            fputc(*text == '\n' ? ' ' : *text, out);
    }
}

static void print_manual_entry(FILE *out, const BbpFlag *flag)
{
    fputs(".TP\n", out);
    if (flag->letter)
        fprintf(out, "\\fB\\-%c\\fR, ", flag->letter);
    fputs("\\fB\\-\\-", out);
    print_roff(out, flag->name);
    fputs("\\fR", out);
    if (flag->argument) {
        fputs(" \\fI", out);
        print_roff(out, flag->argument);
        fputs("\\fR", out);
    }
    fputc('\n', out);
    print_roff(out, flag->help);
    fputc('\n', out);
}

void bbp_flags_print_manual(FILE *out, const BbpFlagGroup *groups, int group_count)
{
    for (int i = 0; i < group_count; i++) {
        if (groups[i].title)
            fprintf(out, ".SS \"%s\"\n", groups[i].title);
        for (const BbpFlag *flag = groups[i].flags; flag->name; flag++)
            if (flag->help)
                print_manual_entry(out, flag);
    }
}
