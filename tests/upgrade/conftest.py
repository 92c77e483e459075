import pytest

from xlvd.templates.catalogue import build
from xlvd.templates.upgrade import carrying, new_units

_BUILT = {}


def _build_once(kind, vba, **options):
    key = (kind, getattr(vba, "__qualname__", None), *sorted(options.items()))
    if key not in _BUILT:
        _BUILT[key] = build(kind, vba, **options)
    return _BUILT[key]


@pytest.fixture(scope="module", autouse=True)
def templates_built_once():
    """Building a template is half the cost of an upgrade, and gives the same bytes each time."""
    with pytest.MonkeyPatch.context() as patch:
        for module in (carrying, new_units):
            patch.setattr(module, "build", _build_once)
        yield
