/* The state of writing C, shared by the files of this folder. */
#ifndef BBPC_EMIT_WRITER_H
#define BBPC_EMIT_WRITER_H

#include "analysis/plan.h"
#include "emit/kernel.h"
#include "emit/paste.h"
#include "support/text.h"

/* How tightly C text binds; less is tighter. */
typedef enum {
    BINDS_PRIMARY,
    BINDS_UNARY,
    BINDS_PRODUCT,
    BINDS_SUM,
    BINDS_COMPARISON,
    BINDS_LOOSELY, /* always in parentheses as an operand */
} Tightness;

typedef struct {
    const char *text;
    Tightness binds;
    bool narrow; /* its C type may have fewer than 64 bits */
} Code;

/* Something that a function fetches from the instance or a node before it starts. */
typedef struct {
    const char *name, *declaration;
} Fetched;

/* A table that the lanes read along one axis. */
typedef struct {
    const Var *var;
    int axis;
    bool as_words; /* of a table of sets: a word for each child, not a bit for each member */
} LaneTable;

/* A loop or block that the current step is inside. */
typedef struct Frame {
    struct Frame *outer;
    const Step *step;
    int label;
    bool can_break, left, repeated;
} Frame;

typedef struct Lanes Lanes;

typedef struct {
    Arena *arena;
    const Plan *plan;
    Program *program;
    Text *text;
    int indent;
    Paster *paster;
    VECTOR(LaneTable) lane_tables;

    const Kernel *kernel;
    const Procedure *procedure;
    bool loading; /* the instance is reached through its pointer, since it may change */
    bool is_output;
    Lanes *lanes; /* while writing a screen */
    VECTOR(Fetched) fetched;
    Frame *frame;
    int used; /* the mark of a local that is read */
    int numbers;
} Writer;

/* writer.c */
const char *format(Writer *writer, const char *pattern, ...) __attribute__((format(printf, 2, 3)));
/* Writes an indented line. A closing brace at its start and an opening one at its end move the
 * indentation. */
void line(Writer *writer, const char *pattern, ...) __attribute__((format(printf, 2, 3)));
void blank_line(Writer *writer);
void heading(Writer *writer, const char *title);
const char *c_string(Writer *writer, const char *string);
/* A name that nothing else in the function has. */
const char *fresh(Writer *writer, const char *hint);
/* Has the function declare `name` at its top, once, and returns the name. */
const char *fetch(Writer *writer, const char *name, const char *declaration);
Code primary(const char *text);
/* The text, in parentheses unless it binds at least that tightly. */
const char *operand(Writer *writer, Code code, Tightness binds);
Code infix(Writer *writer, Code left, const char *sign, Code right, Tightness binds);

/* access.c: where variables live */
const char *element_type(const Kernel *kernel, const Var *var);
/* The variable itself, or for an array, a set of several words or a node's field, a pointer. */
const char *variable(Writer *writer, Var *var, NodeRef node);
/* Where an element is among those of its array, leaving out one axis, or none for -1. */
Value *flat_position(Program *program, const Value *read, int without_axis);
/* The element that a VALUE_READ names, to read or to assign; for a set, one word of it. */
const char *element(Writer *writer, const Value *read, const char *word);
const char *word_count(Writer *writer, const Range *members);
/* How many elements the variable has, counting each word of a set if `in_words`. */
const char *element_count(Writer *writer, const Var *var, bool in_words);
const char *scratch(Writer *writer);
const char *node_size(Writer *writer);
/* The initialiser of a BbpValue of the variable's type and shape. */
const char *value_description(Writer *writer, const Var *var, const char *elements);
const char *runtime_type(TypeKind type);

/* expression.c. These may first write steps that the text depends on. */
Code scalar_code(Writer *writer, const Value *value);
const char *scalar(Writer *writer, const Value *value);
const char *set_word(Writer *writer, const Value *set, const char *word);
/* Starts a loop over a set's words, if it has several, and returns the word's index. */
const char *open_words(Writer *writer, const Range *members);
void close_words(Writer *writer);
const char *real_literal(Writer *writer, double real);
int overflow_site(Program *program, const Value *value);

/* statement.c */
void write_steps(Writer *writer, const Steps *steps);
/* Writes the loop, with `body` in the place of its steps; `first` and `last` may replace its own.
 */
void write_loop(Writer *writer, const Step *loop, const char *first, const char *last,
                void (*body)(Writer *writer, const Step *loop));
void write_exit(Writer *writer, const Step *exited, bool again);
/* Stops the C compiler from warning of a local that the spec never reads. */
void keep_quiet_about(Writer *writer, const Var *var);

/* function.c */
typedef void FunctionBody(Writer *writer, const void *context);
/* Writes a function whose body declares what it fetches. */
void write_function(Writer *writer, const char *signature, FunctionBody *body, const void *context);
void write_procedure(Writer *writer, const Procedure *procedure, const char *result,
                     const char *parameters, const char *last_line);

/* lanes.c and lane_value.c */
void write_screen(Writer *writer, const Procedure *screen);
/* Writes the step if it involves the lanes. */
bool write_lane_step(Writer *writer, const Step *step);
/* One lane of a varying variable, inside a loop over the lanes. */
Code one_lane(Writer *writer, const Value *read);
const char *lane_table_name(Writer *writer, const LaneTable *table);

/* kernel_code.c */
void write_kernel(Writer *writer, const Kernel *kernel);

/* proof.c */
void write_proof(Writer *writer);

/* instance.c */
void write_instance_type(Writer *writer);
void write_loading(Writer *writer, const Kernel *reference);
void write_prepare(Writer *writer, const Kernels *kernels);

/* table.c */
/* The engine is engines/NAME/hot/search.c, and defines NAME_search. */
const char *engine_name(const Sextuple *sextuple);
void write_model_table(Writer *writer, const Kernel *reference, bool is_static);

#endif
