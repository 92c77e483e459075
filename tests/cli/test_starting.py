"""The program's quicker start."""

import dataclasses

import pytest

from xlvd.cli._starting import defer_dataclass_methods


def test_dataclasses_behave_as_documented_with_their_methods_deferred(monkeypatch):
    usual = getattr(dataclasses, "_create_fn", None)
    monkeypatch.setattr(dataclasses, "_create_fn", usual, raising=False)  # to be put back
    defer_dataclass_methods()

    @dataclasses.dataclass(frozen=True, order=True)
    class Size:
        force: float
        note: str = dataclasses.field(default="", compare=False)

    assert Size(1, "a") == Size(1) < Size(2)
    assert len({Size(1, "a"), Size(1), Size(2)}) == 2
    assert repr(Size(1)).endswith("Size(force=1, note='')")
    with pytest.raises(dataclasses.FrozenInstanceError):
        Size(1).force = 2
