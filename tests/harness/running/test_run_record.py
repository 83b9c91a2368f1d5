import shutil
import subprocess

import pytest

from cactus_median.harness.running.run_record import revision_of
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.from_settings import solver_from


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
@pytest.mark.parametrize("named", [{"solver": "mine.py:f"}, {"source": "mine.py"}, {"command": "sh mine.py"}])
def test_a_commit_is_given_only_for_code_that_it_holds(tmp_path, monkeypatch, named):
    def git(*arguments):
        identity = ["-c", "user.name=a", "-c", "user.email=a@example.org"]
        return subprocess.check_output(["git", *identity, *arguments], text=True)

    def revision():
        return revision_of(solver_from(Settings(**named)))

    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text("import helper\n")
    (tmp_path / "helper.py").write_text("")
    git("init", "-q")
    assert revision() is None
    git("add", ".")
    git("commit", "-qm", "first")
    assert revision() == f"git commit {git('rev-parse', 'HEAD')[:12]}"
    (tmp_path / "helper.py").write_text("changed = 1\n")
    assert revision() is None
