"""Manuscripts in several styles, and the slips that a review has to find in them."""

import json
import re
import shutil
from pathlib import Path

import pytest

import weylcub as wc

SEQUEL = Path(__file__).parent / "sequel"


@pytest.fixture
def reviewed(tmp_path):
    """Review a text, and return its findings. None of them is a failure of weylcub's."""

    def call(text, algebra=None, **options):
        path = tmp_path / "draft.tex"
        path.write_text(text, encoding="utf-8")
        findings = wc.review(path, algebra, **options).findings
        assert not [finding for finding in findings if "a bug" in finding.detail]
        return findings

    return call


def statuses(findings):
    return [finding.status for finding in findings]


def places(findings, status):
    return [(Path(f.file).name, f.line) for f in findings if f.status == status]


def test_a_true_manuscript_in_several_files_with_macros():
    review = wc.review(SEQUEL / "main.tex")
    assert review.passed and not review.counts["refuted"]
    main = [("main.tex", line) for line in (14, 14, 15, 15, 19, 22, 24, 26, 27, 29)]
    rule = [("rule.tex", line) for line in (3, 5, 7, 9, 14, 14, 15, 15, *[21] * 3, *[22] * 3, 30)]
    assert places(review.findings, "proved") == [*main, *rule, ("main.tex", 41)]
    assert places(review.findings, "tested") == [
        ("rule.tex", 31),
        ("main.tex", 41),
    ]
    assert places(review.findings, "skipped") == [("main.tex", line) for line in (11, 26, 36)]


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "utf-8-sig"])
def test_windows_line_ends_and_encodings(tmp_path, encoding):
    text = "\\section{L'algèbre $G_2$}\n% é\n\\[ p_{(0,2)} =\n y_2^2 - 2y_1 - 2y_2 - 5 \\]\n"
    (tmp_path / "draft.tex").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    (finding,) = wc.review(tmp_path / "draft.tex").findings
    assert (finding.line, finding.status, finding.algebra) == (3, "refuted", "G2")
    assert wc.verify_equation("G2", finding.correction).exact


SLIPS = [
    ("main.tex", r"\al_1}=1", r"\al_1}=2", 14, "1 on the left"),
    ("main.tex", r"-2\om_1+2", r"-2\om_1-2", 14, "coordinate"),
    ("main.tex", r"(\la_1+\la_2,-\la_2)", r"(\la_1+\la_2,\la_2)", 15, "fails at"),
    ("main.tex", r"\pm(-\la_1,\la_1+", r"\pm(-\la_1,2\la_1+", 19, "not in the orbit"),
    ("main.tex", "(a_1-a_2)", "(a_1+a_2)", 22, "fails at a ="),
    ("main.tex", "4y_2+4.", "4y_2+5.", 24, "constant term is 4"),
    ("main.tex", "y_1y_2-2y_1$", "y_1y_2-3y_1$", 26, "coefficient of y1"),
    ("main.tex", r"m\geq2", r"m\geq1", 27, "fails at m = 1"),
    ("main.tex", r",\ -4\le y_1\le4", "", 29, "lies outside"),
    ("main.tex", r"\ge4y_2", r"\ge5y_2", 29, "The point"),
    ("parts/rule.tex", "t_0+2t_1", "t_0+3t_1", 3, "At N = 2"),
    ("parts/rule.tex", r"+t_2\om_2", r"+t_1\om_2", 5, "At N = 1"),
    ("parts/rule.tex", "{t_1+t_2}{N}", "{t_1+t_2}{2N}", 7, "no node"),
    ("parts/rule.tex", r"{\pi}{2N}", r"{\pi}{3N}", 9, "At N = 1 and g = 1"),
    ("parts/rule.tex", "2N-1", "2N", 9, "claims more"),
    ("parts/rule.tex", "& 2 & $y_1$", "& 4 & $y_1$", 14, "is 2, and not 4"),
    ("parts/rule.tex", "-6y_2", "+6y_2", 15, "coefficient of y2"),
    ("parts/rule.tex", "& 14", "& 15", 22, "is 14, and not 15"),
    ("parts/rule.tex", "pi^2/16", "pi^2/18", 30, "weight is pi^2/16"),
    ("parts/rule.tex", "2337", "2339", 31, "1.2337"),
]


