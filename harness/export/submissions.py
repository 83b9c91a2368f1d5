"""The named source files as the submissions of a package: in which folder, and as which files.

A judge builds a submission from its folder alone, and with none of our flags. So each must carry what it
needs, under the names by which a judge finds where it starts.
"""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from cactus_median.harness.errors import UsageError
from cactus_median.harness.export.named import CRASHES, Judged
from cactus_median.harness.export.task import LEGACY, Task
from cactus_median.harness.solvers.building import Source
from cactus_median.harness.solvers.imports import local_imports
from cactus_median.harness.solvers.java import classes_in
from cactus_median.reports.verdicts import Verdict

ACCEPTED = "accepted"
_CRASHING, _SLOW, _WRONG = "run_time_error", "time_limit_exceeded", "wrong_answer"

_C_FAMILY = (".c", ".cpp", ".cc", ".cxx", ".c++")
_INCLUDE = re.compile(rb'^[ \t]*#[ \t]*include[ \t]*"([^"\n]+)"', re.MULTILINE)
_DEFINITION = b"#ifndef ONLINE_JUDGE\n#define ONLINE_JUDGE 1\n#endif\n"
_VALID_NAME = re.compile(r"[a-zA-Z0-9_][a-zA-Z0-9_.-]*")

# By reflection, because the class need not be public.
_LAUNCHER = """\
public class Main {
    public static void main(String[] arguments) throws Exception {
        System.setProperty("ONLINE_JUDGE", "true");
        java.lang.reflect.Method main = Class.forName("%s").getMethod("main", String[].class);
        main.setAccessible(true);
        main.invoke(null, (Object) arguments);
    }
}
"""


def submissions(task: Task, solvers: Sequence[Judged], warn: Callable[[str], None]) -> dict[str, bytes]:
    """The files of all submissions. The user's oracle is one, unless there is a time limit to meet."""
    oracle = [Judged(task.oracle.name, task.oracle, {})] if task.oracle else []
    found: dict[str, bytes] = {}
    for number, each in enumerate([*solvers, *oracle], 1):
        is_spare = number > len(solvers) and task.settings.time_limit
        if is_spare and any(name.startswith(f"submissions/{ACCEPTED}/") for name in found):
            continue
        try:
            source = _source_of(task, each)
            # Each has a folder, because two may have files of one name.
            place = f"submissions/{_folder(task, each)}/{number}-{_valid(Path(source.path).stem)}"
            files = _files(source, task)
        except UsageError as error:
            warn(f"{each.name} is not among the submissions: {error}.")
            continue
        is_given_it = Path(source.path).suffix.lower() in (*_C_FAMILY, ".java")
        if is_given_it and any(b"ONLINE_JUDGE" in text for text in files.values()):
            warn(f"{each.name} uses ONLINE_JUDGE, which not every judge defines, so its copy defines it.")
        if is_spare:
            warn("The accepted solution is the oracle, which was not held to --time-limit.")
        found |= {f"{place}/{name}": _with_plain_lines(text) for name, text in files.items()}
    return found


def kinds_of_failure(judged: Judged) -> set[str]:
    """The folder that each of its failures calls for."""
    return {
        _CRASHING if verdict in CRASHES else _SLOW if verdict is Verdict.TIMEOUT else _WRONG
        for verdict in judged.failed.values()
    }


def _folder(task: Task, judged: Judged) -> str:
    """A submission's folder. For mixed verdicts the legacy format takes the worst, unlike the new one."""
    kinds = kinds_of_failure(judged)
    if len(kinds) > 1 and task.package != LEGACY:
        return "rejected" if _WRONG in kinds else "brute_force"
    return next((kind for kind in (_CRASHING, _SLOW, _WRONG) if kind in kinds), ACCEPTED)


def _source_of(task: Task, judged: Judged) -> Source:
    start, options = judged.solver.start, judged.solver.interface.options()
    if not isinstance(start, Source):
        raise UsageError("it was not given as a source file")
    if start.notes:
        raise UsageError(f"{start.notes[0].rstrip('.')}, which a judge would not try")
    if options.keys() & {"input_file", "output_file"}:
        raise UsageError("a submission must use standard input and output")
    if options != task.interface.options() or Verdict.NOT_APPLICABLE in judged.verdicts.values():
        raise UsageError("its formats or limits are not those of the package")
    if Verdict.OUTPUT_FLOOD in judged.verdicts.values():
        raise UsageError("it prints without end, for which judges give different verdicts")
    return start


