"""The exports for Python and GAP and the certificates, each run in its own system."""

import re
import shutil
import subprocess
import sys

import pytest
import sympy

import weylcub as wc
from tests.writing.test_export import needs_singular, singular

needs_gap = pytest.mark.skipif(not shutil.which("gap"), reason="GAP is not installed")


def gap(folder, program):
    """Run a program, and return its exit status and what it printed."""
    (folder / "program.g").write_text(program, encoding="ascii")
    command = ["gap", "-q", "-A", "program.g"]
    done = subprocess.run(
        command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300
    )
    return done.returncode, done.stdout + done.stderr


def module(text):
    names = {}
    exec(text, names)
    return names


FAMILIES = [
    *((name, family) for name in ("G2", "B3", "F4") for family in ("C", "S", "Ss", "Sl")),
    *(("A2", family) for family in ("C", "S")),
]


@pytest.mark.slow
@needs_gap
@pytest.mark.parametrize(("name", "family"), FAMILIES)
def test_a_certificate_holds_at_the_true_degree_and_fails_one_higher(tmp_path, name, family):
    rule = wc.cubature(name, 5, family)
    while wc.verify(rule, rule.degree + 1).passed:  # A rule may exceed the degree that it states.
        rule = wc.cubature(name, rule.M + 1, family)
    status, output = gap(tmp_path, wc.certificate(rule))
    assert status == 0 and f"on all {wc.verify(rule).monomials} monomials" in output
    status, output = gap(tmp_path, wc.certificate(rule, rule.degree + 1))
    assert status == 1 and output.startswith("REFUTED")


@needs_gap
@pytest.mark.parametrize("name", ["A2", "G2", "B3", "F4"])
def test_a_certificate_fails_once_a_node_or_a_weight_is_changed(tmp_path, name):
    program = wc.certificate(wc.cubature(name, 4))
    for start in ("nodes := [\n  [", "weights := [\n  "):
        assert program.count(start) == 1
        status, output = gap(tmp_path, program.replace(start, start + "1/10^30 + "))
        assert status == 1 and output.startswith("REFUTED")


@pytest.mark.slow
@needs_gap
def test_a_damaged_certificate_never_passes(tmp_path):
    program = wc.certificate(wc.cubature("G2", 3))
    for damaged in (
        program.replace("weights := [\n", "weights := [\n  0,\n"),
        program.replace("weights := [\n", "weights := [\n  1/0,\n"),
        program.replace("nodes := [", "nodes := [["),
        program[: len(program) // 2],
        program[:60],
        program[:200],
    ):
        assert gap(tmp_path, damaged)[0] == 1


@pytest.mark.slow
@needs_gap
@pytest.mark.parametrize(
    "words",
    [
        "A1xG2 4 --rule S;Ss",
        "BC2 3",
        "BC2 3 --rule gauss --k 1,1,1",
        "A3 7 --rule coroot --k 1",
        "B3 4 --rule clenshaw-curtis --k 1,0",
        "A1xA1 3 --grading total --degree 6",
        "A1xA1 3 --grading total",
        "G2 4 --numbering bourbaki --rule Sl",
        "E6 3",
    ],
)
def test_the_command_s_certificate_agrees_with_its_verdict(cli, tmp_path, words):
    status = 1 if "--degree 6" in words else 0
    cli(f"verify {words} --certificate", tmp_path / "claim.g", status=status)
    assert gap(tmp_path, (tmp_path / "claim.g").read_text())[0] == status


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("G2 4 --k 1/2", "not for k = 1/2"),
        ("A2 3 --rule macdonald --k 1", "Macdonald"),
        ("BC2 3 --rule gauss --k 0,1,0", "not for k"),
        ("E8 12", "monomials, on which GAP would take"),
        ("A2 3000", "nodes and"),
        ("G2 --equation y1=y1", "--equation does not apply"),
    ],
)
def test_what_has_no_certificate_is_refused(cli, tmp_path, words, cause):
    assert cause in cli(f"verify {words} --certificate", tmp_path / "claim.g", status=2)
    assert not list(tmp_path.iterdir())


def test_the_python_module_needs_only_sympy(cli, tmp_path):
    cli("poly A2 2,1 --k 1/3 -o", tmp_path / "saved.py")
    check = "import sys, saved; assert 'weylcub' not in sys.modules; print(saved.p2x1)"
    done = subprocess.run(
        [sys.executable, "-c", check], cwd=tmp_path, capture_output=True, text=True
    )
    assert (
        sympy.sympify(done.stdout).expand()
        == wc.polynomial("A2", (2, 1), k="1/3").as_expr().expand()
    )


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("A2", {"k": "2/3"}),
        ("G2", {"k": "a,b"}),
        ("C2", {"k": "a,1/3"}),
        ("C2", {"q": "1/2", "t": "t"}),
    ],
)
def test_python_gets_every_coefficient_exactly(name, options):
    polynomial = wc.polynomial(name, (2, 1), **options)
    exported = module(wc.export(name, polynomial, "python"))["p"]
    assert not exported.has(sympy.Float) and sympy.cancel(exported - polynomial.as_expr()) == 0


