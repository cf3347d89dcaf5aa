import pytest


@pytest.fixture(autouse=True)
def long_jobs():
    """These tests are about the workers, so long jobs go to the real one."""
