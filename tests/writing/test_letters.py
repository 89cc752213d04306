"""In each document a letter has one meaning, and is defined before it is used."""

import math
import re

import pytest

import weylcub as wc
from tests.writing.test_reading_back import changed, printed, verdict
from weylcub.base.errors import InputError


def caption(latex):
    return re.search(r"\\caption\{(.*)\}", latex)[1]


def reviewed(cli, tmp_path, latex):
    (tmp_path / "table.tex").write_text(latex)
    return cli(f"review {tmp_path / 'table.tex'}").splitlines()[-1]


def rows(text):
    return [re.split("  +", line) for line in text.partition("--\n")[2].splitlines()]


@pytest.mark.parametrize("option", [{"degree": 2}, {"general": True}])
@pytest.mark.parametrize(("letter", "own"), [("y", "z"), ("x", "z"), ("z", "Z")])
def test_complex_orbit_sums_do_not_take_the_letter_of_the_real_coordinates(option, letter, own):
    text = wc.table("recurrences", "A2", format="text", letter=letter, **option)
    assert f"in the orbit coordinates {own}_j." in text
    assert {row[0][0] for row in rows(text)} == {own}


@pytest.mark.parametrize(("name", "family"), [("A1", "S"), ("C2", "Ss"), ("A2", "C")])
def test_each_case_of_a_recurrence_is_proved_as_it_is_printed(name, family):
    text = wc.table("recurrences", name, format="text", general=True, family=family)
    assert len(rows(text)) > 1
    for left, case, right in rows(text):
        assert wc.verify_equation(name, f"{left} = {right} for {case}").exact


def test_an_empty_table_of_recurrences_names_the_first_degree():
    with pytest.warns(Warning, match="Take --degree 4"):
        wc.table("recurrences", "G2", degree=3)
    assert len(rows(wc.table("recurrences", "G2", degree=4, format="text"))) == 1


def test_a_caption_names_the_series_along_a_weight():
    latex = wc.table("generating", "A2", family="S", along=(1, 1))
    assert r"\sum_{m\geq 0}p^{S}_{(m,m)}t^{m}" in caption(latex)


@pytest.mark.parametrize("letter", ["x", "y", "z", "xi"])
@pytest.mark.parametrize("coords", ["real", "orbit", "character", "scaled"])
@pytest.mark.parametrize(("kind", "option"), [("polynomials", {"degree": 2}), ("weight", {})])
def test_a_table_is_reviewed_in_the_coordinates_that_it_names(
    cli, tmp_path, kind, option, coords, letter
):
    latex = wc.table(kind, "A2", coords=coords, letter=letter, **option)
    assert (f"the {coords} coordinates" in caption(latex)) == ((letter, coords) != ("y", "real"))
    assert reviewed(cli, tmp_path, latex).endswith("0 refuted, 0 tested, 0 skipped.")


@pytest.mark.parametrize(
    "words",
    [
        "nodes C2 2",
        "nodes C2 2 --k 1/2",
        "table nodes C2 -M 2",
        "table transform C2 -M 2",
        "table volumes C2 --k 1",
        "table convergence C2 -M 2",
        "table convergence C2 -M 2 --function y1^2",
        "table errors C2 -M 2 --function y1^2",
    ],
)
def test_a_caption_has_the_letter_of_the_variables(cli, words):
    formulas = "".join(caption(cli(f"{words} --letter x --format latex")).split("$")[1::2])
    assert "dx" in formulas and "y" not in formulas


@pytest.mark.parametrize("k", ["0", "1/2", "1"])
@pytest.mark.parametrize("options", ["--letter x", "--letter K", "--letter y --coords scaled"])
def test_nodes_in_another_letter_are_read_with_their_measure(cli, tmp_path, k, options):
    latex = cli(f"nodes C2 3 --k {k} {options} --format latex")
    (tmp_path / "rule.tex").write_text(latex)
    assert "dy" not in caption(latex) and wc.verify_file("C2", tmp_path / "rule.tex", 2).passed