@pytest.mark.parametrize("words", ["A2 5", "G2 7 --k 1/3", "A1 5 --rule gauss --k 1/2"])
def test_python_gets_the_exact_rule(cli, words):
    names = module(cli(f"nodes {words} --exact --format python"))
    document = cli(f"nodes {words} --digits 30 --format json")
    for node, weight, listed in zip(
        names["nodes"], names["weights"], document["nodes"], strict=True
    ):
        for value, text in zip((*node, weight), (*listed["y"], listed["weight"]), strict=True):
            assert abs(sympy.N(value, 40) - sympy.Float(text, 40)) < 1e-27


@pytest.mark.slow
def test_python_gets_functions_and_root_data(cli):
    for name, family in [("C3", "C"), ("B3", "S"), ("G2", "C"), ("A3", "S")]:
        labels = (2, 1, 3)[: wc.RootSystem(name).rank]
        free = ",".join(f"l{j + 1}" for j in range(len(labels)))
        formula = module(cli(f"poly {name} {free} --family {family} --format python"))["formula"]
        true = wc.polynomial(name, labels, family=family).as_expr()
        assert sympy.expand(formula(*labels) - true) == 0
    point = (sympy.Rational(1, 7), sympy.Rational(1, 5))
    true = complex(wc.orbit_function("A2", (2, 1), at=point))
    by_command = module(cli("orbit A2 2,1 --format python"))["orbitSum"]
    by_export = module(wc.export("A2", wc.orbit_function("A2", (2, 1)), "python"))["p"]
    assert complex(by_command(*point)) == pytest.approx(true) == complex(by_export(*point))
    assert module(cli("info G2 --format python"))["cartan"] == [[2, -3], [-1, 2]]
    assert module(cli("weight A4 --closed --format python"))["weightK"].expand() == (
        wc.weight_polynomial("A4").as_expr()
    )


@needs_gap
def test_gap_computes_with_the_exports(cli, tmp_path):
    def text(words):
        return cli(f"{words} --format gap")

    statements = [
        # The rule integrates y1^2·y2, whose integral is a rational multiple of π².
        text("nodes G2 7 --exact"),
        "total := Sum([1..Length(nodes)], i -> weights[i]*nodes[i][1]^2*nodes[i][2]);;",
        f"Display(total = {wc.integrate('G2', 'y1^2*y2') / sympy.pi**2}*pi^2);",
        # p(X(x)) = C(x), exactly.
        text("poly A2 2,1") + text("orbit A2 2,1") + text("orbit A2 --map"),
        "Display(Value(p2x1, [y1, y2], orbitMap(1/7, 1/5)) = orbitSum(1/7, 1/5));",
        text("poly C3 2,1,1") + text("poly C3 l1,l2,l3"),
        "Display(formula(2, 1, 1) = p2x1x1);",
        text("poly G2 2,1") + text("poly G2 l1,l2"),
        "Display(formula(2, 1) = p2x1);",
        text("weight C4") + "expanded := weightK;;" + text("weight C4 --closed"),
        "Display(weightK = expanded);",
        text("weight G2") + text("domain G2") + text("info G2"),
        "Display(3*DeterminantMatDivFree(gram) = weightK and weylOrder = 12);",
        text("poly G2 1,0 --k a,b") + "general := p1x0;;" + text("poly G2 1,0 --k 1/2,1/3"),
        "Display(Value(general, [a, b], [1/2, 1/3]) = p1x0);",
        text("nodes A2 3 --digits 25") + "Display(DenominatorRat(weights[1]) > 10^20);",
    ]
    _, output = gap(tmp_path, "\n".join(statements) + "\nQUIT;\n")
    assert output.split() == ["true"] * 8, output


@needs_singular
def test_singular_gets_nodes_and_root_data(cli):
    rule = wc.cubature("G2", 5)
    script = wc.export("G2", rule, "singular")
    assert "rounded to 30 digits" in script
    (weight,) = singular(script, "weights[2]")
    assert abs(weight - rule.weights()[1]).evalf(40) < 1e-29
    assert singular(cli("info E8 --format singular"), "size(positiveRoots)", "weylOrder") == [
        120,
        696729600,
    ]
    assert "no exact form" in cli("nodes G2 5 --exact --format singular", status=2)


def test_mathematica_gets_the_exact_nodes(cli):
    text = cli("nodes G2 7 --exact --format mathematica")
    parsed = sympy.parsing.mathematica.parse_mathematica(re.search(r"weights = ([^;]*);", text)[1])
    assert tuple(parsed) == wc.cubature("G2", 7).weights()
