"""The equations that a command prints pass `verify --equation`, unless they are changed."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import weylcub as wc
from weylcub.cli import run

FORMATS = ["text", "markdown", "latex", "latex --width column", "latex --label eq --standalone"]
COORDINATES = ["real", "orbit", "character", "scaled"]
ALGEBRAS = ["A1", "A2", "C2", "G2", "A3", "B3", "C3", "BC1", "BC2", "A1xG2"]
COMMANDS = [
    "poly A2 2,1 --coords orbit --letter u",
    "poly A2 2,2 --steps --letter Z",
    "poly G2 1,1 --letter p --check",
    "poly C2 1,1 --k a,b",
    "poly BC2 1,1 --k 1/2,1/3,2",
    "poly A1xC2 1,1,0 --family S;Ss",
    "poly C2 1,1 --q q --t a,b",
    "poly C2 1,1 --k 1/2 --normalization unit",
    "poly C2 1,1 --family Sl --normalization orthonormal",
    "poly C2 2,0 --k a,b --normalization orthonormal",
    "weight G2 --factor --letter K",
    "weight A4 --closed",
    "weight B4 --closed --coords character",
    "weight E6 --closed",
    "product C2 1,0 1,1 --k a,b",
    "expand A2 y1*y2+K --family S",
    "expand C2 a*y1^2+pi --parameters a --k 1/2",
    "map G2 -3 --coords character",
    "norm G2 1,1 --k a,b",
    "operator C2 --k a,b",
    "generating A2 --family S --coords orbit",
    "generating G2 --along 0,2",
    "orbit C2 a,b --family Ss --form exponential",
    "orbit G2 m,0",
    "orbit B3 --map",
    "orbit B3 l1,l2,l3 --form permanent",
    "orbit D4 m,0,1,m --form permanent",
    "orbit A1xB2 l1,l2,l3 --form permanent --family S",
    "poly A1 d",
    "poly G2 l1,l2",
    "poly G2 l1,1 --family S",
    "poly B3 m,0,n --family Sl --letter x",
    "poly A3 m,1,m --family S --coords orbit",
    "poly D4 0,0,m+1,0",
    "poly A1xC2 m,n,1",
    "derive G2 --parts bases,reflections,map,weight --numbering bourbaki",
    "derive A3 --parts bases,reflections,map,weight --letter alpha",
]


def printed(folder, words, format):
    path = folder / "printed"
    assert run([*words.split(), "--format", *format.split(), "-o", str(path)]) == 0
    return path.read_text()


def verdict(words, text):
    numbering = "bourbaki" if "bourbaki" in words else None
    return wc.verify_equation(words.split()[1], text, numbering=numbering)


def changed(text):
    """Add 1 to the right side of the last displayed equation."""
    *_, last = re.finditer(r"(?m)^(?!Here|The|and|for|if)\S+ = ", text)
    return text[: last.end()] + "1 + " + text[last.end() :]


@pytest.mark.slow
@pytest.mark.parametrize("format", FORMATS[:2] + FORMATS[3:4])
@pytest.mark.parametrize("words", COMMANDS)
def test_every_kind_of_equation_reads_back(tmp_path, words, format):
    assert verdict(words, printed(tmp_path, words, format)).passed


@pytest.mark.parametrize(
    "words", [words for words in COMMANDS if not re.search("derive|perm|a,b --n|E6", words)][::3]
)
def test_a_changed_equation_is_refuted(tmp_path, words):
    assert not verdict(words, changed(printed(tmp_path, words, "text"))).passed


@pytest.mark.parametrize(
    ("words", "old", "new"),
    [
        ("poly C2 m,1", "(-1)^(n + abs(r))", "(-1)^abs(r)"),
        ("poly C2 m,1", "(y2 + 2)", "(y2 + 3)"),
        ("poly B3 1,0,m", "is even", "is odd"),
        ("poly B3 1,0,m", "2*cos(n*theta)", "sin((n + 1)*theta)/sin(theta)"),
        ("orbit C3 m,0,1 --form permanent", "theta1 = 2*pi*a1", "theta1 = 2*pi*a2"),
        ("poly C2 2,0 --k a,b --normalization orthonormal", "sqrt(", "sqrt(1 + "),
    ],
)
def test_a_changed_definition_is_refuted(tmp_path, words, old, new):
    text = printed(tmp_path, words, "text")
    assert old in text and not verdict(words, text.replace(old, new)).passed


def test_an_equation_that_is_added_to_a_document_is_not_taken_for_words(tmp_path):
    text = printed(tmp_path, "poly C2 1,1 --k a,b", "text")
    for line in ("p(1,0) = 2 y1", "p(m,0) = y1 for m >= 1", "K = 5."):
        assert not wc.verify_equation("C2", f"{text}{line}\n").passed


@st.composite
def requests(draw):
    name = draw(st.sampled_from(ALGEBRAS))
    system = wc.RootSystem(name)
    has_two_lengths = len(set(system.scalar_products().diagonal())) > 1
    family = draw(st.sampled_from(["C", "S", *(["Ss", "Sl"] if has_two_lengths else [])]))
    weights = st.lists(
        st.sampled_from("0011" if system.rank > 2 else "012"),
        min_size=system.rank,
        max_size=system.rank,
    )
    weight, other = (",".join(draw(weights)) for _ in range(2))
    coords = f"--coords {draw(st.sampled_from(COORDINATES))}"
    letter = draw(st.sampled_from(["", "--letter u", "--letter xi"]))
    command = draw(
        st.sampled_from(
            [
                f"poly {name} {weight} --family {family} {coords} {letter}",
                f"poly {name} {weight} --family {family} --steps {coords}",
                f"weight {name} --factor {coords} {letter}",
                f"weight {name} --closed {coords} {letter}",
                f"product {name} {weight} {other} --family {family}",
                f"orbit {name} {weight} --family {family}",
                f"orbit {name} --map",
                f"map {name} 2 {coords}",
                f"norm {name} {weight} --family {family}",
                f"operator {name} --k 1/2 {coords}",
            ]
        )
    )
    return f"{command} --numbering {draw(st.sampled_from(['dynkin', 'bourbaki']))}"


@settings(max_examples=70)
@given(requests(), st.sampled_from(FORMATS))
def test_what_a_command_prints_is_proved(tmp_path_factory, words, format):
    assert verdict(words, printed(tmp_path_factory.mktemp("sweep"), words, format)).exact
