"""How far Match goes at each of its strengths."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Strength:
    amount: float = 1
    amount_of_saved: float = 1
    """Of a saved or built-in treatment, which cannot be fitted more boldly."""
    grade: float = 0.88
    """How much is taken of the grade that a colour model wears, and then of its mood."""
    mood: float = 1.1
    least_mood: float = 0
    kinship: float = 0.7
    """How much sky takes from sky, and land from land, where the two are alike."""
    grade_first: float = 0.75
    """How much of the mood and kinship gives way to a strong grade."""
    freedom: float = 1
    """Scales what the guards of skin, whites and sky allow."""
    restraint: float = 1
    """Of the look, with a black-and-white model."""
    is_literal: bool = False
    """The papers' own way: the model's histograms, subject and all."""


USUAL = "match"
STRENGTHS = {
    "subtle": Strength(amount=0.5, amount_of_saved=0.5),
    USUAL: Strength(),
    "bold": Strength(
        amount_of_saved=1.3, grade=1.15, mood=1.9, least_mood=1.2, kinship=1, grade_first=0,
        freedom=1.5, restraint=0.6,
    ),
    "literal": Strength(is_literal=True),
}  # fmt: skip
