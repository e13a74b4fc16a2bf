/* The grammar of a spec. Its actions build the tree of compiler/front/ast.h in an arena, so nothing
 * needs a destructor. It stops at a syntax error; compiler/front/parse.c repairs and restarts. */
%require "3.6"
%expect 0
%define api.pure full
%define api.prefix {spec_}
%define api.token.prefix {TOKEN_}
%define api.value.type union
%define api.location.type {Span}
%define parse.error custom
%define parse.lac full
%locations
%param {Parser *parser}

%code requires {
#include "front/parse.h"
}

%code provides {
int spec_lex(SPEC_STYPE *value, Span *span, Parser *parser);
}

%code {
#define YYLLOC_DEFAULT(whole, parts, count)                                                        \
    do {                                                                                           \
        (whole) = YYRHSLOC(parts, (count) ? 1 : 0);                                                \
        (whole).end = YYRHSLOC(parts, count).end;                                                  \
    } while (0)

#define DECLARE(span, ...) ast_declare(parser, (Declaration){__VA_ARGS__}, span)
#define STMT(...) ast_stmt(parser, (AstStmt){__VA_ARGS__})
#define EXPR(...) ast_expr(parser, (AstExpr){__VA_ARGS__})
#define UNARY(op, at, operand) ast_operator(parser, AST_UNARY, op, at, NULL, operand)
#define BINARY(op, at, left, right) ast_operator(parser, AST_BINARY, op, at, left, right)
#define PAIR(kind, at, left, right) ast_operator(parser, kind, OP_EQUAL, at, left, right)
#define RETURN(where, terms) STMT(AST_RETURN, .at = (where), .values = (terms))
#define ONE(expr) ast_exprs(parser, expr, NULL)
#define ADD(vector, element) PUSH(parser->arena, vector, element)

/* With custom messages, bison calls this only when its stack is full. */
static void spec_error(const Span *span, Parser *parser, const char *message)
{
    (void)message;
    ast_refuse_nesting(parser, *span);
}
}

%token END 0 "the end of the file"
%token <AstName> NAME "a name" INT "a number" REAL "a real number" STRING "a string"
%token <AstName> TRUE "'true'" FALSE "'false'"
%token AND "'and'" OR "'or'" NOT "'not'" IN "'in'" FOR "'for'" IF "'if'" ELSE "'else'"
%token WHILE "'while'" RETURN "'return'" REQUIRE "'require'"
%token <AstName> APPEND "'append'" ASSERT "'assert'" BOUND "'bound'" BREAK "'break'" BY "'by'"
%token <AstName> CONTINUE "'continue'" COST "'cost'" DOMINANCE "'dominance'" EXTERN "'extern'"
%token <AstName> FN "'fn'" GUIDE "'guide'" INPUT "'input'" LET "'let'" OF "'of'" OUTPUT "'output'"
%token <AstName> OVER "'over'" PARAM "'param'" PERMUTE "'permute'" PREPEND "'prepend'"
%token <AstName> PROBLEM "'problem'" PRUNE "'prune'" RANGE "'range'" READ "'read'"
%token <AstName> SEARCH "'search'" SETUP "'setup'" STATE "'state'" VAR "'var'"
%token <AstName> COMPLETE "'complete'" PROFIT "'profit'" TIMES "'times'"
%token DOTS "'..'" FLOOR_DIVIDE "'//'" EQUAL "'=='" NOT_EQUAL "'!='" LESS_EQUAL "'<='"
%token GREATER_EQUAL "'>='" ADD_TO "'+='" SUBTRACT_FROM "'-='" MULTIPLY_BY "'*='" DIVIDE_BY "'/='"
%token FLOOR_DIVIDE_BY "'//='" MODULO_BY "'%='" UNITE_WITH "'|='" INTERSECT_WITH "'&='"