def test_a_function_in_the_printed_letter_gets_advice():
    with pytest.raises(InputError, match="Write the function in y1, y2"):
        wc.table("convergence", "C2", M=2, letter="x", function="x1^2")
    with pytest.raises(InputError, match="has the name z1 already"):
        wc.table("convergence", "C2", M=2, letter="z", function="y1*z1")


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "latex --bare"])
@pytest.mark.parametrize(
    "words",
    [
        "poly A1xC2 m,k,n --family S;Ss",
        "norm A1 k --k 1/2",
        "norm C2 1,k --k 1/2,2",
        "poly C2 1,1 --k 1/2 --letter k",
        "poly C2 1,1 --k 1/2 --letter k --normalization unit",
        "norm A1xA1 m,n --k 0;1/2",
        "poly A1xBC1 1,2 --k a;1/2,b",
        "poly A1xC2 1,1,0 --q 1/2 --t a;1/3,b",
        "poly B3 m,0,n",
        "poly A1xA1 m,n",
        "poly C2 m,1",
        "poly G2 m,1 --family S",
        "poly A1xG2 1,m,1 --family S",
        "orbit C2 c,a",
        "orbit G2 m,0",
    ],
)
def test_a_document_with_other_letters_reads_back(tmp_path, words, format):
    text = printed(tmp_path, words, format)
    assert verdict(words, text).passed
    if format == "text":
        assert not verdict(words, changed(text)).passed


@pytest.mark.parametrize("format", ["latex", "latex --bare", "markdown"])
def test_each_branch_of_a_factor_is_checked(tmp_path, format):
    text = printed(tmp_path, "poly A1xA1 m,n", format)
    assert "p^{(1)} = 1" in text
    assert not verdict("poly A1xA1", text.replace("p^{(1)} = 1", "p^{(1)} = 2")).passed


def test_a_line_that_opens_with_a_scalar_product_reads_back(tmp_path):
    words = "derive A3 --parts bases --letter alpha"
    assert verdict(words, printed(tmp_path, words, "text")).exact


def test_the_parameter_yields_to_a_label_and_an_index_to_the_parameter(tmp_path):
    latex = printed(tmp_path, "poly A1xC2 m,k,n --family S;Ss", "latex")
    assert "p^{(g)}_{(m,k,n)}" in latex and "$g = (1; 1, 0)$" in latex and "(k)" not in latex
    text = printed(tmp_path, "poly A1xC2 m,m,n --family S;Ss", "text")
    assert "Here k = (1; 1, 0)." in text and "the column v" in text


def test_a_parameter_that_is_called_k_is_not_set_to_itself(cli):
    assert "The measure is dmu_k." in cli("integrate A1 y^2 --k k")


@pytest.mark.parametrize(
    ("words", "definition"),
    [
        ("nodes C2 --closed --letter X", "Let Y be the map with the components Y_i = C(omega_i)"),
        ("derive G2 --parts rule", "the components X_i = C(omega_i), where"),
        ("derive A2 --parts polynomials", "X1 = re(C(omega1)), X2 = im(C(omega1))"),
        ("derive D4 --parts polynomials", "sign(0) = 0"),
        ("norm A1 m", "sign(0) = 0"),
    ],
)
def test_a_symbol_is_defined(cli, words, definition):
    assert definition in " ".join(cli(f"{words} --format text").split())


def test_bare_latex_keeps_the_conditions_outside_its_comments(cli):
    shown = re.sub("(?m)^%.*", "", cli("poly B3 m,0,n --format latex --bare"))
    assert r"\text{if }n\text{ is even}" in shown and r"\text{if }n\text{ is odd}" in shown


@pytest.mark.parametrize("words", ["poly C2 m,0", "poly C2 2,1 --steps"])
def test_the_result_takes_the_label(cli, words):
    latex = cli(f"{words} --format latex --label eq")
    labels = re.findall(r"\\label\{(.*?)\}", latex)
    assert len(set(labels)) == len(labels) > 1
    assert re.search(r"\\label\{eq\}\np_\{\(m,0\)\}|p_\{\(2,1\)\}.*y_\{1\}\^.*\\label\{eq\}", latex)


