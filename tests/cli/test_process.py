"""What only a real process shows: streams, signals and memory."""

import os
import re
import signal
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "pqc_core.cli"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, pipes or terminals")


def call(*arguments, **environment):
    return subprocess.run([*COMMAND, *arguments], capture_output=True, env=os.environ | environment, timeout=120)


def test_version():
    done = call("--version")
    assert done.returncode == 0
    assert re.fullmatch(rb"pqc \d+\.\d+\.\d+\s+", done.stdout)


def test_a_terminal_that_is_not_utf8(folder):
    assert call("type", "good.dpq", "twist", PYTHONIOENCODING="ascii").stdout.strip() == b"Circ2(Qubit, Qubit)"
    drawn = call("draw", "good.dpq", PYTHONIOENCODING="cp1252")
    assert (drawn.returncode, drawn.stderr) == (0, b"")
    assert drawn.stdout.isascii()
    assert b"\\u" not in drawn.stdout


@posix
def test_a_closed_pipe_ends_quietly(folder):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "check", "bad.dpq"], stdout=writer, stderr=subprocess.PIPE, timeout=120)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@posix
def test_a_terminal_gets_colour(folder, monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")
    screen, terminal = os.openpty()
    subprocess.run([*COMMAND, "check", "bad.dpq"], stdout=terminal, timeout=120)
    assert b"\x1b[1;31merror" in os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)


@posix
def test_ctrl_c(folder):
    # The value is more than a pipe holds, so the command is still printing when its first byte arrives.
    with subprocess.Popen(
        [*COMMAND, "run", "good.dpq", "nVec 50000 True"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.read(1)
        process.send_signal(signal.SIGINT)
        _, err = process.communicate(timeout=120)
    assert (process.returncode, err) == (130, b"interrupted\n")


def test_the_memory_limit(folder):
    done = call("count", "good.dpq", "box Qubit (\\q -> iterN 30000000 H q)", "--max-memory-megabytes", "100")
    assert done.returncode == 1
    assert b"more than 100 MB" in done.stderr
    assert b"--max-memory-megabytes" in done.stderr


@pytest.mark.parametrize("debug", ["", "1"])
def test_a_crash_of_the_checker_is_a_diagnostic_with_a_traceback_only_on_request(folder, debug):
    (folder / "m.dpq").write_text("module M where\nobject Crash\nother = nowhere\n")
    crashing = """
from pqc_core.check import checker
from pqc_core.cli.main import main
check = checker._check
checker._check = lambda declaring, written: 1 // (written.name.text != "Crash") and check(declaring, written)
raise SystemExit(main())
"""
    environment = os.environ | {"PQC_DEBUG": debug, "PQC_CACHE_DIR": str(folder / "cache")}
    command = [sys.executable, "-c", crashing, "check", "m.dpq"]
    done = subprocess.run(command, capture_output=True, env=environment, timeout=120)
    assert done.returncode == 1
    assert re.findall(rb"m.dpq:(\d):\d: error\[(.*?)]", done.stdout) == [(b"2", b"internal"), (b"3", b"unknown-name")]
    assert (b"Traceback" in done.stderr) == bool(debug)
