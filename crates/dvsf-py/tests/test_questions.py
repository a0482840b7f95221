"""The package against the program, and what a result offers."""

import pickle
import subprocess
import sys
import warnings
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import dvsf

SKEW = "symbols: x, y, z; [[0, x*s, y], [-x*s, 0, z], [-y, -z, 0]]"
PARAMETERS = "unknowns: x, y; parameters: a, b; a*x' = y; b*y' = x"


@pytest.mark.parametrize(
    ("question", "text", "keywords", "flags"),
    [
        ("dof", "x' + y = t; x'' + y' = 2", {}, ""),
        ("dof", "[[s^2, 0], [1, s + 1]]", {"discrete": True}, "--discrete"),
        ("dof", PARAMETERS, {"special": True}, "--special"),
        ("dof", PARAMETERS, {"set": {"a": 0, "b": Fraction(1, 3)}}, "--set a=0 --set b=1/3"),
        ("dof", "[[0.3333*s, s], [s, 3*s + 1]]", {"tolerance": 1e-3}, "--tolerance 1e-3"),
        ("reduce", "unknowns: x, y; x + t*y = sin(t); x' + t*y' = 0", {}, ""),
        ("det", "[[s, 1], [1, 7*s]]", {"field": "GF(7)", "method": "faithful"}, "--field GF(7) --method faithful"),
        ("det", "[[(2*s - 1)^3]]", {"at": 0.5, "bound": 2}, "--at 0.5 --bound 2"),
        ("det", "[[s, s^2], [1, s + 1]]", {"explain": True, "exact": True, "threads": 1}, "--explain --exact"),
        (
            "smith",
            "[[s, 1, 0], [0, s, s^2]]",
            {"minors": True, "at": 0, "error": 1e-20},
            "--minors --at 0 --error 1e-20",
        ),
        ("ncrank", "symbols: x, y; [[x*y - y*x]]", {"method": "deterministic"}, "--method deterministic"),
        ("edmonds", SKEW, {"commutative": True, "minors": True}, "--commutative --minors"),
        ("edmonds", SKEW, {"method": "expand", "oracle": "scaling"}, "--method expand --oracle scaling"),
        ("assign", "0.1,0.7\n0.4,0.2", {"maximize": True, "method": "paths"}, "--max --method paths"),
        ("assign", "1,2,5\n2,1,7", {"edges": True, "header": False}, "--edges --header no"),
    ],
)
@pytest.mark.filterwarnings("ignore::dvsf.InputWarning")
def test_a_question_answers_as_the_program_does(program, tmp_path, question, text, keywords, flags):
    path = tmp_path / "problem"
    path.write_text(text)
    printed, keys = program(question, path, *flags.split())
    del keys["seconds"]
    for given in text, path:
        result = getattr(dvsf, question)(given, seed=1, **keywords)
        assert f"{result}\n" == printed
        assert {key: getattr(result, key) for key in keys} == keys
        assert result.to_dict() == {**keys, "seconds": result.seconds}


def test_two_paths_are_a_pencil_and_a_polynomial_is_not(program, examples):
    E, A = examples / "E.mtx", examples / "A.mtx"
    assert f"{dvsf.dof(E, A)}\n" == program("dof", "--pencil", E, A)[0]
    assert dvsf.det(dvsf.polynomial(A, E)).read_as.files == f"{A} + s {E}"


@pytest.mark.parametrize(
    ("question", "given", "other"),
    [
        ("dof", ([[1, 1], [1, 1]], [[0, 1], [2, 0]]), ([[1, 1], [1, 2]], [[0, 1], [2, 0]])),
        ("smith", ("[[s, 1], [0, s]]",), ("[[s, 1], [0, 1]]",)),
        ("edmonds", (SKEW,), (SKEW.replace("*s", ""),)),
        ("ncrank", (dvsf.symbolic([np.eye(2)]),), (dvsf.symbolic([np.ones((2, 2))]),)),
        ("assign", ([[1, 2], [2, 1]],), ([[1, 0], [0, 1]],)),
    ],
)
def test_a_certificate_proves_its_own_input_alone(tmp_path, question, given, other):
    result = getattr(dvsf, question)(*given, certificate=True)
    (tmp_path / "proof").write_text(result.certificate)
    for proof in result, result.certificate, tmp_path / "proof":
        assert dvsf.verify(proof, *given)
        assert not dvsf.verify(proof, *other)
    assert "certificate" in dvsf.verify("{", *given).reason


