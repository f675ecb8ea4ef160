import os

import pytest

from commutepool.system.atomic_file import write_atomically


def test_an_interrupted_write_leaves_the_earlier_file_and_nothing_else(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    write_atomically(tmp_path / "file", b"first")
    write_atomically(tmp_path / "file", b"second")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_atomically(tmp_path / "file", b"third")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"second"]
