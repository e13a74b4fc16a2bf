#include "front/front.h"

#include <errno.h>
#include <string.h>

#include "front/characters.h"
#include "front/checker.h"
#include "front/limits.h"
#include "front/parse.h"

static bool starts_with(const char *text, size_t length, const char *mark)
{
    return length >= strlen(mark) && memcmp(text, mark, strlen(mark)) == 0;
}

static const char *why_not_text(Arena *arena, const char *text, size_t length)
{
    if (length > MAX_SPEC_BYTES)
        return arena_format(arena,
                            "a spec may be at most %d bytes; large tables belong in the data",
                            MAX_SPEC_BYTES);
    if (starts_with(text, length, "\xFF\xFE") || starts_with(text, length, "\xFE\xFF"))
        return "this file is in UTF-16; save it as UTF-8";
    return NULL;
}

const Model *front_read_text(Arena *arena, const char *path, const char *text, size_t length,
                             FILE *messages)
{
    Diagnostics diagnostics = {arena, arena_format(arena, "%s", path), .source = ""};
    const Model *model = NULL;
    const char *refusal = why_not_text(arena, text, length);
    if (refusal) {
        diagnostics_error(&diagnostics, (Location){1, 1, 1}, "%s", refusal);
    } else {
        size_t mark = starts_with(text, length, "\xEF\xBB\xBF") ? 3 : 0;
        diagnostics.source_length = length - mark;
        diagnostics.source = memcpy(arena_allocate(arena, length + 1), text + mark, length - mark);
        model = check_spec(arena, &diagnostics, parse_spec(arena, &diagnostics));
    }
    diagnostics_print(&diagnostics, messages);
    return diagnostics.errors ? NULL : model;
}

const Model *front_read_file(Arena *arena, const char *path, FILE *messages)
{
    char *text = arena_allocate(arena, MAX_SPEC_BYTES + 1);
    FILE *file = fopen(path, "rb");
    size_t length = file ? fread(text, 1, MAX_SPEC_BYTES + 1, file) : 0;
    int problem = !file || ferror(file) ? errno : 0;
    if (file)
        fclose(file);
    if (!problem)
        return front_read_text(arena, path, text, length, messages);
    fprintf(messages, "%s: error: cannot read the spec: %s\n", characters_visible(arena, path),
            strerror(problem));
    return NULL;
}
