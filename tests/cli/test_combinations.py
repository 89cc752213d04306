"""Commands with their options drawn in combination.

For a long run, set the number of examples: `WEYLCUB_EXAMPLES=5000 python -m pytest THIS_FILE`.
"""

import io
import os
from collections import defaultdict
from contextlib import redirect_stderr, redirect_stdout

import sympy
import typer
from hypothesis import given, settings
from hypothesis import strategies as st

import weylcub as wc
from weylcub.cli import run
from weylcub.cli.commands import app
from weylcub.cli.parser import USAGES

EXAMPLES = int(os.environ.get("WEYLCUB_EXAMPLES", 150))
ALGEBRAS = ["A1", "A2", "C2", "G2", "A3", "B3", "BC1", "BC2", "A1xA1", "A1xG2", "A2xBC1", "C2xA1"]
NUMBERS = ["0", "0", "1", "1", "1/2", "1/3", "2", "-1/4", "-1/2", "-1", "-3/2"]
SYMBOLS = ["a", "b", "a+1", "1/b", "-a", "2*a"]
RULES = ["C", "S", "Ss", "Sl", "shifted", "clenshaw-curtis", "gauss", "macdonald"]
FAMILIES = ["C", "S", "Ss", "Sl"]
COORDS = ["real", "orbit", "character", "scaled"]
POLYNOMIALS = [
    "1",
    "0",
    "y1^2",
    "K",
    "y1^3 - 2 y1 + 1/3",
    "abs(z1)^2",
    "chi1^2 + I s1",
    "sqrt(2) y1^2",
]
FUNCTIONS = [*POLYNOMIALS, "sqrt(K)", "exp(y1/3)", "p_k(1)", "t y1^2 + a", "im((a + I)^2 y1^2)"]
TABLES = ["polynomials", "norms", "recurrences", "generating", "weight", "nodes", "volumes"]
TABLES += ["node-counts", "convergence", "errors", "epsilon", "roots"]
IDENTITIES = ["discrete-orthogonality", "continuous-orthogonality", "separation", "projection"]


def slot_counts(name):
    sizes = {"A": 1, "BC": 3}
    return [sizes.get(factor.rstrip("0123456789"), 2) for factor in name.split("x")]


def parameters(name, values):
    """One value for all, or one for each length of root in each factor."""
    value = st.sampled_from(values)
    groups = [st.lists(value, min_size=n, max_size=n).map(",".join) for n in slot_counts(name)]
    return value | st.tuples(*groups).map(";".join)


def by_factor(name, names):
    one = st.sampled_from(names)
    return one | st.tuples(*(one for _ in name.split("x"))).map(";".join)


def weights(name):
    rank = wc.RootSystem(name).rank
    labels = st.lists(st.integers(0, 2), min_size=rank, max_size=rank)
    return labels.filter(lambda top: sum(top) <= 3).map(lambda top: ",".join(map(str, top)))


def values_for(name):
    """A strategy for each argument and option, by its name."""
    rank = wc.RootSystem(name).rank
    point = st.lists(st.sampled_from(["0", "1/5", "-1"]), min_size=rank, max_size=rank).map(
        ",".join
    )
    function = st.sampled_from(FUNCTIONS)
    return {
        **dict.fromkeys(("algebra", "algebras"), st.just(name)),
        **dict.fromkeys(("weight", "other", "along"), weights(name)),
        **dict.fromkeys(("at", "contains", "preimage"), point),
        **dict.fromkeys(("function", "polynomial"), function),
        "k": parameters(name, NUMBERS) | parameters(name, NUMBERS + SYMBOLS),
        "q": st.sampled_from(["q", "0", "1/2", "1", "-1", "1/q"]),
        "t": parameters(name, ["t", "q", "0", "1", "1/3", "2", "q/2"]),
        "family": by_factor(name, FAMILIES),
        "rule": by_factor(name, RULES),
        "coords": st.sampled_from(COORDS),
        **dict.fromkeys(("M", "bare_order"), st.sampled_from(["1", "2", "3"])),
        "m": st.sampled_from(["-1", "0", "2"]),
        "degree": st.sampled_from(["0", "2", "3"]),
        "digits": st.sampled_from(["1", "5", "20"]),
        "tolerance": st.just("1e-2"),
        "normalization": st.sampled_from(["monic", "unit", "orthonormal"]),
        "method": st.sampled_from(["recurrence", "optimal", "interpolation"]),
        "identity": st.sampled_from(IDENTITIES),
        "equation": st.tuples(function, function).map("=".join),
        "parameters": st.just("t,a"),
        "kind": st.sampled_from(TABLES),
        "letter": st.just("x"),
    }


