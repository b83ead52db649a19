from pathlib import Path

import pytest

import robustmp as rm


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("lts absent.csv", "cannot read absent.csv"),
        ("lts .", "cannot read ."),
        ("lts stars.csv --response mass", "no column 'mass'; the columns are 'log.Te'"),
        ("lts stars.csv --columns ,", "at least one column"),
        ("mcd stars.csv --columns log.Te,log.Te", "twice"),
        ("lts towns.csv --columns side,price", "'side' has text in line 4"),
        ("lts stars.csv --h 2", "a count from 3 to 47"),
        ("lts stars.csv --h nan", "out of range"),
        ("lts stars.csv --method best", "no method 'best'; it has 'auto'"),
        ("lts stars.csv --gap 2", "gap must be"),
        ("lts stars.csv --time-limit -1", "--time-limit must be seconds"),
        ("lts stars.csv --seed -1", "--seed must be 0 or more"),
        ("lts stars.csv --jobs 0", "--jobs must be"),
        ("lts stars.csv --method enumerate", "use --method 'auto'"),
        ("lts stars.csv --encoding morse", "morse"),
        ("lts stars.csv --skip 46", "too few rows"),
        ("lts stars.csv --formula log.light~(", "cannot read the formula"),
        ("lts stars.csv --formula log.light~. --response log.Te", "leave out --columns"),
        ("lts stars.csv --formula log.light~. --no-intercept", "'- 1'"),
        ("lts stars.csv --constraint mass>0", "The coefficients are intercept, log.Te"),
        ("lts stars.csv --constraint 2<log.Te<1", "infeasible"),
        ("lts stars.csv --include 1", "line in the file, from 2 to 48"),
        ("lts stars.csv --include 5 --exclude 5", "line 5 is both in and out"),
        ("lts stars.csv --output stars.csv", "it is the input file"),
        ("lts stars.csv --output absent/rows.csv", "no folder absent"),
        ("lts stars.csv --plot p.gif", ".png, .pdf or .svg"),
        ("lts stars.csv --plot-kind fit", "needs --plot"),
        ("tau stars.csv --breakdown 0.9", "breakdown"),
        ("depth stars.csv --point 1", "each of log.Te, log.light"),
        ("depth stars.csv --point mean --output rows.csv", "leave out --point"),
        ("export depth stars.csv --output m.lp", "exactly one --point"),
        ("export lts stars.csv --output m.txt", ".lp or .mps"),
        ("compare lts stars.csv --methods best", "no method 'best'"),
    ],
)
def test_bad_input_fails_with_one_line_that_names_the_cause(run, command, words):
    before = set(Path().iterdir())
    status, out, err = run(command)
    assert (status, out) == (1, "")
    assert err.splitlines()[-1].startswith("robustmp: error: ")
    assert words in err.splitlines()[-1]
    assert set(Path().iterdir()) == before


@pytest.mark.parametrize(
    "contents", [b"", b"\n\n", b"a,b\n", b"a,b\nx,y\nz,w\n", bytes(range(256))]
)
def test_a_file_without_numbers_fails(run, contents):
    Path("bad.csv").write_bytes(contents)
    status, _, err = run("lts bad.csv")
    assert (status, err.splitlines()[-1][:16]) == (1, "robustmp: error:")


@pytest.mark.parametrize(
    "command", ["", "fit stars.csv", "lts", "lts stars.csv --h many", "mcd stars.csv --formula y~x"]
)
def test_misuse_has_status_two_and_points_to_the_help(run, command):
    status, _, err = run(command)
    assert status == 2
    assert "--help" in err


def test_an_interrupt_outside_the_search_leaves_no_traceback(run, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setitem(vars(rm), "lts", interrupt)
    assert run("lts stars.csv") == (130, "", "robustmp: error: interrupted\n")
