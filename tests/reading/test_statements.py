"""Statements as authors write them, each with the verdict that it has to get."""

import warnings

import pytest
import sympy

import weylcub as wc

GIRARD = r"""p_m = \sum_{k=0}^{\lfloor m/2\rfloor} (-1)^k \frac{m}{m-k}\binom{m-k}{k} y^{m-2k}"""

PROVED = [
    ("A1", r"\left\{\begin{array}{l} p_1 = y \\ p_0 = 1 \end{array}\right."),
    ("A1", r"\left.\begin{aligned} p_1 &= y \\ p_0 &= 1 \end{aligned}\right\}"),
    ("A1", "K(0) = 4"),
    ("C2", "C_{(1,0)}(0) = 4"),
    ("A1", "p_{2}(-y_1) = p_{2}(y_1)"),
    ("A1", "K(y_1) = 4-y_1^2"),
    ("A1", "p_{2}(p_{3}) = p_{6}"),
    ("A1", "p_3(p_2(y)) = p_6(y)"),
    ("G2", "X_1(0) = 6"),
    ("D4", "C_{(0,0,m,0)}(a_1,a_2,a_4,a_3) = C_{(0,0,0,m)}(a_1,a_2,a_3,a_4)"),
    ("A1", r"C_{m+1} = 2\cos 2\pi a_1(m+1)"),
    ("A1", r"C_{N} = 2\cos 2\pi a_1 N"),
    ("A1", r"\begin{alignat}{2} C_{m} &= 2\cos 2\pi m a_1 \end{alignat}"),
    ("BC1", "K^- + 2 = 4 + X_1"),
    ("BC1", "K = K^+ K^-"),
    ("BC2", r"K^{-}(y_1,y_2) = 4+2y_1+y_2"),
    ("A1", r"\[ K = 4 - y_1^2. \]"),
    (
        "A2",
        r"\begin{equation*}K(y_1,y_2)=-(y_1^2+y_2^2+9)^2+8(y_1^3-3y_1y_2^2)+108\,.\end{equation*}",
    ),
    ("A1", "p_{m+1} = y_1 p_m - p_{m-1}"),
    ("A1", r"C_{2(m+1)} = 2\cos 4\pi(m+1)a_1"),
    ("A2", r"p_{m,n}(y_1,-y_2) = \overline{p_{m,n}}, \quad m = 2, n = 1"),
    ("A2", r"\chi_{(1,1)} = y_1^2+y_2^2-1"),
    ("A2", r"\chi_\lambda(x) S_\rho(x) = S_{\lambda+\rho}(x)"),
    ("C2", r"p_{2\omega_2} = p_{0,2}"),
    ("C2", r"S_{\lambda+\rho} = S_\rho\, p^S_\lambda"),
    ("C2", r"S^S_{(1,0)} S^L_{(0,1)} = S_\varrho"),
    ("A2", r"\overline{C_{(p,q)}} = C_{(q,p)}"),
    ("A1", r"C_p = 2\cos 2\pi p a_1"),
    ("G2", r"p_\lambda(X(x)) = C_\lambda(x)"),
    ("A2", r"C_\lambda(-x) = \overline{C_\lambda(x)}"),
    ("A2", r"C_\lambda(-x) = \overline{C}_\lambda(x) = \bar C_\lambda = \overline{C_\lambda}(x)"),
    ("A2", r"K = |S_\rho|^2"),
    ("A2", r"K(X(x)) = \left| S_\rho(x) \right|^2"),
    ("A2", "C_{(1,0)}(x) C_{(0,1)}(x) = C_{(1,1)}(x)+3"),
    ("A1", r"K = 4\sin^2(2\pi a_1)"),
    ("A1", r"K = 4\sin^2 2\pi a_1"),
    ("C2", r"C_{(m,0)} = 2\cos 2\pi m a_1 + 2\cos 2\pi m(a_1-a_2)"),
    ("A2", r"\mathrm{Re}(z_1^3) = y_1^3 - 3y_1y_2^2"),
    ("A1", r"(\sqrt2 y)^2 = {4 y^2 \over 2}"),
    ("A1", r"\frac{1}{\frac{1}{\frac{1}{\frac{1}{\frac{1}{\frac1y}}}}} = y"),
    ("A1", r"p_{m+1} = y p_m - p_{m-1} \nonumber \tag{1} \qquad m \geq 2"),
    ("A1", r"p_{m+1} = y p_m - p_{m-1} \quad (m = 2, 3, \dots)"),
    ("A1", r"p_{m+1} = y p_m - p_{m-1} \quad\text{for all } m > 1."),
    ("A1", "for m >= 2: p(m+1) = y p(m) - p(m-1)"),
    ("A1", "C(m) C(n) = C(m+n)+C(m-n) for m > n"),
    ("A1", r"p_mp_n = p_{m+n}+p_{m-n}, \quad m > n > 0"),
    ("A1", r"C_{-m} = C_m, \quad m \in \mathbb{Z}"),
    ("A1", r"S_{-m} = -S_m"),
    ("A1", r"p_{m/2}^2 = p_m + 2, \quad m \text{ even}, m \geq 2"),
    ("C2", r"C_{(-\lambda_1,\lambda_1+\lambda_2)} = C_\lambda"),
    ("A2", r"C_{(1,0)}(mx) = C_{(m,0)}(x)"),
    ("A1", r"S_m = 2i\sin 2\pi ma_1 = e^{2\pi ima_1} - e^{-2\pi ima_1}"),
    ("A1", r"\chi_m = \frac{\sin 2\pi(m+1)a_1}{\sin 2\pi a_1}"),
    ("A1", r"S_m / C_m = i\tan 2\pi m a_1"),
    ("G2", r"\chi_{(1,0)}(X(0)) = 14"),
    ("A1", r"K((y+1)) = 4 - (y+1)^2"),
    ("C2", r"K(y_1+1) = K y_1 + K"),
    ("G2", r"\alpha_2 = \frac13\alpha_2^\vee = -\omega_1+2\omega_2"),
    ("G2", r"r_1(\lambda_1,\lambda_2) = (-\lambda_1, 3\lambda_1+\lambda_2)"),
    ("C2", r"\langle\lambda,x\rangle = \lambda_1a_1+\lambda_2a_2"),
    ("A1", r"p_4 = \sum_{k=0}^{2} (-1)^k \frac{4}{4-k}\binom{4-k}{k} y^{4-2k}"),
    ("A1", GIRARD + r", \quad 1 \le m \le 6"),
    ("C2", "p(1,1) = y1 y2\n  - 2 y1"),
    ("C2", r"\begin{multline} K = (y_1^2-4y_2) \\ \times((y_2+4)^2-4y_1^2) \end{multline}"),
    ("A1", "p₂ = y₁² − 2"),
    ("A1", r"\chi_n \sin 2\pi a_1 = \sin (n+1) 2\pi a_1"),
    ("A1", r"C_m^2 = C_{2m}+2, \quad m \le -1"),
    ("A1", r"p_n(-y) = p_n, \quad n = 0, 2, \ldots, 8"),
    ("A1", r"\begin{cases} p_2 = y^2-2,\\ p_3 = y^3-3y \end{cases}"),
    ("A1", r"C_m = 2\cos 2\pi m\cdot a_1"),
    ("A2", r"h_\lambda C_\lambda(0) = 6, \quad \lambda\neq0"),
    ("G2", r"(\alpha_1,\alpha_1) = 3\|\alpha_2\|^2 = \left\| \omega_1 \right\|^2"),
    ("C2", r"(\lambda,\alpha_2^\vee) = \lambda_2"),
    (
        "A1",
        r"yp_m = \begin{cases} p_{m+1}+p_{m-1}, & m\ge2, \\ p_2+2 & \text{if } m=1. \end{cases}",
    ),
    ("A1", r"S_{-m} = -S_m \text{ for all integers } m"),
    ("A1", r"C_m = 2\cos 2\pi ma_1 \text{ for all positive integers } m"),
    ("A1", r"C_mC_n = C_{m+n}+C_{m-n} \text{ for all positive integers } m > n"),
    ("A1", r"p_{m/2}^2 = p_m + 2 \quad (m \text{ even})"),
    ("A2", r"\overline{C_{m,n}} = C_{n,m} \quad m,n=0,1,2,\dots"),
    ("A2", r"\overline{C_\lambda} = C_{\lambda_2,\lambda_1} && \lambda_1,\lambda_2\ge0"),
    ("A1", "For n >= 2, p(n+1) = y p(n) - p(n-1)"),
    (
        "A1",
        r"yp_n = \begin{cases} p_{n+1}+p_{n-1}, & n \text{ odd}\\ p_{n+1}+p_{n-1}, & n\text{ even}"
        r"\end{cases}\qquad\text{for } n\geq 2",
    ),
    ("A2", "for all x, X_1 = y_1"),
    ("C2", "2 (<alpha1, alpha2> + 1) = 0"),
    ("C2", r"r_2(a,b) = (a+2b,-b)"),
    ("A1", "p_k(y) = y p_{k-1}(y) - p_{k-2}(y)"),
]
TESTED = [
    ("A1", r"\chi_n = \sum_{k=0}^{[n/2]} p_{n-2k}"),
    ("A1", r"\chi_n = \sum_{0\le 2k\le n} p_{n-2k}"),
    ("A1", GIRARD),
    ("A1", GIRARD + r", \quad m \geq 1"),
    ("A1", "p_S(m) = sum((-1)^k binomial(m-k, k) y^(m-2k), k, 0, floor(m/2))"),
    ("A1", r"p_m = m\sum_{i+2j=m} (-1)^j \frac{(i+j-1)!}{i!\,j!} y^i"),
    ("A1", "p_m(-y) = (-1)^m p_m(y)"),
    ("A1", "p_m(p_n(y)) = p_{mn}(y)"),
    ("A1", r"p_m = 2\cos(m\arccos(y/2))"),
    ("A1", r"\chi_{2m} = \sum_{k=0}^m p_{2k}"),
    ("A2", r"C_\lambda(mx) = C_{m\lambda}(x)"),
    ("A1", r"p_n(-y) = p_n \quad n \text{ even}"),
    ("A1", r"p_n(-y) = \begin{cases} p_n & n \text{ even} \\ -p_n & n \text{ odd} \end{cases}"),
    ("A1", r"p_n(-y) = -p_n \quad\text{if $n$ is odd}"),
    ("A2", r"C_{1,0}(x+t\alpha_1^\vee) = C_{1,0}(x), \quad t\in\mathbb Z"),
]
REFUTED = [
    ("A1", r"\begin{aligned} C_m^2 &= C_{2m}+2, \\ p_m &= C_m \end{aligned} \qquad m \geq 0"),
    ("A1", r"p_{n+1} = y p_n - p_{n-1}, \quad n \text{ odd}"),
    ("A2", r"Z_1 C_{m,n} = C_{m+1,n} + C_{m-1,n+1} + C_{m,n-1}, \quad m \ge n"),
    ("A1", "K(0) = 0"),
    ("C2", "C_{(1,0)}(0) = 0"),
    ("A1", "p_{2}(-y_1) = -p_{2}(y_1)"),
    ("C2", "X_1(a_1,a_1) = X_1(a_1,a_2)"),
    ("A1", r"\begin{alignat}{2} C_{m} &= 4\cos 2\pi m a_1 \end{alignat}"),
    ("BC1", "K^+ + 1 = K + 0 X_1"),
    ("A1", r"p_{m+1} = y p_m - p_{m-1}, \quad m \geq 1"),
    ("A1", "C(m) C(n) = C(m+n)+C(m-n) for m >= n"),
    ("A1", "C(m) C(n) = C(m+n)+C(m-n) for m > n >= 0"),
    ("A1", r"C_m = 2\cos 2\pi m a_1, \quad m \in \mathbb{Z}"),
    ("A1", GIRARD.replace("(-1)^k", "")),
    ("A1", "p_m(-y) = p_m(y)"),
    ("A1", "C(m) = (-1)^m"),
    ("A1", "C(2d+1) = C(20)"),
    ("A2", r"C_\lambda(-x) = C_\lambda(x)"),
    ("G2", r"\langle\alpha_2,\alpha_2\rangle = 1"),
    ("A2", r"C_{m,n}(0) = 6, \quad (m,n)\neq(0,0)"),
    ("A1", r"p_{n+1} = yp_n - p_{n-1} \text{ for all integers } n"),
    ("A1", r"C_n = 2\cos 2\pi na_1 \text{ for all non-negative integers } n"),
    ("A2", r"C_\lambda(0) = 6 \quad \forall\lambda"),
    ("A1", r"\chi_m(2)\chi_n(2) = (n+1)+(n+1) \qquad m,n\ge0"),
    (
        "A1",
        r"p_n(2) = \begin{cases} 2 & n \text{ even}\\ 2 & n\text{ odd}\end{cases}\quad (n\ge0)",
    ),
    ("A2", "for all m, n: C(m,n)(0) = 6"),
    ("A1", r"yp_m = \begin{cases} p_{m+1}+p_{m-1} & m\ge2 \\ p_2+1 & m=1 \end{cases}"),
]
REFUSED = [
    ("A2", "p^{(2)}_{1,0} = z_1^2", "upper index"),
    ("G2", r"C_{m,n}(0) = 12, \quad \lambda_1 \geq 0", "no label of its equation"),
    ("A1", r"\chi_{2[n/2]} = \chi_n", "integer part"),
    ("A1", "p_2n = p_n^2 - 2", "how far this index"),
    ("A1", r"1/2\pi = \pi/2", "unclear"),
    ("A1", "U(2m) - 2U(m) + C(m) = C(m)", "Unknown name 'U'"),
    ("A1", r"K + \foo - \foo = K", r"Unknown macro \\foo"),
    ("A1", r"K = K + \sum_{k=1}^{0} U", "Unknown name 'U'"),
    ("C2", "p(1,0) = y1\n-p(0,1) = -y2", "may go on"),
    ("C2", "p(1,1) = y1 y2 -\n - 2 y1", "repeated"),
    ("C2", "\\[ p_{1,0} = y_1\n p_{0,1} = y_2 \\]", "new equation"),
    ("A1", r"p_{10} = \frac12 y^10", "first digit"),
    ("A1", r"K = 2\frac12", "mixed number"),
    ("A1", r"K = 2{y+1}\,", "does not print"),
    ("A1", r"p_2 = y^2-2 \quad (3)", "number of the equation"),
    ("A1", r"(p_2+p_3)(0) = 0", "factor or an argument"),
    ("A1", r"\sin^{-1} y = 0", "inverse"),
    ("A1", "p_2(x) = x^2 - 2", "takes a point y"),
    ("A1", "C_2(y) = y^2 - 2", "takes a point x"),
    ("A2", r"p_{i,0} = y_1 + i y_2", "label or the constant"),
    ("A1", "m^-1 m C(m) = C(m) for m >= 0", "admit m = 0"),
    ("A1", "C(m) = C(m) for m > 3, m < 2", "No labels"),
    ("A1", "K >= 0", "Only equations"),
    ("A1", r"p_m = 2\begin{cases} 1 \end{cases}", "each case"),
    ("A1", r"p_m = \begin{cases} 1 & m=0 \end{cases} + 1", "each case"),
    ("A1", r"p_m = \begin{cases} 1 & m=0 \\ y & \text{otherwise} \end{cases}", "of this case"),
    ("A1", "p(2) = y^2 - 2\ny", "left = right"),
    # Each of these holds at integers, and not for a real variable.
    ("C2", "S(1,1)(x1,x2) = 0", "real variable or an integer"),
    ("C2", "C_{(m,n)}(u,v) = C_{(m,n)}(v,u)", "real variable or an integer"),
    ("A1", r"S_m(t) = 2\sin(2\pi m t), \quad 0 \le t \le 1", "real variable or an integer"),
    ("A1", r"C_3(\theta) = C_2(\theta)", "real variable or an integer"),
    ("A1", r"p_2(t) = t - 2, \quad 0 \le t \le 1", "real variable or an integer"),
    ("A1", r"\|p_1\|^2 = y^2", "length of a vector"),
    ("A2", r"r_1(a_1,a_2) = (a_2-a_1,a_2)", "labels of a weight"),
    ("A1", "p_n(-y) = y n even", "Put a comma"),
    ("A2", r"\overline{C_{m,n}} = C_{n,m}\ m,n\ge0", "first label of a condition"),
    ("A1", "log10(100) = 2", "Unknown function 'log10'"),
    ("A1", "exp2 (3) = 8", "Unknown function 'exp2'"),
    ("A1", r"\cos\frac{\pi}{3}\cdot 2 = 1", "part of the argument of cos"),
    ("A1", r"y^2 = 2\cos 2\pi a_1\cdot y", "part of the argument of cos"),
    ("A1", r"\sin y/y = \sin 1", "part of the argument of sin"),
    ("A1", r"\log 4/2 = \log 2", "part of the argument of log"),
    ("A1", r"\cos\frac{y}{2}(1+y^2) = 1", "part of the argument of cos"),
    ("A1", "p_k(2) = y^2 - 2", "the parameter or a label"),
    ("A1", r"y p_k(n) = p_k(n+1) + p_k(n-1), n\ge2", "the parameter or a label"),
    ("A2", r"C_{m,n}(0) = 6, \quad (m,n)\neq(1,1)", "only be said to differ from 0"),
]


