import pytest

from tests.test_jit import all_kernels


@pytest.mark.slow
def test_it_leaves_every_kernel_in_the_cache(cli):
    assert cli("compile")[:2] == (0, "All kernels are compiled.\n")
    assert [kernel.interpreted for kernel in all_kernels() if not kernel.is_cached] == []
