/* Bash completion. The script needs nothing but bash. */
#include "commands/help.h"

static const char PROLOGUE[] = "# Bash completion for bbpc, made from its tables of flags.\n"
                               "_bbpc()\n"
                               "{\n"
                               "    local word=$2 before=$3 flags choices\n"
                               "    case ${COMP_WORDS[1]} in";

/* With no reply, bash completes file names. */
static const char EPILOGUE[] =
    "    esac\n"
    "    [[ $word == -* ]] && choices=$flags\n"
    "    mapfile -t COMPREPLY < <(compgen -W \"$choices\" -- \"$word\")\n"
    "    if ((COMP_CWORD == 1)) && [[ $word != -* ]]; then\n"
    "        compopt -o filenames 2>/dev/null\n"
    "        mapfile -t -O ${#COMPREPLY[@]} COMPREPLY \\\n"
    "            < <(compgen -f -X '!*.bbp' -- \"$word\"; compgen -d -- \"$word\")\n"
    "    fi\n"
    "}\n"
    "complete -o default -F _bbpc bbpc";

static void print_choices(const BbpFlag *flag)
{
    printf("        [[ $before == --%s ]] && choices='", flag->name);
    for (const char *at = flag->argument; *at; at++)
        putchar(*at == '|' ? ' ' : *at);
    puts("'");
}

static void print_case(Arena *arena, const Command *command)
{
    printf("    %s)\n", command->name ? command->name : "*");
    Text names = {.arena = arena};
    FlagGroups groups = help_flag_groups(arena, command, NULL, NULL);
    for (int i = 0; i < groups.count; i++) {
        for (const BbpFlag *flag = groups.at[i].flags; flag->name; flag++) {
            if (flag->help)
                text_format(&names, " --%s", flag->name);
            if (flag->help && flag->kind == BBP_FLAG_CHOICE)
                print_choices(flag);
        }
    }
    printf("        flags='%s'\n", text_string(&names) + 1);
}

void help_print_completion(Arena *arena, const Command *const *commands)
{
    puts(PROLOGUE);
    Text names = {.arena = arena};
    for (const Command *const *command = commands + 1; *command; command++) {
        text_format(&names, " %s", (*command)->name);
        print_case(arena, *command);
        puts("        ;;");
    }
    print_case(arena, commands[0]);
    printf("        ((COMP_CWORD == 1)) && choices='help%s'\n        ;;\n", text_string(&names));
    puts(EPILOGUE);
}
