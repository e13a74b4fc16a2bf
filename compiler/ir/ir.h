/* The intermediate form: what is left of a spec once functions are inlined, generators are loops
 * and every check is a step.
 *
 * Steps are structured: they nest, and jump only out of what they are in. Values have no effects,
 * and may be shared, so a pass never changes one. A value is safe to evaluate wherever its
 * variables are in scope and its guards have been checked, whatever conditions surround it. */
#ifndef BBPC_IR_IR_H
#define BBPC_IR_IR_H

#include "front/model.h"
#include "support/map.h"

enum {
    MAX_RANK = 8,
    VALUE_MOST_HEIGHT = 12 /* C compilers give up on an expression that nests a few dozen deep */
};

typedef struct Program Program;
typedef struct Var Var;
typedef struct Value Value;
typedef struct Step Step;
typedef VECTOR(Var *) Vars;
typedef VECTOR(Value *) Values;
typedef VECTOR(Step *) Steps;

/* Its values are constants or variables that never change. Ranges of the instance that have the
 * same ends are one Range. */
typedef struct {
    Value *first, *last, *count;
} Range;

/* How many of its type a variable or a value holds. */
typedef enum {
    FORM_SCALAR,
    FORM_LANES,     /* one for each child; of bools, a mask. See opt/vectorise.c. */
    FORM_INTERVAL,  /* all between two ends. See opt/prove_width.c. */
    FORM_INTERVALS, /* an interval for each element of an array */
} Form;

typedef enum {
    HOME_INSTANCE,
    HOME_NODE,
    HOME_LOCAL,
    HOME_ENGINE, /* what the caller hands a procedure, or takes from it */
} Home;

typedef enum {
    ROLE_PLAIN,
    ROLE_HEAD,  /* every node has it */
    ROLE_DEPTH, /* follows from the head */
    ROLE_ITEMS, /* an order */
    /* The compiler adds these for the fast kernels. */
    ROLE_SUM,
    ROLE_PRESORTED,
    ROLE_TRANSPOSED,      /* reading it gives an element of `source` for each child */
    ROLE_NARROWED,        /* `source` at the width of a lane, with its `axis` last */
    ROLE_TRANSPOSED_BITS, /* of sets, and fit only for asking about a member */
    ROLE_PACKED,          /* a lane of `state` for each order: opt/replay_lanes.c */
} Role;

struct Var {
    const char *name;     /* the spec's, or a hint; others may have it too */
    const Symbol *symbol; /* NULL for the compiler's own */
    Location at;
    Home home;
    Role role;
    TypeKind type;
    Form form;
    const Range *members; /* of a set */
    int rank;
    const Range *dimensions[MAX_RANK];
    bool is_mutable;
    bool is_size;   /* fixes the shape of the instance */
    bool is_narrow; /* a local array whose ints have the width of a lane */
    int serial;     /* later variables have greater ones */
    /* What is known of one that never changes, or of a list's elements; each may be NULL. They are
     * facts, and may speak of variables that are no longer computed. */
    Value *definition, *low, *high;
    /* Of a transposed table: child j gets the element at j + shift along that axis. */
    Var *source;
    int axis;
    int64_t shift;
    /* Of a narrowed table that is worked out, not copied: its element at those indices. */
    Value *formula;
    Var *indices[2];
    Var *state; /* that a packed one stands for */
};

