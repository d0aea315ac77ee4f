import os
import subprocess
import sys
import tempfile

import pytest

from glowbench.core.cache import cache_folder

KERNEL = """
from glowbench.core.jit import kernel, on_first_compile

on_first_compile(lambda: print("compiling"))

@kernel
def double(number):
    return 2 * number

print(double(21))
"""


@pytest.fixture
def homeless(tmp_path, monkeypatch):
    """The folder for temporary files, of a user whose cache cannot be made."""
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file/cache"))
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path


def test_a_kernel_compiles_once_without_a_home_and_not_beside_its_source(homeless):
    source = homeless / "package/kernels.py"
    source.parent.mkdir()
    source.write_text(KERNEL)
    runs = [subprocess.check_output([sys.executable, source], text=True) for _ in range(2)]
    assert runs == ["compiling\n42\n", "42\n"]
    assert list(source.parent.iterdir()) == [source]


def test_a_folder_that_others_can_write_is_not_used(homeless):
    planted = homeless / f"glowbench-cache-{os.getuid()}"
    assert cache_folder() == planted
    planted.chmod(0o777)
    assert cache_folder() != planted
    assert cache_folder().is_dir()
