/* Parsing. Unlike getopt_long it takes no abbreviations, which a later flag could break. */
#include "cli/flags.h"

#include "output/write.h"

#include <stdarg.h>
#include <stdlib.h>

enum {
    LONGEST_NAME = 64
};

typedef struct {
    const char *program;
    int argc, next;
    char **argv;
    const BbpFlagGroup *groups;
    int group_count;
} Parser;

int bbp_cli_usage_error(const char *program, const char *format, ...)
{
    char cause[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    fprintf(stderr, "%s: error: ", program);
    bbp_write_message(stderr, cause);
    fprintf(stderr, "Try '%s --help' for more information.\n", program);
    return BBP_EXIT_USAGE;
}

static bool add_word(const Parser *parser, BbpWords *words, const char *word)
{
    if (!words->at)
        words->at = calloc((size_t)parser->argc + 1, sizeof *words->at);
    if (!words->at) {
        fprintf(stderr, "%s: error: out of memory\n", parser->program);
        return false;
    }
    words->at[words->count++] = word;
    return true;
}

static bool store(const Parser *parser, const BbpFlag *flag, void *values, const char *text)
{
    if (flag->kind == BBP_FLAG_TEXTS)
        return add_word(parser, (BbpWords *)((char *)values + flag->offset), text);
    char bytes[1024];
    BbpText why = bbp_text_in(bytes, sizeof bytes);
    if (bbp_flags_set(flag, values, text, &why))
        return true;
    bbp_cli_usage_error(parser->program, "--%s", bytes);
    return false;
}

static size_t edit_distance(const char *a, size_t a_length, const char *b)
{
    size_t row[LONGEST_NAME + 1];
    for (size_t i = 0; i <= a_length; i++)
        row[i] = i;
    for (; *b; b++) {
        size_t diagonal = row[0]++;
        for (size_t i = 1; i <= a_length; i++) {
            size_t replaced = diagonal + (a[i - 1] != *b);
            size_t moved = 1 + (row[i] < row[i - 1] ? row[i] : row[i - 1]);
            diagonal = row[i];
            row[i] = replaced < moved ? replaced : moved;
        }
    }
    return row[a_length];
}

static void refuse_flag(const Parser *parser, const char *argument)
{
    const char *name = argument + strspn(argument, "-"), *nearest = NULL;
    size_t length = strcspn(name, "="), least = 1 + length / 3;
    for (int i = 0; i < parser->group_count && length > 2 && length <= LONGEST_NAME; i++) {
        for (const BbpFlag *flag = parser->groups[i].flags; flag->name; flag++) {
            bool begins = strncmp(flag->name, name, length) == 0;
            size_t distance = begins ? 1 : edit_distance(name, length, flag->name);
            if (flag->help && distance < least) {
                least = distance;
                nearest = flag->name;
            }
        }
    }
    int shown = (int)strcspn(argument, "=");
    if (nearest)
        bbp_cli_usage_error(parser->program, "unknown option '%.*s'; did you mean '--%s'?", shown,
                            argument, nearest);
    else
        bbp_cli_usage_error(parser->program, "unknown option '%.*s'", shown, argument);
}

/* Sets *attached to the value in "--name=value" or "-xvalue", else to NULL. */
static bool matches(const BbpFlag *flag, const char *argument, const char **attached)
{
    if (argument[1] != '-') {
        *attached = argument[2] ? argument + 2 : NULL;
        return flag->letter == argument[1] && !(*attached && flag->kind == BBP_FLAG_SWITCH);
    }
    size_t length = strcspn(argument + 2, "=");
    *attached = argument[2 + length] ? argument + 3 + length : NULL;
    return strlen(flag->name) == length && memcmp(flag->name, argument + 2, length) == 0;
}

static bool take_flag(Parser *parser, const BbpFlag *flag, void *values, const char *value)
{
    bool is_switch = flag->kind == BBP_FLAG_SWITCH;
    if (!is_switch && !value && parser->next < parser->argc)
        value = parser->argv[parser->next++];
    if (is_switch && value)
        bbp_cli_usage_error(parser->program, "--%s takes no value", flag->name);
    else if (!is_switch && (!value || !*value))
        bbp_cli_usage_error(parser->program, "--%s needs a value: %s", flag->name, flag->argument);
    else
        return store(parser, flag, values, is_switch ? "true" : value);
    return false;
}

static bool parse_flag(Parser *parser, const char *argument)
{
    const char *attached;
    for (int i = 0; i < parser->group_count; i++)
        for (const BbpFlag *flag = parser->groups[i].flags; flag->name; flag++)
            if (matches(flag, argument, &attached))
                return take_flag(parser, flag, parser->groups[i].values, attached);
    refuse_flag(parser, argument);
    return false;
}

bool bbp_flags_parse(const char *program, int argc, char **argv, const BbpFlagGroup *groups,
                     int group_count, BbpWords *operands)
{
    Parser parser = {program, argc, 0, argv, groups, group_count};
    bool flags_ended = false, good = true;
    while (good && parser.next < argc) {
        const char *argument = argv[parser.next++];
        if (flags_ended || argument[0] != '-' || !argument[1])
            good = add_word(&parser, operands, argument);
        else if (strcmp(argument, "--") == 0)
            flags_ended = true;
        else
            good = parse_flag(&parser, argument);
    }
    return good;
}

static void free_words(BbpWords *words)
{
    free(words->at);
    *words = (BbpWords){0};
}

void bbp_flags_free(const BbpFlagGroup *groups, int group_count, BbpWords *operands)
{
    for (int i = 0; i < group_count; i++)
        for (const BbpFlag *flag = groups[i].flags; flag->name; flag++)
            if (flag->kind == BBP_FLAG_TEXTS)
                free_words((BbpWords *)((char *)groups[i].values + flag->offset));
    free_words(operands);
}
