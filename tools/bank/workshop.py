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
            notes = sorted((self.data / "notes" / instrument).glob("*.flac"))
            self.clones[instrument] = self.run("clone", "--figures-only", *notes)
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


def losses_db_per_s(preset: Preset, note: Preset, number: float) -> tuple[float, float]:
    """Of one partial of a fitted note, in the lasting and in the prompt polarization."""
    values, law = preset["parameters"], note["law"]

    def scaled(key: str, field: str) -> float:
        return values[key] * 2 ** law.get(field, 0)

    first_hz = key_hz(note["key"])
    mid_hz = scaled("string.mid_frequency", "mid_frequency")
    shelf = 1 / (1 + (first_hz / mid_hz) ** 2) - 1 / (1 + (number * first_hz / mid_hz) ** 2)
    slope = 2 ** (values.get("string.decay_slope", 0) * (note["key"] - 57) / 12)
    plain = 60 / scaled("string.decay", "decay") * slope
    mid = (values.get("string.mid_loss", 0) + law.get("mid_loss", 0)) * shelf
    treble = (60 / scaled("string.treble_decay", "treble_decay")
              * (number**2 - 1) * (first_hz / 4000) ** 2)
    prompt = (plain * scaled("string.prompt_ratio", "prompt_ratio") + mid
              + law.get("prompt_mid_loss", 0) * shelf + treble / 2 ** law.get("prompt_treble_decay", 0))
    return plain + mid + treble, prompt


def borrow_pluck(donor: Preset, key: int, semitones: float, lasting_db: float) -> Preset:
    """The pluck of the donor's note that lies about `semitones` below `key`, for another string.
    What the donor's prompt polarization loses at once is left out."""
    settled_s = 0.08
    note = min(donor["notes"]["fitted"], key=lambda note: abs(note["key"] + semitones - key))
    partials = []
    for number, level_db, share_db, phase in note["partials"]:
        lasting, prompt = losses_db_per_s(donor, note, number)
        share = 10 ** (share_db / 20)
        left = share + (1 - share) * 10 ** (min(lasting - prompt, 0) * settled_s / 20)
        partials.append([number, round(level_db + 20 * math.log10(left), 1), lasting_db, phase])
    return {"key": key, "partials": partials, "knock": copy.deepcopy(note["knock"])}


def raise_knock(note: Preset, bands: int) -> None:
    """For a smaller body. What is uncovered below falls away."""
    lowest = note["knock"][0]
    below = [[max(level - 3 * (bands - band), -140) for level in lowest] for band in range(bands)]
    note["knock"] = (below + note["knock"])[:len(KNOCK_BANDS_HZ)]


def divide_out(preset: Preset, response: Callable[[float], complex]) -> None:
    """Takes from the fitted notes what a new filter after the strings will add."""
    def band_db(centre_hz: float) -> float:
        spread_hz = 0.09 * (centre_hz + 150)
        powers = [abs(response(centre_hz + spread_hz * step / 10)) ** 2 for step in range(-10, 11)]
        return 10 * math.log10(sum(powers) / len(powers))

    for note in preset["notes"]["fitted"]:
        stiffness = preset["parameters"]["string.stiffness"] * 2 ** note["law"].get("stiffness", 0)
        for partial in note["partials"]:
            number, level_db, _, phase = partial
            gain = response(key_hz(note["key"]) * number * math.sqrt(1 + stiffness * (number**2 - 1)))
            partial[1] = round(level_db - 20 * math.log10(abs(gain)), 1)
            partial[3] = round(math.remainder(phase - math.degrees(cmath.phase(gain)), 360))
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