def _files(source: Source, task: Task) -> dict[str, bytes]:
    path = Path(source.path)
    suffix = path.suffix.lower()
    if suffix == ".java":
        files = java_files(source)
    elif suffix in _C_FAMILY:
        files = _c_files(path, source.text)
    elif suffix == ".py" and (modules := set(map(Path, local_imports([source.path]))) - {path}):
        files = {each.name: _beside(path, each) for each in sorted(modules)}
        entry = "main.py" if task.package == LEGACY else "__main__.py"
        if any(name.lower().startswith("main") or name == entry for name in files):
            raise UsageError("a judge would start it from the module named main that it imports")
        files[entry] = source.text
    elif suffix in (".mjs", ".cjs"):
        raise UsageError(f"judges do not know the ending {suffix}")
    else:
        files = {_valid(path.stem) + suffix: source.text}
    if invalid := [name for name in files if not _VALID_NAME.fullmatch(name)]:
        raise UsageError(f"a package cannot hold a file named {invalid[0]!r}")
    return files


def _c_files(path: Path, text: bytes) -> dict[str, bytes]:
    """The source and the headers beside it. We build with -DONLINE_JUDGE, so the copy defines that."""
    headers: dict[str, bytes] = {}
    texts = [text]
    for each in texts:
        for name in (name.decode(errors="replace") for name in _INCLUDE.findall(each)):
            if name not in headers and (header := path.parent / name).is_file():
                if header.suffix.lower() in _C_FAMILY:
                    raise UsageError(f"it includes {name}, which a judge would compile a second time")
                headers[name] = _beside(path, header)
                texts.append(headers[name])
    if any(b"ONLINE_JUDGE" in each for each in texts):
        text = _DEFINITION + _with_plain_lines(text)
    suffix = {".c++": ".cpp", ".C": ".C"}.get(path.suffix, path.suffix.lower())
    return {_valid(path.stem) + suffix: text} | headers


def _beside(source: Path, needed: Path) -> bytes:
    if needed.parent != source.parent:
        raise UsageError(f"it needs {needed.name}, which is in another folder")
    return needed.read_bytes()


def _valid(stem: str) -> str:
    return re.sub(r"^[^a-zA-Z0-9]+|[^a-zA-Z0-9_.-]", "x", stem)


def _with_plain_lines(text: bytes) -> bytes:
    """The text with no byte order mark, and a line feed alone after every line, as the formats ask."""
    return text.removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n").removesuffix(b"\n") + b"\n"


def java_files(source: Source) -> dict[str, bytes]:
    """Each file under the name that javac wants, and a Main.java if a judge could not start it otherwise.

    Raises UsageError if that is needed and the program has a Main of its own.
    """
    main, path = source.argv[-1], Path(source.path)
    classes = classes_in(Path(source.built_in), path)
    if (own := next((each.file for each in classes if each.name == main), None)) is None:
        raise UsageError("javap does not list its main class")
    files = {own: source.text}
    for file in sorted({each.file for each in classes} - {own}):
        if not (sibling := path.with_name(file)).is_file():
            raise UsageError(f"it needs {file}, which is in another folder")
        files[file] = sibling.read_bytes()
    public = {each.name for each in classes if each.file == own and each.is_public and "$" not in each.name}
    uses_property = any(b"ONLINE_JUDGE" in text for text in files.values())
    can_be_named = public <= {main} and re.fullmatch(r"\w+", main, re.ASCII)
    if can_be_named and (len(files) == 1 or main == "Main") and not uses_property:
        return {f"{main}.java" if file == own else file: text for file, text in files.items()}
    if any(each.name == "Main" for each in classes) or any(file.lower() == "main.java" for file in files):
        needs = "the property ONLINE_JUDGE, which not every judge sets" if uses_property else "another start"
        raise UsageError(f"it needs {needs}, and its class Main leaves no room for a launcher")
    if not public:
        files[re.sub(r"\W", "_", Path(own).stem, flags=re.ASCII) + ".java"] = files.pop(own)
    return files | {"Main.java": (_LAUNCHER % main).encode()}