COMMANDS = typer.main.get_command(app).commands


@st.composite
def command_lines(draw):
    name = draw(st.sampled_from([name for name in COMMANDS if name not in ("plot", "review")]))
    values = values_for(draw(st.sampled_from(ALGEBRAS)))
    own = [p for p in COMMANDS[name].params if p.expose_value]
    arguments = [p.name for p in own if not p.opts[0].startswith("-")]
    options = {
        p.name: p for p in own if p.name not in arguments and (p.name in values or p.is_flag)
    }
    keys = set(draw(st.lists(st.sampled_from([*options, ""]), max_size=4)))
    if keys & {"q", "t"}:
        keys = keys - {"k", "family"} | {"q", "t"}
    if name == "approximate" and "tolerance" not in keys:
        keys.add("M")
    if "bare_order" in arguments:
        keys.discard("M")
    if "equation" in keys:
        arguments.remove("bare_order")
    words = [name, *(draw(values[argument]) for argument in arguments)]
    for key, option in options.items():
        if key in keys or option.required:
            words.append(option.opts[0])
            if not option.is_flag:
                words.append(draw(values[key]))
    words += ["--numbering", draw(st.sampled_from(["dynkin", "bourbaki"]))]
    return [*words, "--format", draw(st.sampled_from(USAGES[name].formats))]


def test_every_combination_ends_in_a_result_or_a_refusal():
    statuses = defaultdict(list)

    @settings(max_examples=EXAMPLES)
    @given(command_lines())
    def ends_so(words):
        errors = io.StringIO()
        with redirect_stdout(io.StringIO()), redirect_stderr(errors):
            status = run([*words, "--max-work", "3e8", "--max-nodes", "2000"])
        assert status in (0, 2) or (status == 1 and words[0] == "verify"), errors.getvalue()
        statuses[words[0]].append(status)

    ends_so()
    # Many combinations contradict themselves, but refusing them all would be no pass.
    results = {name: len(found) - found.count(2) for name, found in statuses.items()}
    assert sum(results.values()) > EXAMPLES / 4
    assert sum(map(bool, results.values())) > len(results) / 2


@settings(max_examples=EXAMPLES // 3)
@given(st.data())
def test_a_symbolic_result_at_a_number_is_the_numeric_result(data):
    name = data.draw(st.sampled_from(ALGEBRAS))
    system = wc.RootSystem(name, data.draw(st.sampled_from(["dynkin", "bourbaki"])))
    top, coords = data.draw(weights(name)), data.draw(st.sampled_from(COORDS))
    symbolic = data.draw(parameters(name, ["0", "1", "1/2", "-1/23", "a", "b", "a+1", "1/b"]))
    point = {"a": data.draw(st.sampled_from(["0", "1", "2/7", "-1/29"])), "b": "3/2"}
    numeric = symbolic.replace("a", f"({point['a']})").replace("b", f"({point['b']})")
    job = data.draw(
        st.sampled_from(
            [
                lambda k: wc.polynomial(system, top, k=k, coords=coords).as_dict(),
                lambda k: wc.polynomial(system, top, k=k, normalization="unit").as_dict(),
                lambda k: wc.norm(system, top, k=k)._asdict(),
                lambda k: wc.expand(system, "y1^3 + chi1^2", k=k),
                lambda k: wc.recurrence(system, 1, top, k=k),
                lambda k: {"mean": wc.integrate(system, "abs(z1)^4 + y1", k=k, mean=True)},
            ]
        )
    )
    values = {sympy.Symbol(symbol): sympy.Rational(value) for symbol, value in point.items()}
    found, true = job(symbolic), job(numeric)
    for key in {*found, *true}:
        difference = sympy.S(found.get(key, 0)).subs(values) - true.get(key, 0)
        assert difference.expand() == 0
