"""A program written against any release keeps working: nothing that it offered has gone.

`describe.py` writes the lists. If a test here fails, restore the name, and keep the list as it is.
"""

from pathlib import Path

import pytest

from tests.interface import describe

OFFERED = {
    line
    for path in Path(__file__).parent.glob("*.txt")
    for line in path.read_text(encoding="utf-8").splitlines()
}


def test_python_names_flags_case_keys_and_bundled_cases_remain():
    offered = {line for line in OFFERED if line.split()[0] not in (*describe.JOBS, "batch")}
    assert offered and sorted(offered - set(describe.inputs())) == []


@pytest.mark.parametrize("job", describe.JOBS)
def test_result_keys_files_columns_and_layers_remain(job, tmp_path):
    offered = {line for line in OFFERED if line.split()[0] == job}
    assert offered and sorted(offered - set(describe.outputs(job, tmp_path))) == []


def test_the_files_and_columns_of_a_batch_and_a_sweep_remain(tmp_path):
    offered = {line for line in OFFERED if line.startswith("batch ")}
    assert offered and sorted(offered - set(describe.batch_outputs(tmp_path))) == []