%type <AstName> name optional_name message
%type <AstNames> names
%type <AstExpr *> value expr primary target initial filter
%type <AstExprs> values exprs elements dimensions targets pairs
%type <AstOption> option
%type <AstClause> clause
%type <AstClauses> clauses choices
%type <AstType> type annotation
%type <AstVariable *> variable parameter
%type <AstVariables> parameters parameter_list
%type <AstStmt *> statement conditional
%type <AstBlock> block statements body otherwise
%type <AstSettings> settings
%type <Operator> update

%right '?' ':'
%left OR
%left AND
%right NOT
%left EQUAL NOT_EQUAL '<' LESS_EQUAL '>' GREATER_EQUAL IN
%left DOTS
%left '|'
%left '&'
%left '+' '-'
%left '*' '/' FLOOR_DIVIDE '%'
%precedence NEGATION

%%

spec: %empty | spec declaration | spec ';' { parser->declaration_begin = @2.end; };

declaration:
  PROBLEM name ';'      { DECLARE(@$, DECLARE_PROBLEM, .at = @1, .name = $2); }
| PARAM variable ';'    { DECLARE(@$, DECLARE_PARAM, .at = @1, .name = $2->name, .variable = $2); }
| LET variable ';'      { DECLARE(@$, DECLARE_LET, .at = @1, .name = $2->name, .variable = $2); }
| VAR variable ';'      { DECLARE(@$, DECLARE_VAR, .at = @1, .name = $2->name, .variable = $2); }
| STATE variable ';'    { DECLARE(@$, DECLARE_STATE, .at = @1, .name = $2->name, .variable = $2); }
| RANGE name '=' expr ';'
    { DECLARE(@$, DECLARE_RANGE, .at = @1, .name = $2, .values = ONE($4)); }
| ASSERT expr message ';'
    { DECLARE(@$, DECLARE_ASSERT, .at = @1, .values = ONE($2), .string = $3); }
| SETUP block           { DECLARE(@$, DECLARE_SETUP, .at = @1, .body = $2); }
| INPUT name block      { DECLARE(@$, DECLARE_LAYOUT, .at = @1, .name = $2, .body = $3); }
| INPUT name '(' exprs ')' ';'
    { DECLARE(@$, DECLARE_BUILT_IN_LAYOUT, .at = @1, .name = $2, .values = $4); }
| PERMUTE name ';'      { DECLARE(@$, DECLARE_PERMUTE, .at = @1, .name = $2); }
| PERMUTE name TIMES expr ';'
    { DECLARE(@$, DECLARE_PERMUTE, .at = @1, .name = $2, .values = ONE($4)); }
| PERMUTE name IN name TIMES expr ';'
    { DECLARE(@$, DECLARE_PERMUTE, .at = @1, .name = $4, .index = $2, .values = ONE($6)); }
| APPEND name choices block
    { DECLARE(@$, DECLARE_APPEND, .at = @1, .name = $2, .choices = $3, .body = $4); }
| PREPEND name choices block
    { DECLARE(@$, DECLARE_PREPEND, .at = @1, .name = $2, .choices = $3, .body = $4); }
| COMPLETE IF expr ';'
    { DECLARE(@$, DECLARE_COMPLETE, .at = @1, .body = ast_block(parser, RETURN(@2, ONE($3)))); }
| PROFIT body           { DECLARE(@$, DECLARE_PROFIT, .at = @1, .body = $2); }
| COST body             { DECLARE(@$, DECLARE_COST, .at = @1, .body = $2); }
| GUIDE body            { DECLARE(@$, DECLARE_GUIDE, .at = @1, .body = $2); }
| BOUND name body       { DECLARE(@$, DECLARE_BOUND, .at = @1, .name = $2, .body = $3); }
| OUTPUT name body      { DECLARE(@$, DECLARE_OUTPUT, .at = @1, .name = $2, .body = $3); }
| DOMINANCE name '(' names ')' body
    { DECLARE(@$, DECLARE_DOMINANCE, .at = @1, .name = $2, .arguments = $4, .body = $6); }
