/* Intervals as C, in the terms of kernel/proof.h. */
#include <string.h>

#include "target/writer.h"

static const char *operator_code(Writer *writer, const Value *value)
{
    static const char *const names[] = {
        [OP_NEGATE] = "NEGATE",
        [OP_ABS] = "ABS",
        [OP_FLOOR] = "ROUND",
        [OP_CEIL] = "ROUND",
        [OP_ROUND] = "ROUND",
        [OP_SQRT] = "SQRT",
        [OP_ADD] = "ADD",
        [OP_SUBTRACT] = "SUBTRACT",
        [OP_MULTIPLY] = "MULTIPLY",
        [OP_DIVIDE] = "DIVIDE",
        [OP_FLOOR_DIVIDE] = "FLOOR_DIVIDE",
        [OP_MODULO] = "MODULO",
        [OP_MIN] = "MIN",
        [OP_MAX] = "MAX",
    };
    const char *arguments = code_arguments(writer, value);
    if (value->op >= OP_UNION)
        return code_format(writer, "bbp_interval_%s(%s)", value->op == OP_UNION ? "join" : "meet",
                           arguments);
    return code_format(writer, "APPLY%s(%d, %s, %s)", value->operands.count == 1 ? "_TO_ONE" : "",
                       (int)value->integer, names[value->op], arguments);
}

Code code_of_interval(Writer *writer, const Value *value)
{
    /* Each has a %s for its arguments, and some a %d before it for the site. */
    static const char *const calls[] = {
        [CALL_INTERVAL] = "BETWEEN(%d, %s)",
        [CALL_NO_INTERVAL] = "bbp_interval_empty(%s)",
        [CALL_LOW] = "bbp_interval_low(%s)",
        [CALL_HIGH] = "bbp_interval_high(%s)",
        [CALL_INDEX] = "INDEX(%s)",
        [CALL_DIVIDE_BY_INT] = "APPLY(-1, DIVIDE_BY_INT, %s)",
        [CALL_TIMES] = "size_times(%s)",
        [CALL_ARRAY] = "bbp_intervals_new(proof, %s)",
        [CALL_CLEAR] = "bbp_intervals_clear(proof, %s)",
        [CALL_LOOK_UP] = "LOOK_UP(%d, %s)",
        [CALL_WIDEN] = "bbp_intervals_widen(proof, %s)",
        [CALL_NARROW] = "proof->narrow = %s",
        [CALL_GIVE_UP] = "bbp_proof_give_up(proof, %s)",
        [CALL_SAME] = "bbp_interval_same(%s)",
        [CALL_GOES_ON] = "bbp_proof_goes_on(proof%s)",
    };
    if (value->kind == VALUE_OPERATOR && value->form == FORM_INTERVAL)
        return code_primary(operator_code(writer, value));
    if (value->kind != VALUE_CALL || value->callee < CALL_INTERVAL)
        return (Code){0};
    const char *arguments = code_arguments(writer, value);
    if (value->callee == CALL_TABLE)
        return code_primary(code_format(writer, "bbp_intervals_of_table(proof, %s, %s)",
                                        access_runtime_type(value->operands.at[0]->type),
                                        arguments));
    const char *call = calls[value->callee];
    return code_primary(strstr(call, "%d")
                            ? code_format(writer, call, (int)value->integer, arguments)
                            : code_format(writer, call, arguments));
}
