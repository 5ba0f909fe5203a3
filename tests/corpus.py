"""Real photographs, for the tests that run when a corpus lies beside the checkout."""

import os
from functools import lru_cache
from pathlib import Path

import pytest

from darkroom import Photo

CORPUS = Path(os.environ.get("DARKROOM_CORPUS", Path(__file__).parents[2] / "shared" / "corpus"))
needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="no corpus beside the checkout")
thorough = pytest.mark.skipif(
    not os.environ.get("DARKROOM_THOROUGH"), reason="takes minutes; `make quality` runs it"
)


def corpus_file(start):
    """The file whose name starts so."""
    return min(path for path in CORPUS.glob(f"*/**/{start}*") if path.is_file())


@lru_cache(6)
def corpus_photo(start):
    return Photo.open(corpus_file(start), cache_bytes=200 * 2**20)