@pytest.mark.parametrize(
    ("file", "old", "new", "line", "witness"), SLIPS, ids=[s[2] or "-" for s in SLIPS]
)
def test_one_slip_refutes_its_statement_and_no_other(tmp_path, file, old, new, line, witness):
    folder = shutil.copytree(SEQUEL, tmp_path / "sequel")
    text = (folder / file).read_text()
    assert text.count(old) == 1
    (folder / file).write_text(text.replace(old, new))
    (refuted,) = [f for f in wc.review(folder / "main.tex").findings if f.status == "refuted"]
    assert (Path(refuted.file), refuted.line) == (folder / file, line)
    assert witness in refuted.detail
    if "=" in refuted.correction:  # It can be pasted, and then it holds.
        (folder / "right.tex").write_text(f"For $m \\geq 2$, \\[ {refuted.correction} \\]")
        assert wc.review(folder / "right.tex", refuted.algebra).passed


@pytest.mark.parametrize(
    ("algebra", "formula", "hint"),
    [
        ("G2", "p_{(2,0)} = y_1^2 - 2y_2 - 2y_1 - 6", "numbering bourbaki"),
        ("C2", r"I_M = \{[s_1,s_2]\in\mathbb{N}_0^2 : s_1+2s_2\le M\}", "algebra B2"),
        ("A2", "p_{(1,1)} = y_1y_2 - 3", "coords orbit"),
        ("A1", "p_2 = 2y^2 - 4", "right side times 1/2"),
        ("A1", "p_2 = 2y^2 - 1", "unit polynomials in the scaled coordinates"),
        ("A2", "C_{(1,0)}C_{(0,1)} = 4C_{(1,1)} + 2C_{(0,0)}", "sums over all of W"),
    ],
)
def test_a_refutation_names_the_conventions_in_which_it_would_hold(
    reviewed, algebra, formula, hint
):
    (finding,) = reviewed(rf"We find \[ {formula}. \]", algebra)
    assert finding.status == "refuted" and hint in finding.detail
    if directive := re.search('"(% weylcub: (numbering|coords|algebra).*)"', finding.detail):
        assert statuses(reviewed(f"{directive[1]}\n\\[ {formula} \\]", algebra)) == ["proved"]


