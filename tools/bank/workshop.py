"""Runs Soundhole's own analysis on the recordings, and edits the presets that come of it."""
import cmath
import copy
import json
import math
import subprocess
from pathlib import Path
from typing import Any, Callable

Preset = dict[str, Any]

# The centres of a knock's bands, as in engine/prepare/knock.c.
KNOCK_BANDS_HZ = [200 * (15150 / 200) ** (band / 23) - 150 for band in range(24)]


class Workshop:
    """Clones each instrument once, however many presets are made of it."""

    def __init__(self, program: Path, data: Path, scratch: Path) -> None:
        self.program, self.data, self.scratch = program, data, scratch
        self.clones: dict[str, Preset] = {}

    def run(self, *arguments: object) -> Preset:
        output = self.scratch / "output.json"
        subprocess.run([self.program, *map(str, arguments), "-o", output], check=True,
                       stdout=subprocess.DEVNULL)
        return json.loads(output.read_text())

    def save(self, preset: Preset) -> Path:
        path = self.scratch / "input.json"
        path.write_text(json.dumps(preset))
        return path

    def clone(self, instrument: str) -> Preset:
        if instrument not in self.clones:
            notes = sorted(self.data.glob(f"*notes/{instrument}/*.flac"))
            self.clones[instrument] = self.run("clone", "--figures-only", *notes)
            del self.clones[instrument]["made_with"]  # A recipe's settings take its place.
        return copy.deepcopy(self.clones[instrument])

    def factor(self, strings: Preset, body: str, modes: int, second_body: str = "") -> Preset:
        """`strings` on a measured body, of figures only."""
        morph = ["--morph", self.data / "bodies" / second_body] if second_body else []
        preset = self.run("factor", self.data / "bodies" / body, "--noise", "--modes", modes,
                          "--no-voicing", "--preset", self.save(strings), *morph)
        preset["parameters"].update(strings["parameters"])
        return preset


def key_hz(key: float) -> float:
    return 440 * 2 ** ((key - 69) / 12)


def with_settings(preset: Preset, settings: dict[str, object]) -> Preset:
    preset["parameters"].update(settings)
    return preset


def loss_db_per_s(values: dict[str, Any], key: int, law: Preset, number: float) -> float:
    """Of one partial in its loop."""
    def scaled(name: str, field: str, usual: float) -> float:
        return values.get(name, usual) * 2 ** law.get(field, 0)

    first_hz = key_hz(key)
    mid_hz = scaled("string.mid_frequency", "mid_frequency", 1000)
    shelf = 1 / (1 + (first_hz / mid_hz) ** 2) - 1 / (1 + (number * first_hz / mid_hz) ** 2)
    slope = 2 ** (values.get("string.decay_slope", 0) * (key - 57) / 12)
    plain = 60 / scaled("string.decay", "decay", 4) * slope
    mid = (values.get("string.mid_loss", 0) + law.get("mid_loss", 0)) * shelf
    treble = (60 / scaled("string.treble_decay", "treble_decay", 0.6)
              * (number**2 - 1) * (first_hz / 4000) ** 2)
    return max(plain + mid + treble, 0.1 * plain)


def borrow_pluck(donor: Preset, values: dict[str, Any], key: int, law: Preset, semitones: float) -> Preset:
    """The pluck and the beats of the donor's note that lies about `semitones` below `key`, for a
    string with these values and this law."""
    note = copy.deepcopy(min(donor["notes"]["fitted"], key=lambda note: abs(note["key"] + semitones - key)))
    for row in note["partials"]:
        ratio = (loss_db_per_s(values, key, law, row[0])
                 / loss_db_per_s(donor["parameters"], note["key"], note["law"], row[0]))
        row[6::4] = [round(min(max(loss * ratio, 2), 1000), 1) for loss in row[6::4]]
    return {"key": key, "law": law, "partials": note["partials"], "knock": note["knock"]}


def raise_knock(note: Preset, bands: int) -> None:
    """For a smaller body. What is uncovered below falls away."""
    lowest = note["knock"][0]
    below = [[max(level - 3 * (bands - band), -140) for level in lowest] for band in range(bands)]
    note["knock"] = (below + note["knock"])[:len(KNOCK_BANDS_HZ)]


def spread_attack(preset: Preset, late_s: float) -> None:
    """Lowers each period's peak and changes no level: a partial comes this much later with each kHz."""
    for note in preset["notes"]["fitted"]:
        for row in note["partials"]:
            hz = key_hz(note["key"]) * row[0]
            row[3::4] = [round(math.remainder(phase - 0.18 * late_s * hz**2, 360)) for phase in row[3::4]]


def divide_out(preset: Preset, response: Callable[[float], complex]) -> None:
    """Takes from the fitted notes what a new filter after the strings will add."""
    def band_db(centre_hz: float) -> float:
        spread_hz = 0.09 * (centre_hz + 150)
        powers = [abs(response(centre_hz + spread_hz * step / 10)) ** 2 for step in range(-10, 11)]
        return 10 * math.log10(sum(powers) / len(powers))

    def divide_sinusoid(row: list[float], first: int, hz: float) -> None:
        gain = response(hz)
        row[first + 1] = round(row[first + 1] - 20 * math.log10(abs(gain)), 1)
        row[first + 3] = round(math.remainder(row[first + 3] - math.degrees(cmath.phase(gain)), 360))

    for note in preset["notes"]["fitted"]:
        stiffness = preset["parameters"]["string.stiffness"] * 2 ** note["law"].get("stiffness", 0)
        for row in note["partials"]:
            hz = key_hz(note["key"]) * row[0] * math.sqrt(1 + stiffness * (row[0] ** 2 - 1))
            for first in range(0, len(row), 4):
                divide_sinusoid(row, first, hz)
        for row in note.get("thumps", []):
            divide_sinusoid(row, 0, row[0])
        note["knock"] = [[round(level - band_db(hz)) for level in row]
                         for hz, row in zip(KNOCK_BANDS_HZ, note["knock"])]


def factor_out_pickup(preset: Preset, frequency_hz: float, bandwidth_hz: float) -> None:
    """Moves a pickup's resonance into the tone filter, where it can be changed."""
    pole = complex(-bandwidth_hz / 2, frequency_hz)
    divide_out(preset, lambda hz: abs(pole) ** 2 / ((1j * hz - pole) * (1j * hz - pole.conjugate())))
    preset["tone"] = {"gain": 0, "reference": 100,
                      "poles": [{"frequency": frequency_hz, "bandwidth": bandwidth_hz}]}


def body_response(modes: list[Preset], hz: float) -> complex:
    """As in engine/patch/params_mode.def."""
    response = complex(1)
    for mode in modes:
        pole = complex(-mode["bandwidth"] / 2, mode["frequency"])
        residue = cmath.rect(mode["bandwidth"] / 2 * 10 ** (mode["strength"] / 20),
                             math.radians(mode.get("phase", 0)))
        response += residue / (1j * hz - pole) + residue.conjugate() / (1j * hz - pole.conjugate())
    return response


def exchange_body(preset: Preset, modes: list[Preset]) -> None:
    """The fitted notes keep their spectra, and ring and bend through these modes."""
    divide_out(preset, lambda hz: body_response(modes, hz) / body_response(preset["body.mode"], hz))
    preset["body.mode"] = modes
