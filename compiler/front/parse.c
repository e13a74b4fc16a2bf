/* Feeds the tokens to the grammar. After a syntax error it repairs them and parses the declaration
 * again: it supplies a missing `;`, or else skips the statement, or else the declaration. Unlike
 * bison's own recovery this respects braces, so one mistake gives one message. */
#include "front/parse.h"

#include <ctype.h>

#include "parser.h"

static const struct {
    int token;
    DeclarationKind kind;
} openers[] = {
    {TOKEN_PROBLEM, DECLARE_PROBLEM},   {TOKEN_PARAM, DECLARE_PARAM},
    {TOKEN_RANGE, DECLARE_RANGE},       {TOKEN_LET, DECLARE_LET},
    {TOKEN_VAR, DECLARE_VAR},           {TOKEN_ASSERT, DECLARE_ASSERT},
    {TOKEN_SETUP, DECLARE_SETUP},       {TOKEN_INPUT, DECLARE_LAYOUT},
    {TOKEN_PERMUTE, DECLARE_PERMUTE},   {TOKEN_STATE, DECLARE_STATE},
    {TOKEN_APPEND, DECLARE_APPEND},     {TOKEN_PREPEND, DECLARE_PREPEND},
    {TOKEN_COST, DECLARE_COST},         {TOKEN_BOUND, DECLARE_BOUND},
    {TOKEN_GUIDE, DECLARE_GUIDE},       {TOKEN_DOMINANCE, DECLARE_DOMINANCE},
    {TOKEN_OUTPUT, DECLARE_OUTPUT},     {TOKEN_SEARCH, DECLARE_SEARCH},
    {TOKEN_COMPLETE, DECLARE_COMPLETE}, {TOKEN_PROFIT, DECLARE_PROFIT},
    {TOKEN_FN, DECLARE_FUNCTION},       {TOKEN_EXTERN, DECLARE_FUNCTION},
};

int spec_lex(SPEC_STYPE *value, Span *span, Parser *parser)
{
    while (parser->tokens.at[parser->next].is_skipped)
        parser->next++;
    const Token *token = &parser->tokens.at[parser->next];
    *span = token->name.span;
    parser->gave_semicolon = token->follows_missing_semicolon && !parser->gave_semicolon;
    if (parser->gave_semicolon) {
        span->end = span->begin;
        return ';';
    }
    value->TOKEN_NAME = token->name;
    parser->next++;
    return token->kind;
}

static int token_from(const Parser *parser, int offset)
{
    int index = 0;
    while (parser->tokens.at[index].name.span.begin < offset)
        index++;
    return index;
}

static int opener_of(const Token *token)
{
    for (int i = 0; i < COUNT_OF(openers); i++)
        if (openers[i].token == token->kind)
            return i;
    return -1;
}

/* Braces may be unbalanced, so a keyword in the margin is the surest sign. */
static bool starts_declaration(const Token *token)
{
    return token->kind == TOKEN_END || (token->name.span.column == 1 && opener_of(token) >= 0);
}

static int brace_step(const Token *token)
{
    return (token->kind == '{') - (token->kind == '}');
}

/* Returns false where the statement has no clear end. */
static bool skip_statement(Parser *parser, int found)
{
    Token *tokens = parser->tokens.at;
    int first = token_from(parser, parser->statement_begin), end = first, depth = 0;
    for (bool ended = false; !ended; end++) {
        if (starts_declaration(&tokens[end]))
            return false;
        depth += brace_step(&tokens[end]);
        if (depth < 0)
            break;
        const Token *next = &tokens[end + 1];
        bool closes_block = tokens[end].kind == '}' && next->kind != TOKEN_ELSE &&
                            next->name.span.line > tokens[end].name.span.line;
        ended = depth == 0 && end >= found && (tokens[end].kind == ';' || closes_block);
    }
    bool skipped_any = false;
    for (int i = first; i < end; i++) {
        skipped_any |= !tokens[i].is_skipped;
        tokens[i].is_skipped = true;
    }
    return skipped_any;
}

static int end_of_declaration(const Parser *parser, int first, int found)
{
    const Token *tokens = parser->tokens.at;
    int end = first, depth = 0;
    while (tokens[end].kind != TOKEN_END) {
        depth += brace_step(&tokens[end]);
        bool at_boundary = depth <= 0 && (tokens[end].kind == ';' || tokens[end].kind == '}');
        end++;
        if (end >= found - 1 && starts_declaration(&tokens[end]))
            break;
        if (end >= found && at_boundary && opener_of(&tokens[end]) >= 0)
            break;
    }
    return end;
}

/* Keeps the name of a declaration that did not parse, so that its uses draw no more errors. */
static void declare_broken(Parser *parser, int first, int end)
{
    const Token *tokens = parser->tokens.at;
    int opener = opener_of(&tokens[first]);
    int named = first + (tokens[first].kind == TOKEN_EXTERN ? 3 : 1);
    Declaration broken = {opener < 0 ? DECLARE_LET : openers[opener].kind, .is_broken = true,
                          .at = tokens[first].name.span};
    if (named < end && isalpha((unsigned char)*tokens[named].name.text))
        broken.name = tokens[named].name;
    Span skipped = {.end = tokens[end].name.span.begin};
    ast_declare(parser, broken, skipped);
}

/* Returns the offset of a declaration that lost a statement, or -1. */
static int recover(Parser *parser)
{
    int found = parser->next - !parser->gave_semicolon;
    int first = token_from(parser, parser->declaration_begin);
    Token *token = &parser->tokens.at[found];
    if (token->kind != TOKEN_SPEC_error) { /* which the scanner has reported */
        bool lacks_semicolon = parse_lacks_semicolon(parser, found);
        parse_report_error(parser, found);
        if (lacks_semicolon) {
            token->follows_missing_semicolon = true;
            return -1;
        }
    }
    if (parser->open_blocks > 0 && skip_statement(parser, found))
        return parser->tokens.at[first].name.span.begin;
    declare_broken(parser, first, end_of_declaration(parser, first, found));
    return -1;
}

Declarations parse_spec(Arena *arena, Diagnostics *diagnostics)
{
    Parser parser = {.arena = arena, .diagnostics = diagnostics, .line = 1, .column = 1};
    scan_spec(&parser);
    int damaged = -1;
    while (!diagnostics_full(diagnostics)) {
        int known = parser.declarations.count;
        parser.next = token_from(&parser, parser.declaration_begin);
        parser.open_blocks = parser.expected.count = 0;
        parser.gave_semicolon = false;
        /* The `;` that ended the declaration before has been given already. */
        parser.tokens.at[parser.next].follows_missing_semicolon = false;
        bool parsed = spec_parse(&parser) == 0;
        if (known < parser.declarations.count && parser.declarations.at[known]->at.begin == damaged)
            parser.declarations.at[known]->is_broken = true;
        if (parser.too_deep)
            break;
        if (parsed)
            return parser.declarations;
        int lost_statement = recover(&parser);
        damaged = lost_statement >= 0 ? lost_statement : damaged;
    }
    return (Declarations){0};
}