@pytest.mark.parametrize(
    "formula",
    [
        r"I_M = \{[s_1,s_2]\in(\mathbb Z^{\geq0})^2 \mid 2s_1+3s_2\leq M\}",
        r"I_M = \{[s_1,s_2,s_0]\in\mathbb N_0^3 \mid 4s_1+6s_2+2s_0=2M\}",
        r"F_M = \{\frac{u_1\omega_1+3u_2\omega_2}{M} \mid u_1,u_2\geq0,\ 2u_1+3u_2\leq M\}",
        r"F_M = \{\frac{b}{M}\omega_1^\vee+\frac{c-b}{M}\omega_2^\vee"
        r" \mid 0\le b\le c,\ 3c-b\le M\}",
        r"\Omega = \{y\in\mathbb R^2 : y_1\geq y_2^2/4-3,\ 3K^l\geq0\}",
        r"\frac{3M^2}{\pi^2}\int_\Omega f K^{-1/2}\,dy = \sum_{x\in F_M}\varepsilon(x)f(X(x))",
        r"\int_\Omega pK^{-1/2}dy=\frac{\kappa}{c|W|}(\frac{2\pi}{M})^n"
        r"\sum_{y\in\Omega_M}\tilde\varepsilon(y)p(y)",
        r"I_M = \{[s_0,s_1,s_2]\in{\bf Z}_+^3 \mid s_0+2s_1+3s_2=M\}",
        r"|F_6| = 7",
        r"W(0,1) = \{\pm(0,1), \pm(1,-1), \pm(1,-2)\}",
        r"S_\lambda(x) = \sum_{w\in W}\det(w)\,e^{2\pi i\langle w\lambda,x\rangle}",
    ],
)
def test_another_way_to_write_the_same_is_no_error(reviewed, formula):
    assert statuses(reviewed(rf"\[ {formula} \]", "G2")) == ["proved"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (r"Let $K$ be a kernel. Then \[ K = y_1 + y_2. \]", "gives K a meaning"),
        (
            r"We define \[ C_\lambda(x)=\sum_{w\in W}e^{2\pi i\langle w\lambda,x\rangle}. \]"
            r" So $p_{1,0}=2y_1$.",
            "gives C",
        ),
        (
            r"Write $x=a_1\omega_1^\vee+a_2\omega_2^\vee$. Then \[ X_2 = 4\cos 2\pi a_1. \]",
            "gives a",
        ),
        (r"The cusps satisfy \[ K(y_1,y_2) = 0. \]", "set of points"),
        (r"The curve \[ y_1^2 = 4y_2 \] bounds it.", "set of points"),
        (r"For $y_2=0$ this is \[ K = 16y_1^2-4y_1^4. \]", "may restrict"),
        (r"It is not true that $p_{2,0} = y_1^2$.", "says 'not'"),
        (r"The two agree if and only if $p_{2,0} = p_{0,1}$.", "some points"),
        (r"The Jacobi polynomial is \[ p_{2,0} = y_1^2 - y_2. \]", "Jacobi"),
        (r"\[ p_{2,0} = y_1^2, \quad y \in \partial\Omega \]", "cannot be read|macro"),
        (r"\[ I_M=\{[u_0,u_1,u_2]\in\mathbb Z_{>0}^3 : u_0+2u_1+u_2=M+3\} \]", "rule S"),
        (r"The short roots have length $\sqrt2$. So \[ (\alpha_1,\alpha_1)=2. \]", "other lengths"),
        (r"Put $\alpha_2=2e_2$. Its square is \[ \|\alpha_2\|^2=4. \]", "other lengths"),
        (r"We normalise the polynomials by $p_\lambda(4,4)=1$. So \[ p_{1,0}=y_1/4. \]", "gives p"),
        (r"In the orthonormal basis, \[ W(1,0)=\{\pm(1,0),\pm(0,1)\}. \]", "orthonormal basis"),
        (r"In the basis of simple roots, \[ r_1(a,b)=(2b-a,b). \]", "simple roots"),
        (r"In Euclidean coordinates, \[ r_1(a,b)=(b,a). \]", "Euclidean coordinates"),
        (r"The polynomial of the second kind is $p_{0,1}=y_2+1$.", "another family"),
        (r"For regular weights on the diagonal, \[ C_{m,n}=C_{n,m}. \]", "diagonal"),
        (r"For balanced weights, \[ C_{m,n}=C_{n,m}. \]", "meant otherwise"),
        (r"Let $y_2=0$. Then \[ K = 16y_1^2-4y_1^4. \]", "may rest on"),
        (r"We restrict to a line. We obtain \[ p_{2,0}=y_1^2-4. \]", "may rest on"),
        (r"Let $m$ be large. It follows that \[ p_{m,0}=y_1^m. \]", "may rest on"),
        (r"In $\alpha$-coordinates, $\omega_2=(1,1)$.", "meant otherwise"),
        (r"With respect to the simple roots, $\omega_2=(1,1)$.", "meant otherwise"),
        (r"Dividing each function by its size, we get $C_{1,0}(0)=1$.", "meant otherwise"),
        (r"The dual root system has $\alpha_2=-\omega_1+2\omega_2$.", "dual"),
        (r"If $M$ is divisible by 2, then $|F_M|=(M+2)^2/4$.", "only for some M"),
        (r"Let $M=2$. It follows that $|F_M|=4$.", "only for some M"),
        (r"Otherwise $p_{m,n}(-y_1,y_2)=-p_{m,n}$.", "Otherwise"),
        (r"That is, $C_{m,n}=C_{n,m}$, whenever the two labels coincide.", "whenever"),
        (r"Setting the second variable to zero yields \[ K=4y_1^2(4-y_1^2). \]", "otherwise"),
        (r"Replacing $y_j$ by $4y_j$ turns this into \[ p_{1,1}=16y_1y_2-8y_1. \]", "otherwise"),
        (r"The antisymmetric counterpart is $p_{2,0}=y_1^2-y_2-2$.", "another family"),
        (
            r"\begin{table}\caption{Leading terms}\begin{tabular}{cc} $\lambda$ & $p_\lambda$ \\"
            r" $(0,2)$ & $y_2^2$ \end{tabular}\end{table}",
            "Leading",
        ),
        (r"A self-conjugate weight thus has $C_{m,n}=C_{n,m}$.", "self-conjugate"),
        (r"The diagonal is a mirror. There we have \[ Z_1=2+2\cos2\pi a_1. \]", "There"),
        (r"The long roots form a subsystem with $|W|=4$.", "subsystem"),
        (r"Swapping the two roots gives $\alpha_2=-\omega_1+2\omega_2$.", "Swapping"),
        (r"Up to lower terms, \[ p_{1,1}=y_1y_2. \]", "Up to"),
        (r"We now divide each orbit function by its size. So \[ C_{1,0}(0)=1. \]", "gives C"),
        (r"In the $\alpha$-basis, \[ W(1,1)=\{\pm(1,1),\pm(1,0)\}. \]", "basis"),
        (r"One half of it is \[ \Omega=\{(y_1,y_2)\mid 0\le y_1\le4\}. \]", "half"),
        (
            r"\[ I_M=\{[u_0,u_1,u_2]\in\mathbb Z_{>0}^3 : u_0+2u_1+u_2=M+3\}. \] Its nodes are"
            r" \[ y^{(u)}=X(\frac{2u_1+u_2}{2M+6},\frac{u_1+u_2}{M+3}). \]",
            "rule S",
        ),
    ],
)
def test_what_may_be_meant_otherwise_is_skipped_with_the_reason(reviewed, text, reason):
    findings = reviewed(text, "C2")
    assert "refuted" not in statuses(findings)
    assert findings[-1].status == "skipped" and re.search(reason, findings[-1].detail)