typedef enum {
    CALL_EXTERN,
    CALL_LIST_NEW,   /* capacity */
    CALL_LIST_COPY,  /* list; the copy lasts as long as a local */
    CALL_LIST_OWN,   /* list; the copy lives with the instance and may be changed */
    CALL_LIST_KEEP,  /* list; the copy lives with the instance and is shared */
    CALL_LIST_SORT,  /* list, keys; uses both up */
    CALL_LIST_EQUAL, /* list, list */
    CALL_ASSIGNMENT, /* matrix as a list, rows, columns, a total at which it may stop, and maybe the
                        set or list of ints that has the columns */
    CALL_IS_WATCHED, /* a requirement's index: whether the lenient step is to test it */
    CALL_NOTE_MISS,  /* the same, and by how much it is missed */
    CALL_COUNT_WORK, /* the rounds of a loop that is about to run */
    CALL_PRODUCT,    /* two matrices as lists, rows, columns, terms */
    CALL_LIST_OF,    /* ints, and sets for their words */
    CALL_RECALL,     /* memo, key; as in abi/thread.h */
    CALL_RECALL_LIST, /* memo, what it recalled */
    CALL_REMEMBER,    /* memo, key, numbers, and maybe a list */
    CALL_COST_OF_REAL,
    CALL_REAL_OF_COST,
    CALL_BITS_OF_REAL,
    CALL_REAL_OF_BITS,
    CALL_COST_OF_TERMS, /* the terms, from the first; there may be fewer than the cost has */
    CALL_BOTH,          /* an `and` that takes no branch */
    CALL_SELECT,        /* a choice of ints that takes no branch */
    CALL_SET_FROM,      /* an int: the members of the set's range from there on */
    CALL_SET_IF,        /* a bool, a VALUE_SINGLE: that or none; only to update a set with */
    CALL_HASH,          /* the hash so far, an int or a set */

    CALL_SPLAT,      /* a scalar, for every lane */
    CALL_SATURATE,   /* the same, or the nearest that fits a lane */
    CALL_COUNT_FROM, /* an int for the first lane, and one more for each next */
    CALL_MEMBERS,  /* a set, an int: which from there on are members; maybe its offset in the set's
                      range, if a multiple of the lanes */
    CALL_MASK,     /* an int with a bit for each lane */
    CALL_BITS,     /* the reverse */
    CALL_WITH_BIT, /* bits, a lane whose bit is clear, a bool for it */
    CALL_ANY,      /* mask */
    CALL_LANE_COUNT, /**/
    CALL_LOAD,       /* an element, and those after it; may be assigned to */
    CALL_SCAN,  /* mask, an int, steps, floors, whether by `min`, whether downwards: opt/scans.h */
    CALL_TOTAL, /* an int, and lanes to add to it */
    CALL_LEAST, /* mask, lanes */
    CALL_GREATEST,     /* mask, lanes */
    CALL_TAG_OF_LEAST, /* lanes of keys, of tags: the least tag of the least key */
    CALL_EACH_NODE,    /* an element of the state of a batch's first node: that of each */
    CALL_ANY_NODE,     /* the same of a set: the union of them all */
    CALL_SPREAD_SET,   /* an array of masks, and such a set: which nodes have each member */
    CALL_LANE,         /* lanes, which one; may be assigned to */

    CALL_INTERVAL,      /* low, high */
    CALL_NO_INTERVAL,   /**/
    CALL_LOW,           /* interval */
    CALL_HIGH,          /* interval */
    CALL_INDEX,         /* a position so far, an index, its range's first and count */
    CALL_DIVIDE_BY_INT, /* two intervals, the second never between 0 and 1 */
    CALL_TIMES,         /* two sizes; it stops short of overflow */
    CALL_TABLE,         /* a VALUE_ARRAY of the instance, its size, whether of its lists' lengths */
    CALL_ARRAY,         /* a size: so many empty intervals */
    CALL_CLEAR,         /* intervals */
    CALL_LOOK_UP,       /* intervals, position */
    CALL_WIDEN,         /* intervals, position, interval;  */
    CALL_NARROW,        /* whether the ints from now on must fit in a lane */
    CALL_GIVE_UP,       /* a site, of a loop whose end it cannot see */
    CALL_SAME,          /* two intervals */
    CALL_GOES_ON,       /* the proof has neither failed nor taken too long */
} Callee;

typedef enum {
    VALUE_INT,     /* integer; also a bool */
    VALUE_REAL,    /* real */
    VALUE_EXTREME, /* the greatest number of its type, or if integer < 0 the least */
    VALUE_READ,    /* var, node; operands are its indices */
    VALUE_ARRAY,   /* var: all of it */
    VALUE_OPERATOR,
    VALUE_CHOICE,
    VALUE_LIST_AT, /* list, position from 1 */
    VALUE_MEMBER,  /* a number within the set's range, a set that is no operator */
    VALUE_EMPTY,
    VALUE_FULL,
    VALUE_SINGLE, /* the set of one number, which is within its range */
    VALUE_CALL,
} ValueKind;

