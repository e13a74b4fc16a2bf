/* The state of writing C, shared by the files of this folder. */
#ifndef BBPC_TARGET_WRITER_H
#define BBPC_TARGET_WRITER_H

#include "ir/plan.h"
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

/* Something that a function takes from the instance or a node before it starts. */
typedef struct {
    const char *type, *declarator;
} Fetched;

/* A loop or block that the current step is inside. */
typedef struct Frame {
    struct Frame *outer;
    const Step *step;
    int label;
    bool can_break, left, repeated;
} Frame;

/* Of one C function. */
typedef struct {
    Map names;  /* of its locals; for a field of a node, a name for each NodeRef */
    Map counts; /* how many variables of each name are in scope */
    Map taken;
    VECTOR(const char *) scope; /* for each name in it, its hint and itself */
    VECTOR(Fetched) fetched;
    Map is_fetched;
    Frame *frame;
    int labels, noted_line;
} Scope;

typedef struct {
    Arena *arena;
    const Plan *plan;
    Program *program;
    Text *text;
    int indent;
    const char *spec;     /* its file's name, fit for a comment */
    Map parameters;       /* their numbers */
    Map members, of_name; /* each variable's name in the Instance, and the reverse */

    const Kernel *kernel;
    const Procedure *procedure;
    int lane_bits;
    bool loading; /* the instance is reached through its pointer, since it may change */
    Scope function;
} Writer;

/* writer.c */
const char *code_format(Writer *writer, const char *pattern, ...)
    __attribute__((format(printf, 2, 3)));
/* Writes an indented line, and folds it if it is long. A closing brace at its start and an opening
 * one at its end move the indentation. */
void write_line(Writer *writer, const char *pattern, ...) __attribute__((format(printf, 2, 3)));
void write_blank_line(Writer *writer);
void write_heading(Writer *writer, const char *title);
const char *code_string(Writer *writer, const char *string);
/* "flowshop.bbp:12" */
const char *code_place(Writer *writer, Location at);
Code code_primary(const char *text);
/* The text, in parentheses unless it binds at least that tightly. */
const char *code_operand(Writer *writer, Code code, Tightness binds);
Code code_infix(Writer *writer, Code left, const char *sign, Code right, Tightness binds);

/* names.c: the spec's own, wherever C allows */
void names_begin_file(Writer *writer);
/* `procedure` is NULL for a function that reads no node. */
void names_begin_function(Writer *writer, const Procedure *procedure);
/* One that nothing in scope has, until names_close_scope is given an earlier scope.count. */
const char *names_fresh(Writer *writer, const char *hint);
void names_close_scope(Writer *writer, int count);
const char *names_declare(Writer *writer, const Var *local);
const char *names_member(Writer *writer, const Var *var);
const char *names_field(Writer *writer, const Var *var, NodeRef node);

/* access.c: where variables live */
/* Has the function declare the name at its top, once, and returns it. */
const char *access_fetch(Writer *writer, const char *type, const char *name, const char *value);
const char *access_type(Writer *writer, const Var *var);
/* The variable itself, or for an array, a set of several words or a node's field, a pointer. */
const char *access_variable(Writer *writer, Var *var, NodeRef node);
/* Of a field, in the kernel's node. */
const char *access_offset(Writer *writer, const Var *var);
/* Whether a local is such a pointer. */
bool access_needs_room(const Writer *writer, const Var *var);
/* Where an element is among those of its array. */
Value *access_position(Program *program, const Value *read);
/* For an array of sets, where that word is among theirs. */
Code access_word_position(Writer *writer, const Value *read, const char *word);
/* The element that a VALUE_READ names, to read or to assign; for a set, one word of it. */
const char *access_element(Writer *writer, const Value *read, const char *word);
const char *access_word_count(Writer *writer, const Range *members);
/* How many elements the variable has, counting each word of a set if `in_words`. */
const char *access_count(Writer *writer, const Var *var, bool in_words);
const char *access_scratch(Writer *writer);
const char *access_node_size(Writer *writer);
/* With the room for a vector that starts at its last element. */
const char *access_padded(Writer *writer, const char *node_size);
/* Without that padding. */
const char *access_used_size(Writer *writer);
/* The initialiser of a BbpValue of the variable's type and shape. */
const char *access_description(Writer *writer, const Var *var, const char *elements);
const char *access_runtime_type(TypeKind type);

/* expression.c. These, and those of the next two files, may first write lines that the text needs.
 */
Code code_of(Writer *writer, const Value *value);
const char *code_text(Writer *writer, const Value *value);
const char *code_arguments(Writer *writer, const Value *value);

/* sets.c */
/* In lanes, the words of the children from `part` on. */
Code code_word(Writer *writer, const Value *set, const char *word);
/* Starts a loop over a set's words, if it has several, and returns the word's index. */
const char *code_open_words(Writer *writer, const Range *members);
void code_close_words(Writer *writer);
/* Membership, length or equality. */
Code code_of_set_question(Writer *writer, const Value *value);
void write_set_assignment(Writer *writer, const Value *target, const Value *set);

/* lanes.c and intervals.c. Each gives no text for a value that is not theirs. */
Code code_of_lanes(Writer *writer, const Value *value);
const char *code_lane_type(Writer *writer, TypeKind type);
/* A call of this width's function, such as lanes16_any(argument). */
const char *code_lane_call(Writer *writer, const char *function, const char *arguments);
/* Where the vector that a call is about starts, among the nodes of a batch. */
const char *code_first_lane(Writer *writer, const Value *call);
/* Where a row of a transposed table starts, in units of which there are `per_word` for 64 items. */
const char *code_row(Writer *writer, Code row, const char *per_word, const char *offset);
Code code_of_interval(Writer *writer, const Value *value);

/* statement.c */
void write_steps(Writer *writer, const Steps *steps);

/* function.c */
/* The lines between these two are the body, before which goes what it fetches. */
Text *write_open_function(Writer *writer, const Procedure *procedure);
void write_close_function(Writer *writer, Text *outside, const char *signature);
/* Under its name and the kernel's. Takes NULL. */
void write_procedure(Writer *writer, const Procedure *procedure);

/* replay.c: BbpModel.replay, where the plan and a fast kernel allow it. */
bool writes_replay(const Plan *plan);
void write_replay(Writer *writer);

/* instance.c */
void write_instance_type(Writer *writer);
void write_lay_out(Writer *writer);
void write_loading(Writer *writer);
void write_prepare(Writer *writer);
/* A STEP_FETCH, STEP_OPEN or STEP_READ. */
void write_data_step(Writer *writer, const Step *step);
int write_parameter_number(Writer *writer, const Symbol *symbol);

/* table.c */
/* The engine is engines/NAME/hot/search.c, and defines NAME_search. */
const char *write_engine_name(const Sextuple *sextuple);
/* derived.c; `states` are those of BbpModel.states. */
/* Returns whether there are any. */
bool write_state_facts(Writer *writer, const Vars *states);
void write_derived_table(Writer *writer, const Vars *states);
void write_model_table(Writer *writer, bool is_static);

#endif