CUBATURE = r"\[ \int_\Omega fK^{-1/2}dy=\frac{\pi^2}{%dM^2}\sum_{x\in F_M}\varepsilon(x)f(X(x)) \]"


@pytest.mark.parametrize(
    ("algebra", "text", "words"),
    [
        ("C2", r"\[ I_M=\{[s_0,s_1,s_2]\in\mathbb N_0^3 : s_0+s_1+2s_2=M\} \]", "other numbering"),
        ("C2", rf"Let $f\in\Pi_{{2M}}$. Then {CUBATURE % 4}", "claims more"),
        ("C2", rf"We get {CUBATURE % 4} It is exact for all $f\in\Pi_{{2M}}$.", "claims more"),
        ("G2", rf"For $f$ of total degree at most $2M-1$, {CUBATURE % 3}", "of total degree 1"),
        ("C2", rf"Let $f$ have $\deg_m f\le 2M$. Then {CUBATURE % 4}", "claims more"),
        ("C2", rf"For $f$ of degree up to $2M-1$, {CUBATURE % 5}", "the integral is"),
        ("A1", r"Let $n\geq1$. We recall that \[ p_{n+1}=yp_n-p_{n-1}. \]", "fails at n = 1"),
        (
            "A1",
            "For $n\\geq1$:\n\\begin{itemize}\n\\item $p_0=1$.\n\n\\item $p_{n+1}=yp_n-p_{n-1}$.",
            "fails at n = 1",
        ),
        ("A1", r"For odd $m$, \[ p_m(-y)=p_m(y). \]", "fails at m = 1"),
        ("A1", "Let $m$ be odd.\n\nWe have \\[ p_m(-y)=-p_m(y). \\]", "fails at m = 2"),
        ("A2", r"If both labels are nonzero, $Z_1C_{m,n}=C_{m+1,n}+C_{m-1,n+1}+C_{m,n-1}$.", "1"),
        ("C2", r"For odd $M$ we have $|F_M|=(M+1)(M+2)/4$.", "At M = 1"),
        ("A1", r"In particular, $p_2=y^2$.", "constant term"),
        ("G2", r"In the $\omega$-basis, $\alpha_1=(2,-1)$.", "coordinate"),
        ("A1", r"Let $n$ be a positive integer. Then $p_{n+1}=yp_n-p_{n-1}$.", "fails at n = 1"),
        ("A1", r"For every natural number $n$, $p_{2n}=p_n^2-1$.", "Fourier"),
        ("C2", r"We have $r_2(a,b)=(a+b,-b)$.", "coordinate"),
        (
            "A2",
            r"\begin{table}\caption{Nodes for $M=2$}\begin{tabular}{cc} $y_1$ & $y_2$ \\ 1 & 0"
            r" \end{tabular}\end{table}",
            "y1 is 3, and not 1",
        ),
        ("C2", r"Write $x=(a_1,a_2)$. Next, \[ Z_1=2\cos2\pi a_1. \]", "fails at"),
        ("C2", r"The orbit is $W(0,1)=\{\pm(0,1),\pm(1,-2)\}$.", "not in the orbit"),
        ("C2", r"It is $I_M=\{[s_0,s_1,s_2]\mid s_0+s_1+2s_2=M\}$.", "At M = 1"),
        ("C2", r"It is $\Omega=\{(y_1,y_2)\mid y_2\le y_1^2/4\}$.", "lies outside"),
        ("C2", r"The nodes are $y^{(s)}=X(\frac{s_1}{M},\frac{s_2}{M})$.", "At M = "),
        ("C2", r"Thus $|F_4|=9$ and $|F_5|=10$.", "is 12"),
        ("A2", r"There are $|I_{10}|=55$ nodes.", "is 66"),
        ("C2", r"\[ |F_M|=(M+2)^2/4 \]", "At M = 1"),
        ("G2", r"\[ I_M=\{[s_0,s_1,s_2]\in\Bbb Z_+^3 : s_0+3s_1+2s_2=M\} \]", "other numbering"),
        ("C2", r"\[ p_{1,1} = y_1y_2- \\ -2y_1 \\ p_{1,0} = y_1+1 \]", "constant term"),
        (
            "C2",
            r"\begin{tabular}{cc} $s$ & $\varepsilon$ \\ $[0,s_1,0]$ & 4 \end{tabular}",
            "is 2, and not 4",
        ),
        ("C2", CUBATURE % 2, "rule coroot"),
        ("A1", r"For all positive integers $m$, \[ p_{m+1}=yp_m-p_{m-1}. \]", "fails at m = 1"),
        ("A1", r"Let $m\ge1$. Then \[ p_{m+1}=yp_m-p_{m-1}. \]", "fails at m = 1"),
        ("A1", r"It is not hard to see that $p_2=y^2-1$.", "constant term"),
        ("A1", r"The weight, which does not vanish inside, is $K=5-y^2$.", "constant term"),
        ("A1", r"The domain is \[ \Omega=[-2,4]. \]", "lies outside"),
        ("A2", r"Putting $a_1=a_2$ gives $X_1=3$. Next, $X_2=\sin2\pi a_1$.", "fails at"),
        (
            "A1",
            r"If points are given in the $\alpha^\vee$-basis, \[ C_m=\cos2\pi ma_1. \]",
            "fails at",
        ),
        ("A2", r"\[ r_1(a,b)=(-a,a-b) \]", "coordinate"),
        ("G2", r"\[ \|\omega_1\|^2=3 \]", "2 on the left"),
    ],
)
def test_an_ordinary_slip_is_refuted(reviewed, algebra, text, words):
    finding = reviewed(text, algebra)[-1]
    assert finding.status == "refuted" and words in finding.detail


