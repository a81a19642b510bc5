"""`audit` on the published scores in ../shared, and `export` of a discovered proof."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import PROJECT, Figure, hiddenprove

CORPUS = PROJECT.parent / "shared" / "corpus" / "cafeobj" / "cafeinmaude"


def figures(scratch: Path) -> Iterator[Figure]:
    if not CORPUS.is_dir():
        return
    qlock, nslpk = CORPUS / "CCiMPG/Qlock/qlock.cafe", CORPUS / "CCiMPG/NSLPK/nslpk.cafe"
    for name, spec in (("QLOCK", qlock), ("NSLPK", nslpk)):
        command = hiddenprove("audit", "--no-cache", spec, spec.with_name("all_proofs.cafe"))
        yield Figure(f"`audit` of {name}", command)
    scores = sorted((CORPUS / "CiMPG/abp").glob("proof*.cafe"))
    command = hiddenprove("audit", "--no-cache", CORPUS / "CCiMPG/ABP/abp2.cafe", *scores)
    yield Figure("`audit` of ABP, eleven files", command)
    command = hiddenprove("export", qlock, "--module", "QLOCK", "--invariant", "inv1")
    yield Figure("`export` of QLOCK, with the search", command)