def ids(rows):
    return [f"{row[0]} {row[1][:50]}" for row in rows]


def outcome(report):
    return report.passed, report.exact, report.label_range, report.statement


@pytest.mark.parametrize(
    ("algebra", "text", "passed", "exact"),
    [(*row, True, True) for row in PROVED]
    + [(*row, True, False) for row in TESTED]
    + [(*row, False, False) for row in REFUTED],
    ids=ids(PROVED + TESTED + REFUTED),
)
def test_a_statement_gets_its_verdict_and_so_does_what_is_shown(algebra, text, passed, exact):
    report = wc.verify_equation(algebra, text)
    assert (report.passed, report.exact) == (passed, exact)
    assert outcome(wc.verify_equation(algebra, report.statement)) == outcome(report)
    notes = [note for part in report.parts or [report] for note in part.notes]
    assert not passed or exact != any("no proof" in note for note in notes)


@pytest.mark.parametrize(("algebra", "text", "cause"), REFUSED, ids=ids(REFUSED))
def test_what_has_no_one_reading_is_refused_with_its_place(algebra, text, cause):
    with pytest.raises(wc.InputError, match=cause) as caught:
        wc.verify_equation(algebra, text)
    assert "line " in str(caught.value)


@pytest.mark.parametrize(
    ("text", "least", "note"),
    [
        ("m^-1 m C(m) = C(m)", {"m": 1}, ""),
        ("p_{m+1} = y_1 p_m - p_{m-1}", {"m": 2}, ""),
        ("C(m) C(n) = C(m+n)+C(m-n) for m > n", {"m": 2, "n": 1}, ""),
        ("p_{m+1} = y p_m - p_{m-1}, m >= 5", {"m": 5}, "wider range m >= 2"),
        ("p_{m+1} = y p_m - p_{m-1}, m >= 1", {"m": 1}, "does hold for m >= 2"),
        ("p_{m+1} = y p_m - p_{m-1}, m != 1", {"m": 2}, "does not hold for all m >= 0 with m != 1"),
        ("p_m(2) = 2, m even", {"m": 2}, "does not hold for all m >= 0 with m even"),
        ("p_m(-y) = (-1)^m p_m(y)", {"m": 0}, "no proof"),
    ],
)
def test_the_verdict_is_on_the_range_that_the_report_names(text, least, note):
    report = wc.verify_equation("A1", text)
    assert report.label_range == least
    assert note in " ".join(report.notes)