@pytest.mark.parametrize(
    ("formula", "correction"),
    [
        ("h_{1,0}+h_{0,1}=2", "h_{(1,0)}+h_{(0,1)} = 4"),
        ("p_{0,2}=Z_2^2-2Z_1-6", "p_{(0,2)} = Z_{2}^{2}-2Z_{1}-2Z_{2}-6"),
        ("Z_2^2=y_2^2=C_{0,2}+2C_{1,0}+6", "Z_{2}^{2} = C_{(0,2)}+2C_{(1,0)}+2C_{(0,1)}+6"),
        (
            r"I_M = \{[s_0,s_1,s_2]\in\mathbb N_0^3 \mid s_0+2s_1+2s_2=M\}",
            r"I_M = \{(s_{0},s_{1},s_{2}) \in \mathbf{Z}^{3}\mid s_{0}+2s_{1}+3s_{2} = M,"
            r"\ s_{0} \geq 0,\ s_{1} \geq 0,\ s_{2} \geq 0\}",
        ),
        (r"\omega_2=\alpha_1+3\alpha_2", r"\omega_{2} = \alpha_{1}+2\alpha_{2}"),
        (
            r"\alpha_1^\vee=2\omega_1^\vee-3\omega_2^\vee",
            r"\alpha_{1}^\vee = 2\omega_{1}^\vee-\omega_{2}^\vee",
        ),
        (
            "C_{(0,1)}^2=C_{(0,2)}+2C_{(1,0)}+C_{(0,1)}+6",
            "C_{(0,1)}^{2} = C_{(0,2)}+2C_{(1,0)}+2C_{(0,1)}+6",
        ),
    ],
)
def test_a_correction_keeps_the_authors_basis(reviewed, formula, correction):
    assert reviewed(rf"\[ {formula} \]", "G2")[0].correction == correction