| DOMINANCE name '=' pairs ';'
    { DECLARE(@$, DECLARE_LISTED_DOMINANCE, .at = @1, .name = $2, .values = $4); }
| SEARCH optional_name open settings close
    { DECLARE(@$, DECLARE_SEARCH, .at = @1, .name = $2, .settings = $4); }
| FN name parameters annotation body
    { DECLARE(@$, DECLARE_FUNCTION, .at = @1, .name = $2, .parameters = $3, .result = $4,
              .body = $5); }
| EXTERN STRING FN name parameters ':' type ';'
    { DECLARE(@$, DECLARE_FUNCTION, .at = @1, .string = $2, .name = $4, .parameters = $5,
              .result = $7); }
;

choices: %empty { $$ = (AstClauses){0}; } | clauses;
message: %empty { $$ = (AstName){0}; } | ',' STRING { $$ = $2; };

body:
  block
| '=' exprs ';'  { $$ = ast_block(parser, RETURN(@2, $2)); }
;

pairs:
  expr OVER expr            { $$ = ast_exprs(parser, $1, $3); }
| pairs ',' expr OVER expr  { $$ = $1; ADD($$, $3); ADD($$, $5); }
;

settings:
  %empty  { $$ = (AstSettings){0}; }
| settings name '=' values ';'
    { $$ = $1; ADD($$, ((AstSetting){$2, $4})); parser->statement_begin = @5.end; }
;

/* Only their text matters. A cost of several terms is written 3:1200. */
values: value { $$ = ONE($1); } | values ',' value { $$ = $1; ADD($$, $3); };
value: expr | value ':' expr { $$ = PAIR(AST_SPAN, @2, $1, $3); };

parameters: '(' ')' { $$ = (AstVariables){0}; } | '(' parameter_list ')' { $$ = $2; };

parameter_list:
  parameter                     { $$ = (AstVariables){0}; ADD($$, $1); }
| parameter_list ',' parameter  { $$ = $1; ADD($$, $3); }
;

parameter:
  name ':' type  { $$ = NEW(parser->arena, AstVariable); $$->name = $1; $$->type = $3; }
;

variable:
  name dimensions annotation initial
    { $$ = NEW(parser->arena, AstVariable); *$$ = (AstVariable){$1, $2, $3, $4}; }
;

dimensions: %empty { $$ = (AstExprs){0}; } | '[' exprs ']' { $$ = $2; };
annotation: %empty { $$ = (AstType){0}; } | ':' type { $$ = $2; };
initial: %empty { $$ = NULL; } | '=' expr { $$ = $2; };

type:
  name          { $$ = (AstType){.name = $1}; }
| name OF name  { $$ = (AstType){.name = $1, .of = $3}; }
| name '[' ']'  { $$ = (AstType){.name = $1, .is_pointer = true}; }
;

/* Statements. The offsets tell the recovery from a syntax error what to skip. */

open: '{' { parser->open_blocks++; parser->statement_begin = @1.end; };
close: '}' { parser->open_blocks--; parser->statement_begin = @1.end; };
block: open statements close { $$ = $2; };

statements:
  %empty                { $$ = (AstBlock){0}; }
| statements statement  { $$ = $1; ADD($$, $2); parser->statement_begin = @2.end; }
| statements ';'        { $$ = $1; parser->statement_begin = @2.end; }
;

statement:
  LET variable ';'     { $$ = STMT(AST_LET, .at = @1, .variable = $2); }
| VAR variable ';'     { $$ = STMT(AST_VAR, .at = @1, .variable = $2); }
| target '=' expr ';'  { $$ = STMT(AST_ASSIGN, .at = @2, .targets = ONE($1), .value = $3); }
| target update expr ';'
    { $$ = STMT(AST_UPDATE, .at = @2, .targets = ONE($1), .op = $2, .value = $3); }
