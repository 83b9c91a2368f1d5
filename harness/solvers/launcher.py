"""``python -I -S launcher.py REPORT PROGRAM ARGS...`` runs a program and writes what it used to REPORT.

A child's peak memory starts at its parent's, so the parent must be small: this script imports next to
nothing. It also reads the child's time in the run queue, which is gone once the child is reaped.
"""

import os
import sys
import time


def cpu_and_queued(task: str) -> tuple[float, float] | None:
    """The seconds that /proc/TASK has run, and has waited for a core. Only Linux tells."""
    try:
        with open(f"/proc/{task}/schedstat", "rb") as stream:
            cpu, queued, _ = stream.read().split()
    except (OSError, ValueError):  # it may have just ended
        return None
    return int(cpu) / 1e9, int(queued) / 1e9


def own_queued() -> float:
    """The seconds that this thread has been ready to run without a core."""
    return (cpu_and_queued("thread-self") or (0.0, 0.0))[1]


def main(report: str, argv: list[str]) -> int:
    # From a file: waiting on a pipe would be charged to the program.
    with open(f"{report}.input", "wb") as spool:
        spool.write(sys.stdin.buffer.read())
    os.dup2(os.open(f"{report}.input", os.O_RDONLY), 0)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)

    start, waited = time.perf_counter(), own_queued()
    child = os.fork()
    if not child:
        os.execvp(argv[0], argv)
    if hasattr(os, "waitid"):
        os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)
    schedule = cpu_and_queued(str(child))
    _, status, usage = os.wait4(child, 0)
    waited, wall = own_queued() - waited, time.perf_counter() - start

    cpu = usage.ru_utime + usage.ru_stime
    main_cpu, queued = schedule or (cpu, 0.0)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    with open(report, "w") as stream:
        # Exiting counts as blocking once.
        print(wall, cpu, main_cpu, queued + waited, int(usage.ru_nvcsw > 1), peak, file=stream)
    if os.WIFSIGNALED(status):  # end as the program did, so that the failure names the right signal
        import signal

        if os.WTERMSIG(status) != signal.SIGKILL:
            signal.signal(os.WTERMSIG(status), signal.SIG_DFL)
        os.kill(os.getpid(), os.WTERMSIG(status))
    return os.WEXITSTATUS(status)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