def test_no_verdict_rests_on_a_numbering_that_the_text_may_have_changed(reviewed):
    text = r"We follow Bourbaki. So $\alpha_1=2\omega_1-\omega_2$, $|W|=12$, "
    text += r"$\alpha_2=-\omega_1+2\omega_2$."
    assert statuses(reviewed(text, "G2")) == ["skipped", "proved", "skipped"]
    assert statuses(reviewed(text, "G2", numbering="bourbaki")) == ["proved", "proved", "refuted"]


def test_a_number_of_nodes_is_judged_for_the_orders_that_are_meant(reviewed):
    text = r"""For even $M$ we have $|F_M|=(M+2)^2/4$. If $M=4$, then $|F_M|=9$.
\[ |I_N| = \begin{cases} \frac{(N+2)^2}{4} & N \text{ even} \\
\frac{(N+1)(N+3)}{4} & N \text{ odd} \end{cases} \]"""
    assert statuses(reviewed(text, "C2")) == ["proved"] * 4


def test_a_correction_in_complex_variables_is_collected(reviewed):
    (finding,) = reviewed("$C_{2,0}=Z_1^2-2Z_1$", "A2")
    assert finding.correction == "C_{(2,0)} = Z_{1}^{2}-2Z_{2}"


def test_a_cell_has_the_line_of_its_row_also_where_the_orders_run_across(reviewed):
    text = "\\begin{tabular}{lrr}\n$M$ & 2 & 5\\\\\nnodes & 6 & 22\\end{tabular}"
    assert [(f.line, f.status) for f in reviewed(text, "A2")] == [(3, "proved"), (3, "refuted")]


def test_a_range_that_the_text_leaves_out_is_pointed_out_and_one_that_it_claims_is_judged(reviewed):
    formula = r"\[ p_{m+1} = y p_m - p_{m-1}. \]"
    (finding,) = reviewed(f"We have {formula}", "A1")
    assert finding.status == "proved" and "states this range" in finding.detail
    formula = r"\[ C_\lambda = 2\cos 2\pi\lambda_1 a_1. \]"
    assert statuses(reviewed(f"For all dominant weights, {formula}", "A1")) == ["refuted"]


