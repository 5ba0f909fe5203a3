"""Colour labels, as Lightroom and Bridge name them in each of their languages."""

LABELS = ("red", "yellow", "green", "blue", "purple")
"""In darktable's order."""
_SETS = [
    names.split(",")
    for names in (
        "Red,Yellow,Green,Blue,Purple",
        "Rot,Gelb,Grün,Blau,Lila",
        "Rouge,Jaune,Vert,Bleu,Violet",
        "Rojo,Amarillo,Verde,Azul,Púrpura",
        "Rosso,Giallo,Verde,Blu,Viola",
        "Vermelho,Amarelo,Verde,Azul,Roxo",
        "Rood,Geel,Groen,Blauw,Paars",
        "Röd,Gul,Grön,Blå,Lila",
        "Czerwony,Żółty,Zielony,Niebieski,Fioletowy",
        "Красный,Желтый,Зеленый,Синий,Лиловый",
        "レッド,イエロー,グリーン,ブルー,パープル",
        "红色,黄色,绿色,蓝色,紫色",
        "紅色,黃色,綠色,藍色,紫色",
        "빨강,노랑,녹색,파랑,자주",
        "Select,Second,Approved,Review,To Do",
    )
]


def color_named(name: str) -> str:
    """One of `LABELS`, or nothing."""
    pairs = (pair for names in _SETS for pair in zip(names, LABELS, strict=True))
    return next((color for one, color in pairs if one.casefold() == name.casefold()), "")


def name_of(color: str, like: str) -> str:
    """In the language of another label, since Lightroom knows only its own names."""
    names = next((one for one in _SETS if like.casefold() in map(str.casefold, one)), _SETS[0])
    return names[LABELS.index(color)] if color else ""
