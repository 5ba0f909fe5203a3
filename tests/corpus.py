"""Real photographs, for the tests that run when a corpus lies beside the checkout."""

import os
from pathlib import Path

import pytest

CORPUS = Path(os.environ.get("DARKROOM_CORPUS", Path(__file__).parents[2] / "shared" / "corpus"))
needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="no corpus beside the checkout")
