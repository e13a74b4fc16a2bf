/* The verifier of the IR: each kind of fault that a pass might leave behind. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <string.h>

#include "front/front.h"
#include "ir/verify.h"

static Arena arena;
static Program *program;
static Procedure *procedure;
static Builder builder;
static Value *one;

static int start(void **state)
{
    (void)state;
    static const char spec[] = "problem t; range R = 1..3; permute R; cost = 0;\n";
    program = program_new(&arena, front_read_text(&arena, "t.bbp", spec, strlen(spec), stderr));
    procedure = program_new_procedure(program, PROCEDURE_MEASURE, "tried", (Location){0});
    builder = (Builder){program, &procedure->body, {0}};
    one = value_int(program, 1);
    return 0;
}

static int finish(void **state)
{
    (void)state;
    arena_free(&arena);
    return 0;
}

/* The steps so far are sound. */
static void passes(void)
{
    assert_null(ir_verify_procedure(program, procedure));
}

static void finds(const char *what)
{
    const char *fault = ir_verify_procedure(program, procedure);
    assert_non_null(fault);
    assert_non_null(strstr(fault, what));
}

static void test_a_local_out_of_scope(void **state)
{
    (void)state;
    Builder inside = builder;
    Value *round = value_read(program, step_open_for(&inside, "round", one, one)->var);
    step_return(&inside, round);
    passes();
    step_return(&builder, round);
    finds("out of scope: round");
}

static void test_a_constant_that_is_assigned(void **state)
{
    (void)state;
    step_assign(&builder, step_variable(&builder, "free", one), one);
    passes();
    step_assign(&builder, step_constant(&builder, "fixed", one), one);
    finds("a constant is assigned: fixed");
}

static void test_a_value_of_another_type(void **state)
{
    (void)state;
    step_assign(&builder, step_variable(&builder, "whole", one), value_real(program, 0.5));
    finds("another type: whole");
}

static void test_a_step_in_two_places(void **state)
{
    (void)state;
    step_return(&builder, one);
    step_append(&builder, steps_last(builder.out));
    finds("in two places");
}

static void test_an_exit_from_outside(void **state)
{
    (void)state;
    Builder inside = builder;
    Step *loop = step_open_for(&inside, "round", one, one);
    step_exit(&inside, loop);
    passes();
    step_exit(&builder, loop);
    finds("outside what it leaves");
}

static void test_a_loop_that_moves_its_end(void **state)
{
    (void)state;
    Value *end = step_variable(&builder, "end", one);
    step_open_for(&builder, "round", one, end);
    passes();
    step_assign(&builder, end, one);
    finds("changes what it ranges over: end");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(test_a_local_out_of_scope, start, finish),
        cmocka_unit_test_setup_teardown(test_a_constant_that_is_assigned, start, finish),
        cmocka_unit_test_setup_teardown(test_a_value_of_another_type, start, finish),
        cmocka_unit_test_setup_teardown(test_a_step_in_two_places, start, finish),
        cmocka_unit_test_setup_teardown(test_an_exit_from_outside, start, finish),
        cmocka_unit_test_setup_teardown(test_a_loop_that_moves_its_end, start, finish),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
