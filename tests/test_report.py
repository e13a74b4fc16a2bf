"""--report: what the page says, that users' text stays text, and how a browser lays it out."""

import json
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

HOSTILE = '<img src=x onerror=alert(1)>&"</td><script>alert(2)</script>'


class Page(HTMLParser):
    """The page's tables, its tags, and the tooltip of each node of its trees."""

    def __init__(self, path):
        super().__init__()
        self.tables, self.tags, self.nodes, self.open, self.text = [], set(), [], [], ""
        self.feed(path.read_text(encoding="utf-8"))
        assert not self.open

    def handle_starttag(self, tag, attributes):
        assert not {"src", "href"} & dict(attributes).keys()
        self.tags.add(tag)
        if tag != "meta":
            self.open.append(tag)
        if tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("td", "th"):
            self.tables[-1][-1].append("")

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.text += data
        if self.open[-1:] in (["td"], ["th"]):
            self.tables[-1][-1][-1] += data
        if self.open[-2:] == ["g", "title"]:
            self.nodes.append(data)

    def table(self, heading):
        rows = next(rows for rows in self.tables if rows[0][0] == heading)
        return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]

    def fates(self):
        totals = self.table("depth")[-1]
        return {key: int(value.replace(",", "")) for key, value in list(totals.items())[1:]}


@pytest.fixture
def report(tmp_path):
    return tmp_path / "page.html"


@pytest.fixture
def held_karp(examples):
    return examples / "held_karp.bbp", examples / "held_karp.json"


def test_a_small_search_is_drawn_whole(solve, examples, report):
    solve(examples / "paper" / "llb1.bbp", "--search", "bb1", "--report", report)
    page = Page(report)
    assert len(page.nodes) == 23
    assert "12, L = 2, branched at step 3" in page.nodes
    assert "2, L = 3, dropped by dominance extra at step 2" in page.nodes
    assert "1234, L = 11, still active" in page.nodes
    assert "top of the tree" not in page.text
    assert page.fates() == {
        "branched": 9,
        "still active": 1,
        "a complete node": 12,
        "dominance extra": 1,
    }
    assert [row["Items"] for row in page.table("position")] == ["1", "2", "3", "4"]


@pytest.mark.parametrize("select", ["LLB", "FIFO", "CYCLIC", "DFS", "BEAM"])
def test_a_large_search_accounts_for_every_node(solve, held_karp, report, select):
    flags = [*held_karp, "--select", select, "--eliminate", "all", "--finish", "early"]
    flags += ["--node-limit", 2000, "--threads", 1]
    [plain] = solve(*flags)
    [result] = solve(*flags, "--report", report)
    page = Page(report)
    assert result["generated"] == plain["generated"] == sum(page.fates().values())
    assert result["branched"] == page.fates()["branched"]
    assert "top of the tree" in page.text
    assert 1 < len(page.nodes) < 200


def test_require_and_prune_are_told_apart(solve, report):
    spec = """problem few; range Items = 1..3; permute Items;
        append j { require depth > 1 or j != 1; prune if depth == 1 and j == 2; }
        cost = order[2]; search { select = FIFO; eliminate = none; upper = none; }"""
    solve(spec, "--report", report)
    assert Page(report).fates() == {"branched": 4, "still active": 2, "require": 1, "prune": 1}


def test_labels_and_file_names_stay_text(solve, write, held_karp, report):
    quoted = HOSTILE.replace('"', '""')
    data = write("<b>&.csv", f'job,duration,weight,due\n"{quoted}",3,1,1\nplain,2,1,9\n')
    solve(held_karp[0], data, "--report", report)
    page = Page(report)
    assert not {"script", "img", "b"} & page.tags
    assert [row["label"] for row in page.table("position")] == [HOSTILE, "plain"]
    assert [row["completed"] for row in page.table("position")] == ["3", "5"]
    assert "<b>&.csv" in page.text


def test_several_instances_and_an_error_share_a_page(bbpc, write, held_karp, report):
    empty = write("empty.json", {"duration": [], "weight": [], "due": []})
    negative = write("negative.json", {"duration": [1], "weight": [-1], "due": [1]})
    one = write("one.json", {"duration": [1], "weight": [1], "due": [1]})
    bbpc("run", held_karp[0], empty, negative, one, "--backend=tcc", "--report", report, status=1)
    page = Page(report)
    assert [row["status"] for row in page.table("instance")] == ["optimal", "error", "optimal"]
    assert "weights must not be negative" in page.text
    assert not re.search(r"\b(nan|inf)\b", report.read_text())


def test_a_path_that_cannot_take_the_page_is_refused_before_the_search(bbpc, write, examples):
    spec, notes = examples / "paper" / "llb1.bbp", write("notes.txt", "my notes")
    refused = bbpc("run", spec, "--report", notes, status=1)
    assert "not HTML" in refused.stderr
    assert (refused.stdout, notes.read_text()) == ("", "my notes")
    assert not bbpc("run", spec, "--report", notes.parent / "no" / "page.html", status=1).stdout
    assert [path.name for path in notes.parent.iterdir()] == ["notes.txt"]


FRAME = """<!DOCTYPE html><pre id=out></pre><script>
const found = [];
for (const width of [360, 1280]) {
    const frame = document.body.appendChild(document.createElement("iframe"));
    frame.style.cssText = `width:${width}px;height:4000px;border:0`;
    const page = frame.contentDocument;
    page.write(PAGE);
    page.close();
    const boxes = query => [...page.querySelectorAll(query)].map(e => e.getBoundingClientRect());
    const nodes = boxes(".node rect");
    found.push({
        overflow: page.documentElement.scrollWidth - width,
        plots: boxes(".plot > svg").map(box => box.width / width),
        least_text: Math.min(...boxes("svg text").filter(box => box.width).map(box => box.height)),
        nodes: nodes.length,
        overlaps: nodes.filter(a => nodes.some(b => a !== b && a.left < b.right && b.left < a.right
                                                  && a.top < b.bottom && b.top < a.bottom)).length,
    });
}
document.getElementById("out").textContent = JSON.stringify(found);
</script>"""


@pytest.mark.plain
def test_the_page_fits_narrow_and_wide_screens(solve, write, examples, report, tmp_path):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser:
        pytest.skip("Chromium is not installed")
    solve(examples / "paper" / "fifo1.bbp", "--report", report)
    source = json.dumps(report.read_text()).replace("</", "<\\/")
    frame = write("frame.html", FRAME.replace("PAGE", source))
    flags = [
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        f"--user-data-dir={tmp_path / 'profile'}",
    ]
    flags += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    shown = subprocess.run(
        [browser, *flags, "--dump-dom", frame.as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
    )
    narrow, wide = json.loads(re.search(r'<pre id="out">(.*?)</pre>', shown.stdout)[1])
    for layout in narrow, wide:
        assert (layout["overflow"], layout["nodes"], layout["overlaps"]) == (0, 33, 0)
        assert len(layout["plots"]) == 3
        assert min(layout["plots"]) > 0.6
        assert layout["least_text"] >= 8
