/* The front end: every message, how messages are shown, the limits, and the sextuple's flags. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "front/front.h"
#include "front/limits.h"
#include "front/sextuple.h"
#include "support/text.h"

#define PRELUDE                                                                                    \
    "problem t; param n: int; range Jobs = 1..n; param p[Jobs]: int; permute Jobs; state t = 0; "  \
    "output shown = t + p[1];\n"
#define SMALLEST "problem t; range R = 1..3; permute R; cost = 0;\n"

static Arena arena;
static const Model *model;

static const char *messages_of_bytes(const char *spec, size_t length)
{
    char *printed;
    size_t size;
    FILE *stream = open_memstream(&printed, &size);
    model = front_read_text(&arena, "t.bbp", spec, length, stream);
    fclose(stream);
    const char *copy = arena_format(&arena, "%s", printed);
    free(printed);
    assert_true((model == NULL) == (strstr(copy, "error: ") != NULL));
    return copy;
}

static const char *messages_of(const char *spec)
{
    return messages_of_bytes(spec, strlen(spec));
}

/* Without the file's name and the quoted source. */
static const char *headlines(const char *messages)
{
    Text text = {.arena = &arena};
    for (const char *line = messages; *line; line = strchr(line, '\n') + 1)
        if (strncmp(line, "t.bbp:", 6) == 0)
            text_add_bytes(&text, line + 6, strcspn(line + 6, "\n") + 1);
    return text_string(&text);
}

static const char *framed(const char *spec)
{
    return arena_format(&arena, PRELUDE "%s%s%s", spec,
                        strstr(spec, "append ") ? "" : "append j { t += p[j]; }\n",
                        strstr(spec, "cost =") ? "" : "cost = t;\n");
}

static bool passes(char mark, const char *spec, const char *expected)
{
    const char *found = headlines(messages_of(mark == '>' ? framed(spec) : spec));
    if (strcmp(found, expected) != 0)
        print_error("%s--- expected\n%s--- found\n%s\n", spec, expected, found);
    return strcmp(found, expected) == 0;
}

static void every_case_draws_its_messages(void **state)
{
    (void)state;
    FILE *file = fopen("front_cases.txt", "r");
    assert_non_null(file);
    Text spec = {.arena = &arena}, expected = spec;
    char line[1000], mark = 0;
    int cases = 0, failures = 0;
    for (bool more = true; more;) {
        more = fgets(line, sizeof line, file) != NULL;
        if (more && (line[0] == '>' || line[0] == '!')) {
            mark = line[0];
            text_add(&spec, line + 2);
        } else if (more && line[0] != '\n' && line[0] != '#') {
            text_add(&expected, line);
        } else if (spec.length) {
            cases++;
            failures += !passes(mark, text_string(&spec), text_string(&expected));
            spec = expected = (Text){.arena = &arena};
        }
    }
    fclose(file);
    assert_true(cases > 100);
    assert_int_equal(failures, 0);
}

static void a_message_quotes_its_line_whatever_ends_it(void **state)
{
    (void)state;
    const char *expected = "t.bbp:3:13: error: unknown name 'wrong'\n"
                           "    3 |     output o = wrong; # caf\xC3\xA9\n"
                           "      |                ^~~~~\n";
    const char *const breaks[] = {"\n", "\r\n", "\r"};
    for (int i = 0; i < 3; i++) {
        const char *start = arena_format(&arena, "\xEF\xBB\xBF# a comment%s%s", breaks[i],
                                         "problem t; range R = 1..3; permute R; cost = 0;");
        assert_string_equal(messages_of(start), "");
        assert_int_equal(model->text[0], '#');
        assert_string_equal(messages_of(arena_format(&arena, "%s%s\toutput o = wrong; # %s%s",
                                                     start, breaks[i], "caf\xC3\xA9", breaks[i])),
                            expected);
    }
}

static void control_characters_are_escaped(void **state)
{
    (void)state;
    static const char spec[] = SMALLEST "\033;\xC2\xA0; # \xFF\xE2\x80\xAE\0";
    assert_string_equal(
        headlines(messages_of_bytes(spec, sizeof spec - 1)),
        "2:1: error: unexpected '\\x1B'\n"
        "2:3: error: unexpected '<U+00A0>'; only comments and strings may go beyond ASCII\n"
        "2:10: error: unexpected '\\x00'\n");
    assert_non_null(
        strstr(messages_of_bytes(spec, sizeof spec - 1),
               "    2 | \\x1B;<U+00A0>; # \\xFF<U+202E>\\x00\n      |      ^~~~~~~~\n"));
    assert_string_equal(messages_of("\xFF\xFEp"),
                        "t.bbp:1:1: error: this file is in UTF-16; save it as UTF-8\n");
}

