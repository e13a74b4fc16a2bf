#include "driver/toolchain.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config.h"

void strings_add_words(Arena *arena, Strings *command, const char *words)
{
    for (const char *at = words; at && *at;) {
        if (isspace((unsigned char)*at)) {
            at++;
            continue;
        }
        Text word = {.arena = arena};
        for (char quote = 0; *at && (quote || !isspace((unsigned char)*at)); at++) {
            if (*at == quote)
                quote = 0;
            else if (!quote && (*at == '"' || *at == '\''))
                quote = *at;
            else
                text_add_bytes(&word, *at == '\\' && quote != '\'' && at[1] ? ++at : at, 1);
        }
        PUSH(arena, *command, text_string(&word));
    }
}

void strings_add_all(Arena *arena, Strings *command, Strings arguments)
{
    for (int i = 0; i < arguments.count; i++)
        PUSH(arena, *command, arguments.at[i]);
}

static bool is_program(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

static const char *find_program(Arena *arena, const char *name)
{
    if (strchr(name, '/'))
        return is_program(name) ? name : NULL;
    const char *folders = getenv("PATH");
    for (const char *at = folders ? folders : "/usr/bin:/bin"; *at; at += *at == ':') {
        int length = (int)strcspn(at, ":");
        const char *path = arena_format(arena, "%.*s/%s", length, at, name);
        if (length > 0 && is_program(path))
            return path;
        at += length;
    }
    return NULL;
}

/* `name` is a program whose path may hold spaces, or a command such as "ccache gcc". */
static bool choose_compiler(Arena *arena, Toolchain *toolchain, const char *name)
{
    Strings words = {0};
    if (find_program(arena, name))
        PUSH(arena, words, name);
    else
        strings_add_words(arena, &words, name);
    if (words.count == 0 || !(words.at[0] = find_program(arena, words.at[0])))
        return false;
    toolchain->compiler = words;
    return true;
}

const Toolchain *toolchain_find(Arena *arena, const char *requested)
{
    Toolchain *toolchain = NEW(arena, Toolchain);
    strings_add_words(arena, &toolchain->flags, getenv("CFLAGS"));
    strings_add_words(arena, &toolchain->link_flags, getenv("LDFLAGS"));

    const char *name = requested ? requested : getenv("CC");
    if (name && (requested || name[0])) {
        if (!choose_compiler(arena, toolchain, name))
            toolchain->missing = arena_format(arena, "cannot find the C compiler '%s', named by %s",
                                              name, requested ? "--cc" : "CC");
        return toolchain;
    }
    /* A sanitized runtime needs the sanitizer library of the compiler that built it. */
    const char *const usual[] = {SANITIZER_FLAGS[0] ? BUILD_CC : "cc", "gcc", "clang"};
    for (size_t i = 0; i < sizeof usual / sizeof *usual; i++)
        if (choose_compiler(arena, toolchain, usual[i]))
            return toolchain;
    toolchain->missing = "cannot find a C compiler: install gcc or clang, or name one with --cc";
    return toolchain;
}

Strings toolchain_flag_values(Arena *arena, const Toolchain *toolchain, const char *flag)
{
    Strings flags = toolchain->flags, values = {0};
    for (int i = 0; i < flags.count; i++) {
        if (strcmp(flags.at[i], flag) == 0 && i + 1 < flags.count)
            PUSH(arena, values, flags.at[i + 1]);
        else if (strncmp(flags.at[i], flag, strlen(flag)) == 0)
            PUSH(arena, values, flags.at[i] + strlen(flag));
    }
    return values;
}

static bool any_starts_with(Strings words, const char *prefix)
{
    for (int i = 0; i < words.count; i++)
        if (strncmp(words.at[i], prefix, strlen(prefix)) == 0)
            return true;
    return false;
}

Strings toolchain_compile(Arena *arena, const Toolchain *toolchain, const char *architecture)
{
    Strings command = {0};
    strings_add_all(arena, &command, toolchain->compiler);
    strings_add_words(arena, &command, SANITIZER_FLAGS[0] ? "-O1 " SANITIZER_FLAGS : "-O2");
    strings_add_words(arena, &command, "-pipe -pthread -fno-math-errno -DBBP_RENAMED_EXTERNS");
    bool architecture_given =
        any_starts_with(command, "-march=") || any_starts_with(toolchain->flags, "-march=");
#ifdef __x86_64__
    /* Tuning for Intel would otherwise split each 64-byte vector, at ten times the cost. */
    PUSH(arena, command, "-mprefer-vector-width=512");
    if (!architecture && !architecture_given)
        PUSH(arena, command, "-march=native");
#else
    (void)architecture_given; /* lanes are for x86-64 alone */
#endif
    strings_add_all(arena, &command, toolchain->flags);
    /* These follow the user's flags, because the answers depend on them. */
    strings_add_words(arena, &command, "-fno-fast-math -ffp-contract=off");
    if (architecture)
        PUSH(arena, command, arena_format(arena, "-march=%s", architecture));
    return command;
}

void toolchain_link_shared(Arena *arena, const Toolchain *toolchain, Strings *command,
                           const char *output)
{
    strings_add_all(arena, command, toolchain->link_flags);
    int kept = 0; /* what the user says of how to link a solver does not apply here */
    for (int i = 0; i < command->count; i++)
        if (!strstr(" -static -static-pie -pie -no-pie ",
                    arena_format(arena, " %s ", command->at[i])))
            command->at[kept++] = command->at[i];
    command->count = kept;
    strings_add_words(arena, command, "-shared -fPIC -fvisibility=default -Wl,-Bsymbolic -lm -o");
    PUSH(arena, *command, output);
}

/* One home folder, and so one cache, often serves a cluster of unlike machines. */
static void describe_processor(Text *description)
{
    FILE *file = fopen("/proc/cpuinfo", "re");
    if (!file)
        return;
    char line[8192];
    while (fgets(line, sizeof line, file) && line[0] != '\n')
        if (strstr(line, "model") == line || strstr(line, "flags") == line)
            text_add(description, line);
    fclose(file);
}

void toolchain_describe(const Toolchain *toolchain, Text *description)
{
    Arena *arena = description->arena;
    Strings command = toolchain_compile(arena, toolchain, NULL);
    strings_add_all(arena, &command, toolchain->link_flags);
    for (int i = 0; i < command.count; i++)
        text_format(description, "%s\n", command.at[i]);
    for (int i = 0; i < toolchain->compiler.count; i++) {
        const char *program = find_program(arena, toolchain->compiler.at[i]);
        struct stat status;
        if (program && stat(program, &status) == 0)
            text_format(description, "%lld %lld\n", (long long)status.st_size,
                        (long long)status.st_mtime);
    }
    describe_processor(description);
}
