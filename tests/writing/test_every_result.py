"""Python gets all that the commands get: every result exports, shows and takes a numbering."""

import copy
import inspect
import json
import pickle
import warnings

import numpy as np
import pytest
import sympy

import weylcub as wc
from tests.writing.test_latex import compiled, manuscript, needs_tex
from weylcub import plots

A = "G2"
y1, y2 = sympy.symbols("y1 y2")


def rule():
    return wc.cubature(A, 4)


def current_limits():
    with wc.limits() as limits:
        return limits


#: The arguments after the algebra, for one call or more of each function that takes one.
CALLS = {
    "approximate": [("exp(y1/3)", 3), ("y1^2", 3, {"method": "optimal"})],
    "best_rule": [(7,)],
    "chebyshev_map": [(2,)],
    "check": [(y1, (1, 0))],
    "compare_rules": [(3,)],
    "convergence": [("exp(y1)", [2, 4])],
    "cubature": [(4,), (3, {"k": "1/3"})],
    "derive": [(), ({"format": "latex"},)],
    "domain": [()],
    "domain_formula": [()],
    "dynkin_diagram": [()],
    "expand": [("y1*y2",), ("y1^2", {"k": "a,b"})],
    "export": [(y1 + 1, "latex")],
    "extrema": [("y1",)],
    "general_recurrences": [()],
    "generating_function": [({"along": (1, 0)},)],
    "hasse_diagram": [((1, 1),)],
    "inner_product": [("y1", "y1")],
    "integrate": [("y1^2",), ("y1", {"k": "1/3"}), ("exp(I*y1)", 4), ("y1", {"digits": 25})],
    "jacobian": [()],
    "norm": [((1, 1), {"k": "a,b"})],
    "operator": [({"k": "a,b"},)],
    "orbit_function": [((1, 1),), ("l1,l2", {"family": "Ss"}), ((1, 0), {"at": "1/7,1/5"})],
    "orbit_map": [(), ({"coords": "character"},), ({"at": "1/7,1/5"},)],
    "parse": [("exp(-y1^2)/3",), ("y1 + sqrt(K)",)],
    "polynomial": [((1, 1),), ((1, 0), {"k": "1/2", "normalization": "orthonormal"})],
    "polynomial_formula": [()],
    "product": [((1, 0), (0, 1)), ((1, 0), (0, 1), {"q": "q", "t": "t"})],
    "recurrence": [(1, (1, 0))],
    "rule_formula": [()],
    "show": [(y1 + 1,)],
    "steps": [((1, 1),), ((0, 0),)],
    "symbols": [(), ("labels",)],
    "verify_equation": [("p(1,0) = y1",), ("y1 = y2",)],
    "verify_identity": [("jacobian",)],
    "verify_rule": [([[0, 0]], [1])],
    "weight_factors": [()],
    "weight_formula": [()],
    "weight_polynomial": [()],
}
OTHERS = {
    "certificate": lambda: wc.certificate(rule()),
    "clear_caches": wc.clear_caches,
    "limits": lambda: current_limits(),
    "load": lambda: wc.load(wc.table("roots", A, format="json")),
    "review": None,  # It belongs to no one algebra, so it writes itself.
    "table": lambda: wc.table("nodes", A, M=3),
    "transform": lambda: wc.transform(rule()),
    "verify": lambda: wc.verify(rule(), 8),
    "verify_file": None,  # It returns what `verify_rule` does.
    "RootSystem": lambda: wc.RootSystem(A),
}


def called(name, arguments, algebra=A, **options):
    if arguments and isinstance(arguments[-1], dict):
        return getattr(wc, name)(algebra, *arguments[:-1], **arguments[-1], **options)
    return getattr(wc, name)(algebra, *arguments, **options)


def members():
    """Yield the values of the public objects' properties, and of some of their methods."""
    system, omega, transform = wc.RootSystem(A), wc.domain(A), wc.transform(rule())
    for value in (system, omega, rule(), transform, wc.extrema(A, "y1"), wc.operator(A)):
        for name in dir(value):
            if not name.startswith("_") and not inspect.ismethod(getattr(value, name)):
                yield getattr(value, name)
    yield from (system.orbit("l1,l2"), system.change_of_basis("root", "weight"))
    yield from (rule().nodes(), rule().nodes(20), rule().weights(), rule().arrays())
    yield from (transform.matrix(), transform.matrix(9), transform.array())
    yield from (omega.locate((0, -2)), omega.preimage((0, -2)), wc.general_recurrences(A)[0])
    yield from (wc.approximate(A, "y1", 3).coefficients, wc.rule_formula(A).epsilon)
    yield from (wc.rule_formula(A).conditions, wc.compare_rules(A, 2)[0])