static const char *repeated(const char *piece, int times)
{
    Text text = {.arena = &arena};
    for (int i = 0; i < times; i++)
        text_add(&text, piece);
    return text_string(&text);
}

static void long_lines_and_long_lists_of_errors_are_cut(void **state)
{
    (void)state;
    const char *pad = repeated(" ", 5000);
    const char *shown = messages_of(arena_format(&arena, SMALLEST "%soutput o = x;%s", pad, pad));
    assert_true(strlen(shown) < 500 && strstr(shown, "| ...  ") && strstr(shown, "  ...\n"));
    shown = messages_of(arena_format(&arena, SMALLEST "%s", repeated("assert ;\n", 30)));
    assert_non_null(strstr(shown, "t.bbp:21:8: error: "));
    assert_null(strstr(shown, "t.bbp:22:"));
    assert_non_null(strstr(shown, "\nt.bbp: only 20 errors are shown\n"));
}

static const char *shown_on_a_terminal(void)
{
    int master = posix_openpt(O_RDWR | O_NOCTTY);
    if (master < 0 || grantpt(master) || unlockpt(master))
        skip();
    FILE *terminal = fdopen(open(ptsname(master), O_WRONLY | O_NOCTTY), "w");
    front_read_text(&arena, "t.bbp", "", 0, terminal);
    fflush(terminal);
    char *shown = arena_allocate(&arena, 1000);
    assert_true(read(master, shown, 999) > 0);
    fclose(terminal);
    close(master);
    return shown;
}

static void a_terminal_gets_colour_unless_it_declines(void **state)
{
    (void)state;
    setenv("TERM", "xterm", 1);
    unsetenv("NO_COLOR");
    assert_non_null(strstr(shown_on_a_terminal(), "\033[1;31merror: "));
    setenv("NO_COLOR", "1", 1);
    assert_null(strchr(shown_on_a_terminal(), '\033'));
}

static void a_spec_that_cannot_be_read_is_named(void **state)
{
    (void)state;
    char shown[200] = "";
    FILE *stream = fmemopen(shown, sizeof shown, "w");
    assert_null(front_read_file(&arena, "absent.bbp", stream));
    assert_null(front_read_file(&arena, ".", stream));
    fclose(stream);
    assert_string_equal(shown,
                        "absent.bbp: error: cannot read the spec: No such file or directory\n"
                        ".: error: cannot read the spec: Is a directory\n");
}

static void assert_refused(const char *declarations, const char *message)
{
    const char *shown = headlines(messages_of(arena_format(&arena, SMALLEST "%s", declarations)));
    assert_non_null(strstr(shown, "error: "));
    assert_string_equal(strstr(shown, "error: "), arena_format(&arena, "error: %s\n", message));
}

/* Each function calls the one before, twice if it `doubles`. */
static const char *chain_of_functions(int count, bool doubles)
{
    Text text = {.arena = &arena};
    text_add(&text, "fn f0(): int = 1;\n");
    for (int i = 1; i <= count; i++)
        text_format(&text, "fn f%d(): int = f%d() + f%d();\n", i, i - 1, doubles ? i - 1 : 0);
    text_format(&text, "output o = f%d();", count);
    return text_string(&text);
}

static void limits_are_enforced(void **state)
{
    (void)state;
    const char *nested = "this is nested more than 250 deep; name some of its parts with 'let'";
    const char *inlined = "with its loops and calls spelled out, this is nested more than 250 deep";
    assert_refused(arena_format(&arena, "output o = 1%s;", repeated(" + 1", 20000)), nested);
    assert_refused(arena_format(&arena, "output o = %s", repeated("(", 20000)), nested);
    assert_refused(arena_format(&arena, "setup { %s{ } }", repeated("if true { } else ", 300)),
                   nested);
    assert_refused(arena_format(&arena, "output o = max(1%s);", repeated(", 1", 20000)), inlined);
    assert_refused(arena_format(&arena, "output o = sum(1%s);", repeated(" for _ in R", 300)),
                   inlined);
    assert_refused(chain_of_functions(300, false), inlined);
    const char *large = "with every call written out, the spec passes 200000 operations here; use "
                        "loops in place of repeated calls, and a 'param' for a large table";
    assert_refused(chain_of_functions(60, true), large);
    assert_refused(arena_format(&arena, "output o = %s1%s;", repeated("mst(", 40),
                                repeated(" for _, _ in R)", 40)),
                   large);
    assert_refused(repeated(repeated(" ", 1024), MAX_SPEC_BYTES / 1024),
                   "a spec may be at most 1048576 bytes; large tables belong in the data");
    assert_refused(arena_format(&arena, "output %s = 1;", repeated("x", 201)),
                   "a name or number may be at most 200 characters long");
    Text bounds = {.arena = &arena};
    for (int i = 0; i <= MAX_OF_A_KIND; i++)
        text_format(&bounds, "bound b%d = 0;\n", i);
    assert_refused(text_string(&bounds), "a spec may declare 'bound' at most 250 times");

    assert_string_equal(
        messages_of(arena_format(&arena, SMALLEST "output o = 1%s;", repeated(" + 1", 240))), "");
}

