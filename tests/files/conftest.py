import pytest

from darkroom.files.decode import read_picture


@pytest.fixture
def saved(tmp_path):
    """Puts bytes in a file whose name gives no hint of the format."""

    def save(data, name="снимок 写真.JPG"):
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return save


@pytest.fixture
def opened(saved):
    return lambda data: read_picture(saved(data))
