import os

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own store, or follows their settings."""
    for name in [name for name in os.environ if name.startswith("GREENSCHED_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("GREENSCHED_HOME", str(tmp_path / "home"))
    return tmp_path / "home"