@pytest.mark.parametrize(
    ("text", "verdicts"),
    [
        ("p(1,0) = y1\np(0,0) = y1", [(1, True), (2, False)]),
        (r"\begin{align} S_{(m,0)} &= 0 \\ C_{(m,0)} &= 0 \end{align}", [(1, True), (1, False)]),
        (
            "$$p_{1,0} = y_2 \\quad p_{0,1} = y_2$$\n\n$$K^s = y_1^2\n-4y_2$$",
            [(1, 0), (1, 1), (3, 1)],
        ),
        (
            "\\begin{align} X_1 &= y_1 & X_2 &= y_2 \\\\\n h_0 &= 8 \\end{align}",
            [(1, 1), (1, 1), (2, 1)],
        ),
    ],
)
def test_each_statement_has_its_own_verdict_and_line(cli, text, verdicts):
    report = wc.verify_equation("C2", text)
    assert [(part.line, part.passed) for part in report.parts] == verdicts
    assert report.passed == all(passed for _, passed in verdicts)
    assert outcome(wc.verify_equation("C2", report.statement)) == outcome(report)
    status = 0 if report.passed else 1
    assert cli("verify C2 --equation", text, status=status).count("Read as: ") == len(verdicts)
    document = cli("verify C2 --format json --equation", text, status=status)
    assert [(part["line"], part["passed"]) for part in document["parts"]] == verdicts


