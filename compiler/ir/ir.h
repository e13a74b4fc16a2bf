/* The intermediate form: what is left of a spec once functions are inlined, generators are loops
 * and every check is a statement. Values have no effects and may be shared. One routine is emitted
 * three ways: as scalar C, as lanes, and as its proof of width. */
#ifndef BBPC_IR_IR_H
#define BBPC_IR_IR_H

#include "front/model.h"

enum {
    MAX_RANK = 8
};

typedef struct Program Program;
typedef struct Value Value;
typedef struct Step Step;
typedef VECTOR(Value *) Values;
typedef VECTOR(Step *) Steps;

/* Its values are constants or variables that never change. */
typedef struct {
    const char *name; /* NULL for a..b */
    Value *first, *last, *count;
} Range;

typedef enum {
    HOME_INSTANCE,
    HOME_NODE,
    HOME_LOCAL,
} Home;

typedef enum {
    ROLE_PLAIN,
    ROLE_HEAD,      /* a member of BbpNode */
    ROLE_DEPTH,     /* computed from the head */
    ROLE_ITEMS,     /* an array of BbpItem */
    ROLE_SUM,       /* state that the compiler added; only fast kernels have it */
    ROLE_PRESORTED, /* an order that the compiler added to the instance, for them too */
} Role;

typedef struct {
    const char *name;     /* in C */
    const Symbol *symbol; /* NULL for the compiler's own */
    Home home;
    Role role;
    TypeKind type;
    const Range *members; /* of a set */
    int rank;
    const Range *dimensions[MAX_RANK];
    bool is_mutable;
    bool is_size; /* fixes the shape of the instance */
    int serial;   /* later variables have greater ones */
    /* What is known of an int that never changes, or of a list's elements; each may be NULL. */
    Value *definition, *low, *high;
    bool varying; /* differs between the children of a node; set by analysis/varying.c */
    int mark;     /* any pass's own; compare it with a number from program_new_mark */
} Var;

typedef VECTOR(Var *) Vars;

typedef enum {
    CALL_EXTERN,
    CALL_LIST_NEW,    /* capacity */
    CALL_LIST_COPY,   /* list; the copy is on the scratch stack */
    CALL_LIST_OWN,    /* list; the copy lives with the instance and may be changed */
    CALL_LIST_KEEP,   /* list; the copy lives with the instance and is shared */
    CALL_LIST_SORT,   /* list, keys */
    CALL_LIST_EQUAL,  /* list, list */
    CALL_ASSIGNMENT,  /* matrix as a list, rows, columns, a total at which it may stop */
    CALL_ADD_PRODUCT, /* matrix, its two factors, rows, columns, terms; changes the matrix */
    CALL_COST_OF_REAL,
    CALL_REAL_OF_COST,
    CALL_HASH, /* the hash so far, an int or a set */
} Callee;

typedef enum {
    VALUE_INT,     /* integer; also a bool */
    VALUE_REAL,    /* real */
    VALUE_EXTREME, /* the greatest number of its type, or if integer < 0 the least */
    VALUE_READ,    /* var, node; operands are its indices */
    VALUE_ARRAY,   /* var: a pointer to its elements */
    VALUE_OPERATOR,
    VALUE_CHOICE,
    VALUE_LIST_AT, /* list, position from 1 */
    VALUE_MEMBER,  /* a number within the set's range, a VALUE_READ of a set */
    VALUE_EMPTY,
    VALUE_FULL,
    VALUE_SINGLE, /* the set of one number, which is within its range */
    VALUE_CALL,
} ValueKind;

struct Value {
    ValueKind kind;
    TypeKind type;
    const Range *members; /* of a set */
    Location at;          /* of arithmetic that the user wrote, which may overflow; else line 0 */
    int guard;            /* the checks that make it safe carry this number; 0: none */
    int64_t integer;
    double real;
    Var *var;
    NodeRef node;
    Operator op; /* sets are only compared with OP_EQUAL */
    Callee callee;
    const Function *function; /* of CALL_EXTERN */
    Values operands;
    int height; /* of its tree, as it was made */
};

