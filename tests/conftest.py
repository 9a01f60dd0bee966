from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# No deadline: the first example of a run compiles the kernels.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "culvert").is_dir():
        pytest.skip("the public test files are not in ../shared")
    return folder