@pytest.mark.parametrize("format", ["text", "latex", "markdown", "latex --standalone"])
@pytest.mark.parametrize(
    "command",
    [
        "orbit C2 --map",
        "weight G2 --factor",
        "weight A1xG2 --factor",
        "poly A2 2,1 --coords orbit",
        "poly G2 1,1 --k a,b",
        "poly B3 1,0,1 --family Ss --check",
    ],
)
def test_what_weylcub_wrote_is_proved_from_its_file(cli, tmp_path, command, format):
    path = tmp_path / "formula"
    path.write_text(cli(f"{command} --format {format}"), encoding="utf-8")
    assert "erified exactly" in cli(f"verify {command.split()[1]} --equation @{path}")


def test_two_bounds_around_a_list_hold_for_each_label():
    with pytest.warns(RuntimeWarning, match="each of the labels"):
        report = wc.verify_equation("A2", r"C_{m,n}(0) = 6, \quad 1\le m,n\le 3")
    assert report.exact and report.statement.endswith("for 1 <= m <= 3, 1 <= n <= 3")


def test_a_condition_on_a_parameter_is_no_claim():
    report = wc.verify_equation("A1", r"P_2 = y^2-\frac{2}{k+1},\qquad k>-\tfrac12", k="k")
    assert report.exact and report.statement.endswith("for k > -1/2")
    assert not wc.verify_equation("BC1", r"P_1 = y,\quad a,b>0", k="a,b").passed
    for text in (
        r"P_n = \chi_n,\quad k=1,\ n\ge0",
        "For k = 1, P(2) = y^2 - 1",
        r"P_1 = y, k\in\{1\}",
    ):
        with pytest.raises(wc.InputError, match="gets its value from --k"):
            wc.verify_equation("A1", text, k="k")


