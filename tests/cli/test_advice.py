"""A slip on the command line is answered with what was meant, and a quick job is not refused."""

import pytest

import weylcub as wc


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("poly G2 1 1", "as in 1,1."),
        ("hasse A3 1, 0 2", "as in 1,0,2."),
        ("product G2 1 0 0 1", "as in 1,0 0,1."),
        ("derive G2 5", "given with -M"),
        ("table G2", "Missing argument KIND before 'G2'"),
        ("plot G2", "The kinds are domain"),
        ("table roots", "Missing argument 'ALG'"),
        ("polynomial G2 1,1", "Did you mean 'poly'?"),
        ("pol G2 1,1", "Did you mean 'poly'? See"),
        ("derive G2 --latex", "Write --format latex."),
        ("nodes G2 3 --csv", "Write --format csv."),
        ("verify G2 3 -k 1", "(-k 1). Write --k, with two hyphens."),
        ("verify G2 -k 1", "Write --k, with"),
        ("verify G2 3 -degree=4", "Write --degree, with"),
        ("verify C2 3 --k 1 0", "as in --k 1,0."),
        ("poly G2 1,1 --k a b --check", "as in --k a,b."),
        ("poly G2 --k 1 1 1", "as in 1,1."),
        ("verify C2 rule.csv", "with --file rule.csv."),
        ("verify G2 3 S", "Write --rule S."),
        ("nodes G2 gauss-lobatto 3", "Write --rule gauss-lobatto."),
        ("verify G2 jacobian", "Write --identity jacobian."),
        ("poly G2 1,1 Ss", "Write --family Ss."),
        ("verify C2 3 4", "(4). See --help."),
        ("verify C2 3 --exact", "No such option: --exact. See --help."),
        ("verify C2 3 --degre 4", "(Possible options: --degree)"),
    ],
)
def test_the_advice_fits_the_slip(cli, words, advice):
    message = cli(words, status=2)
    assert advice in message and ("-M " in message) <= (words[:4] in ("deri", "plot"))


def test_no_summary_is_cut_off(cli):
    summaries = cli("--help").partition("Commands:")[2]
    assert "..." not in summaries and "for all weights and all M." in " ".join(summaries.split())


@pytest.mark.parametrize(
    ("group", "trace", "mean"), [("SO(3)", "chi1^2 - 1", 3), ("SO(4)", "chi1*chi2", 4)]
)
def test_the_groups_whose_first_character_is_a_spinor_s_say_so(group, trace, mean):
    with pytest.warns(RuntimeWarning, match="spinor") as caught:
        assert wc.integrate(group, f"({trace})^4", k=1, mean=True) == mean
    assert trace in str(caught[0].message)


@pytest.mark.filterwarnings("error")
def test_other_groups_do_not():
    assert wc.integrate("Spin(3)", "chi1^4", k=1, mean=True) == 2
    assert wc.integrate("SO(5)", "chi1^4", k=1, mean=True) == 3


def test_a_product_that_would_take_an_hour_is_refused(cli):
    assert "--max-work" in cli("product A1 400 400 --k k", status=2)


@pytest.mark.slow
def test_a_high_power_that_takes_seconds_is_not_refused():
    """p(6,0,0) is the trace of the sixth power, and the rule S integrates its 24th power."""
    mean = wc.integrate("USp(6)", "p(6,0,0)^24", k=1, mean=True)
    rule = wc.cubature("C3", 73, "S")
    assert rule.integrate("p(6,0,0)^24") / rule.integrate("1") == pytest.approx(float(mean))


@pytest.mark.parametrize(("name", "k"), [("G2", "-2*k-5,k"), ("A1xA1", "k;-k-1")])
def test_a_k_that_diverges_at_one_face_or_another(cli, name, k):
    assert "diverges" in cli(f"integrate {name} y1^2 --mean --k", k, status=2)


def test_the_help_of_verify_says_where_parameters_apply(cli):
    assert "symbols in an --equation" in " ".join(cli("verify --help").split())
    assert "of an --equation" in cli("verify A1 2 --polynomial t*y1 --parameters t", status=2)


@pytest.mark.parametrize(
    ("k", "value"), [("1/10^40", f"1/{10**40}"), ("1/10**3", "1/1000"), ("1/2 + 1/3", "5/6")]
)
def test_a_rational_k_may_be_a_formula(cli, k, value):
    assert cli("verify A1 2 --k", k) == cli("verify A1 2 --k", value)


@pytest.mark.parametrize("k", ["k", "sqrt(2)", "1/2+k"])
def test_a_formula_that_is_not_rational_is_no_k_for_a_rule(cli, k):
    assert "must be a rational number" in cli("verify A1 2 --k", k, status=2)
