import pytest

from robustmp.cli.tables import ReadOptions, read_table


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a file and read it with these options."""

    def read(contents, **options):
        path = tmp_path / "input.csv"
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return read_table(str(path), ReadOptions(**options))

    return read
