import _thread
import gc
import sys
import threading

import pytest

from pqc_core.limits import Limits
from pqc_core.run import supervisor
from pqc_core.run.errors import EvaluationError
from pqc_core.run.supervisor import supervised


def test_results_and_faults_pass_through():
    assert supervised(lambda: 7, Limits()) == 7
    with pytest.raises(KeyError):
        supervised(lambda: {}["missing"], Limits())
    assert gc.isenabled()


def test_memory_is_limited_without_the_resource_module(monkeypatch):
    monkeypatch.setitem(sys.modules, "resource", None)
    megabytes = supervisor._peak_bytes() // 2**20 + 20

    def hoard():
        chain = ()
        for number in range(20_000_000):
            chain = (number, chain)

    with pytest.raises(EvaluationError, match=r"pqc\.limits\.memoryMegabytes"):
        supervised(hoard, Limits(memory_megabytes=megabytes))


@pytest.mark.skipif(threading.current_thread() is not threading.main_thread(), reason="signals go to the main thread")
def test_an_interrupt_ends_the_work():
    ended = threading.Event()

    def spin():
        try:
            _thread.interrupt_main()
            while True:
                pass
        finally:
            ended.set()

    with pytest.raises(KeyboardInterrupt):
        supervised(spin, Limits())
    assert ended.is_set()