def test_each_case_of_a_sentence_has_its_own_condition(reviewed):
    text = r"It is \[ C_m = 2\cos 2\pi m a_1 \] if $m \geq 1$, and \[ C_m = %d \] if $m = 0$."
    findings = [f for f in reviewed(text % 1, "A1") if "C(m)" in f.statement]
    assert statuses(findings) == ["proved", "proved"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("algebra", "old", "new"),
    [
        ("B3", r"\theta_{3} = 2\pi(2a_{3}", r"\theta_{3} = 2\pi(a_{3}"),
        ("B3", "+4y_{1}+8.", "+4y_{1}+9."),
        ("G2", "+2H_{n-4}", "+3H_{n-4}"),
        ("BC2", "+u_{2} = 2M", "+u_{2} = 4M"),
        ("G2", "& short & $3$", "& short & $2$"),
    ],
)
def test_a_slip_in_what_derive_wrote_is_found(cli, reviewed, algebra, old, new):
    text = cli(f"derive {algebra} --format latex")
    assert text.count(old) == 1
    assert "refuted" in statuses(reviewed(text.replace(old, new)))


@pytest.mark.parametrize(
    "command",
    [
        "derive A2 --letter z --parts weight,rule",
        "weight C2 --letter s --factor",
        "poly A2 2,1 --coords scaled --letter z",
        "poly A2 2,1 --coords orbit --letter y",
        "poly C2 2,1 --coords character --letter xi",
    ],
)
def test_what_weylcub_writes_in_another_letter_passes(cli, reviewed, command):
    assert set(statuses(reviewed(cli(f"{command} --format latex")))) <= {"proved", "tested"}


@pytest.mark.parametrize("options", ["F4 -M 3", "A4 -M 3 --exact --width column"])
def test_a_wide_table_of_nodes_passes(cli, reviewed, options):
    findings = reviewed(cli(f"table nodes {options} --format latex"))
    assert set(statuses(findings)) <= {"proved", "tested"}


def test_the_formula_of_another_rule_is_judged_only_as_that(cli, reviewed):
    text = cli("nodes G2 --closed --rule Ss --format latex")
    assert "refuted" not in statuses(reviewed(text))
    findings = reviewed(text.replace("\\begingroup", "% weylcub: rule Ss\n"))
    assert [f.status for f in findings if not f.statement.startswith("G_M")] == ["proved"] * 11


def test_the_algebra_is_the_first_that_is_found(reviewed):
    findings = reviewed(
        r"""$|W| = 2$
\section{On $A_2$} $|W| = 6$ \subsection{Both $C_2$ and $G_2$} $|W| = 6$
\section{$B_3$}
% weylcub: algebra G2
$|W| = 12$ \subsection{$A_2$} $|W| = 12$ \[ C_2: |W| = 8 \\ A_n: |W| = 1 \]
\section{$\mathrm{SU}(4)$} $|W| = 24$ \section{End} $|W| = 2$""",
        "A1",
    )
    assert [f.algebra for f in findings] == ["A1", "A2", "A2", "G2", "G2", "C2", None, "A3", "A1"]
    assert statuses(findings).count("proved") == 8


def test_slips_of_the_pen_are_listed_and_stop_nothing(cli, tmp_path):
    path = tmp_path / "draft.tex"
    path.write_text(
        r"""\newcommand{\loopy}{\loopy\loopy}
\begin{align} p_{1,0} &= \frac{2}{|h_{1,0}} y_1 \\ p_{0,1} &= y_2 \end{align}
\[ K = (y_1^2-4y_2)((y_2+4)^2-4y_1^2)) \]
\[ K = \loopy \] \[ p_{1,0} = {y_1 \] \[ p_{3000,3000} = y_1 \]
\begin{tabular}{cc} $\lambda$ & $h_\lambda$\\
$(\star,0)$ & 2\\ $(\star,0)$ & 2\\ $(\star,\star)$ & 1\end{tabular}
"""
    )
    lines = cli(f"review {path} --algebra C2").splitlines()
    skipped = [line for line in lines if ": skipped: " in line]
    assert [line.split(":")[1] for line in skipped] == ["2", "3", "6"]
    for line, words in zip(
        skipped, ["bar has no", "bracket is un", "(0,*) is missing"], strict=True
    ):
        assert words in line
    assert lines[-1].startswith("4 proved, 0 refuted, 0 tested, 6 skipped.")
    listed = cli(f"review {path} --algebra C2 --skipped")
    assert "limit on expansion" in listed and "past a limit" in listed