| conditional
| clauses block        { $$ = STMT(AST_FOR, .at = @1, .clauses = $1, .body = $2); }
| WHILE expr block     { $$ = STMT(AST_WHILE, .at = @1, .value = $2, .body = $3); }
| BREAK ';'            { $$ = STMT(AST_BREAK, .at = @1); }
| CONTINUE ';'         { $$ = STMT(AST_CONTINUE, .at = @1); }
| RETURN exprs ';'     { $$ = RETURN(@1, $2); }
| REQUIRE expr ';'     { $$ = STMT(AST_REQUIRE, .at = @1, .value = $2); }
| PRUNE IF expr ';'    { $$ = STMT(AST_PRUNE, .at = @1, .value = $3); }
| READ targets ';'     { $$ = STMT(AST_READ, .at = @1, .targets = $2); }
;

conditional:
  IF expr block otherwise
    { $$ = STMT(AST_IF, .at = @1, .value = $2, .body = $3, .otherwise = $4); }
;

otherwise:
  %empty            { $$ = (AstBlock){0}; }
| ELSE block        { $$ = $2; }
| ELSE conditional  { $$ = ast_block(parser, $2); }
;

update:
  ADD_TO           { $$ = OP_ADD; }
| SUBTRACT_FROM    { $$ = OP_SUBTRACT; }
| MULTIPLY_BY      { $$ = OP_MULTIPLY; }
| DIVIDE_BY        { $$ = OP_DIVIDE; }
| FLOOR_DIVIDE_BY  { $$ = OP_FLOOR_DIVIDE; }
| MODULO_BY        { $$ = OP_MODULO; }
| UNITE_WITH       { $$ = OP_UNION; }
| INTERSECT_WITH   { $$ = OP_INTERSECTION; }
;

target:
  name                  { $$ = ast_leaf(parser, AST_NAME, $1); }
| target '[' exprs ']'  { $$ = ast_index(parser, $1, $3, @$); }
| target '.' name       { $$ = EXPR(AST_FIELD, @$, @3, .name = $3, .operands = ONE($1)); }
;

targets: target { $$ = ONE($1); } | targets ',' target { $$ = $1; ADD($$, $3); };

/* Expressions. */

clauses: clause { $$ = (AstClauses){0}; ADD($$, $1); } | clauses clause { $$ = $1; ADD($$, $2); };
clause: FOR names IN expr filter { $$ = (AstClause){$2, $4, $5}; };
filter: %empty { $$ = NULL; } | IF expr { $$ = $2; };

expr:
  primary
| expr '?' expr ':' expr
    {
        AstExprs operands = ast_exprs(parser, $1, $3);
        ADD(operands, $5);
        $$ = EXPR(AST_CHOICE, @$, @2, .operands = operands);
    }
| expr OR expr               { $$ = BINARY(OP_OR, @2, $1, $3); }
| expr AND expr              { $$ = BINARY(OP_AND, @2, $1, $3); }
| NOT expr                   { $$ = UNARY(OP_NOT, @1, $2); }
| expr EQUAL expr            { $$ = BINARY(OP_EQUAL, @2, $1, $3); }
| expr NOT_EQUAL expr        { $$ = BINARY(OP_NOT_EQUAL, @2, $1, $3); }
| expr '<' expr              { $$ = BINARY(OP_LESS, @2, $1, $3); }
| expr LESS_EQUAL expr       { $$ = BINARY(OP_LESS_EQUAL, @2, $1, $3); }
| expr '>' expr              { $$ = BINARY(OP_GREATER, @2, $1, $3); }
| expr GREATER_EQUAL expr    { $$ = BINARY(OP_GREATER_EQUAL, @2, $1, $3); }
| expr IN expr               { $$ = PAIR(AST_IN, @2, $1, $3); }
| expr NOT IN expr           { $$ = UNARY(OP_NOT, @2, PAIR(AST_IN, @3, $1, $4)); $$->span = @$; }
| expr DOTS expr             { $$ = PAIR(AST_SPAN, @2, $1, $3); }
| expr '|' expr              { $$ = BINARY(OP_UNION, @2, $1, $3); }
| expr '&' expr              { $$ = BINARY(OP_INTERSECTION, @2, $1, $3); }
| expr '+' expr              { $$ = BINARY(OP_ADD, @2, $1, $3); }
| expr '-' expr              { $$ = BINARY(OP_SUBTRACT, @2, $1, $3); }
| expr '*' expr              { $$ = BINARY(OP_MULTIPLY, @2, $1, $3); }
| expr '/' expr              { $$ = BINARY(OP_DIVIDE, @2, $1, $3); }
| expr FLOOR_DIVIDE expr     { $$ = BINARY(OP_FLOOR_DIVIDE, @2, $1, $3); }
| expr '%' expr              { $$ = BINARY(OP_MODULO, @2, $1, $3); }
| '-' expr %prec NEGATION    { $$ = UNARY(OP_NEGATE, @1, $2); }
;

