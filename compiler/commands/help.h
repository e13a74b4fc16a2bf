/* --help, --version, the manual page and bash completion, all made from the commands' tables.
 * Each list of commands ends with NULL, and each function prints to standard output. */
#ifndef BBPC_COMMANDS_HELP_H
#define BBPC_COMMANDS_HELP_H

#include "commands/command.h"

typedef struct {
    bool help, version, manual, completion;
} HelpFlags;

typedef VECTOR(BbpFlagGroup) FlagGroups;

/* The command's groups and the flags above, bound to their values. NULLs will do for printing. */
FlagGroups help_flag_groups(Arena *arena, const Command *command, Invocation *invocation,
                            HelpFlags *asked);
/* "bbpc" or "bbpc run". */
const char *help_program_name(Arena *arena, const Command *command);
/* "run, check, explain". */
const char *help_command_names(Arena *arena, const Command *const *commands);

void help_print(Arena *arena, const Command *command, const Command *const *commands);
void help_print_version(void);
void help_print_manual(Arena *arena, const Command *const *commands);
void help_print_completion(Arena *arena, const Command *const *commands);

#endif
