"""What the tests need to know of the processes that they have started."""

import subprocess
import sys
import textwrap


def _listing():
    listed = subprocess.run(["ps", "-A", "-ww", "-o", "pid=,ppid=,stat=,args="], capture_output=True, check=True)
    rows = (line.split(None, 3) for line in listed.stdout.decode(errors="replace").splitlines())
    return [(int(pid), int(parent), command) for pid, parent, state, command in rows if not state.startswith("Z")]


def children(pid):
    return {child for child, parent, _ in _listing() if parent == pid}


def workers(client):
    return {pid for pid, parent, command in _listing() if parent == client.process.pid and "spawn_main" in command}


def living(pids):
    return {pid for pid, _, _ in _listing() if pid in pids}


def altered_server(folder, alteration):
    """The command for a server whose processes all run some code first, and log to `log.txt`."""
    script = folder / "altered.py"
    script.write_text(
        f"import os, sys\nos.dup2(os.open({str(folder / 'log.txt')!r}, os.O_CREAT | os.O_WRONLY | os.O_APPEND), 2)\n"
        f"{textwrap.dedent(alteration)}\n"
        "if __name__ == '__main__':\n    from pqc_ls.main import main\n    main()\n"
    )
    return [sys.executable, "-E", "-P", str(script), "--stdio"]
