"""A bbpc process, and requests to it. compiler/tools/serve/serve.h describes the protocol."""

from __future__ import annotations

import atexit
import contextlib
import os
import select
import shutil
import signal
import socket
import struct
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ._messages import Error

RUN, COMPILE, FOLLOW = b"r", b"c", b"f"
MOST_IDLE = 8
BLOCK = 1 << 16


def find_program() -> str:
    """A wheel has its own. In a checkout it is $BBPC, or the one on the PATH."""
    bundled = Path(__file__).parent / "bin" / "bbpc"
    program = bundled if bundled.exists() else os.environ.get("BBPC") or shutil.which("bbpc")
    if not program:
        raise Error("bbpc: error: the package has no bbpc program; install it with pip")
    return str(program)


def version() -> str:
    return subprocess.check_output([find_program(), "--version"], text=True).split()[1]


def surroundings() -> object:
    """What a process keeps from its start, and a later request could depend on."""
    return os.getpid(), os.getcwd(), dict(os.environ)


@dataclass
class Request:
    purpose: bytes
    spec: bytes
    arguments: list[str]
    files: dict[str, bytes] = field(default_factory=dict)
    # Is told each line of the reply but the last, and returns true to stop the command.
    listen: Callable[[str, str], object] = lambda word, text: False
    is_echoed: bool = False  # standard error is passed on as it comes


@dataclass
class Reply:
    status: int
    output: str
    messages: str


class Server:
    def __init__(self, owner: object) -> None:
        self.owner = owner
        self.surroundings = surroundings()
        self.is_spent = self.was_interrupted = False
        program = find_program()
        self._channel, theirs = socket.socketpair()
        self._channel.settimeout(None)
        with theirs:
            try:
                # In a session of its own, so that the terminal's Ctrl-C comes only through us.
                self._process = subprocess.Popen(
                    [program, "--serve"],
                    stdin=theirs.fileno(),
                    stdout=subprocess.PIPE,
                    stderr=subprocess.PIPE,
                    start_new_session=True,
                )
            except OSError as error:
                self._channel.close()
                raise Error(f"bbpc: error: cannot run {program}: {error.strerror}") from error
        assert self._process.stdout and self._process.stderr
        self._pipes = self._process.stdout, self._process.stderr
        for pipe in self._pipes:
            os.set_blocking(pipe.fileno(), False)

    def is_usable(self) -> bool:
        fresh = not self.is_spent and self.surroundings == surroundings()
        return fresh and self._process.poll() is None

    def stop(self) -> None:
        """Has the command end with its result so far. Safe from any thread."""
        self.is_spent = True
        with contextlib.suppress(OSError):
            self._channel.shutdown(socket.SHUT_WR)

    def close(self) -> None:
        self.is_spent = True
        self._process.kill()  # after a fork this finds no child, and so does nothing
        self._process.wait()
        self._channel.close()
        for pipe in self._pipes:
            pipe.close()

    def ask(self, request: Request) -> Reply:
        try:
            self._send(request)
            with self._stopping_on_interrupt():
                return self._receive(request)
        except BaseException:
            self.close()
            raise

    def _send(self, request: Request) -> None:
        if any("\0" in argument for argument in request.arguments):
            raise Error("bbpc: error: an option or a file's name holds a NUL character")
        line = b"".join(os.fsencode(argument) + b"\0" for argument in request.arguments)
        fields = [request.purpose, request.spec, line]
        for name, content in request.files.items():
            fields += [os.fsencode(name), content]
        with contextlib.suppress(ConnectionError):  # _receive says what became of the process
            self._channel.sendall(struct.pack("Q", len(fields)), socket.MSG_NOSIGNAL)
            for content in fields:
                self._channel.sendall(struct.pack("Q", len(content)), socket.MSG_NOSIGNAL)
                self._channel.sendall(content, socket.MSG_NOSIGNAL)

    @contextlib.contextmanager
    def _stopping_on_interrupt(self) -> Iterator[None]:
        """A first Ctrl-C is a stop. As an exception it could lose a part of the reply."""

        def interrupt(*_: object) -> None:
            if self.was_interrupted:
                raise KeyboardInterrupt
            self.was_interrupted = True
            self.stop()

        is_ours = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if is_ours:
            signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            if is_ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    def _receive(self, request: Request) -> Reply:
        output, messages = (pipe.fileno() for pipe in self._pipes)
        written = {output: bytearray(), messages: bytearray()}
        poller = select.poll()
        for descriptor in (*written, self._channel.fileno()):
            poller.register(descriptor, select.POLLIN)

        def drain() -> None:
            for descriptor, kept in written.items():
                with contextlib.suppress(BlockingIOError):
                    while block := os.read(descriptor, BLOCK):
                        kept += block
                        if request.is_echoed and descriptor == messages:
                            print(block.decode(errors="replace"), end="", file=sys.stderr)

        status, pending = None, bytearray()
        while status is None:
            ready = dict(poller.poll())
            drain()
            if self._channel.fileno() not in ready:
                continue
            try:
                block = self._channel.recv(BLOCK)
            except ConnectionError:
                block = b""
            pending += block
            if not block:
                status = self._explain_end(written[messages], drain)
            elif b"\n" in block:
                *lines, pending = pending.split(b"\n")
                for line in lines:
                    status = self._heed(request, line.decode(errors="replace"))
        drain()
        return Reply(status, *(kept.decode(errors="replace") for kept in written.values()))

    def _heed(self, request: Request, line: str) -> int | None:
        word, _, text = line.partition(" ")
        if word == "exit":
            return int(text)
        if request.listen(word, text):
            self.stop()
        elif word == "incumbent":
            with contextlib.suppress(OSError):  # it may have been stopped meanwhile
                self._channel.send(b".", socket.MSG_NOSIGNAL)
        return None

    def _explain_end(self, messages: bytearray, drain: Callable[[], None]) -> int:
        self.is_spent = True
        code = self._process.wait()
        drain()
        cause = signal.strsignal(-code) if code < 0 else f"status {code}"
        messages += f"bbpc: error: the solver ended without a result: {cause}\n".encode()
        return 1


# Servers that have compiled a model, the longest unused first. No lock guards the list, since a
# model may be collected, and so release its servers, at any point; each step is atomic.
_idle: list[Server] = []


def _claim(server: Server) -> bool:
    try:
        _idle.remove(server)
    except ValueError:
        return False
    return True


@contextlib.contextmanager
def borrow(owner: object | None) -> Iterator[Server]:
    """A server that has worked only for this owner. With None, one for a single request."""
    for server in _idle[::-1]:
        if server.owner is owner and _claim(server):
            if server.is_usable():
                break
            server.close()
    else:
        server = Server(owner)
    try:
        yield server
    finally:
        if owner is None or server.is_spent:
            server.close()
        else:
            _idle.append(server)
        for oldest in _idle[:-MOST_IDLE]:
            if _claim(oldest):
                oldest.close()


@atexit.register
def release(owner: object | None = None) -> None:
    """Ends the owner's idle servers, or everyone's."""
    for server in _idle[:]:
        if owner in (None, server.owner) and _claim(server):
            server.close()
