"""How far Match goes at each of its strengths."""

from dataclasses import dataclass, replace

from darkroom.edit.process import Choices


@dataclass(frozen=True)
class Strength:
    amount: float = 1
    amount_of_saved: float = 1
    """Of a saved or built-in treatment, which cannot be fitted more boldly."""
    grade: float = 0.88
    """How much is taken of the grade that a colour model wears, and then of its mood."""
    mood: float = 1.1
    least_mood: float = 0
    light: float = 1
    """How much is taken of a moody model's key, and of the tints of its lights and shades."""
    kinship: float = 0.7
    """How much sky takes from sky, and land from land, where the two are alike."""
    grade_first: float = 0.75
    """How much of the mood and kinship gives way to a strong grade."""
    freedom: float = 1
    """Scales what the guards of skin, whites and sky allow."""
    restraint: float = 1
    """Of the look, with a black-and-white model."""
    is_scene: bool = False
    """Thing takes from like thing, in regions of their own."""
    is_literal: bool = False
    """The papers' own way: the model's histograms, subject and all."""


USUAL = "match"
STRENGTHS = {
    "subtle": Strength(amount=0.5, amount_of_saved=0.5),
    USUAL: Strength(),
    "bold": Strength(
        amount_of_saved=1.3, grade=1.15, mood=1.9, least_mood=1.2, kinship=1, grade_first=0,
        light=1.3, freedom=1.5, restraint=0.6,
    ),
    "scene": Strength(
        mood=1.3, least_mood=0.7, light=1, kinship=0, grade_first=0.3, freedom=1.2, is_scene=True
    ),
    "literal": Strength(is_literal=True),
}  # fmt: skip


def strength_named(name: str, chosen: Choices) -> Strength:
    strength = STRENGTHS[name]
    return (
        strength if chosen.matches_recognisably or strength.is_scene else replace(strength, light=0)
    )
