#include "emit/paste.h"

#include <string.h>

#include "support/embedded.h"

void paste(Paster *paster, Text *text, const char *path)
{
    for (int i = 0; i < paster->count; i++)
        if (!strcmp(paster->at[i], path))
            return;
    PUSH(text->arena, *paster, path);
    paste_again(paster, text, path);
}

void paste_again(Paster *paster, Text *text, const char *path)
{
    static const char include[] = "#include \"";
    text_format(text, "\n/* bbpc's runtime: %s */\n", path);
    for (const char *at = embedded_source(path); *at;) {
        size_t length = strcspn(at, "\n");
        length += at[length] == '\n';
        if (!strncmp(at, include, strlen(include))) {
            const char *name = at + strlen(include);
            paste(paster, text, arena_format(text->arena, "%.*s", (int)strcspn(name, "\""), name));
        } else {
            text_add_bytes(text, at, length);
        }
        at += length;
    }
}
