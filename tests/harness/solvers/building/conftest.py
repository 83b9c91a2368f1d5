import pytest


@pytest.fixture(autouse=True)
def write(tmp_path, monkeypatch):
    """Writes a file in the current folder, which is new, as is the cache of builds."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    for name in ("CC", "CXX", "CFLAGS", "CXXFLAGS", "RUSTFLAGS", "CLASSPATH"):
        monkeypatch.delenv(name, raising=False)
    (folder := tmp_path / "work").mkdir()
    monkeypatch.chdir(folder)

    def write(name, text):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
        return name

    return write