def test_a_notebook_shows_the_text_and_the_programs_plot(program, tmp_path):
    path = tmp_path / "<b>&.dvsf"
    path.write_text("x' + y = t; x'' + y' + x = 2")
    program("dof", path, "--plot", tmp_path / "plot.svg")
    result = dvsf.dof(path, seed=1)
    assert result._repr_svg_() == (tmp_path / "plot.svg").read_text()
    page = ElementTree.fromstring(f"<div>{result._repr_html_()}</img></div>")
    assert page.find("pre").text == str(result)
    assert page.find("img").get("src").startswith("data:image/svg+xml")


def test_results_and_errors_cross_between_processes():
    result = pickle.loads(pickle.dumps(dvsf.dof(PARAMETERS, special=True)))
    assert (result.dof, result.special.vanishing) == (2, ["a", "b"])
    with pytest.raises(dvsf.InputError) as refusal:
        dvsf.det("parameters: alpha\n[[s + alhpa]]")
    copy = pickle.loads(pickle.dumps(refusal.value))
    assert (copy.location, str(copy)) == ("input:2:7", str(refusal.value))
    assert "^^^^^" in str(copy) and "alpha" in copy.hint


def test_a_reduction_is_an_input():
    system = "unknowns: x, y; x + t*y = 0; x' + t*y' = 0"
    assert (dvsf.dof(system).structural, dvsf.dof(dvsf.reduce(system)).structural) == (1, 0)


def test_floats_get_the_rounded_answer_with_a_warning_at_the_call():
    E, A = np.outer([0.1, 0.7], [0.3, 0.9]), np.eye(2)
    with pytest.warns(dvsf.InputWarning, match="rounded") as caught:
        result = dvsf.dof(E, A)
    assert caught[0].filename == __file__
    assert (result.dof, result.index, result.proven, result.rounded.differs) == (1, 1, False, True)
    assert (result.as_written.dof, result.as_written.index, result.as_written.proven) == (2, 0, True)
    assert dvsf.dof(E, A, tolerance=0).dof == 2


def test_text_keeps_the_meaning_of_the_programs_keys(examples):
    with pytest.warns(dvsf.InputWarning):
        result = dvsf.dof(examples / "coils.dvsf")
    assert (result.dof, result.as_written.dof, result.rounded.dof) == (2, 2, 1)


def test_a_state_matrix_alone_warns():
    with pytest.warns(dvsf.InputWarning, match="identity"):
        assert dvsf.dof([[0, 1], [-1, 0]]).dof == 0


def test_an_unclear_answer_warns():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = dvsf.dof([[1.0, 1.0], [1.0, 1.0 + 1e-11]], np.eye(2), seed=1)
    assert not result.rounded.clear
    assert [warning.category for warning in caught] == [dvsf.InputWarning]


@pytest.mark.parametrize(
    "keywords",
    [
        {"method": "guess"},
        {"seed": -1},
        {"threads": 0},
        {"error": 2},
        {"error": float("nan")},
        {"tolerance": "small"},
        {"memory": "lots"},
        {"bound": 10**30},
        {"at": float("inf")},
        {"at": [1]},
        {"field": 7},
        {"field": "GF(8)"},
        {"set": ["a=1"]},
        {"set": {"a": 1}},
        {"progress": "yes"},
        {"unknowns": ["x"]},
        {"certificate": "proof.json"},
    ],
    ids=str,
)
def test_a_bad_option_is_refused_without_the_programs_flags(keywords):
    with pytest.raises(dvsf.InputError) as refusal:
        dvsf.det("[[s]]", **keywords)
    assert "--" not in str(refusal.value)


def test_a_misspelt_keyword_is_not_ignored():
    with pytest.raises(TypeError, match="discreet"):
        dvsf.dof("[[s]]", discreet=True)


def test_names_of_files_and_texts_are_not_confused(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(dvsf.InputError, match=r"Path\('model.dvsf'\)"):
        dvsf.dof("model.dvsf")
    with pytest.raises(FileNotFoundError, match="model.dvsf: there is no such file"):
        dvsf.dof(Path("model.dvsf"))
    Path("-").write_text("[[s^3]]")
    assert dvsf.dof(Path("-")).dof == 3


def test_scipy_and_sympy_are_optional():
    script = "import sys; sys.modules.update(scipy=None, sympy=None); import dvsf; print(dvsf.dof([[1]], [[2.0]]).dof)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.strip() == b"1"


def test_the_stubs_match_the_module(tmp_path):
    settings = Path(__file__).parents[1] / "pyproject.toml"
    command = [sys.executable, "-m", "mypy.stubtest", "dvsf._native", "--mypy-config-file", settings]
    run = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, check=False)
    assert run.returncode == 0, run.stdout
