/* Says what the grammar expected in the user's words. */
#include <string.h>

#include "front/parse.h"
#include "parser.h"

#define DECLARATION_WORDS                                                                          \
    "problem param range let var assert setup input permute state append prepend cost bound "      \
    "guide dominance output search fn extern complete profit"
#define STATEMENT_WORDS "let var if else for while break continue return require prune read"
#define RESERVED_WORDS "and else false for if in not or require return true while"

static bool expects(const Parser *parser, const char *token)
{
    return words_find(parser->expected, token) >= 0;
}

static bool expects_declaration(const Parser *parser)
{
    return expects(parser, "the end of the file");
}

static bool expects_statement(const Parser *parser)
{
    return expects(parser, "'while'");
}

bool parse_lacks_semicolon(const Parser *parser, int found)
{
    const Token *token = &parser->tokens.at[found];
    if (found == 0 || token->follows_missing_semicolon || !expects(parser, "';'") ||
        expects_declaration(parser) || expects_statement(parser))
        return false;
    return token->name.span.line > token[-1].name.span.line || token->kind == TOKEN_END ||
           (token->kind == '}' && parser->open_blocks > 0);
}

static const char *describe_expected(const Parser *parser)
{
    if (expects_declaration(parser))
        return "a declaration";
    if (expects_statement(parser))
        return "a statement or '}'";
    if (expects(parser, "a number"))
        return "an expression";
    if (expects(parser, "'+='"))
        return "'=' or an operator such as '+='";
    if (expects(parser, "a name"))
        return expects(parser, "'}'") ? "a name or '}'" : "a name";
    /* After an operand, all that could continue it goes without saying. */
    Words unsaid = {0}, said = {0};
    if (expects(parser, "'*'"))
        unsaid = words_of(parser->arena, "'and' 'or' 'not' 'in' '..' '//' '==' '!=' '<=' '>=' '?' "
                                         "'<' '>' '|' '&' '+' '-' '*' '/' '%' '(' '[' '.' 'by'");
    for (int i = 0; i < parser->expected.count; i++)
        if (words_find(unsaid, parser->expected.at[i]) < 0)
            PUSH(parser->arena, said, parser->expected.at[i]);
    if (unsaid.count)
        PUSH(parser->arena, said, "an operator");
    return words_join(parser->arena, said, " or ");
}

/* What other modelling languages would have allowed here, or NULL. */
static const char *foreign_habit(const Parser *parser, int found)
{
    const Token *token = &parser->tokens.at[found];
    if (expects_declaration(parser)) {
        Words objectives = words_of(parser->arena, "minimize minimise objective");
        if (words_find(words_of(parser->arena, "maximize maximise"), token->name.text) >= 0)
            return "; write 'profit = ...;', which is maximised";
        return words_find(objectives, token->name.text) >= 0
                   ? "; write 'cost = ...;', which is minimised"
                   : NULL;
    }
    if (found == 0 || expects_statement(parser))
        return NULL;
    int before = token[-1].kind;
    if (before == TOKEN_COMPLETE && token[-1].name.span.begin >= parser->declaration_begin &&
        expects(parser, "'if'") && !expects(parser, "'*'"))
        return "; write 'complete if CONDITION;'";
    if (token->kind == '[' && before == ']')
        return "; write all the dimensions in one bracket, as in p[A, B]";
    if (token->kind == ',' && expects(parser, "':'") && expects(parser, "';'"))
        return "; declare one name at a time";
    if (!expects(parser, "'*'") && ((before == TOKEN_BOUND && token->kind == '=') ||
                                    (before == TOKEN_DOMINANCE && token->kind == '(')))
        return "; each rule has one, so that a search can choose it";
    if (token->kind == TOKEN_NAME && expects(parser, "'{'") && expects(parser, "'*'"))
        return "; even one statement needs braces";
    return NULL;
}

static const char *advice(const Parser *parser, int found)
{
    Arena *arena = parser->arena;
    const Token *token = &parser->tokens.at[found];
    const char *text = token->name.text;
    bool at_start = expects_declaration(parser) || expects_statement(parser);
    if (at_start && (token->kind == TOKEN_FLOOR_DIVIDE || token->kind == '%'))
        return "; a comment starts with '#'";
    const char *habit = foreign_habit(parser, found);
    if (habit)
        return habit;
    if (expects_declaration(parser))
        return words_suggest(arena, text, words_of(arena, DECLARATION_WORDS));
    if (token->kind == '=' && expects(parser, "'=='"))
        return "; to compare, write '=='";
    if (!at_start && expects(parser, "a name") && !expects(parser, "a number") &&
        words_find(words_of(arena, RESERVED_WORDS), text) >= 0)
        return ", which is a reserved word";
    if (!expects(parser, "'+='"))
        return "";
    const char *word = token[-1].name.text;
    if (token[-1].kind == TOKEN_PRUNE)
        return "; write 'prune if CONDITION;'";
    if (strcmp(word, "elif") == 0 || strcmp(word, "elseif") == 0)
        return "; write 'else if'";
    if (words_find(words_of(arena, DECLARATION_WORDS), word) >= 0)
        return arena_format(arena, "; '%s' cannot stand inside a block: is a '}' missing?", word);
    return words_suggest(arena, word, words_of(arena, STATEMENT_WORDS));
}

/* The innermost bracket of this declaration that is still open, or NULL. */
static const Token *open_bracket(const Parser *parser, int found)
{
    int depth = 0;
    for (int i = found - 1; i >= 0; i--) {
        const Token *token = &parser->tokens.at[i];
        if (token->name.span.begin < parser->declaration_begin)
            break;
        if (token->is_skipped)
            continue;
        depth += token->kind == ')' || token->kind == ']' || token->kind == '}';
        depth -= token->kind == '(' || token->kind == '[' || token->kind == '{';
        if (depth < 0)
            return token;
    }
    return NULL;
}

static Location just_after(const Token *token)
{
    Span span = token->name.span;
    return (Location){span.line, span.column + span.end - span.begin, 1};
}

void parse_report_error(Parser *parser, int found)
{
    const Token *token = &parser->tokens.at[found];
    if (parse_lacks_semicolon(parser, found)) {
        diagnostics_error(parser->diagnostics, just_after(token - 1), "expected ';'");
        return;
    }
    bool at_end = token->kind == TOKEN_END;
    const char *what = at_end ? "the end of the file"
                       : token->kind == TOKEN_STRING
                           ? "a string"
                           : arena_format(parser->arena, "'%s'", token->name.text);
    diagnostics_error(
        parser->diagnostics, at_end ? just_after(token - 1) : located(token->name.span),
        "expected %s, but found %s%s", describe_expected(parser), what, advice(parser, found));
    const Token *bracket = open_bracket(parser, found);
    bool could_close = expects(parser, "')'") || expects(parser, "']'") || at_end;
    if (bracket && could_close && (at_end || token->kind == ';' || token->kind == '{'))
        diagnostics_note(parser->diagnostics, located(bracket->name.span),
                         "this '%s' is not closed", bracket->name.text);
}
