/* Which files a spec's `extern` functions are made of. */
#include "driver/externs.h"

#include <unistd.h>

const char *externs_source_of(Arena *arena, const Model *model, const Function *function)
{
    const char *path = file_beside(arena, model->path, function->extern_file);
    /* A compiler would take these for a flag, and for a file of flags. */
    return path[0] == '-' || path[0] == '@' ? arena_format(arena, "./%s", path) : path;
}

static void add_once(Arena *arena, Strings *files, const char *path)
{
    for (int i = 0; i < files->count; i++)
        if (strcmp(files->at[i], path) == 0 || file_is_same(files->at[i], path))
            return;
    PUSH(arena, *files, path);
}

Strings externs_sources(Arena *arena, const Model *model)
{
    Strings sources = {0};
    for (int i = 0; i < model->functions.count; i++)
        if (model->functions.at[i]->extern_file)
            add_once(arena, &sources, externs_source_of(arena, model, model->functions.at[i]));
    return sources;
}

static void add_headers(Arena *arena, Strings *files, const char *path, Strings folders)
{
    Text source = {.arena = arena};
    file_read(path, &source);
    for (const char *at = text_string(&source); (at = strstr(at, "include"));) {
        at += strlen("include");
        at += strspn(at, " \t");
        if (*at != '"' && *at != '<')
            continue;
        const char *name = arena_format(arena, "%.*s", (int)strcspn(at + 1, "\">\n"), at + 1);
        if (*at == '"')
            add_once(arena, files, file_beside(arena, path, name));
        for (int i = 0; i < folders.count; i++) {
            const char *found = arena_format(arena, "%s/%s", folders.at[i], name);
            if (access(found, F_OK) == 0)
                add_once(arena, files, found);
        }
    }
}

Strings externs_files(Arena *arena, const Model *model)
{
    Strings files = externs_sources(arena, model);
    Strings folders = toolchain_flag_values(arena, toolchain_find(arena, NULL), "-I");
    for (int i = 0; i < files.count; i++)
        add_headers(arena, &files, files.at[i], folders);
    return files;
}