def test_a_condition_on_a_given_k_makes_no_label_of_it():
    for condition in ("k>0", r"k=\frac12", r"k\ne0"):
        assert wc.verify_equation("A1", rf"P_2=y^2-\frac2{{k+1}},\quad {condition}", k="1/2").exact
    with pytest.raises(wc.InputError, match="does not meet"):
        wc.verify_equation("A1", r"P_2=y^2-\frac2{k+1},\quad k\ge1", k="1/2")
    assert wc.verify_equation("A1", r"P_{k} = \chi_{k}, \quad k\ge0", k=1).passed


def test_a_parameter_as_an_upper_index_is_no_power():
    with pytest.raises(wc.InputError, match="the parameter or a power"):
        wc.verify_equation("A1", r"P^{k}_2(y) = y^2-\frac23", k=2)


def test_a_condition_on_the_last_row_alone_gets_a_warning():
    with pytest.warns(RuntimeWarning, match="its own row only"):
        report = wc.verify_equation("A1", r"p_n(2) = 2, \\ \chi_n(2) = n+1, \qquad n \geq 0")
    assert [part.label_range for part in report.parts] == [{"n": 1}, {"n": 0}]


def test_a_character_at_zero_says_which_zero_that_is():
    with pytest.warns(RuntimeWarning, match=r"taken at y = 0.*X\(0\)"):
        assert wc.verify_equation("A2", r"\chi_{1,1}(0) = -1").exact


