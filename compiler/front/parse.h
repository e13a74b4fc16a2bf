/* What the scanner, the grammar and the recovery from syntax errors share. */
#ifndef BBPC_FRONT_PARSE_H
#define BBPC_FRONT_PARSE_H

#include "front/ast.h"
#include "front/diagnostics.h"
#include "front/wording.h"

typedef struct {
    int kind;
    AstName name; /* its text; of a string, what the string says */
    /* Repairs after a syntax error. */
    bool is_skipped, follows_missing_semicolon;
} Token;

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    VECTOR(Token) tokens; /* the last is the end of the file */
    Span scanned;         /* the scanner's latest match */
    int line, column;     /* of its next */

    int next;            /* the token that the grammar gets next */
    bool gave_semicolon; /* the missing one before that token */
    /* Offsets at which the declaration and the statement being parsed begin. */
    int declaration_begin, statement_begin;
    int open_blocks;
    Words expected; /* at a syntax error */
    bool too_deep;
    Declarations declarations;
} Parser;

/* Parses diagnostics->source. After an error the result holds what could be recovered. */
Declarations parse_spec(Arena *arena, Diagnostics *diagnostics);

/* grammar/scanner.l */
void scan_spec(Parser *parser);

/* tokens.c: the scanner's actions. */
void scan_advance(Parser *parser, int bytes);
void scan_token(Parser *parser, int kind);
void scan_name(Parser *parser, int kind);
void scan_string(Parser *parser, bool is_closed);
/* Reports a token that the language lacks, and goes on as if it were `kind`, unless that is 0. */
void scan_mistake(Parser *parser, int kind, const char *advice);

/* ast.c: the grammar's actions. An operand that is NULL is left out. */
AstExpr *ast_leaf(Parser *parser, AstKind kind, AstName name);
AstExpr *ast_expr(Parser *parser, AstExpr expr);
AstExpr *ast_operator(Parser *parser, AstKind kind, Operator op, Span at, AstExpr *left,
                      AstExpr *right);
AstExpr *ast_index(Parser *parser, AstExpr *indexed, AstExprs indices, Span span);
AstExprs ast_exprs(Parser *parser, AstExpr *first, AstExpr *second);
AstStmt *ast_stmt(Parser *parser, AstStmt stmt);
AstBlock ast_block(Parser *parser, AstStmt *only);
void ast_declare(Parser *parser, Declaration declaration, Span span);
void ast_refuse_nesting(Parser *parser, Span at);

/* syntax_error.c */
void parse_report_error(Parser *parser, int found);
bool parse_lacks_semicolon(const Parser *parser, int found);

#endif
