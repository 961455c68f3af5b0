import warnings

import pytest

import scc_kit as scc
from tests.files.shop import write_folder


@pytest.fixture(autouse=True)
def unexpected_warnings_fail():
    with warnings.catch_warnings(action="error", category=scc.PlanWarning):
        yield


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    return scc.load(write_folder(tmp_path_factory.mktemp("clean")))