primary:
  INT                        { $$ = ast_leaf(parser, AST_INT, $1); }
| REAL                       { $$ = ast_leaf(parser, AST_REAL, $1); }
| TRUE                       { $$ = ast_leaf(parser, AST_TRUE, $1); }
| FALSE                      { $$ = ast_leaf(parser, AST_FALSE, $1); }
| name                       { $$ = ast_leaf(parser, AST_NAME, $1); }
| '(' expr ')'               { $$ = $2; $$->span = @$; }
| primary '[' exprs ']'      { $$ = ast_index(parser, $1, $3, @$); }
| primary '.' name           { $$ = EXPR(AST_FIELD, @$, @3, .name = $3, .operands = ONE($1)); }
| name '(' ')'               { $$ = EXPR(AST_CALL, @$, @1, .name = $1); }
| name '(' exprs option ')'
    { $$ = EXPR(AST_CALL, @$, @1, .name = $1, .operands = $3, .option = $4); }
| name '(' expr clauses option ')'
    { $$ = EXPR(AST_CALL, @$, @1, .name = $1, .operands = ONE($3), .clauses = $4, .option = $5); }
| '[' elements ']'           { $$ = EXPR(AST_LIST, @$, @$, .operands = $2); }
| '[' expr clauses ']'       { $$ = EXPR(AST_LIST, @$, @$, .operands = ONE($2), .clauses = $3); }
| '{' elements '}'           { $$ = EXPR(AST_SET, @$, @$, .operands = $2); }
| '{' expr clauses '}'       { $$ = EXPR(AST_SET, @$, @$, .operands = ONE($2), .clauses = $3); }
;

option:
  %empty             { $$ = (AstOption){0}; }
| BY expr            { $$ = (AstOption){$1, $2}; }
| ',' name '=' expr  { $$ = (AstOption){$2, $4}; }
;

elements: %empty { $$ = (AstExprs){0}; } | exprs | exprs ',' { $$ = $1; };
exprs: expr { $$ = ONE($1); } | exprs ',' expr { $$ = $1; ADD($$, $3); };
names: name { $$ = (AstNames){0}; ADD($$, $1); } | names ',' name { $$ = $1; ADD($$, $3); };
optional_name: %empty { $$ = (AstName){0}; } | name;

name:
  NAME | APPEND | ASSERT | BOUND | BREAK | BY | CONTINUE | COST | DOMINANCE | EXTERN | FN | GUIDE
| INPUT | LET | OF | OUTPUT | OVER | PARAM | PERMUTE | PREPEND | PROBLEM | PRUNE | RANGE | READ
| SEARCH | SETUP | STATE | VAR | COMPLETE | PROFIT | TIMES
;

%%

static int yyreport_syntax_error(const yypcontext_t *context, Parser *parser)
{
    yysymbol_kind_t expected[YYNTOKENS];
    int count = yypcontext_expected_tokens(context, expected, YYNTOKENS);
    for (int i = 0; i < count; i++)
        ADD(parser->expected, yysymbol_name(expected[i]));
    return 0;
}