static const char *sextuple_text(const SextupleFlags *flags)
{
    Sextuple sextuple;
    const char *problem = sextuple_resolve(&arena, model, flags, &sextuple);
    if (problem)
        return problem;
    SextupleFlags lines = sextuple_describe(&arena, &sextuple);
    Sextuple again;
    assert_null(sextuple_resolve(&arena, model, &lines, &again));
    assert_int_equal(again.complete_dominance, sextuple.complete_dominance);
    return arena_format(&arena, "%s; %s; %s; %s; %s; %s; %s", lines.branch, lines.select,
                        lines.eliminate, lines.dominance, lines.bound, lines.upper, lines.finish);
}

#define SEXTUPLE(...) sextuple_text(&(SextupleFlags){__VA_ARGS__})
#define EVERY_RULE "U/DBAS, AS/DB, BFS/DB, DB/AS, TIES"

static void the_sextuple_has_its_defaults(void **state)
{
    (void)state;
    messages_of(SMALLEST);
    assert_string_equal(SEXTUPLE(0), "append; DFS; " EVERY_RULE "; all; none; local; full");
    assert_string_equal(SEXTUPLE(.search = "x"), "unknown search 'x'; the spec names none");
    messages_of(SMALLEST "prepend j { } bound x = 0; bound y = 0; dominance d(a, b) = true;");
    assert_string_equal(SEXTUPLE(0), "both; BEAM; " EVERY_RULE "; d; x, y; local; full");
    assert_string_equal(SEXTUPLE(.dominance = "none"),
                        "both; DFS; " EVERY_RULE "; none; x, y; local; full");
    assert_string_equal(SEXTUPLE(.eliminate = "ties, u/dbas"),
                        "both; DFS; U/DBAS, TIES; d; x, y; local; full");
}

static void flags_override_a_block(void **state)
{
    (void)state;
    messages_of(SMALLEST "bound x = 0; bound y = 0; let start = [3, 2, 1];"
                         "search first { select = FIFO; eliminate = none; upper = 7; }"
                         "search second { eliminate = DB/AS; finish = early; }");
    assert_string_equal(SEXTUPLE(0), "append; FIFO; none; all; x, y; 7; full");
    assert_string_equal(SEXTUPLE(.search = "second", .select = "llb", .bound = "y , X",
                                 .upper = "[3,1 , 2], start,Local"),
                        "append; LLB_FIFO; DB/AS; all; y, x; [3, 1, 2], start, local; early");
    assert_string_equal(SEXTUPLE(.search = "secnd"),
                        "unknown search 'secnd'; did you mean 'second'? Use first or second");
    assert_string_equal(SEXTUPLE(.bound = "x,"), "unknown bound ''; use x, y, derived or none");
    assert_string_equal(SEXTUPLE(.finish = "\033"), "unknown finish '\\x1B'; use full or early");
    assert_string_equal(SEXTUPLE(.upper = "[1, 1, 2]"),
                        "an order has every item once, but it holds 1 twice");
}

static int free_arena(void **state)
{
    (void)state;
    arena_free(&arena);
    return 0;
}

#define TEST(name) cmocka_unit_test_teardown(name, free_arena)

int main(void)
{
    const char *root = getenv("srcdir"); /* as `make check` sets it */
    if ((root && chdir(root)) || chdir("tests/unit")) {
        perror("tests/unit");
        return 1;
    }
    const struct CMUnitTest tests[] = {
        TEST(every_case_draws_its_messages),
        TEST(a_message_quotes_its_line_whatever_ends_it),
        TEST(control_characters_are_escaped),
        TEST(long_lines_and_long_lists_of_errors_are_cut),
        TEST(a_terminal_gets_colour_unless_it_declines),
        TEST(a_spec_that_cannot_be_read_is_named),
        TEST(limits_are_enforced),
        TEST(the_sextuple_has_its_defaults),
        TEST(flags_override_a_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
