/* The scanner's actions. */
#include <string.h>

#include "front/characters.h"
#include "front/limits.h"
#include "front/parse.h"
#include "parser.h"

void scan_advance(Parser *parser, int bytes)
{
    const char *source = parser->diagnostics->source;
    const char *end = source + parser->diagnostics->source_length;
    int begin = parser->scanned.end;
    parser->scanned = (Span){parser->line, parser->column, begin, begin + bytes};
    for (const char *at = source + begin; at < source + begin + bytes;) {
        bool breaks = character_ends_line(at, end);
        parser->line += breaks;
        parser->column = breaks ? 1 : parser->column + 1;
        at += character_bytes(at, end);
    }
}

static const char *scanned_text(const Parser *parser)
{
    size_t length = (size_t)(parser->scanned.end - parser->scanned.begin);
    char *text = arena_allocate(parser->arena, length + 1);
    return memcpy(text, parser->diagnostics->source + parser->scanned.begin, length);
}

static void add_token(Parser *parser, int kind, const char *text)
{
    Token token = {.kind = kind, .name = {text, parser->scanned}};
    PUSH(parser->arena, parser->tokens, token);
}

void scan_token(Parser *parser, int kind)
{
    add_token(parser, kind, scanned_text(parser));
}

void scan_name(Parser *parser, int kind)
{
    if (parser->scanned.end - parser->scanned.begin > MAX_NAME_LENGTH)
        diagnostics_error(parser->diagnostics, located(parser->scanned),
                          "a name or number may be at most %d characters long", MAX_NAME_LENGTH);
    scan_token(parser, kind);
}

void scan_string(Parser *parser, bool is_closed)
{
    static const char escapes[] = "\"\\nt", meanings[] = "\"\\\n\t";
    if (!is_closed)
        diagnostics_error(parser->diagnostics, located(parser->scanned),
                          "this string has no closing '\"' on its line");
    Text text = {.arena = parser->arena};
    for (const char *at = scanned_text(parser) + 1; *at && *at != '"'; at++) {
        const char *escape = at[0] == '\\' && at[1] ? strchr(escapes, at[1]) : NULL;
        text_add_bytes(&text, escape ? &meanings[escape - escapes] : at, 1);
        at += escape != NULL;
    }
    add_token(parser, TOKEN_STRING, text_string(&text));
    if (!is_closed)
        add_token(parser, ';', ";"); /* the string has most likely swallowed one */
}

void scan_mistake(Parser *parser, int kind, const char *advice)
{
    const char *text = scanned_text(parser);
    Location at = located(parser->scanned);
    at.length = parser->column - at.column;
    diagnostics_error(parser->diagnostics, at, "unexpected '%.40s'%s%s", *text ? text : "\\x00",
                      *advice ? "; " : "", advice);
    if (kind)
        add_token(parser, kind, kind == TOKEN_INT ? "0" : text);
}