def test_an_index_past_the_rank_is_a_slip(reviewed):
    (finding,) = reviewed(r"\[ p_{1,1} = y_1y_3 - 2y_1 \]", "C2")
    assert finding.is_slip and "there is no y3" in finding.detail


def test_no_file_outside_the_folder_is_read(tmp_path):
    (tmp_path / "secret.tex").write_text(r"\[ K = y_1 \]")
    folder = tmp_path / "draft"
    folder.mkdir()
    (folder / "link.tex").symlink_to(tmp_path / "secret.tex")
    names = ["../secret", tmp_path / "secret", "link", "main", "missing"]
    (folder / "main.tex").write_text("".join(f"\\input{{{name}}}\n" for name in names))
    review = wc.review(folder / "main.tex", "C2")
    assert [(f.line, f.status) for f in review.findings] == [(j, "skipped") for j in range(1, 6)]
    assert not review and "Nothing was checked" in repr(review)


def test_the_command_and_its_formats(cli, tmp_path):
    path = tmp_path / "draft.tex"
    path.write_text("\\[ U_2 = y^2-1 \\]\n\\[ U_3 = y^3 \\]\n")
    let = ["--let", "U_n = p_S(n)"]
    first, second, counts = cli(f"review {path} --algebra A1", *let, status=1).splitlines()
    assert first.startswith(f"{path}:1: proved: A1: U(2) = y^2 - 1")
    assert (
        second.startswith(f"{path}:2: refuted: ")
        and "Right is: U_{(3)} = y_{1}^{3}-2y_{1}" in second
    )
    assert counts == "1 proved, 1 refuted, 0 tested, 0 skipped."
    review = wc.review(path, "A1", let=let[1])
    document = cli(f"review {path} --algebra A1 --format json", *let, status=1)
    assert document["findings"] == [finding._asdict() for finding in review.findings]
    assert wc.load(json.dumps(document))["counts"] == review.counts
    assert (
        cli(f"review {path} --algebra A1 --format markdown", *let, status=1)
        == review._repr_markdown_()
    )
    assert "overwrite" in cli(f"review {path} --format text -o {path}", status=2)
    assert "Nothing was checked" in cli(f"review {path} -o {tmp_path / 'out'}", status=2)
    path.write_text("% weylcub: algebr G2\n")
    assert f"{path}:1: The directive" in cli(f"review {path}", status=2)


TABLES = ["stabilizers", "epsilon", "polynomials", "node-counts", "node-counts --closed", "bases"]
TABLES += ["nodes -M 3", "nodes -M 5 --exact", "reflections", "weight", "recurrences"]
TABLES += ["polynomials --family S --coords orbit", "nodes -M 3 --rule S --width column"]
QUICK = ["A1", "G2", "BC2"]


@pytest.mark.parametrize(
    "algebra",
    [*QUICK, *(pytest.param(name, marks=pytest.mark.slow) for name in ("A3", "B3", "D4", "A1xC2"))],
)
def test_what_weylcub_writes_passes(cli, reviewed, algebra):
    for table in [*TABLES, *["orbits"] * (len(algebra) == 2 and int(algebra[1]) < 4)]:
        kind, *options = table.replace(
            "rule S", "rule gauss" if "BC" in algebra else "rule S"
        ).split()
        findings = reviewed(cli(f"table {kind} {algebra} --format latex", *options))
        assert findings and set(statuses(findings)) <= {"proved", "tested"}, table
    findings = reviewed(cli(f"derive {algebra} --format latex"))
    assert "refuted" not in statuses(findings) and not any(f.is_slip for f in findings)
    for finding in findings:
        assert finding.status != "skipped" or "It defines a helper" in finding.detail
    proved = " ".join(finding.statement for finding in findings if finding.status == "proved")
    assert all(name in proved for name in ("I_M =", "F_M =", "integral(", "K =", "X1 ="))
