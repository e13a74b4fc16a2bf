#include "output/write.h"

#include <locale.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <wchar.h>

#define REPLACEMENT "\xEF\xBF\xBD"

typedef struct {
    int32_t code; /* -1 for a byte that is no UTF-8 */
    int length;
} Character;

static Character decode(const char *text)
{
    static const int32_t least_code[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    const Character wrong = {-1, 1};
    if (bytes[0] < 0x80)
        return (Character){bytes[0], 1};
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
        return wrong;
    int length = 2 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    int32_t code = bytes[0] & (0x7F >> length);
    for (int i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return wrong;
        code = code << 6 | (bytes[i] & 0x3F);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < least_code[length] || code > 0x10FFFF || surrogate ? wrong
                                                                     : (Character){code, length};
}

/* Control characters, line separators, and those that reverse the text around them. */
static bool acts_on_terminal(int32_t code)
{
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

void bbp_write_json_string(FILE *out, const char *text)
{
    if (!text) {
        fputs("null", out);
        return;
    }
    fputc('"', out);
    for (Character next; *text; text += next.length) {
        next = decode(text);
        if (next.code < 0)
            fputs(REPLACEMENT, out);
        else if (next.code == '"' || next.code == '\\')
            fprintf(out, "\\%c", next.code);
        else if (acts_on_terminal(next.code))
            fprintf(out, "\\u%04x", (unsigned)next.code);
        else
            fwrite(text, 1, (size_t)next.length, out);
    }
    fputc('"', out);
}

static locale_t unicode_locale;

static void load_unicode_locale(void)
{
    unicode_locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
}

static int columns_of(int32_t code)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (code < 0x300 || pthread_once(&once, load_unicode_locale) != 0 || !unicode_locale)
        return 1;
    locale_t previous = uselocale(unicode_locale);
    int columns = wcwidth(code);
    uselocale(previous);
    return columns < 0 ? 1 : columns;
}

/* Writes the first character, or an escape for it, and moves past it. Returns its width. */
static int write_visibly(FILE *out, const char **text)
{
    Character next = decode(*text);
    char escape[16];
    int width = 0;
    if (next.code >= 0x80 && acts_on_terminal(next.code))
        width = snprintf(escape, sizeof escape, "\\u%04x", (unsigned)next.code);
    else if (acts_on_terminal(next.code))
        width = snprintf(escape, sizeof escape, "\\x%02x", (unsigned char)**text);
    if (out)
        fwrite(width ? escape : *text, 1, (size_t)(width ? width : next.length), out);
    *text += next.length;
    return width ? width : columns_of(next.code);
}

int bbp_write_terminal_text(FILE *out, const char *text)
{
    int width = 0;
    while (*text)
        width += write_visibly(out, &text);
    return width;
}

void bbp_write_message(FILE *out, const char *message)
{
    while (*message) {
        if (*message == '\n')
            fputc(*message++, out);
        else
            write_visibly(out, &message);
    }
    fputc('\n', out);
}

void bbp_write_csv_text(FILE *out, const char *text)
{
    const char *start = text + strspn(text, " ");
    bool formula = *start && strchr("=+-@\t\r\n", *start);
    /* Where the list separator is a semicolon or a tab, those too would start a new cell. */
    bool quoted = formula || start != text || text[strcspn(text, ",;\"\t\r\n")];
    fprintf(out, "%s%s", quoted ? "\"" : "", formula ? "'" : "");
    while (*text) {
        if (*text == '"')
            fputc('"', out);
        if (strchr("\t\r\n", *text))
            fputc(*text++, out);
        else
            write_visibly(out, &text);
    }
    if (quoted)
        fputc('"', out);
}
