import pytest


@pytest.fixture
def figure(request):
    """Prints what a test measured. `make quality` shows these lines."""
    return lambda text: print(f"\n{request.node.name.removeprefix('test_')}: {text}", end=" ")
