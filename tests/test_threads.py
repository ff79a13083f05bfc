"""Frames are solved on one BLAS thread, and the user's setting comes back afterwards."""

import pytest
from sample_frames import chain
from threadpoolctl import threadpool_info, threadpool_limits

import frame2d as f2
from frame2d.solve import kernels
from frame2d.solve.threads import one_blas_thread


def threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.fixture(autouse=True)
def two_threads():
    with threadpool_limits(2, "blas"):
        if threads() != {2}:
            pytest.skip("this BLAS has no threads to limit")
        yield


def test_the_limit_holds_while_solving_and_is_lifted_after_an_interrupt(monkeypatch):
    def interrupted(_):
        raise KeyboardInterrupt(threads())

    monkeypatch.setattr(kernels, "_banded", interrupted)
    with pytest.raises(KeyboardInterrupt) as caught:
        f2.buckling(chain(150))
    assert caught.value.args == ({1},)
    assert threads() == {2}


def test_overlapping_analyses_share_the_limit():
    with one_blas_thread:
        f2.buckling(chain(2))
        assert threads() == {1}
    assert threads() == {2}
