"""Build a Java source. The JDK's tools tell its file name, its package and its main class."""

import os
import re
import tempfile
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from cactus_median.harness.errors import UsageError
from cactus_median.harness.solvers.build_cache import Built, Inputs, cached
from cactus_median.harness.solvers.build_tools import (
    Runnable,
    ToolOutput,
    build_error,
    find_tool,
    no_main,
    run_tool,
)

_HINTS = {r"package (\S+) does not exist": "Name the jar or the folder that holds {0} with CLASSPATH=PATH."}
# The tools' messages are read here, and their own JVM runs too briefly to gain from its best compiler.
_TOOL_OPTIONS = ("-J-Duser.language=en", "-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC")
_CLASS = re.compile(r'Compiled from "(.*)"\n(public )?.*?(?:class|interface) ([^\s<]+).*\n((?:  .*\n)*)')
_ANY_MAIN_SINCE = 25  # from this release, main need not be public or static, nor take arguments


class JavaClass(NamedTuple):
    file: str  # the name of the source that javac read
    is_public: bool
    name: str  # with its package
    members: str  # as javap lists them


def build_java(source: Path, folder: Path, sanitize: bool) -> Runnable:
    version = cache(lambda: b"".join(_run(source, "javac", "-version")[1:]))

    def inputs() -> Inputs | None:
        """javac may read any source in the same folder, and a new one can hide a class of the JDK."""
        if os.environ.get("CLASSPATH") or os.environ.get("JDK_JAVAC_OPTIONS"):
            return None
        return Inputs([str(source), version()], sorted(map(str, {source, *source.parent.glob("*.java")})))

    def build() -> Built:
        named = _compile(source, folder)
        release = re.search(rb"javac (\d+)", version())
        main = _main_class(named, folder, any_main=bool(release and int(release[1]) >= _ANY_MAIN_SINCE))
        if main is None:
            raise UsageError(no_main(source))
        # The classes of a second package come from files that are not among the inputs.
        return Built(main_class=main, repeatable=len({path.parent for path in folder.rglob("*.class")}) == 1)

    main = cached(folder, inputs, build).main_class
    options = ["-XX:+UseSerialGC", "-XX:-UsePerfData", "-DONLINE_JUDGE=true", *(["-ea"] if sanitize else [])]
    return Runnable([*find_tool("java"), *options, "-cp", _class_path(folder), main], compiler=("javac",))


def _run(source: Path, tool: str, *arguments: object) -> ToolOutput:
    return run_tool(source, *find_tool(tool), *_TOOL_OPTIONS, *arguments)


def _class_path(folder: Path) -> str:
    entries = filter(None, os.environ.get("CLASSPATH", "").split(os.pathsep))
    return os.pathsep.join([str(folder), *map(os.path.abspath, entries)])


def _compile(source: Path, folder: Path) -> Path:
    """Compile the source, or a copy under the name that javac asks for. Returns the one that was used."""
    javac = partial(_run, source, "javac", "-encoding", "UTF-8", "-cp", _class_path(folder), "-d", folder)
    named, error = source, javac("-sourcepath", source.parent, source).error
    if asked := re.search(rf"{re.escape(source.name)}:\d+: .* declared in a file named (\S+\.java)", error):
        (named := folder / asked[1]).write_bytes(source.read_bytes())
        error = javac("-sourcepath", source.parent, named).error
    if error and (declared := re.match(rb"\s*package (\S+);", javac("-Xprint", named).stdout)):
        # javac looks for a package in a folder of its name, where a download need not lie.
        parts = tuple(os.fsdecode(declared[1]).split("."))
        with tempfile.TemporaryDirectory(prefix="cactus-median-") as linked:
            if source.parent.parts[-len(parts) :] == parts:
                root = source.parents[len(parts)]
            else:
                (root := Path(linked)).joinpath(*parts[:-1]).mkdir(parents=True, exist_ok=True)
                root.joinpath(*parts).symlink_to(source.parent)
            error = javac("-sourcepath", root, named).error.replace(
                str(root.joinpath(*parts)), str(source.parent)
            )
    if error:
        raise build_error(source, "javac", error.replace(str(named), str(source)), _HINTS)
    return named


def _main_class(source: Path, folder: Path, *, any_main: bool) -> str | None:
    """Of the source's own classes that the JVM could start, the one with the file's name, or else Main."""
    method = r"  public static .*\bvoid main\(java\.lang\.String(\[\]|\.\.\.)\)"
    if any_main:
        method = r"  (?!private).*\bvoid main\((java\.lang\.String(\[\]|\.\.\.))?\)"
    mains = [
        each.name
        for each in classes_in(folder, source)
        if each.file == source.name and re.search(method, each.members)
    ]
    wanted = (source.stem, "Main")
    return min(
        mains,
        key=lambda name: ([name.rpartition(".")[2] != each for each in wanted], "$" in name),
        default=None,
    )


def classes_in(folder: Path, source: Path) -> list[JavaClass]:
    """The classes that were built from a source."""
    built = sorted(folder.rglob("*.class"))
    listing = _run(source, "javap", "-J-Dfile.encoding=UTF-8", "-J-Dstdout.encoding=UTF-8", *built).stdout
    found = _CLASS.findall(listing.decode(errors="replace"))
    return [JavaClass(file, bool(public), name, members) for file, public, name, members in found]
