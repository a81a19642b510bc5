import subprocess
import sys


def test_a_figure_is_printed_beside_its_peer(project):
    words = [sys.executable, "-m", "benchmarks", "startup", "--runs", "1"]
    done = subprocess.run(words, cwd=project, capture_output=True, text=True, timeout=60)
    name, wall, cpu, memory, peer = done.stdout.splitlines()[2].strip("| ").split(" | ")
    assert (done.returncode, name) == (0, "`--help`")
    assert all(float(cell.split()[0]) > 0 for cell in (wall, cpu, memory))
    assert peer.startswith("Python alone: ")
