"""The C that --emit-c gives is fit to be read."""

import re

import pytest


@pytest.fixture(scope="module")
def flowshop(bbpc, shared):
    spec = shared / "specs" / "flowshop.bbp"
    return spec.read_text().splitlines(), bbpc(spec, "--emit-c").stdout.splitlines()


def test_it_is_short_and_starts_with_the_model(flowshop):
    spec, lines = flowshop
    assert len(lines) <= 2000
    start = "\n".join(lines[:200])
    marked = {int(line) for line in re.findall(r"flowshop\.bbp:(\d+)", start)}
    for number, line in enumerate(spec, 1):
        if re.match(r"(append|prepend|cost|bound) ", line):
            assert number in marked, line
    assert all(re.search(rf"\b{name}\b", start) for name in ("front", "back", "p"))


def test_no_line_of_an_example_is_too_wide(bbpc, examples):
    for spec in examples.glob("*.bbp"):
        widest = max(bbpc(spec, "--emit-c").stdout.splitlines(), key=len)
        assert len(widest) <= 120, spec.name


def test_names_that_c_uses_can_be_the_specs(build_solver, solve, write):
    names = ["auto", "int64_t", "NULL", "errno", "thread", "child", "parent", "instance", "sqrt_"]
    spec = write(
        "end*/of??/comment.bbp",
        "problem main; param double: int; range long = 1..double; permute long;\n"
        + "".join(f"state {name} = 1;\n" for name in names)
        + "append unsigned { let static = unsigned * depth;\n"
        + "".join(f"{name} += static;\n" for name in names)
        + f"}}\ncost = {' + '.join(names)};\nbound goto = auto;\n",
    )
    data = write("data.json", {"double": 3})
    costs = [solve(spec, data)[0]["cost"], build_solver(spec, "--for", data).json(data)[0]["cost"]]
    assert costs == [11 * len(names)] * 2


def test_no_name_of_a_spec_hides_a_function_that_its_c_calls(bbpc, root, spec_file):
    def text_of(pattern):
        return "".join(path.read_text() for path in root.glob(pattern))

    defined = re.findall(r"^BBP_\w+ [^(\n]*\b([a-z]\w+)\(", text_of("runtime/kernel/*.h"), re.M)
    names = sorted(set(defined) & set(re.findall(r"\w+", text_of("compiler/target/*.c"))))
    parameters = "".join(f"param {name}: int;" for name in names)
    spec = spec_file(f"""problem p; {parameters} range Items = 1..3; permute Items;
        append j {{ }} cost = {" + ".join(names)};""")
    fetched = set(re.findall(r"(\w+) =\s+instance->", bbpc(spec, "--emit-c").stdout))
    assert len(fetched) >= len(names) > 20 and not fetched & set(names)


def test_it_grows_in_step_with_the_spec(bbpc, solve, spec_file):
    def many(count):
        def each(text):
            return "".join(text.format(i) + "\n" for i in range(count))

        return spec_file(
            f"problem many; range Items = 1..4; permute Items;\n{each('state s{} = 0;')}"
            f"append j {{\n{each('s{} += j * depth;')}}}\n"
            f"cost {{ var t = 0;\n{each('t += s{};')}return t; }}\nbound first = s0;\n"
        )

    small, large = (bbpc(many(count), "--emit-c").stdout.count("\n") for count in (200, 800))
    assert 2 * small < large <= 4 * small
    assert solve(many(800))[0]["cost"] == 800 * 20