struct Value {
    ValueKind kind;
    TypeKind type;
    Form form;
    const Range *members; /* of a set */
    Location at;          /* of an operator that the user wrote; else line 0 */
    int guard;            /* the checks that make it safe carry this number; 0: none */
    int64_t integer;      /* of an interval of ints: the site that the proof will blame */
    double real;
    Var *var;
    NodeRef node;
    Operator op; /* sets are only compared with OP_EQUAL */
    Callee callee;
    const Function *function; /* of CALL_EXTERN */
    Values operands;
    int height; /* of its tree */
};

typedef enum {
    STEP_DECLARE, /* var = value; an array has no value and gets room */
    STEP_ASSIGN,  /* target = value; to a CALL_LOAD, only in the lanes of `condition`, if any */
    STEP_PUSH,    /* value onto the list `target`, which has room; only if `condition`, if any */
    STEP_DO,      /* value, a call that is there for its effect */
    STEP_IF,      /* value, body, otherwise */
    STEP_FOR,     /* var over first..last, or over the set, list or bits in value; body, which
                     changes none of those */
    STEP_LOOP,    /* body, until it exits */
    STEP_BLOCK,   /* body, which may exit */
    STEP_EXIT,    /* leaves `exited`; or with `again`, goes on with its next round */
    STEP_CHECK,   /* unless value holds, fails at site, showing `shown` */
    STEP_RETURN,  /* value */
    STEP_DROP,    /* the child meets `fate` */
    STEP_COPY,    /* the child starts as its parent */
    STEP_BOUND,   /* in a filter: the child's L is at least value */
    STEP_FETCH,   /* the parameter var from the data; body gives its default */
    STEP_OPEN,    /* the parameter var, for a layout to read */
    STEP_READ,    /* a layout reads target, which is NULL to skip a number */
} StepKind;

typedef enum {
    FATE_INFEASIBLE,
    FATE_PRUNED,
    FATE_NO_ARC, /* infeasible too, but only in an instance that has missing arcs */
    FATE_NO_WAY, /* plus a level, as BBP_NO_WAY: the loops of `append` have no such round */
} Fate;

struct Step {
    StepKind kind;
    Location at;
    Var *var;
    Value *target, *value, *first, *last, *condition, *shown[3];
    Steps body, otherwise;
    bool reversed, again;
    bool polls;      /* a loop that a time limit must be able to stop */
    bool has_lanes;  /* a loop that is to get them, or the `if` that picks them: opt/loop_lanes.c */
    bool finds_copy; /* such a loop, that finds its elements as the parent has them */
    bool is_overflow; /* a check that the proof of width makes needless */
    bool is_arc;      /* such a check, that an arc exists: see opt/missing_arcs.c */
    Step *exited;
    int site, guard;
    Fate fate;
};

/* Each kind has its own arguments and result. A placement, a step or a filter makes NODE_SELF from
 * NODE_A and its item. Until opt/children.c spells that out, NODE_SELF starts with the state of
 * NODE_A, and its built-ins already count the item. */
typedef enum {
    PROCEDURE_LOAD,
    PROCEDURE_LAYOUT,
    PROCEDURE_PREPARE, /* adds to the instance, and returns the site that failed, or -1 */
    PROCEDURE_PROOF,
    PROCEDURE_ROOT, /* makes NODE_SELF */
    PROCEDURE_PLACEMENT,
    PROCEDURE_STEP,    /* the two nodes may be one */
    PROCEDURE_FILTER,  /* judges the child without making it; returns false if a check fails */
    PROCEDURE_REPLAY,  /* a step in place, in lanes; returns as a filter does */
    PROCEDURE_MEASURE, /* a number, of NODE_A */
    PROCEDURE_BOUND,   /* the same, but any true bound that reaches the cutoff will do */
    PROCEDURE_BATCH,   /* a bound of several nodes, NODE_A first; returns false if a check fails */
    PROCEDURE_JOIN,    /* a number, of the prefix NODE_A and the suffix NODE_B */
    PROCEDURE_RULE,    /* of NODE_A and NODE_B */
    PROCEDURE_OUTPUT,  /* a value of any type, of NODE_A and the whole order */
} ProcedureKind;

typedef struct {
    ProcedureKind kind;
    const char *name;
    Location at;
    Steps body;
    bool checked; /* for overflow; else the proof of width covers it */
    bool is_hot;  /* enough to be worth more code */
    Var *item;    /* the j of `append j` */
    int end;      /* where it goes: END_APPEND or END_PREPEND */
} Procedure;

