/* bbpc: finds the command, parses its flags and runs it. commands/build.c has the pipeline. */
#include <unistd.h>

#include "cli/signals.h"
#include "commands/help.h"
#include "output/print.h"
#include "tools/serve/serve.h"

/* In the order of --help. The first is what runs when no command is named. */
#define COMMANDS(COMMAND)                                                                          \
    COMMAND(build)                                                                                 \
    COMMAND(run)                                                                                   \
    COMMAND(explain)                                                                               \
    COMMAND(check)                                                                                 \
    COMMAND(compare)                                                                               \
    COMMAND(tune)                                                                                  \
    /* end */

#define DECLARE(name) extern const Command command_##name;
#define LIST(name) &command_##name,
COMMANDS(DECLARE)
static const Command *const commands[] = {COMMANDS(LIST) NULL};

static const Command *find_command(const char *word)
{
    for (const Command *const *command = commands + 1; word && *command; command++)
        if (strcmp((*command)->name, word) == 0)
            return *command;
    return commands[0];
}

static bool looks_like_a_command(const char *word)
{
    return word[0] && !strpbrk(word, "./") && access(word, F_OK) != 0;
}

static bool looks_like_a_spec(const char *path)
{
    const char *extension = strrchr(path, '.');
    return extension && strcmp(extension, ".bbp") == 0;
}

static int take_operands(const Command *command, Invocation *invocation, BbpWords operands)
{
    const char *program = invocation->program;
    if (operands.count == 0)
        return bbp_cli_usage_error(program, "no SPEC given");
    if (!command->name && operands.count > 1 && looks_like_a_command(operands.at[0]))
        return bbp_cli_usage_error(program, "there is no command '%s'; the commands are %s",
                                   operands.at[0], help_command_names(invocation->arena, commands));
    const char *last = operands.at[operands.count - 1];
    if (!looks_like_a_spec(operands.at[0]) && looks_like_a_spec(last))
        return bbp_cli_usage_error(program, "the spec, '%s', must come before the data", last);
    invocation->spec = operands.at[0];
    invocation->data = (BbpWords){operands.at + 1, operands.count - 1};
    if (invocation->data.count < command->least_data)
        return bbp_cli_usage_error(program, "no DATA given");
    if (invocation->data.count > command->most_data)
        return bbp_cli_usage_error(
            program, "unexpected argument '%s'%s", invocation->data.at[command->most_data],
            command->name ? "" : "; data goes to the solver, or to 'bbpc run'");
    return BBP_EXIT_OK;
}

static int answer(const Command *command, const HelpFlags *asked, Arena *arena)
{
    if (asked->help)
        help_print(arena, command, commands);
    else if (asked->version)
        help_print_version();
    else if (asked->manual)
        help_print_manual(arena, commands);
    else
        help_print_completion(arena, commands);
    return bbp_output_flush("bbpc", stdout) ? BBP_EXIT_OK : BBP_EXIT_ERROR;
}

static int invoke(const Command *command, int argc, char **argv, HelpFlags asked,
                  const Request *request)
{
    Arena arena = {0};
    Invocation invocation = {.run = BBP_DEFAULT_RUN_FLAGS,
                             .program = help_program_name(&arena, command),
                             .request = request,
                             .arena = &arena};
    FlagGroups groups = help_flag_groups(&arena, command, &invocation, &asked);
    BbpWords operands = {0};
    int status = BBP_EXIT_USAGE;
    if (bbp_flags_parse(invocation.program, argc, argv, groups.at, groups.count, &operands)) {
        if (asked.help || asked.version || asked.manual || asked.completion)
            status = answer(command, &asked, &arena);
        else if (take_operands(command, &invocation, operands) == BBP_EXIT_OK &&
                 bbp_run_flags_check(invocation.program, &invocation.run))
            status = command->run(&invocation);
    }
    bbp_flags_free(groups.at, groups.count, &operands);
    arena_free(&arena);
    return status;
}

static int dispatch(int argc, char **argv, const Request *request)
{
    HelpFlags asked = {.help = argc > 0 && strcmp(argv[0], "help") == 0};
    int first = asked.help;
    const Command *command = find_command(first < argc ? argv[first] : NULL);
    first += command->name != NULL;
    return invoke(command, argc - first, argv + first, asked, request);
}

int main(int argc, char **argv)
{
    bbp_signals_survive_size_limit();
    if (argc == 2 && strcmp(argv[1], "--serve") == 0)
        return serve_requests(dispatch);
    return dispatch(argc - 1, argv + 1, NULL);
}
