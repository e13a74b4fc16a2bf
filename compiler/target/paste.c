#include "target/paste.h"

#include <string.h>

#include "support/embedded.h"
#include "support/map.h"
#include "support/text.h"

/* A header goes in once, and a .c file each time. */
static void paste(Map *pasted, Text *text, const char *source)
{
    static const char include[] = "#include \"";
    for (const char *at = source; *at;) {
        size_t length = strcspn(at, "\n");
        length += at[length] == '\n';
        if (!strncmp(at, include, strlen(include))) {
            const char *name = at + strlen(include);
            const char *path = arena_format(text->arena, "%.*s", (int)strcspn(name, "\""), name);
            if (map_add(pasted, path) || strstr(path, ".c")) {
                text_format(text, "\n/* bbpc's runtime: %s */\n", path);
                paste(pasted, text, embedded_source(path));
            }
        } else {
            text_add_bytes(text, at, length);
        }
        at += length;
    }
}

const char *paste_includes(Arena *arena, const char *source)
{
    Text text = {.arena = arena};
    paste(&(Map){arena, .by_text = true}, &text, source);
    return text_string(&text);
}