def test_a_sum_in_rank_one_stays_a_factor_with_a_warning():
    with pytest.warns(RuntimeWarning, match=r"read as a factor.*\(\(\.\.\.\)\)"):
        assert wc.verify_equation("A1", "K(y1+1) = K y1 + K").exact
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert wc.verify_equation("A1", "K*(y1+1) = K y1 + K").exact


@pytest.mark.parametrize(
    ("algebra", "let", "text", "shown"),
    [
        ("C2", "T_{m,n} = p(m,n)", "T_{1,1} = y_1y_2 - 2y_1", "T(1,1) = y1*y2 - 2*y1"),
        ("A1", "T_m(x) = p_m(2x)/2", "T_3(y) = 4y^3 - 3y", "T(3)(y) = 4*y^3 - 3*y"),
        ("A1", ["U_m = p_S(m)", "x = y1"], "U_{m+1} = x U_m - U_{m-1}", None),
        ("A1", r"\theta = 2\pi a_1", r"C_m = 2\cos m\theta", "C(m) = 2*cos(m*theta)"),
        ("A2", r"\Phi_\lambda(x) = h_\lambda C_\lambda(x)", r"\Phi_{0,0}(x) = \Phi_{m,n}(0)", None),
        ("A1", "T_n(x) = p_n(2x)/2", "T_3(2y^2-1) = T_6(y)", None),
        ("A1", r"\theta = 2\pi a_1", r"\chi_n = \frac{\sin(n+1)\theta}{\sin\theta}", None),
        ("A1", "D = 4-y^2", "D(2y) = 4-4y^2", None),
        ("A2", {"Delta": "K"}, r"\Delta(0,0) = 27", "Delta(0, 0) = 27"),
        ("C2", ["u = y1", "v = y2", "f(t) = t^2"], "K^s = f(u) - 4v", None),
    ],
)
def test_an_authors_own_names(algebra, let, text, shown):
    report = wc.verify_equation(algebra, text, let=let)
    assert report.exact and shown in (None, report.statement)
    assert not wc.verify_equation(algebra, text + " + 1", let=let).passed


