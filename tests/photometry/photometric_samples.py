"""Small photometric files written from scratch, sharing no code with the readers."""

import numpy as np

GAMMA = np.arange(0, 91, 15)


def row(values):
    return " ".join(f"{value:.10g}" for value in np.ravel(values))


def lambertian(gamma=GAMMA, peak=1000.0):
    return peak * np.cos(np.radians(gamma)).round(12)[None, :]


def ies(
    candela=None,
    c=(0,),
    gamma=GAMMA,
    *,
    edition="IESNA:LM-63-2002",
    keywords="[MANUFAC] Lumière\n[LUMCAT] DL 20\n[LUMINAIRE] Round\n[MORE] downlight",
    tilt="NONE",
    lamps=(1, -1),
    multiplier=1,
    kind=1,
    unit=2,
    size=(0.25, 0.5, 0),
    factors=(1, 1),
    watts=25.5,
):
    """With the default keywords TILT is on line 6, the vertical angles on 9, and candela start on 11."""
    candela = lambertian(gamma) if candela is None else candela
    header = [*lamps, multiplier, len(gamma), len(c), kind, unit, *size]
    rows = [header, [*factors, watts], gamma, c, *candela]
    return "\n".join([edition, keywords, f"TILT={tilt}", *map(row, rows)]) + "\n"


def ldt(
    candela=None,
    c=(0, 90, 180, 270),
    gamma=GAMMA,
    *,
    symmetry=1,
    body=(1250, 300, 60),
    luminous=(1200, 250, 0, 0, 0, 0),
    conversion=1,
    sets=((1, "LED", 2000, "4000K", 80, 20.5),),
    by_field=False,
):
    candela = lambertian(gamma, 300) if candela is None else candela
    lamps = [field for group in (zip(*sets, strict=True) if by_field else sets) for field in group]
    lines = [
        *("Lumière", 1, symmetry, len(c), 0, len(gamma), 0, "Report 1", "Linea 12", "4711", "a.ldt", "2020"),
        *(*body, *luminous, 100, 100, conversion, 0, len(sets), *lamps, *[0.5] * 10),
        *row([*c, *gamma, *np.ravel(candela)]).split(),
    ]
    return "\n".join(map(str, lines)) + "\n"


def with_line(text, number, content):
    lines = text.split("\n")
    lines[number - 1] = content
    return "\n".join(lines)


def assert_same_light(one, other):
    assert (one.watts, one.luminous_size_m, one.round) == (other.watts, other.luminous_size_m, other.round)
    for table in ("c_angles", "gamma_angles", "candela"):
        assert np.array_equal(getattr(one, table), getattr(other, table))


def assert_valid(luminaire):
    """What `Luminaire` promises about its fields."""
    for angles, last in ((luminaire.c_angles, 360), (luminaire.gamma_angles, 180)):
        assert angles[0] == 0 and angles[-1] == last and (np.diff(angles) > 0).all()
    assert luminaire.candela.shape == (len(luminaire.c_angles), len(luminaire.gamma_angles))
    assert np.isfinite(luminaire.candela).all() and luminaire.candela.min() >= 0
    assert np.array_equal(luminaire.candela[0], luminaire.candela[-1])
    assert 0 <= luminaire.lumens < np.inf and 0 <= luminaire.watts < np.inf
    assert all(0 <= a <= b <= 20 for a, b in zip(luminaire.luminous_size_m, luminaire.body_size_m, strict=True))
