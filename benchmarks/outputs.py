"""CPU time to write the usual files of O-0.3/16, beside the time to compute its result.

    python benchmarks/outputs.py

Each part is timed in a new process, with the imports that a real command would not yet have made,
and with the command line's setting of the garbage collector.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

REPEATS = 3
ROOT = Path(__file__).resolve().parents[1]

COMPUTE = """
import gc, pickle, sys, time
gc.set_threshold(100_000)
start = time.process_time()
import eso
result = eso.run(eso.load_case("O-0.3-16"))
print(time.process_time() - start)
open(sys.argv[1] + "/result.pickle", "wb").write(pickle.dumps(result))
"""
WRITE = """
import gc, pathlib, pickle, sys, time
gc.set_threshold(100_000)
folder = pathlib.Path(sys.argv[1])
result = pickle.loads((folder / "result.pickle").read_bytes())
start = time.process_time()
from eso.report.files import write_files
write_files(result, folder, figures={figures})
print(time.process_time() - start)
"""


def best_time(script: str, folder: str) -> float:
    command = [sys.executable, "-c", script, folder]
    return min(float(subprocess.check_output(command, cwd=ROOT)) for _ in range(REPEATS))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        baseline = best_time(COMPUTE, folder)
        print(f"{'computing the result':<42}{baseline:5.2f} s")
        for name, figures in (
            ("tables alone", False),
            ("tables, report, figures, sheets, VTU", True),
        ):
            seconds = best_time(WRITE.format(figures=figures), folder)
            print(f"{name:<42}{seconds:5.2f} s  {seconds / baseline:.2f} times the computing")


if __name__ == "__main__":
    main()
