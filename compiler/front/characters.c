#include "front/characters.h"

#include <string.h>

int character_bytes(const char *at, const char *end)
{
    unsigned char lead = (unsigned char)*at;
    int bytes = lead < 0xC2 || lead > 0xF4 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    if (bytes > end - at)
        return 1;
    for (int i = 1; i < bytes; i++)
        if (((unsigned char)at[i] & 0xC0) != 0x80)
            return 1;
    return bytes;
}

bool character_ends_line(const char *at, const char *end)
{
    return *at == '\n' || (*at == '\r' && (at + 1 == end || at[1] != '\n'));
}

static unsigned code_point(const char *at, int bytes)
{
    unsigned code = (unsigned char)*at & (0x7FU >> bytes);
    for (int i = 1; i < bytes; i++)
        code = code << 6 | ((unsigned char)at[i] & 0x3FU);
    return code;
}

/* Controls, odd spaces, marks of direction and the byte-order mark. */
static bool is_invisible(unsigned code)
{
    return code <= 0xA0 || (code >= 0x2000 && code <= 0x200F) ||
           (code >= 0x2028 && code <= 0x202F) || (code >= 0x2060 && code <= 0x206F) ||
           code == 0xFEFF;
}

int character_add_visible(Text *text, const char *at, const char *end)
{
    size_t before = text->length;
    int bytes = character_bytes(at, end);
    unsigned char lead = (unsigned char)*at;
    if (lead == '\t') {
        text_add(text, "    ");
    } else if (bytes == 1 && (lead < ' ' || lead > '~')) {
        text_format(text, "\\x%02X", lead);
    } else if (bytes > 1 && is_invisible(code_point(at, bytes))) {
        text_format(text, "<U+%04X>", code_point(at, bytes));
    } else {
        text_add_bytes(text, at, (size_t)bytes);
        return 1;
    }
    return (int)(text->length - before);
}

const char *characters_visible(Arena *arena, const char *string)
{
    Text text = {.arena = arena};
    const char *end = string + strlen(string);
    for (const char *at = string; at < end; at += character_bytes(at, end))
        character_add_visible(&text, at, end);
    return text_string(&text);
}
