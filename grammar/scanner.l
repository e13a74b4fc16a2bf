/* The tokens of a spec. The actions are in compiler/front/tokens.c. */
%option reentrant 8bit never-interactive noyywrap nounput noinput nodefault warn
%option prefix="scanner_" outfile="lex.yy.c" extra-type="Parser *"

%{
#include "front/parse.h"
#include "parser.h"

#define YY_USER_ACTION scan_advance(yyextra, (int)yyleng);
#define TOKEN(kind) scan_token(yyextra, kind)
#define MISTAKE(kind, advice) scan_mistake(yyextra, kind, advice)
%}

DIGITS    [0-9]+
EXPONENT  [eE][-+]?{DIGITS}
REAL      [0-9]*\.{DIGITS}{EXPONENT}?|{DIGITS}{EXPONENT}
NAME      [A-Za-z_][A-Za-z_0-9]*
QUOTED    \"([^"\\\r\n\0]|\\[^\r\n\0])*

%%

[ \t\r\n\f\v]+  |
#[^\r\n\0]*     ;

    /* Reserved words. */
and         TOKEN(TOKEN_AND);
else        TOKEN(TOKEN_ELSE);
false       TOKEN(TOKEN_FALSE);
for         TOKEN(TOKEN_FOR);
if          TOKEN(TOKEN_IF);
in          TOKEN(TOKEN_IN);
not         TOKEN(TOKEN_NOT);
or          TOKEN(TOKEN_OR);
require     TOKEN(TOKEN_REQUIRE);
return      TOKEN(TOKEN_RETURN);
true        TOKEN(TOKEN_TRUE);
while       TOKEN(TOKEN_WHILE);

    /* Words that the grammar also takes as names. */
append      TOKEN(TOKEN_APPEND);
assert      TOKEN(TOKEN_ASSERT);
bound       TOKEN(TOKEN_BOUND);
break       TOKEN(TOKEN_BREAK);
by          TOKEN(TOKEN_BY);
complete    TOKEN(TOKEN_COMPLETE);
continue    TOKEN(TOKEN_CONTINUE);
cost        TOKEN(TOKEN_COST);
dominance   TOKEN(TOKEN_DOMINANCE);
extern      TOKEN(TOKEN_EXTERN);
fn          TOKEN(TOKEN_FN);
guide       TOKEN(TOKEN_GUIDE);
input       TOKEN(TOKEN_INPUT);
let         TOKEN(TOKEN_LET);
of          TOKEN(TOKEN_OF);
output      TOKEN(TOKEN_OUTPUT);
over        TOKEN(TOKEN_OVER);
param       TOKEN(TOKEN_PARAM);
permute     TOKEN(TOKEN_PERMUTE);
prepend     TOKEN(TOKEN_PREPEND);
problem     TOKEN(TOKEN_PROBLEM);
profit      TOKEN(TOKEN_PROFIT);
prune       TOKEN(TOKEN_PRUNE);
range       TOKEN(TOKEN_RANGE);
read        TOKEN(TOKEN_READ);
search      TOKEN(TOKEN_SEARCH);
setup       TOKEN(TOKEN_SETUP);
state       TOKEN(TOKEN_STATE);
times       TOKEN(TOKEN_TIMES);
var         TOKEN(TOKEN_VAR);

{NAME}      scan_name(yyextra, TOKEN_NAME);
{DIGITS}    scan_name(yyextra, TOKEN_INT);
{REAL}      scan_name(yyextra, TOKEN_REAL);
{QUOTED}\"  scan_string(yyextra, true);
{QUOTED}    scan_string(yyextra, false);

".."        TOKEN(TOKEN_DOTS);
"//"        TOKEN(TOKEN_FLOOR_DIVIDE);
"=="        TOKEN(TOKEN_EQUAL);
"!="        TOKEN(TOKEN_NOT_EQUAL);
"<="        TOKEN(TOKEN_LESS_EQUAL);
">="        TOKEN(TOKEN_GREATER_EQUAL);
"+="        TOKEN(TOKEN_ADD_TO);
"-="        TOKEN(TOKEN_SUBTRACT_FROM);
"*="        TOKEN(TOKEN_MULTIPLY_BY);
"/="        TOKEN(TOKEN_DIVIDE_BY);
"//="       TOKEN(TOKEN_FLOOR_DIVIDE_BY);
"%="        TOKEN(TOKEN_MODULO_BY);
"|="        TOKEN(TOKEN_UNITE_WITH);
"&="        TOKEN(TOKEN_INTERSECT_WITH);
[-+*/%|&<>=?:;,.()\[\]{}]  TOKEN(yytext[0]);

    /* Habits from other languages. */
"&&"|"/\\"  MISTAKE(TOKEN_AND, "write 'and'");
"||"|"\\/"  MISTAKE(TOKEN_OR, "write 'or'");
"!"         MISTAKE(TOKEN_NOT, "write 'not'");
"^"|"**"    MISTAKE('*', "there is no power operator, so multiply");
"/*"[^\r\n\0]*           MISTAKE(0, "a comment starts with '#'");
'[^'\r\n\0]*'            MISTAKE(TOKEN_STRING, "a string takes double quotes");
({DIGITS}|{REAL}){NAME}  MISTAKE(TOKEN_INT, "a number looks like 12, 0.5 or 1e-6");
[A-Za-z_0-9]*[\x80-\xff][A-Za-z_0-9\x80-\xff]*  {
                MISTAKE(TOKEN_SPEC_error, "only comments and strings may go beyond ASCII");
            }
.           MISTAKE(TOKEN_SPEC_error, "");

%%

void scan_spec(Parser *parser)
{
    yyscan_t scanner;
    if (yylex_init_extra(parser, &scanner))
        abort();
    yy_scan_bytes(parser->diagnostics->source, (int)parser->diagnostics->source_length, scanner);
    yylex(scanner);
    yylex_destroy(scanner);
    scan_advance(parser, 0);
    scan_token(parser, TOKEN_END);
}
