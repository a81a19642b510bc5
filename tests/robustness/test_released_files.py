"""The specifications and proofs of commit 11f6a05 keep passing, and so do its certificates.

The archive holds that commit's specs/ and proofs/, and what its
`hiddenprove check proofs --certificates certificates` wrote. Never make it again.
"""

import tarfile
from pathlib import Path

import pytest

import hiddenprove
from hiddenprove.languages.library import Library

ARCHIVE = Path(__file__).parent / "release-11f6a05.tar.xz"
SLOW = ("backpressure", "snark", "union-find")  # their theorems are covered by the certificates


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(ARCHIVE) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    return folder


def verdicts(report):
    assert [str(said) for said in report.diagnostics if said.severity == "error"] == []
    return [result.verdict for result in report.results]


def test_every_certificate_verifies(release):
    assert verdicts(hiddenprove.verify(release / "certificates")) == ["proved"] * 73


def test_the_equational_proofs_replay(release):
    proofs = [path for path in (release / "proofs").iterdir() if not path.name.startswith(SLOW)]
    assert verdicts(hiddenprove.check(*sorted(proofs))) == ["proved"] * 39


def test_a_proof_about_tla_replays(release):
    report = hiddenprove.check(release / "proofs" / "backpressure.proof", only=["bp-types"])
    assert set(verdicts(report)) == {"proved"}


def test_every_specification_loads(release):
    files = [path for path in (release / "specs").rglob("*") if path.suffix in (".spec", ".tla")]
    assert len(files) > 10
    for path in files:
        library = Library()
        library.load(path)
        assert path.resolve() in map(Path.resolve, library.files)
