import pytest

import hiddenprove


def verdicts(report):
    return {result.name: result.verdict for result in report.results}


def test_a_folder_is_checked_silently(work, capsys):
    report = hiddenprove.check(work)
    assert (verdicts(report), report.exit_code) == ({"unit": "proved", "twice": "proved"}, 0)
    assert capsys.readouterr() == ("", "")


def test_the_command_prints_verdicts_and_a_summary(work, cli):
    run = cli("check", "peano.proof")
    expected = "proved  unit  peano.proof:3\nproved  twice  peano.proof:8\n2 proved\n"
    assert (run.code, run.out, run.err) == (0, expected, "")
    assert "induction on N" in cli("check", "-v", "peano.proof").out


def test_a_stuck_proof_is_exit_3_and_gets_no_certificate(work, edit, cli):
    edit("peano.proof", "add(add(N, z), z) = N", "add(add(N, z), z) = add(N, add(z, N))")
    edit("peano.proof", "auto", "close")
    run = cli("check", ".", "--json", "--certificates", "out")
    assert (run.code, run.verdicts) == (3, {"unit": "proved", "twice": "open"})
    assert run.json["results"][1]["open_cases"]
    assert [path.name for path in (work / "out").iterdir()] == ["peano.unit.cert"]


def test_a_bad_step_stops_only_its_own_theorem(edit, cli):
    edit("peano.proof", "use unit", "use unti")
    run = cli("check", "peano.proof")
    assert run.code == 2
    assert run.out.endswith("1 proved, 1 open, 1 error\n")
    assert run.err.startswith("peano.proof:10:")
    assert "10 |   use unti\n" in run.err


def test_a_bad_file_stops_only_itself(work):
    (work / "bad.proof").write_text("load missing.spec\n")
    report = hiddenprove.check(".")
    assert (len(report.results), report.exit_code) == (2, 2)
    assert [d.position.file for d in report.diagnostics] == ["bad.proof"]


@pytest.mark.parametrize("text", ["", "load peano.spec\n", "load peano.proof\n"])
def test_nothing_to_check_is_an_error(work, cli, text):
    (work / "none.proof").write_text(text)
    run = cli("check", "none.proof", "--json")
    assert (run.code, run.verdicts, len(run.json["diagnostics"])) == (2, {}, 1)


def test_no_paths_is_an_error():
    assert hiddenprove.check().exit_code == hiddenprove.verify().exit_code == 2


def test_a_file_in_place_of_the_certificate_folder_is_kept(work):
    before = (work / "peano.spec").read_text()
    report = hiddenprove.check(".", certificates="peano.spec")
    assert (len(report.results), len(report.diagnostics), report.exit_code) == (2, 1, 2)
    assert (work / "peano.spec").read_text() == before
