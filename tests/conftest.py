import signal

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

# Seeded and without deadlines: the same examples on every run, however busy the machine.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _own_build_cache(tmp_path_factory):
    matplotlib_cache = matplotlib.get_cachedir()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "cache"))
        # Fonts would be indexed again in a new cache folder, which takes seconds.
        patch.setenv("MPLCONFIGDIR", matplotlib_cache)
        yield


@pytest.fixture(scope="session", autouse=True)
def _ctrl_c_interrupts():
    """A shell starts a background job with SIGINT ignored, and its children would inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
