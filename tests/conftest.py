import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LUXINVERSE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def shared():
    """The folder of outside data: real photometric files, benchmark rooms and reference tables."""
    folder = os.environ.get("LUXINVERSE_SHARED")
    if not folder:
        pytest.skip("LUXINVERSE_SHARED does not name the folder of outside data")
    return Path(folder).resolve()