@pytest.fixture(scope="module")
def results():
    listed = [called(name, arguments) for name, calls in CALLS.items() for arguments in calls]
    return [*listed, *(make() for make in OTHERS.values() if make), *members()]


def test_the_lists_here_hold_every_public_function():
    functions = {name for name in wc.__all__ if not inspect.isclass(getattr(wc, name))}
    assert functions | {"RootSystem"} == {*CALLS, *OTHERS}


def test_every_result_exports_and_shows(results):
    for value in results:
        for format in ("text", "latex", "markdown"):
            assert "G2, dynkin numbering" in wc.export(A, value, format)
        saved = wc.export(A, value, "json")
        assert json.loads(saved)["algebra"] == A
        wc.load(saved)
        shown = wc.show(A, value)
        # Only `show` names a p_λ with its weight.
        sides = slice(1, None) if isinstance(value, sympy.Poly) else slice(None)
        for found, format in ((f"{shown}\n", "text"), (shown._repr_markdown_(), "markdown")):
            assert found.split("=")[sides] == wc.export(A, value, format).split("=")[sides]


def test_every_other_format_is_written_or_refused_with_advice(results):
    written = 0
    for value in results:
        for format in ("csv", "mathematica", "maple", "sage", "magma", "singular", "gap"):
            try:
                written += bool(wc.export(A, value, format))
            except wc.InputError as error:
                assert any(word in str(error) for word in ("Take ", "Ask for", "Only rational"))
    assert written > 4 * len(results)


def test_every_python_module_runs(results):
    count = 0
    for value in results:
        try:
            module = wc.export(A, value, "python")
        except wc.InputError:
            continue
        exec(module, {})
        count += 1
    assert count > 0.7 * len(results)


@needs_tex
def test_every_result_compiles(results, tmp_path):
    fragments = [wc.export(A, value, "latex") for value in results]
    assert compiled(tmp_path, manuscript(fragments, "{amsart}")) > 50


@pytest.mark.parametrize(
    ("command", "make"),
    [
        ("orbit G2 --map", lambda: wc.orbit_map(A)),
        ("product G2 1,0 0,1 --family S", lambda: wc.product(A, (1, 0), (0, 1), family="S")),
        ("expand G2 y1^2 --k a,b", lambda: wc.expand(A, "y1^2", k="a,b")),
        ("operator G2 --k a,b --coords scaled", lambda: wc.operator(A, k="a,b", coords="scaled")),
        ("norm G2 1,1 --k a,b", lambda: wc.norm(A, (1, 1), k="a,b")),
        ("weight G2 --factor", lambda: wc.weight_factors(A)),
        ("hasse G2 1,1", lambda: wc.hasse_diagram(A, (1, 1))),
        ("compare G2 -M 3", lambda: wc.compare_rules(A, 3)),
        ("extrema G2 y1", lambda: wc.extrema(A, "y1")),
        ("domain G2 --closed", lambda: wc.domain_formula(A)),
        ("table epsilon G2", lambda: wc.table("epsilon", A)),
    ],
)
def test_a_result_prints_as_its_command_does(cli, command, make):
    value = make()
    assert f"{wc.show(A, value)}\n" == cli(command)
    if not command.startswith("hasse"):
        assert value._repr_markdown_() == cli(f"{command} --format markdown")


def test_results_stay_plain_for_programs():
    for value, plain in [
        (wc.table("roots", A), str),
        (wc.product(A, (1, 0), (1, 0)), dict),
        (wc.steps(A, (1, 1)), list),
        (wc.chebyshev_map(A, 2), tuple),
    ]:
        assert isinstance(value, plain) and repr(value) == repr(plain(value))
        assert pickle.loads(pickle.dumps(value)) == copy.deepcopy(value) == value
    assert type(wc.polynomial(A, (1, 1))) is sympy.Poly


def test_a_changed_expansion_no_longer_claims_to_be_the_product():
    product = wc.product(A, (1, 0), (0, 1))
    assert "C(1,0)*C(0,1) =" in wc.export(A, product, "text")
    product[0, 0] = 77
    assert "77" in wc.export(A, product, "text") and "C(1,0)" not in wc.export(A, product, "text")
    assert product._repr_markdown_() is None


