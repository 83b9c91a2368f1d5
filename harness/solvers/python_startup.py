"""What a Python script under test runs first, as a copy named sitecustomize.py on its PYTHONPATH.

It sets the recursion limit. Given a socket, it also holds the interpreter just before the script would
begin, and forks it for each request. Each fork returns from here, so Python itself runs the script and ends
it: the names, tracebacks, stack depth, exit status and clean-up are those of ``python script.py``.
Taking the interpreter apart is most of the cost of a fork, so that is skipped where nothing could show it.

It imports nothing of ours, and runs on any Python 3.

A request is a working folder, with the descriptors of the three standard streams. It is answered by two
lines: the fork's id, and then its wait status, processor seconds and peak memory.
"""

import _thread
import atexit
import gc
import io
import os
import sys

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from types import FrameType

PREFIX = "CACTUS_MEDIAN_STARTUP_"
READY = b"ready\n"

_LONGEST_FOLDER = 2**13


def _main() -> None:
    names = [name for name in os.environ if name.startswith(PREFIX)]
    options = {name[len(PREFIX) :]: os.environ.pop(name) for name in names}
    _step_aside()
    if "RECURSION_LIMIT" in options:
        sys.setrecursionlimit(int(options["RECURSION_LIMIT"]))
    if "SOCKET" in options:
        # The first to be registered runs last, and only the last may end the process.
        is_last, ending = not atexit._ncallbacks(), _QuickExit()
        atexit.register(ending.finish)
        _preload(options["MODULES"].split())
        _fork_for_each_request(int(options["SOCKET"]), ending.modules)
        if is_last:
            sys.setprofile(ending.await_script)


def _step_aside() -> None:
    """Take this folder off the search path, and run the sitecustomize that this one hides, if any."""
    folder = os.path.dirname(__file__)
    sys.path.remove(folder)
    os.environ["PYTHONPATH"] = os.environ["PYTHONPATH"][len(folder) + 1 :]
    if not os.environ["PYTHONPATH"]:
        del os.environ["PYTHONPATH"]
    this = sys.modules.pop(__name__)
    try:
        __import__(__name__)
    except ImportError:
        sys.modules[__name__] = this


def _preload(modules: "list[str]") -> None:
    """The modules are forgotten again if a file beside the script would have been imported for one."""
    before = set(sys.modules)
    for name in modules:
        __import__(name)
    loaded, folder = set(sys.modules) - before, os.path.dirname(os.path.realpath(sys.argv[0]))
    paths = [os.path.join(folder, name) + end for name in loaded for end in (".py", "/__init__.py")]
    if any(map(os.path.exists, paths)):
        for name in loaded:
            del sys.modules[name]


def _fork_for_each_request(descriptor: int, modules: "set[str]") -> None:
    """Returns only in a fork. ``modules`` gets the names of those that every fork starts with."""
    modules.update(sys.modules)
    import _socket
    import resource  # noqa: F401  (wait4 would import it after the first fork)

    ours = sys.modules.keys() - modules
    channel = _socket.socket(fileno=descriptor)
    channel.sendall(READY)
    sys.path_importer_cache[sys.argv[0]] = None  # each fork would try the script as a zip file to learn this
    gc.freeze()  # a collection in a fork would otherwise copy every page
    while True:
        folder, attached, _, _ = channel.recvmsg(_LONGEST_FOLDER, _socket.CMSG_SPACE(3 * 4))
        if not folder:
            os._exit(0)
        streams = memoryview(attached[0][2]).cast("i")
        fork = os.fork()
        for number, stream in enumerate(streams):
            if not fork:
                os.dup2(stream, number)
            os.close(stream)
        if not fork:
            channel.close()
            os.chdir(folder)
            for name in ours:
                del sys.modules[name]
            return
        channel.sendall(b"%d\n" % fork)
        _, status, usage = os.wait4(fork, 0)
        channel.sendall(b"%d %f %d\n" % (status, usage.ru_utime + usage.ru_stime, usage.ru_maxrss))


class _QuickExit:
    """Exits at once if the script ran to its end and left nothing to clean up. Otherwise Python ends it."""

    def __init__(self) -> None:
        self.modules: set[str] = set()
        self._script: FrameType | None = None

    def await_script(self, frame: "FrameType", event: str, argument: object) -> None:
        """A profile function, which keeps the script's frame and is removed before its first line."""
        if frame.f_globals.get("__name__") == "__main__":
            self._script = frame
            sys.setprofile(None)

    def finish(self) -> None:
        script, self._script = self._script, None
        try:
            if script and _has_returned(script) and not _needs_cleaning(gc.get_objects(), self.modules):
                for stream in (sys.stdout, sys.stderr, sys.__stdout__, sys.__stderr__):
                    stream.flush()  # type: ignore[union-attr]
                os._exit(0)
        except Exception:  # such as a stream that the script closed
            pass
        gc.unfreeze()  # a frozen module could keep the script's files from being closed


def _has_returned(frame: "FrameType") -> bool:
    """Whether the last instruction that it ran is one of those with which these two functions end."""
    returns = [function.__code__.co_code[-2] for function in (lambda: None, lambda value: value)]
    return frame.f_code.co_code[frame.f_lasti] in returns


def _needs_cleaning(objects: "list[object]", modules: "set[str]") -> bool:
    """Whether the script left a thread, a compiled module, or an object with a finalizer that may act."""
    files = [getattr(sys.modules[name], "__file__", "") for name in sys.modules.keys() - modules]
    if _thread._count() or not all(file.endswith(".py") for file in files):
        return True
    kinds = {kind for kind in set(map(type, objects)) if hasattr(kind, "__del__")} - {io.BytesIO, io.StringIO}
    left = [each for each in objects if type(each) in kinds] if kinds else []
    return not all(
        isinstance(each, io.IOBase)
        and type(each).__module__ == "_io"
        and (each.closed or not each.writable())
        for each in left
    )


if __name__ == "sitecustomize":
    _main()
