"""The syntax files know every word of the language."""

import json
import re

import pytest


@pytest.mark.parametrize("syntax", ["vim/syntax/bbp.vim", "vscode/bbp.tmLanguage.json"])
def test_every_word_is_coloured(root, syntax):
    words = re.findall(
        r"^([a-z]+) +TOKEN\(", (root / "grammar/scanner.l").read_text(), re.MULTILINE
    )
    checker = (root / "compiler/front/checker.h").read_text()
    for listed in re.findall(r'#define \w+_WORDS[\s\\]+"(.*)"', checker):
        words += listed.split()
    assert {"permute", "remaining", "mst"} <= set(words)
    assert set(words) <= set(re.findall(r"[a-z]+", (root / "editors" / syntax).read_text()))


def test_the_extension_names_files_that_parse(root):
    folder = root / "editors/vscode"
    parts = json.loads((folder / "package.json").read_text())["contributes"]
    assert json.loads((folder / parts["languages"][0]["configuration"]).read_text())["comments"]
    patterns = json.loads((folder / parts["grammars"][0]["path"]).read_text())["patterns"]
    matching = [rule["name"] for rule in patterns if re.match(rule["match"], "permute Jobs;")]
    assert matching == ["storage.type.bbp"]