def test_a_result_of_another_algebra_is_refused():
    for value in (wc.orbit_map("C2"), wc.operator("C2"), wc.hasse_diagram("C2", (1, 1))):
        with pytest.raises(wc.InputError, match="G2"):
            wc.export(A, value, "text")
    with pytest.raises(wc.InputError, match="belongs to"):
        wc.export(A, wc.product(A, (1, 0), (1, 0), numbering="bourbaki"), "text")


def test_names_in_a_value_stay_harmless():
    with pytest.raises(wc.InputError, match="cannot be written"):
        wc.export(A, [sympy.cos(sympy.Symbol(r"\input{x}"))], "latex")
    assert r"\input" not in wc.export(A, {"note": r"\input{x}"}, "latex")
    with pytest.raises(wc.InputError, match="no result of weylcub"):
        wc.export(A, object(), "text")


def test_plain_values_load_back():
    system = wc.RootSystem(A)
    for value in (system.cartan, rule().nodes(), wc.orbit_function(A, (1, 0)), {(1, 0): 3}):
        loaded = wc.load(wc.export(A, value, "json"))
        assert loaded == value or sympy.expand(loaded - value) == 0
    doubles = rule().arrays()[1]
    assert np.array(wc.load(wc.export(A, doubles, "json")), dtype=float).tolist() == list(doubles)
    assert "1.2345678901234567890123457" in wc.export(
        A, wc.integrate(A, "1.23456789012345678901234567", mean=True, digits=26), "text"
    )


@pytest.mark.parametrize("name", CALLS)
def test_numbering_is_that_of_a_root_system(name):
    system = wc.RootSystem(A, "bourbaki")
    first = called(name, CALLS[name][0], numbering="bourbaki")
    second = called(name, CALLS[name][0], system)
    assert wc.export(system, first, "text") == wc.export(system, second, "text")


def test_every_function_of_an_algebra_takes_a_numbering():
    for module in (wc, plots):
        for function in filter(
            inspect.isfunction, (getattr(module, name) for name in module.__all__)
        ):
            names = inspect.signature(function).parameters
            assert ("algebra" in names) == ("numbering" in names), function
    assert "bourbaki" in wc.derive(A, parts="roots", numbering="bourbaki")
    assert wc.polynomial(A, (2, 0), numbering="bourbaki") != wc.polynomial(A, (2, 0))


@pytest.mark.parametrize("name", ["B2", "C2", "G2", "B3", "F4", "BC2", "A1xG2"])
def test_weylcub_s_own_cartan_matrix_raises_no_warning(name):
    system = wc.RootSystem(name, "bourbaki")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert wc.RootSystem(system.cartan) == system
        assert wc.RootSystem(pickle.loads(pickle.dumps(system.cartan))) == system


@pytest.mark.parametrize("digits", [3, 8, 15, 16, 17, 18, 25, 60])
def test_a_decimal_gains_no_false_digit(digits):
    rule = wc.cubature("C2", 7)
    for weight, exact in zip(rule.weights(digits), rule.weights(), strict=True):
        written = wc.export("C2", weight, "text").split()[-1]
        places = len(written.partition(".")[2])
        assert abs(sympy.Rational(written) - exact).n(80) <= sympy.Rational(1, 2 * 10**places)
        assert abs(sympy.Rational(written) / exact - 1).n(80) < sympy.Rational(10) ** (1 - digits)


def test_a_quotient_goes_to_no_system_that_would_drop_its_remainder():
    value = 1 / (y1 + 1) + y2
    assert "y2 + 1/(y1 + 1)" in wc.export(A, value, "text")
    with pytest.raises(wc.InputError, match="no quotients"):
        wc.export(A, value, "singular")


def test_irrational_coefficients_keep_the_order_of_the_command(cli):
    polynomial = wc.polynomial("A2", (2, 1), k="1/3", normalization="orthonormal")
    shown = str(wc.show("A2", polynomial, letter="x")).partition(" = ")[2]
    assert sympy.expand(sympy.sympify(shown.replace("x", "y")) - polynomial.as_expr()) == 0
    printed = cli("poly G2 2,0 --k 1/2 --normalization orthonormal").splitlines()[1]
    polynomial = wc.polynomial(A, (2, 0), k="1/2", normalization="orthonormal")
    assert str(wc.show(A, polynomial)).endswith(printed.partition(" = ")[2])
