"""The JSON parser, against Python's, and within the memory limit."""

import json
import random

SPEC = """problem named;
param n: int = 1;
range Items = 1..n;
permute Items;
cost = 0;
"""
SAMPLE = (
    r'{"labels": ["a\n\u00e9\ud83d\ude00\\\"\/é"], '
    r'"x": [-0, 1.5e+3, 0.25E-2, true, false, null, {}, [], {"k": {"j": 10}, "l": ""}]}'
)


def python_reads(text):
    def members(pairs):
        if len(dict(pairs)) < len(pairs):
            raise ValueError
        return dict(pairs)

    try:
        value = json.loads(text, object_pairs_hook=members)
        json.dumps(value, ensure_ascii=False).encode()  # refuses half a surrogate pair
    except ValueError:
        return None
    return value


def test_it_reads_and_refuses_what_python_does(bbpc, spec_file, write):
    chance = random.Random(1)
    texts = [SAMPLE, SAMPLE.replace('"l"', '"k"'), SAMPLE + "}"]
    texts += [SAMPLE[:end] for end in range(3, len(SAMPLE))]
    for _ in range(600):
        at = chance.randrange(SAMPLE.index("[") + 1, len(SAMPLE))
        insert = chance.choice(["", "", *'{}[],:"\\u0d1-+.e \t'])
        texts.append(SAMPLE[:at] + insert + SAMPLE[at + chance.randrange(2) :])
    files = [write(f"{i}.json", text) for i, text in enumerate(texts)]
    done = bbpc("run", spec_file(SPEC), "--backend", "tcc", "--json", *files, status=1)
    results = {line["instance"]: line for line in map(json.loads, done.stdout.split("\n")[:-1])}
    for path, text in zip(files, texts, strict=True):
        value = python_reads(text)
        refused = [line for line in done.stderr.split("\n") if line.startswith(f"{path}:")]
        assert any("invalid JSON" in line for line in refused) == (value is None), text
        if value and str(path) in results:
            assert results[str(path)]["labels"] == value["labels"]
    assert 100 < len(results) < len(files) - 100


def test_all_that_it_allocates_counts(bbpc, spec_file, write):
    export = write("export.json", {"log": [{"at": {"by": "x"}}] * 300000})
    command = ["run", spec_file(SPEC), "--backend", "tcc", export, "--memory-limit"]
    refusal = bbpc(*command, "32M", status=1).stderr
    assert refusal == f"{export}: error: the file does not fit within the memory limit\n"
    assert "optimal" in bbpc(*command, "200M").stdout
