"""Every network that Darkroom uses. `setup`, the window's offer and the bundle all go by this."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Network:
    title: str
    """What the user is told that it is."""
    name: str
    maker: str
    licence: str
    repository: str
    revision: str
    sha256: str
    bytes: int
    file_name: str
    """In the folder of weights."""
    hub_name: str = "model.safetensors"


VISION = Network(
    "vision model",
    "DINOv2-small",
    "Meta AI",
    "Apache-2.0",
    "facebook/dinov2-small",
    "ed25f3a31f01632728cabb09d1542f84ab7b0056",
    "ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1",
    88_249_960,
    "model.safetensors",
)
OUTLINE = Network(
    "outline model",
    "SAM 2.1 Tiny",
    "Meta AI",
    "Apache-2.0",
    "facebook/sam2.1-hiera-tiny",
    "de431c4043854a71d8101e17995dfe596bf101a5",
    "48c14467e5cf9e51870511feb72c89688e82dd74523142c0538b663e193ac2a7",
    155_908_064,
    "sam2.1-hiera-tiny.safetensors",
)
NETWORKS = VISION, OUTLINE