typedef enum {
    STEP_DECLARE, /* var = value; an array has no value and gets room */
    STEP_ASSIGN,  /* target = value */
    STEP_PUSH,    /* value onto the list var, which has room */
    STEP_IF,      /* value, body, otherwise */
    STEP_FOR,     /* var over first..last, or over the set or list in value; body */
    STEP_LOOP,    /* body, until it exits */
    STEP_BLOCK,   /* body, which may exit */
    STEP_EXIT,    /* leaves `exited`; or with `again`, goes on with its next round */
    STEP_CHECK,   /* unless value holds, fails at site, showing `shown` */
    STEP_RETURN,  /* value, or NULL */
    STEP_DROP,    /* the child meets `fate` */
    STEP_COPY,    /* the child starts as its parent */
    STEP_BOUND,   /* in a screen: the children's L is at least value */
    STEP_FETCH,   /* the parameter var from the data; body gives its default */
    STEP_OPEN,    /* the parameter var, for a layout to read */
    STEP_READ,    /* a layout reads target, which is NULL to skip a number */
} StepKind;

typedef enum {
    FATE_INFEASIBLE,
    FATE_PRUNED,
} Fate;

struct Step {
    StepKind kind;
    Location at;
    const char *comment;
    Var *var;
    Value *target, *value, *first, *last, *shown[3];
    Steps body, otherwise;
    bool reversed, again;
    bool is_shortcut; /* it changes no result, so the proof passes over it */
    Step *exited;
    int site, guard;
    Fate fate;
    bool varying; /* some children run the body when others do not */
    int mark;
};

/* One C function. */
typedef struct {
    const char *name;
    Location at;
    Steps body;
    bool checked;              /* for overflow; else the proof of width must cover it */
    bool is_hot;               /* enough to be worth more code */
    bool may_work_in_place;    /* the child may be the parent */
    const char *node_names[3]; /* by NodeRef; NODE_SELF is the one that it builds */
    Var *item;                 /* the j of `append j` */
    int numbers;               /* how many of its names have been given a number */
} Procedure;

/* Making values. Each folds what it can. */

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
Value *value_binary(Program *program, Operator op, Value *left, Value *right);
Value *value_offset(Program *program, Value *value, int64_t offset);
Value *value_choice(Program *program, Value *condition, Value *yes, Value *no);
Value *value_member(Program *program, Value *number, Value *set);
Value *value_call(Program *program, Callee callee, TypeKind type, int count,
                  Value *const *operands);
/* The same value with other operands, or to be changed in some other way. */
Value *value_copy(Program *program, const Value *value);

/* Makes `var` a changeable array like `model`. */
void var_shape_like(Var *var, const Var *model);
Step *step_add(Program *program, Steps *steps, StepKind kind);

/* Looking at them. */

bool type_is_list(TypeKind type);
TypeKind type_of_elements(TypeKind list);
bool value_is(const Value *value, int64_t integer);
bool value_is_read_of(const Value *value, const Var *var);
bool value_equal(const Value *a, const Value *b);
/* Whether it reads nothing that can change. A node's state counts as fixed unless NODE_SELF's. */
bool value_is_fixed(const Value *value);
/* Whether it is cheap enough to repeat. */
bool value_is_small(const Value *value);
/* Whether it is int arithmetic that a checked procedure must check. */
bool value_may_overflow(const Value *value);
bool step_is_loop(const Step *step);
/* The variable that the step gives a value to, or NULL. */
Var *step_written(const Step *step);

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
/* How deeply loops nest. */
int steps_degree(const Steps *steps);

/* Rebuilds a value from the leaves up, passing each part through `rewrite`. */
typedef Value *ValueRewrite(Value *value, void *context);
Value *value_rewrite(Program *program, Value *value, ValueRewrite *rewrite, void *context);
void steps_rewrite(Program *program, Steps *steps, ValueRewrite *rewrite, void *context);

#endif
