import importlib

import pytest

from commutepool._moved import MOVED


@pytest.mark.parametrize("earlier", MOVED)
def test_an_earlier_path_gives_todays_module(earlier):
    today = importlib.import_module(f"commutepool.{MOVED[earlier]}")
    assert importlib.import_module(f"commutepool.{earlier}") is today


def test_a_module_in_a_moved_folder_is_not_loaded_twice():
    from commutepool.solve.darp.network import Network as Earlier

    from commutepool.solve.paper.darp.network import Network

    assert Earlier is Network


def test_a_path_that_never_existed_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("commutepool.output.nothing")
