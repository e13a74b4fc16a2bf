"""Calls a solver from Python.

bbpc lateness.bbp --library -o lateness
cc -O2 -march=native -shared -fPIC -o liblateness.so lateness.c $(pkg-config --cflags --libs bbp)
python3 plan.py ./liblateness.so
"""

import ctypes
import json
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from ctypes import POINTER, c_char_p, c_double, c_int, c_int64, c_void_p
from typing import Any

Callback = ctypes.CFUNCTYPE(c_int, c_void_p, c_double, POINTER(c_int64), c_int64)

# Each function's result, then its arguments after the solver.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "free": (None,),
    "error": (c_char_p,),
    "set_text": (c_int, c_char_p, c_char_p),
    "set_option": (c_int, c_char_p, c_char_p),
    "on_incumbent": (c_int, Callback, c_void_p),
    "run": (c_int,),
    "cancel": (None,),
    "json": (c_char_p,),
}


class Model:
    """Any library from bbpc. Other Python threads keep running while it solves."""

    def __init__(self, path: str, name: str) -> None:
        self.library = ctypes.CDLL(path)
        self.new = getattr(self.library, f"{name}_solver_new")
        self.new.restype = c_void_p
        for function, (result, *arguments) in SIGNATURES.items():
            declared = getattr(self.library, f"bbp_solver_{function}")
            declared.restype, declared.argtypes = result, [c_void_p, *arguments]

    def solve(
        self,
        data: dict[str, Any],
        on_incumbent: Callable[[float, list[int]], bool | None] | None = None,
        **options: Any,
    ) -> dict[str, Any]:
        """Returns the JSON result. `on_incumbent` may return True to stop the search. Ctrl-C
        stops it too, and the KeyboardInterrupt then has the result so far as its `result`."""
        library, solver = self.library, self.new()
        errors: list[BaseException] = []

        def check(code: int) -> None:
            if code:
                raise ValueError(library.bbp_solver_error(solver).decode(errors="replace"))

        def tell(_context: int, cost: float, order: Any, count: int) -> bool:
            try:
                return bool(on_incumbent and on_incumbent(cost, order[:count]))
            except BaseException as error:  # ctypes would only print it
                errors.append(error)
                return True

        def run(callback: Any) -> dict[str, Any]:
            check(library.bbp_solver_on_incumbent(solver, callback, None))
            check(library.bbp_solver_run(solver))
            return dict(json.loads(library.bbp_solver_json(solver)))

        # Python handles a signal only between its own steps, so the search gets another thread.
        worker, running = ThreadPoolExecutor(1), None
        try:
            for name, value in data.items():
                check(library.bbp_solver_set_text(solver, name.encode(), as_text(value)))
            for name, value in options.items():
                flag = name.replace("_", "-").encode()
                check(library.bbp_solver_set_option(solver, flag, as_text(value)))
            running = worker.submit(run, Callback(tell))
            result = running.result()
        except KeyboardInterrupt as interrupt:
            library.bbp_solver_cancel(solver)
            if running and not running.exception():
                vars(interrupt)["result"] = running.result()
            raise
        finally:
            library.bbp_solver_cancel(solver)
            worker.submit(library.bbp_solver_free, solver)  # once the run has ended
            worker.shutdown()
        if errors:
            raise errors[0]
        return result


def as_text(value: Any) -> bytes:
    return (value if isinstance(value, str) else json.dumps(value)).encode()


def main() -> None:
    model = Model(sys.argv[1], "lateness")
    result = model.solve(
        {"duration": [4, 7, 2, 5, 3, 6], "due": [9, 8, 4, 20, 11, 15]},
        on_incumbent=lambda cost, order: print(f"found {order}: {cost:g}", file=sys.stderr),
        time_limit=10,
    )
    print(f"{result['status']}, total lateness {result['cost']}")
    for job, end in zip(result["order"], result["outputs"]["finished"], strict=True):
        print(f"job {job} ends at {end}")


if __name__ == "__main__":
    main()
