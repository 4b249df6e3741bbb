import pytest

from hirsch.cli.main import main
from tests.batch.samples import family, write_fasta


@pytest.fixture
def batch(capsys, tmp_path, monkeypatch):
    """Runs `hirsch batch` in an empty folder, and returns its status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main(["batch", *map(str, arguments)])
        return status, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def strains(tmp_path_factory):
    """Twelve related records: their 66 pairs make several chunks."""
    return write_fasta(tmp_path_factory.mktemp("batch") / "strains.fa", family(12, 1500))
