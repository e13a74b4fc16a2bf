"""bbpc run --watch."""

import contextlib
import json
import signal
import subprocess

import toy


class Watcher:
    def __init__(self, process, folder):
        self.process, self.folder, self.seen = process, folder, 0

    def expect(self, text):
        """Waits for the text on standard error, and returns all that is new up to its end."""
        log = self.folder / "errors"
        toy.wait_until(lambda: text in log.read_text()[self.seen :] or self.process.poll())
        news = "".join(log.read_text()[self.seen :].partition(text)[:2])
        assert text in news
        self.seen += len(news)
        return news

    def idle(self):
        return self.expect("Watching for changes")

    def results(self):
        return [json.loads(line) for line in (self.folder / "results").read_text().splitlines()]


@contextlib.contextmanager
def watching(bbpc, folder, *arguments):
    command = [bbpc, "run", "toy.bbp", "data.json", "--watch", "--json", "--backend", "tcc"]
    with open(folder / "results", "w") as results, open(folder / "errors", "w") as errors:
        process = subprocess.Popen(
            [*command, *arguments], cwd=folder, stdout=results, stderr=errors
        )
    try:
        yield Watcher(process, folder)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
    finally:
        process.kill()
        process.wait()


def test_every_way_of_saving_reruns(bbpc, write, tmp_path):
    spec, data = write("toy.bbp", toy.SPEC), write("data.json", toy.instance(6))
    with watching(bbpc, tmp_path, "--upper", "none", "--threads", "1") as watcher:
        assert "run before" not in watcher.idle()

        spec.write_text(toy.SPEC.replace("(time + p[j])", "time"))
        news = watcher.expect("time ") + watcher.idle()
        strong, weak = (result["branched"] for result in watcher.results())
        assert strong < weak and f"branched   {strong} -> {weak} (+" in news

        write("draft", toy.SPEC.replace("cost = total", "cost = totl")).replace(spec)
        watcher.expect("toy.bbp:10:8: error: ")
        watcher.idle()

        spec.unlink()
        watcher.expect("error: ")
        spec.write_text(toy.SPEC)
        watcher.expect(f"branched   {weak} -> {strong} (-")
        watcher.idle()

        data.write_text(json.dumps(toy.instance(5)))
        watcher.expect("data.json has changed")
        watcher.expect(
            f"optimum    {toy.optimum(toy.instance(6))} -> {toy.optimum(toy.instance(5))}"
        )


def test_a_save_cuts_a_long_run_short_and_a_crash_is_survived(bbpc, write, tmp_path):
    write("toy.bbp", toy.SPEC + 'extern "f.c" fn f(x: int): int;\nassert f(0) == 0, "no";\n')
    write("data.json", toy.instance(4))
    source = "#include <stdlib.h>\n#include <unistd.h>\nlong f(long x) { %s; return x; }\n"
    write("f.c", source % 'write(2, "started", 7); sleep(200)')
    with watching(bbpc, tmp_path) as watcher:
        watcher.expect("started")
        write("f.c", source % "abort()")
        watcher.expect("the run ended with a signal")
        write("f.c", source % "")
        toy.wait_until(watcher.results)
        assert watcher.results()[0]["cost"] == toy.optimum(toy.instance(4))
