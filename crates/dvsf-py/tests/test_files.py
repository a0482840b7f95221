"""MAT-files that SciPy wrote, and netlists."""

from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import dvsf

E = np.array([[1, -1, 0], [-1, 1, 0], [0, 0, 0]])
A = np.array([[-2, 1, 0], [1, -2, 1], [0, 3, 1]])
LOOP = "A loop\nV1 in 0 1\nC1 in 0 {c}\nR1 in out 1k\nC2 out 0 1u\n.param c=1u\n"


@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}])
@pytest.mark.parametrize("form", [np.float64, np.float32, np.int16, np.complex128, scipy.sparse.csc_matrix])
def test_a_mat_file_gives_the_matrix_that_was_saved(tmp_path, options, form):
    scipy.io.savemat(tmp_path / "model.mat", {"E": form(E), "A": form(A), "title": "text"}, **options)
    expected = dvsf.reduce(E, A).problem.split("matrix:")[1]
    assert dvsf.reduce(tmp_path / "model.mat").problem.split("matrix:")[1] == expected


def test_variables_are_chosen_by_name(tmp_path):
    cell = np.empty(2, dtype=object)
    cell[:] = [A, E]
    scipy.io.savemat(tmp_path / "m.mat", {"sys": {"E": E, "A": A}, "C": cell})
    count = dvsf.dof(E, A).dof
    assert dvsf.dof(tmp_path / "m.mat:sys.E", tmp_path / "m.mat:sys.A").dof == count
    assert dvsf.dof(tmp_path / "m.mat:sys").dof == count
    assert dvsf.dof(dvsf.polynomial(tmp_path / "m.mat:C{1}", tmp_path / "m.mat:C{2}")).dof == count
    with pytest.raises(dvsf.InputError, match=r"sys\.E \(3 × 3\)"):
        dvsf.dof(tmp_path / "m.mat")
    with pytest.raises(FileNotFoundError):
        dvsf.dof(tmp_path / "absent.mat:E")


def test_a_netlist_is_a_path_or_a_text_with_a_dialect(tmp_path):
    (tmp_path / "loop.cir").write_text(LOOP)
    for result in dvsf.dof(tmp_path / "loop.cir"), dvsf.dof(LOOP, dialect="auto"):
        assert (result.dof, result.index, result.dc_defect) == (1, 2, 0)
        assert result.circuit.constraints.listed[0].elements == ["V1", "C1"]
        assert "v(out)" in result.plot()
    assert dvsf.dof(LOOP, dialect="xyce", set={"c": 0}).index == 1
    with pytest.raises(dvsf.InputError, match='dialect="xyce"'):
        dvsf.dof("A short\nR1 a 0 0\nC1 a 0 1", dialect="auto")
    with pytest.raises(dvsf.InputError, match="Path"):
        dvsf.dof("loop.cir")
    with pytest.raises(dvsf.InputError, match="netlist"):
        dvsf.dof(E, A, dialect="ngspice")
    assert dvsf.dof(Path(__file__).parents[3] / "examples/flyback.cir").circuit.dialect == "ngspice"
