"""Usage: count_tests.py UNIT-LOGS PYTEST-REPORTS

Adds up the cases in cmocka's TAP logs and pytest's JUnit reports, and prints one line.
"""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree


def unit_outcomes(folder: Path) -> Iterator[str]:
    for verdict in folder.glob("*.trs"):
        log = verdict.with_suffix(".log").read_text(errors="replace")
        cases = [
            "skipped" if "# SKIP" in line else "passed" if line.startswith("ok") else "failed"
            for line in re.findall(r"^(?:not )?ok \d+.*", log, re.MULTILINE)
        ]
        # A crash or a leak fails the program without failing a case.
        if re.search(r":test-result: (FAIL|ERROR)", verdict.read_text()) and "failed" not in cases:
            cases.append("failed")
        yield from cases


def pytest_outcomes(folder: Path) -> Iterator[str]:
    for report in folder.glob("*.xml"):
        for case in ElementTree.parse(report).iter("testcase"):
            tags = {child.tag for child in case}
            if tags & {"failure", "error"}:
                yield "failed"
            else:
                yield "skipped" if "skipped" in tags else "passed"


def main() -> int:
    count = Counter([*unit_outcomes(Path(sys.argv[1])), *pytest_outcomes(Path(sys.argv[2]))])
    skipped = f", {count['skipped']} skipped" if count["skipped"] else ""
    print(f"{count['passed']} passed, {count['failed']} failed{skipped}")
    return 0 if count["passed"] and not count["failed"] else 1


if __name__ == "__main__":
    sys.exit(main())