def test_every_job_knows_the_same_names_and_shows_what_it_read(cli):
    assert wc.integrate("A1", "K(y1)") == 2 * sympy.pi
    assert float(wc.integrate("A1", "sqrt(K(y))", M=50)) == pytest.approx(4, abs=0.01)
    assert wc.expand("C2", "S(1,1)^2") == wc.expand("C2", "K")
    assert wc.expand("A2", "|S(1,1)|^2") == wc.expand("A2", "K")
    assert wc.expand("A2", "S(2,1)/S(1,1)", family="S") == {(1, 0): 1}
    assert wc.expand("A2", r"C_{\omega_1}(2x) + h_0 X_1(0)") == {(2, 0): 1, (0, 0): 18}
    assert wc.parse("A1", r"\sum_{k=0}^{3} \binom{3}{k} y^k") == sympy.sympify(
        "1+3*y1+3*y1**2+y1**3"
    )
    for command in ("integrate A1", "approximate A1 -M 2", "extrema A1"):
        assert "Read as: K(y1/2)*y1" in cli(command, r"K(\frac{y_1}{2})\,y_1")
        assert cli(f"{command} --format json", "K(0) y")["statement"] == "K(0)*y"


def test_nesting_and_length_are_refused_at_their_limits():
    assert wc.verify_equation("A1", "(1+" * 100 + "y" + ")" * 100 + " = y + 100").exact
    with pytest.raises(wc.InputError, match="nested more than 100"):
        wc.verify_equation("A1", "(1+" * 101 + "y" + ")" * 101 + " = y + 101")
    with wc.limits(memory=1), pytest.raises(wc.LimitError, match="Reading this formula"):
        wc.verify_equation("A1", "y + " * 20_000 + "y = y")
    with pytest.raises(wc.LimitError, match="This sum"):
        wc.verify_equation("A1", "sum(y, k, 1, 10^9) = y")
