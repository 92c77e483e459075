"""The cache of compiled kernels."""

import importlib.util
import sys

import numba
import pytest

SOURCE = """
from xlvd.compiling import cached_kernel

@cached_kernel()
def doubled(x):
    return 2 * x
"""


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_truncated_file_is_compiled_again_and_replaced(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    (tmp_path / "small_kernel.py").write_text(SOURCE)

    def was_cached():
        spec = importlib.util.spec_from_file_location("small_kernel", tmp_path / "small_kernel.py")
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "small_kernel", module)
        spec.loader.exec_module(module)
        assert module.doubled(4.0) == 8
        return bool(module.doubled.stats.cache_hits)

    assert not was_cached()
    [file] = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:60])
    assert [was_cached(), was_cached()] == [False, True]
