"""Runs the C unit programs of tests/unit, as they are and under valgrind."""

import subprocess

import pytest

import harness

PROGRAMS = sorted(source.stem for source in (harness.REPOSITORY / "tests" / "unit").glob("test_*.c"))
VALGRIND = ["valgrind", "--quiet", "--error-exitcode=99", "--leak-check=full", "--errors-for-leak-kinds=definite"]


# valgrind hides some CPU features, so the two runs take different paths through the cipher libraries.
@pytest.mark.parametrize("wrapper", [[], pytest.param(VALGRIND, marks=pytest.mark.installed)],
                         ids=["native", "valgrind"])
@pytest.mark.parametrize("program", PROGRAMS)
def test_unit_program(program, wrapper):
    result = subprocess.run([*wrapper, harness.build_folder() / program, "--tap"], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "\nok 1 " in result.stdout
