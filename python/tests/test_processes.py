"""Threads, forks and Ctrl-C. Their time limits only tell a hang from an answer."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import qcd_antenna as qa
from qcd_antenna import _core

OPACITIES = [1.0, 2.0, 3.0, 4.0]
# Each of these would take minutes, and some of their single steps take seconds.
LONG_CALLS = [
    (
        qa.spectrum,
        {
            "rate": "htl",
            "n0L": 0.3,
            "Rc": 4,
            "x": range(8, 60),
            "theta_over_dn": 10,
            "tolerance": 1e-5,
        },
    ),
    (
        qa.spectrum,
        {
            "solver": "position",
            "n0L": range(1, 50),
            "Rc": 9,
            "x": 5,
            "theta_over_dn": 2,
            "tolerance": 1e-5,
        },
    ),
    (
        qa.quenching_weight,
        {
            "rate": "htl",
            "T_GeV": 0.3,
            "L_fm": 4,
            "emitter": "gluon",
            "cone_rad": 0.4,
            "omega_min_GeV": 1,
            "omega_max_GeV": 50,
            "loss_GeV": {"from": 0, "to": 100, "count": 500_000},
        },
    ),
]


def spectrum(opacity):
    return qa.spectrum(n0L=opacity, Rc=1, x=1, theta_over_dn=2)


def values(results):
    return [result["quark"][0] for result in results]


def test_threads_get_what_one_thread_gets():
    with ThreadPoolExecutor(4) as pool:
        found = values(pool.map(spectrum, OPACITIES * 4))
    _core.forget()
    assert found == values(map(spectrum, OPACITIES)) * 4


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_compute_while_their_parent_does(method):
    expected, is_over = values(map(spectrum, OPACITIES)), threading.Event()

    def keep_busy():
        while not is_over.is_set():
            _core.forget()
            spectrum(9)

    busy = threading.Thread(target=keep_busy)
    busy.start()
    try:
        with multiprocessing.get_context(method).Pool(2, maxtasksperchild=1) as pool:
            assert values(pool.map_async(spectrum, OPACITIES, 1).get(60)) == expected
    finally:
        is_over.set()
        busy.join()


@pytest.mark.parametrize(("function", "given"), LONG_CALLS)
def test_ctrl_c_from_another_thread_ends_a_call_and_its_work(function, given):
    # That thread can run only if the call has let go of the interpreter.
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        function(**given)
    resting = threading.Thread(target=_core.rest, daemon=True)
    resting.start()
    resting.join(10)
    assert not resting.is_alive()
    assert spectrum(5)["error"][0] < 1e-3


def test_ctrl_c_ends_the_program():
    program = subprocess.Popen([sys.executable, "-m", "qcd_antenna", "run", "collision"])
    while not os.path.exists("cache") and program.poll() is None:
        time.sleep(0.05)
    program.send_signal(signal.SIGINT)
    assert program.wait(10) == -signal.SIGINT