typedef VECTOR(Procedure *) Procedures;

enum {
    END_APPEND,
    END_PREPEND
};

/* value.c: making values. Each folds what it can. */

Value *value_int(Program *program, int64_t integer);
Value *value_real(Program *program, double real);
Value *value_bool(Program *program, bool truth);
Value *value_extreme(Program *program, TypeKind type, int sign);
Value *value_zero(Program *program, TypeKind type, const Range *members);
Value *value_full(Program *program, const Range *members);
Value *value_single(Program *program, const Range *members, Value *member);
Value *value_read(Program *program, Var *var);
Value *value_of_node(Program *program, Var *var, NodeRef node);
Value *value_element(Program *program, Var *var, NodeRef node, Value *const *indices);
Value *value_array(Program *program, Var *var);
Value *value_list_at(Program *program, Value *list, Value *position);
Value *value_unary(Program *program, Operator op, Value *operand);
Value *value_not(Program *program, Value *condition);
Value *value_binary(Program *program, Operator op, Value *left, Value *right);
Value *value_offset(Program *program, Value *value, int64_t offset);
Value *value_choice(Program *program, Value *condition, Value *yes, Value *no);
Value *value_member(Program *program, Value *number, Value *set);
Value *value_call(Program *program, Callee callee, TypeKind type, int count,
                  Value *const *operands);
#define VALUE_CALL_OF(program, callee, type, ...)                                                  \
    value_call(program, callee, type, sizeof((Value *[]){__VA_ARGS__}) / sizeof(Value *),          \
               (Value *[]){__VA_ARGS__})
/* The same value, unfolded and to be changed; with `operands`, those in the place of its own. */
Value *value_copy(Program *program, const Value *value, Value *const *operands);
Value *value_guarded(Program *program, Value *value, int guard);
/* The same value with other operands, folded anew. It keeps its guard. */
Value *value_rebuild(Program *program, const Value *value, Value *const *operands);

/* step.c: making steps, at the end of a list. */

typedef struct {
    Program *program;
    Steps *out;
    Location at; /* that new steps get */
} Builder;

Step *step_add(Builder *builder, StepKind kind);
void step_append(Builder *builder, Step *step);
void steps_append(Builder *builder, const Steps *steps);
/* Each of these three returns a read of the variable. */
Value *step_declare(Builder *builder, Var *var, Value *value);
Value *step_constant(Builder *builder, const char *hint, Value *value);
Value *step_variable(Builder *builder, const char *hint, Value *value);
void step_assign(Builder *builder, Value *target, Value *value);
void step_push(Builder *builder, Value *list, Value *element);
void step_return(Builder *builder, Value *value);
Step *step_exit(Builder *builder, Step *exited);
/* These go on inside the new step; the caller restores builder->out. */
Step *step_open_if(Builder *builder, Value *condition);
Step *step_open_for(Builder *builder, const char *hint, Value *first, Value *last);
/* A loop for each dimension. */
void step_open_elements(Builder *builder, const Var *array, Value **indices);
/* Records what the loop's domain says about its variable. */
void step_bound_variable(Step *loop);
/* How many rounds the loop has. */
Value *step_rounds(Program *program, const Step *loop);
/* Replaces `count` steps from `at` on. */
void steps_splice(Program *program, Steps *steps, int at, int count, const Steps *others);

/* Makes `var` a changeable variable of the same shape. */
void var_shape_like(Var *var, const Var *model);
/* Records that it never changes from this value. */
void var_define(Var *var, Value *value);

/* walk.c: looking at them. */

bool type_is_list(TypeKind type);
TypeKind type_of_elements(TypeKind list);
bool value_is(const Value *value, int64_t integer);
bool value_is_operator(const Value *value, Operator op);
bool value_is_call(const Value *value, Callee callee);
bool value_is_read_of(const Value *value, const Var *var);
bool value_equal(const Value *a, const Value *b);
bool value_reads(const Value *value, const Var *var);
/* Whether it reads nothing that can change. Only NODE_SELF's state can. */
bool value_is_fixed(const Value *value);
/* Whether it reads nothing but the instance. */
bool value_is_of_instance(const Value *value);
/* Whether it is cheap enough to repeat. */
bool value_is_small(const Value *value);
/* Whether it calls something that takes memory or time, and so must stay where it is. */
bool value_has_call(const Value *value);
bool value_has_extreme(const Value *value);
bool value_has_guard(const Value *value);
/* Whether this very operator is one that a checked procedure must check. */
bool value_may_overflow(const Value *value);
/* Whether any of it can stop the run, in that procedure or with NULL in some. */
bool value_can_fail(const Procedure *procedure, const Value *value);
bool step_is_loop(const Step *step);
/* Whether the step after it is never reached. */
bool step_is_jump(const Step *step);
/* The variable that the step declares or changes, or NULL. */
Var *step_written(const Step *step);
Step *steps_last(const Steps *steps);
/* Of an `if` around one step and nothing else, that step; else NULL. */
Step *step_conditional(const Step *step);
/* The steps that a round ends with, if it gets through its conditions. */
Steps *step_innermost(Step *loop);