def test_roots_of_one_length_are_not_called_long(cli):
    assert "long" not in cli("derive A1 --parts roots") and "long" in cli("derive C2 --parts roots")


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "latex --bare"])
@pytest.mark.parametrize(
    "words",
    [
        "poly A1 2 --k k+1",
        "poly C2 1,1 --k k,k+1/2",
        "poly BC1 2 --k k/2,k",
        "poly A1xA1 2,2 --k k;2k",
        "poly A1 2 --k 2k --normalization unit",
        "norm A1 2 --k 2k",
        "product A1 1 1 --k g+k",
        "expand A1 p_k(2)*y --k 2k",
        "expand A1 k*y^2 --parameters k --k 1/2",
        "operator A1 --k 2k",
        "poly A1 2 --q q^2 --t q",
        "poly A1 2 --q t --t q",
        "poly C2 1,1 --q q --t t,t^2",
        "product A1 1 1 --q 1/2 --t q",
    ],
)
def test_a_parameter_yields_to_a_symbol_in_its_value(tmp_path, words, format):
    text = printed(tmp_path, words, format)
    assert not re.search(r"p_k|p_qt|\^\{\((k|q,t)\)\}|L_k|Here \$?k", text)
    assert verdict(words, text).passed
    if format == "text":
        assert not verdict(words, changed(text)).passed


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("table recurrences A1 --general --k k+1", "y1*p_g(l1)"),
        ("table recurrences A1 --k k+1", "with g = k + 1"),
        ("table volumes A1 --k k+1/2", "dmu_g with g = k + 1/2"),
        ("table norms A1 --degree 1 --k 2k", "with g = 2*k"),
        ("table polynomials A1 --degree 2 --q t --t q", "with r = t, s = q"),
        ("integrate A1 y^2 --k 2k", "dmu_g with g = 2*k"),
        ("poly A1 2 --q q --t q^2", "Here q = q and t = q^2"),
        ("poly C2 1,1 --k k1,k2", "Here k_s = k1 and k_l = k2"),
        ("poly C2 m,0 --family S", 'The letter n has the role "term"'),
        ("norm BC1 n --k a,b", "where no denominator vanishes"),
        ("table norms A1 --k a", "where no denominator vanishes"),
        ("verify A1 --equation p_S(2*n)=sum(p(2*j),j,0,n)", "Not proved, only tested on 12 cases"),
    ],
)
def test_what_a_document_says_of_its_letters_and_its_range(tmp_path, words, said):
    assert said in " ".join(printed(tmp_path, words, "text").split())


@pytest.mark.parametrize("words", ["poly A1 2", "integrate A1 y^2", "table recurrences A1"])
def test_bare_latex_ties_the_parameter_to_its_value_outside_its_comments(cli, words):
    shown = re.sub("(?m)^%.*", "", cli(f"{words} --k k+1 --format latex --bare"))
    assert "g = k+1" in shown


def test_the_parameter_beside_a_bare_formula_is_the_one_that_is_checked(cli):
    latex = cli("poly A1 2 --k k+1 --format latex --bare --punctuation stop")
    assert wc.verify_equation("A1", latex).exact
    assert not wc.verify_equation("A1", latex.replace("}g = k+1", "}g = k+2")).passed


def test_a_bare_table_has_its_caption_as_a_comment(cli):
    words = "table polynomials A2 C2 --degree 2 --coords character --family S --format latex"
    captions = re.findall(r"\\caption\{(.*)\}", cli(words))
    comments = re.findall(r"(?m)^% (.*)\n\\begin\{tabular\}", cli(f"{words} --bare"))
    assert comments == captions and len(captions) == 2


#: Each case has the angles 2π⟨ω_j,x⟩ = (0.3, 0.7), and lists 2π⟨α,x⟩ for the roots that it names.
@pytest.mark.parametrize(
    ("words", "name", "roots", "angles"),
    [
        ("C2 --rule Ss", "Ks", "short roots alpha.", [2 * 0.3 - 0.7, 0.7]),
        ("C2 --rule Sl", "Kl", "long roots alpha.", [2 * 0.3, 2 * (0.7 - 0.3)]),
        ("BC2 --rule gauss --k 0,1,0", "Kp", "long roots alpha.", [2 * 0.3, 2 * (0.7 - 0.3)]),
        ("BC2 --rule gauss --k 0,0,1", "Km", "long roots alpha.", [2 * 0.3, 2 * (0.7 - 0.3)]),
        ("BC2 --rule gauss --k 1,0,0", "Ks", "middle roots alpha.", [2 * 0.3 - 0.7, 0.7]),
        ("A1xA1 --rule C;S", "K2", "roots alpha of factor 2, A1.", [2 * 0.7]),
    ],
)
def test_a_rule_defines_the_factors_of_its_weight(tmp_path, words, name, roots, angles):
    text = " ".join(printed(tmp_path, f"nodes {words} --closed", "text").split())
    said = re.search(rf"Let {name} be .*? of 4\*(sin|cos)\(pi\*<alpha,x>(/2)?\)\^2 over (.*)", text)
    assert said[3].startswith(f"the positive {roots}")
    function = getattr(math, said[1])
    value = math.prod(4 * function(angle / (4 if said[2] else 2)) ** 2 for angle in angles)
    algebra = words.split()[0]
    u, v = 2 * math.cos(0.3), 2 * math.cos(0.7 if algebra == "A1xA1" else 0.7 - 0.3)
    point = (u, v) if algebra == "A1xA1" else (u + v, u * v)
    terms = wc.expand(algebra, name).items()
    own = sum(c * wc.polynomial(algebra, weight)(*point) for weight, c in terms)
    assert float(own) == pytest.approx(value)


def test_an_orthonormal_polynomial_in_latex_reads_back(cli):
    latex = cli("poly C2 2,1 --normalization orthonormal --format latex")
    assert r"\hat p" in latex and wc.verify_equation("C2", latex).exact
