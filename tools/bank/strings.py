"""Strings from their dimensions."""
import math
from dataclasses import dataclass

from workshop import Preset, key_hz

INCH_M = 0.0254


@dataclass(frozen=True)
class Material:
    modulus_pa: float
    density_kg_per_m3: float
    bending_loss: float  # The loss factor of the part of its energy that bending holds.


STEEL = Material(200e9, 7850, 0.008)
BRONZE_ON_STEEL = Material(200e9, 7000, 0.003)  # The density counts the gaps in the winding.
NYLON = Material(8e9, 1080, 0.022)  # Under tension it is stiffer than at rest.


@dataclass(frozen=True)
class String:
    key: int
    length_m: float
    diameter_m: float
    material: Material
    core_m: float = 0  # Of a wound string, whose winding adds mass and hardly any stiffness.

    def stiffness(self, fret: int = 0) -> float:
        """B = pi^3 E d^4 / (64 T L^2), with the tension that tunes it."""
        mass_per_m = self.material.density_kg_per_m3 * math.pi * self.diameter_m**2 / 4
        tension_n = mass_per_m * (2 * self.length_m * key_hz(self.key)) ** 2
        bending = math.pi**3 * self.material.modulus_pa * (self.core_m or self.diameter_m) ** 4
        return bending / (64 * tension_n * self.length_m**2) * 2 ** (fret / 6)

    def treble_decay_s(self) -> float:
        """T60 at 4 kHz from bending and from the air, which is the same at every fret."""
        treble_hz, air_loss = 4000, 9e-5
        bent = self.stiffness() * (treble_hz / key_hz(self.key)) ** 2
        loss = air_loss + self.material.bending_loss * bent / (1 + bent)
        return 13.82 / (loss * 2 * math.pi * treble_hz)


def gauge(key: int, scale_inch: float, thou: float, material: Material,
          core_thou: float = 0) -> String:
    """As makers list them: the scale in inches, and diameters in thousandths."""
    return String(key, scale_inch * INCH_M, thou * INCH_M / 1000, material, core_thou * INCH_M / 1000)


def rounded(value: float) -> float:
    return float(f"{value:.3g}")


def string_parameters(strings: list[String]) -> dict[str, object]:
    """Those of the first string, which the others are given against."""
    return {"string.stiffness": rounded(strings[0].stiffness()),
            "string.treble_decay": rounded(strings[0].treble_decay_s())}


def neck(strings: list[String]) -> list[Preset]:
    first = strings[0]
    return [{"note": string.key, "stiffness": rounded(string.stiffness() / first.stiffness()),
             "treble_decay": rounded(string.treble_decay_s() / first.treble_decay_s())}
            for string in strings]


def key_law(strings: list[String], key: int) -> Preset:
    """How a key, on the string with the lowest fret, differs from string_parameters()."""
    string = max((string for string in strings if string.key <= key), key=lambda s: s.key)
    stiffness = string.stiffness(key - string.key) / strings[0].stiffness()
    return {"stiffness": round(math.log2(stiffness), 2),
            "treble_decay": round(math.log2(string.treble_decay_s() / strings[0].treble_decay_s()), 2)}


def steel_set(scale_inch: float, keys: list[int], gauges: list[tuple[float, float]]) -> list[String]:
    """Each gauge is a diameter and its core's, which is 0 for a plain string."""
    return [gauge(key, scale_inch, thou, BRONZE_ON_STEEL if core else STEEL, core)
            for key, (thou, core) in zip(keys, gauges)]


GUITAR_KEYS = [64, 59, 55, 50, 45, 40]

# Common sets. Makers do not list their cores, so those are estimates.
ACOUSTIC = steel_set(25.4, GUITAR_KEYS, [(12, 0), (16, 0), (24, 13), (32, 15), (42, 17), (53, 19)])
ELECTRIC = steel_set(24.75, GUITAR_KEYS, [(11, 0), (15, 0), (22, 12), (30, 15), (40, 17), (50, 19)])
TWELVE = steel_set(25.5, GUITAR_KEYS, [(10, 0), (14, 0), (23, 12), (30, 14), (39, 16), (47, 18)])
BASS = steel_set(34, [43, 38, 33, 28], [(45, 18), (65, 22), (80, 24), (100, 27)])
MANDOLIN = steel_set(13.875, [76, 69, 62, 55], [(11, 0), (15, 0), (26, 13), (40, 15)])
UKULELE = [gauge(key, 15, thou, NYLON) for key, thou in [(69, 24), (64, 32), (60, 34), (67, 28)]]
BASS_SIX = steel_set(30, [52, 47, 43, 38, 33, 28], [(24, 13), (34, 15), (44, 18), (56, 20), (72, 22), (84, 24)])
SITAR = steel_set(35, [53, 48, 43, 36], [(12, 0), (16, 0), (21, 14), (29, 16)])
CELLO = steel_set(27.2, [57, 50, 43, 36], [(30, 15), (37, 17), (46, 18), (66, 20)])
DOUBLE_BASS = steel_set(41.5, [43, 38, 33, 28], [(52, 20), (66, 24), (84, 27), (108, 30)])

# A classical set against B = 5e-5, after Woodhouse, Manuel, Smith, Wheble and Fritz (2012).
NYLON_NECK = [{"note": note, "stiffness": stiffness, "decay": decay, "treble_decay": treble}
              for note, stiffness, decay, treble in [
                  (64, 0.86, 0.948, 1.253), (59, 1.4, 0.935, 0.912), (55, 2.48, 0.738, 0.616),
                  (50, 0.34, 0.856, 2.302), (45, 0.26, 0.867, 1.399), (40, 0.38, 0.524, 0.785)]]
