#include "commands/help.h"

#include "config.h"

static const BbpFlag help_flags[] = {
    {.name = "help",
     .letter = 'h',
     .offset = offsetof(HelpFlags, help),
     .help = "show this help and exit"},
    {.name = "version",
     .offset = offsetof(HelpFlags, version),
     .help = "show the version and exit"},
    /* For the build. */
    {.name = "print-manual", .offset = offsetof(HelpFlags, manual)},
    {.name = "print-completion", .offset = offsetof(HelpFlags, completion)},
    {0},
};

FlagGroups help_flag_groups(Arena *arena, const Command *command, Invocation *invocation,
                            HelpFlags *asked)
{
    FlagGroups groups = {0};
    for (const BbpFlagGroup *group = command->groups; group->flags; group++) {
        void *values = group->values ? group->values : invocation;
        PUSH(arena, groups, ((BbpFlagGroup){group->title, group->flags, values}));
    }
    PUSH(arena, groups, ((BbpFlagGroup){"Information", help_flags, asked}));
    return groups;
}

const char *help_program_name(Arena *arena, const Command *command)
{
    return command->name ? arena_format(arena, "bbpc %s", command->name) : "bbpc";
}

const char *help_command_names(Arena *arena, const Command *const *commands)
{
    Text names = {.arena = arena};
    for (; *commands; commands++)
        if ((*commands)->name)
            text_format(&names, "%s%s", names.length ? ", " : "", (*commands)->name);
    return text_string(&names);
}

static Strings lines_of(Arena *arena, const char *text)
{
    Strings lines = {0};
    for (const char *at = text; *at; at += *at == '\n') {
        int length = (int)strcspn(at, "\n");
        PUSH(arena, lines, arena_format(arena, "%.*s", length, at));
        at += length;
    }
    return lines;
}

static void print_indented(Arena *arena, const char *indent, const char *text)
{
    Strings lines = lines_of(arena, text);
    for (int i = 0; i < lines.count; i++)
        printf("%s%s\n", indent, lines.at[i]);
}

static const char EXIT_STATUS[] =
    "0  the command ran, whatever the search found\n"
    "1  an error in the spec or the data, a failed build, or a fault in a rule\n"
    "2  a wrong command line";

void help_print(Arena *arena, const Command *command, const Command *const *commands)
{
    Strings forms = lines_of(arena, command->usage);
    if (!command->name)
        PUSH(arena, forms, "COMMAND SPEC [DATA]... [OPTION]...");
    for (int i = 0; i < forms.count; i++)
        printf("%s %s %s\n", i ? "  or: " : "Usage:", help_program_name(arena, command),
               forms.at[i]);
    print_indented(arena, "", command->description);

    if (!command->name) {
        puts("\nCommands, each with its own --help:");
        for (; *commands; commands++)
            if ((*commands)->name)
                printf("  %-10s%s\n", (*commands)->name, (*commands)->summary);
    }
    FlagGroups groups = help_flag_groups(arena, command, NULL, NULL);
    bbp_flags_print_help(stdout, groups.at, groups.count);
    puts("\nExample:");
    print_indented(arena, "  ", command->example);
    puts("\nExit status:");
    print_indented(arena, "  ", EXIT_STATUS);
    puts("\nFull documentation: man bbpc, and share/doc/bbpc where bbpc is installed.");
}

void help_print_version(void)
{
    puts(PACKAGE_STRING "\n"
                        "Copyright (C) 2026 The bbpc authors\n"
                        "License: MIT. It includes libtcc, under the GNU LGPL 2.1 or later.\n"
                        "This is free software: you are free to change and redistribute it.\n"
                        "There is NO WARRANTY, to the extent permitted by law.");
}

static void print_roff(Arena *arena, const char *text)
{
    Strings lines = lines_of(arena, text);
    for (int i = 0; i < lines.count; i++) {
        fputs("\\&", stdout); /* so that a leading dot is not a request */
        for (const char *at = lines.at[i]; *at; at++) {
            const char *escape = *at == '-'    ? "\\-"
                                 : *at == '\\' ? "\\e"
                                 : *at == '\'' ? "\\(aq"
                                               : NULL;
            if (escape)
                fputs(escape, stdout);
            else
                putchar(*at);
        }
        putchar('\n');
    }
}

static void print_roff_verbatim(Arena *arena, const char *text)
{
    puts(".EX");
    print_roff(arena, text);
    puts(".EE");
}

static void print_manual_section(Arena *arena, const Command *command)
{
    printf(".SH \"%s: %s\"\n", help_program_name(arena, command), command->summary);
    print_roff(arena, command->description);
    puts(".PP");
    print_roff_verbatim(arena, command->example);
    FlagGroups groups = help_flag_groups(arena, command, NULL, NULL);
    bbp_flags_print_manual(stdout, groups.at, command->name ? groups.count - 1 : groups.count);
}

static const char *const ENVIRONMENT[][2] = {
    {"CC, CFLAGS, LDFLAGS", "The C compiler and further flags, for solvers and optimised runs."},
    {"XDG_CACHE_HOME", "Optimised builds are kept in its folder bbpc; by default ~/.cache/bbpc."},
    {"BBPC_CACHE_MB", "The most that the cache holds, in megabytes; by default 128."},
    {"TMPDIR", "Where builds are made."},
    {"BBP_ISA", "base, avx2 or avx512: the most that a --portable solver may use."},
};

void help_print_manual(Arena *arena, const Command *const *commands)
{
    puts(".TH BBPC 1 \"\" \"" PACKAGE_STRING "\" \"User Commands\"\n"
         ".SH NAME\n"
         "bbpc \\- compile permutation problems into branch\\-and\\-bound solvers\n"
         ".SH SYNOPSIS");
    for (const Command *const *command = commands; *command; command++) {
        Strings forms = lines_of(arena, (*command)->usage);
        for (int i = 0; i < forms.count; i++) {
            printf(".B %s\n", help_program_name(arena, *command));
            print_roff(arena, forms.at[i]);
            puts(".br");
        }
    }
    for (const Command *const *command = commands; *command; command++)
        print_manual_section(arena, *command);
    puts(".SH ENVIRONMENT");
    for (size_t i = 0; i < sizeof ENVIRONMENT / sizeof *ENVIRONMENT; i++) {
        printf(".TP\n.B %s\n", ENVIRONMENT[i][0]);
        print_roff(arena, ENVIRONMENT[i][1]);
    }
    puts(".SH \"EXIT STATUS\"");
    print_roff_verbatim(arena, EXIT_STATUS);
    puts(".SH \"SEE ALSO\"");
    print_roff(arena, "The language, the search, data files and results are described in");
    print_roff(arena, "share/doc/bbpc, under the prefix where bbpc is installed.");
    print_roff(arena, "Example specs, with data, are in share/bbpc/examples.");
}