/* Searches stop at the first visit that returns true, and return whether there was one. */
typedef bool ValueVisit(const Value *value, void *context);
typedef bool StepVisit(Step *step, void *context);
bool value_search(const Value *value, ValueVisit *visit, void *context);
/* The step's own values, without those of the steps inside it. */
bool step_search_own(const Step *step, ValueVisit *visit, void *context);
bool step_search(Step *step, StepVisit *visit, void *context);
bool steps_search(const Steps *steps, StepVisit *visit, void *context);
bool step_search_values(Step *step, ValueVisit *visit, void *context);
bool steps_search_values(const Steps *steps, ValueVisit *visit, void *context);
bool steps_contain(const Steps *steps, StepKind kind);
bool steps_declare(const Steps *steps, const Var *var);
bool steps_have_guard(const Steps *steps, int guard);
bool steps_exit_from(const Steps *steps, const Step *exited);
/* It, or a step inside it. */
bool step_writes(Step *step, const Var *var);
/* Whether it, or a step inside it, writes to an array of the node. */
bool step_stores_elements(Step *step);
/* Whether a value or a target in it, or in a step inside it, is of the variable. */
bool step_mentions(Step *step, const Var *var);
bool steps_mention(const Steps *steps, const Var *var);
/* Itself, leaving out the steps inside it. */
bool step_calls(Step *step, Callee callee);
bool steps_call(const Steps *steps, Callee callee);
/* How deeply loops nest. */
int steps_degree(const Steps *steps);

/* rewrite.c: changing and copying them. */

/* Rebuilds a value from the leaves up, passing each part through `rewrite`. */
typedef Value *ValueRewrite(Value *value, void *context);
Value *value_rewrite(Program *program, Value *value, ValueRewrite *rewrite, void *context);
/* Its own values. What it assigns to is not passed to `rewrite` unless `targets`; its indices are.
 */
void step_rewrite_own(Program *program, Step *step, bool targets, ValueRewrite *rewrite,
                      void *context);
void steps_rewrite(Program *program, Steps *steps, ValueRewrite *rewrite, void *context);

/* Replaces each step, from the inside out, by what `expand` builds for it. */
typedef void StepExpansion(Builder *builder, Step *step, void *context);
void steps_expand(Program *program, Steps *steps, StepExpansion *expand, void *context);
/* Calls `visit` on every list, from the inside out. */
typedef void StepsVisit(Steps *steps, void *context);
void steps_visit_lists(Steps *steps, StepsVisit *visit, void *context);

/* Copies get variables of their own for all that they declare. */
typedef struct {
    Program *program;
    Map values; /* what stands for a variable: a Value, and for an array a read of the other */
    Map steps;
    bool closes; /* a local that is declared elsewhere is replaced by its definition, if any */
} Copier;

Copier copier_new(Program *program);
Value *copier_value(Copier *copier, Value *value);
Step *copier_step(Copier *copier, const Step *step);
Steps copier_steps(Copier *copier, const Steps *steps);
/* The value with every local that has a definition replaced by it. */
Value *value_closed(Program *program, Value *value);
/* The same, of another node. */
Value *value_on_node(Program *program, Value *value, NodeRef from, NodeRef to);
void steps_move_to_node(Program *program, Steps *steps, NodeRef from, NodeRef to);
/* Takes NULL. */
Procedure *procedure_copy(Program *program, const Procedure *procedure);

/* What a procedure of that kind calls the node; NULL if it has no such node. */
const char *procedure_node_name(const Procedure *procedure, NodeRef node);

#endif
