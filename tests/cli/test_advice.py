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
