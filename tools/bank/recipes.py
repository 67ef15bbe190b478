"""How each factory preset is made. A function's name and docstring are the preset's own."""
from typing import Callable

import strings
from workshop import (Preset, Workshop, borrow_pluck, exchange_body, factor_out_pickup, raise_knock,
                      spread_attack, with_settings)

Recipe = Callable[[Workshop], Preset]
RECIPES: list[Recipe] = []

RECORDINGS = {
    "nylon": "the FreePats Spanish classical guitar, recorded by Roberto of zenvoid.org (CC0)",
    "steel-martin": "a 2017 Martin HD28, recorded by Jeff Learman for the Discord SFZ GM Bank (CC0)",
    "steel-iowa": "the University of Iowa's guitar notes, as edited for tonejs-instruments by "
                  "N. Brosowsky (CC BY 3.0, https://creativecommons.org/licenses/by/3.0/; only "
                  "measured figures are used)",
    "archtop": "Shinyguitar, recorded by D. Smolken of Karoryfer Lecolds (CC0)",
    "electric": "Emilyguitar, recorded by D. Smolken of Karoryfer Lecolds (CC0)",
    "bass": "the FreePats Yamaha RBX, recorded by Andrea Biasior (CC0)",
    "banjo": "Ganjo, recorded by itsclipping (CC0)",
    "cello": "Kamila Borowiak's cello, recorded by Karoryfer Lecolds and bigcat instruments (CC0)",
    "double-bass": "Meatbass, recorded by D. Smolken of Karoryfer Lecolds (CC0)",
    "harp": "Etherealwinds Harp II CE by Versilian Studios, as retuned by Sam Windell of Floe (CC BY "
            "4.0, https://creativecommons.org/licenses/by/4.0/; only measured figures are used)",
    "harpsichord": "a harpsichord, recorded by pjcohen (Freesound pack 21464, CC0)",
    "picked-bass": "Pastabass, a Squier Bass VI, recorded by D. Smolken and spacecoyote for Karoryfer "
                   "Lecolds (CC0)",
    "sitar": "a sitar, recorded by Dr. Narayan Bhagawan Raikar for the Discord SFZ GM Bank (CC0)",
    "ukulele": "a Kala KA-CE concert ukulele, recorded by Francois W. Nel (CC0)",
}
MORES_BODY = (
    "Body: measured by Robert Mores (Archive for the acoustical documentation of classical Spanish "
    "guitars, flamenco guitars and romantic guitars, Zenodo record 4604577), with the modal fit of "
    "the Acustra project; CC BY 4.0, https://creativecommons.org/licenses/by/4.0/. Changed: one "
    "microphone's figures were transcribed and rounded by a model.")
MORES = (f"{MORES_BODY} The least damped modes became resonators, and the rest shaped noise. "
         "Strings: after Woodhouse, Manuel, Smith, Wheble and Fritz (2012), from second-hand "
         f"transcriptions, with decays adjusted to {RECORDINGS['nylon']}.")
CONTRERAS = "spanish-guitar-modes/g34_contreras_1971_classical.csv"

# Every preset follows velocity as the archtop's and the electric's four layers do.
PLAYED = {"pluck.velocity_range": 4.5, "pluck.velocity_tone": 9, "pluck.crossover": 700,
          "pluck.randomness": 0.25, "randomness.angle": 2, "string.life": 1, "neck.darkening": 0.5,
          "noise.release": 0.15, "noise.finger": 0.08,
          "string.release": 0.1}
ACOUSTIC = PLAYED | {"string.coupling": 0.25, "sympathy.level": 0.22, "room.mix": 0.04}
DIRECT = PLAYED | {"string.coupling": 0.05}
UNFRETTED = {"neck.darkening": 0, "noise.finger": 0}

# Levels are matched on single held notes. In a piece notes overlap, which favours those that last,
# so these meet the others halfway.
TRIMS_DB = {"banjo": 0.8, "electric": -0.2, "swirl": -0.2, "archtop": -0.5, "flamenco": -0.4, "folk": -0.3, "guitar-cello": -0.7,
            "harpsichord": -0.5, "picked-bass": -0.7, "pipes": -0.4, "shimmer": -0.4, "sitar": -0.5,
            "spanish": -0.6, "steel-string": -0.4, "ukulele": -0.6, "breathing": -0.3}

# Under the level of other presets, so that the banjo's sharp attacks clear the output guard.
HEADROOM_DB = 2.8


def recipe(function: Recipe) -> Recipe:
    RECIPES.append(function)
    return function


def modes(*rows: tuple[float, float, float]) -> list[Preset]:
    """From frequency, bandwidth and strength. They lean to alternate sides."""
    return [{"frequency": hz, "bandwidth": width, "strength": db, "pan": 0.3 * (-1) ** index * (index > 0)}
            for index, (hz, width, db) in enumerate(rows)]


def fitted(shop: Workshop, instrument: str, neck: list[Preset], settings: dict[str, object]) -> Preset:
    preset = with_settings(shop.clone(instrument), settings)
    return preset | {"neck.string": neck, "credit": f"Fitted to {RECORDINGS[instrument]}."}


def nylon_strings(settings: dict[str, object]) -> Preset:
    return {"neck.string": strings.NYLON_NECK, "parameters": ACOUSTIC | {
        "string.decay": 9, "string.decay_slope": 0.9, "string.treble_decay": 1.5,
        "string.mid_loss": 12, "string.mid_frequency": 700, "string.stiffness": 5e-5,
        "string.polarization": 0.6, "string.prompt_ratio": 5, "string.detune": -0.8,
        "string.glide": 4, "stiffness.range": "wide", "pluck.position": 0.2, "pluck.comb": 0.85, "pluck.key_slope": -1,
        "pluck.tone": 240, "pluck.edge": 6500,
        "table.variation": 0.02, "room.mix": 0.12} | settings}


def paired(shop: Workshop, donor_name: str, wires: list[strings.String], keys: list[int],
           semitones: float, settings: dict[str, object]) -> Preset:
    """Pairs of strings from their dimensions, with the pluck and the beats of a related instrument."""
    donor = shop.clone(donor_name)
    values = ACOUSTIC | {"string.polarization": 0.5, "pluck.comb": 0.6, "pluck.key_slope": 0,
                         "string.glide": 3} | strings.string_parameters(wires) | settings
    notes = [borrow_pluck(donor, values, key, strings.key_law(wires, key), semitones) for key in keys]
    return {"parameters": values, "body.mode": donor["body.mode"],
            "notes": {"kind": "pairs", "fitted": notes},
            "credit": "Not fitted: its strings are worked out from their lengths and gauges. The "
                      f"pluck is borrowed from {RECORDINGS[donor_name]}."}


@recipe
def classical(shop: Workshop) -> Preset:
    """A nylon-string guitar, played with the fingers."""
    preset = fitted(shop, "nylon", strings.NYLON_NECK, ACOUSTIC)
    # These notes were filtered, and show little of their body. So they get a measured one, with
    # its peaks lowered, or the keys between them would be uneven.
    measured = [mode for mode in spanish(shop)["body.mode"] if mode["frequency"] < 1500]
    strongest = sorted(measured, key=lambda mode: -mode["strength"])[:16]
    exchange_body(preset, [mode | {"strength": round(min(mode["strength"] - 20, 6), 1), "phase": 0}
                           for mode in measured if mode in strongest])
    return preset | {"credit": f"{preset['credit']} {MORES_BODY} 16 modes are used, with lower peaks."}


@recipe
def spanish(shop: Workshop) -> Preset:
    """Nylon strings on the measured body of a 1971 Manuel Contreras."""
    return shop.factor(nylon_strings({}), CONTRERAS, 32) | {"credit": MORES}


@recipe
def flamenco(shop: Workshop) -> Preset:
    """Nails near the bridge, on the measured body of a 2018 Lester DeVoe flamenca."""
    bright = nylon_strings({"string.decay": 6, "string.prompt_ratio": 6, "string.polarization": 0.7,
                            "pluck.position": 0.13, "pluck.tone": 420, "pluck.edge": 8000})
    return shop.factor(bright, "spanish-guitar-modes/g21_devoe_2018_flamenco.csv", 32) | {"credit": MORES}


@recipe
def steel_string(shop: Workshop) -> Preset:
    """A bright dreadnought."""
    return fitted(shop, "steel-martin", strings.neck(strings.ACOUSTIC), ACOUSTIC)


@recipe
def folk(shop: Workshop) -> Preset:
    """A mellow acoustic guitar."""
    return fitted(shop, "steel-iowa", strings.neck(strings.ACOUSTIC), ACOUSTIC)


@recipe
def archtop(shop: Workshop) -> Preset:
    """A jazz guitar, unplugged and picked."""
    return fitted(shop, "archtop", strings.neck(strings.ELECTRIC), ACOUSTIC | {"sympathy.level": 0.35})


@recipe
def electric(shop: Workshop) -> Preset:
    """A clean electric guitar with flatwound strings. Its pickup is the tone filter."""
    preset = fitted(shop, "electric", strings.neck(strings.ELECTRIC), DIRECT)
    factor_out_pickup(preset, 2900, 2000)
    return preset


@recipe
def bass(shop: Workshop) -> Preset:
    """An electric bass, played with the fingers."""
    return fitted(shop, "bass", strings.neck(strings.BASS), DIRECT)


@recipe
def picked_bass(shop: Workshop) -> Preset:
    """A six-string electric bass, played with a plectrum."""
    return fitted(shop, "picked-bass", strings.neck(strings.BASS_SIX), DIRECT | {"pluck.velocity_tone": 11})


@recipe
def banjo(shop: Workshop) -> Preset:
    """A six-string banjo, tuned as a guitar."""
    preset = fitted(shop, "banjo", strings.neck(strings.ELECTRIC), ACOUSTIC | {"string.release": 0.2})
    spread_attack(preset, 0.002)  # Or a chord would reach the output guard.
    return preset


@recipe
def twelve_string(shop: Workshop) -> Preset:
    """Six pairs of steel strings, the lower four in octaves. Not fitted."""
    preset = paired(shop, "steel-martin", strings.TWELVE, [40, 46, 50, 55, 59, 64, 70, 77, 83], 0, {
        "string.decay": 8, "string.decay_slope": 0.7, "string.mid_loss": 14, "string.prompt_ratio": 1.4,
        "string.detune": -1, "pluck.position": 0.15})
    courses = strings.neck(strings.TWELVE)
    return preset | {"neck.string": courses[:2] + [course | {"pair": 12} for course in courses[2:]]}


@recipe
def mandolin(shop: Workshop) -> Preset:
    """Four pairs of steel strings on a small carved body, picked. Not fitted."""
    preset = paired(shop, "archtop", strings.MANDOLIN, [55, 62, 69, 76, 83, 88], -6, {
        "string.decay": 4.5, "string.decay_slope": 0.7, "string.mid_loss": 20, "string.mid_frequency": 1500,
        "string.prompt_ratio": 1.8, "string.detune": -2, "pluck.position": 0.18})
    for note in preset["notes"]["fitted"]:
        raise_knock(note, 2)
    return preset | {"neck.string": strings.neck(strings.MANDOLIN), "body.mode": modes(
        (285, 16, 5), (410, 16, 6), (480, 20, 4), (640, 26, 5), (830, 35, 4), (1120, 50, 4))}


@recipe
def ukulele(shop: Workshop) -> Preset:
    """A concert ukulele with a high G."""
    return fitted(shop, "ukulele", strings.neck(strings.UKULELE), ACOUSTIC)


@recipe
def harp(shop: Workshop) -> Preset:
    """A Celtic lever harp, left to ring. Its other strings answer."""
    return fitted(shop, "harp", [], ACOUSTIC | UNFRETTED | {
        "string.release": 5, "string.coupling": 0.4, "noise.release": 0, "sympathy.level": 0.6,
        "sympathy.free_strings": 16, "sympathy.lowest_note": 48, "room.mix": 0.06, "room.size": 14,
        "room.decay": 1.3})


@recipe
def harpsichord(shop: Workshop) -> Preset:
    """A harpsichord that, unlike a real one, follows velocity."""
    return fitted(shop, "harpsichord", [], ACOUSTIC | UNFRETTED | {
        "sympathy.level": 0, "noise.release": 0.3})


@recipe
def sitar(shop: Workshop) -> Preset:
    """A sitar in C, with a buzzing bridge and eleven strings that ring along."""
    return fitted(shop, "sitar", strings.neck(strings.SITAR), ACOUSTIC | {
        "string.buzz": 0.4, "sympathy.level": 0.6, "sympathy.free_strings": 11, "sympathy.lowest_note": 60})


@recipe
def cello(shop: Workshop) -> Preset:
    """A cello, plucked."""
    return fitted(shop, "cello", strings.neck(strings.CELLO), ACOUSTIC | {"noise.finger": 0.03})


@recipe
def double_bass(shop: Workshop) -> Preset:
    """A double bass, plucked."""
    return fitted(shop, "double-bass", strings.neck(strings.DOUBLE_BASS), ACOUSTIC | {"noise.finger": 0.03})


@recipe
def breathing(shop: Workshop) -> Preset:
    """A guitar whose body's modes wander while it rings."""
    return with_settings(classical(shop), {"body.movement": 5, "body.movement_rate": 0.5,
                                           "room.mix": 0.2})


@recipe
def guitar_cello(shop: Workshop) -> Preset:
    """Halfway between a guitar's body and a cello's. Move body.morph."""
    preset = shop.factor(nylon_strings({"body.morph": 0.5}), CONTRERAS, 12, "cello-knocks/stuk01.wav")
    return preset | {"credit": f"{MORES} Second body: measured on a knock on Kamila Borowiak's "
                               "cello, from Karoryfer Lecolds and bigcat instruments (CC0)."}


@recipe
def pipes(shop: Workshop) -> Preset:
    """An electric guitar heard through three closed tubes: delay loops with odd harmonics."""
    tubes = [{"frequency": hz, "harmonics": "odd", "decay": 0.35, "damping": 3500, "strength": 10, "pan": pan}
             for hz, pan in [(87, 0), (139, -0.6), (203, 0.6)]]
    return with_settings(electric(shop), {"room.mix": 0.1}) | {"body.loop": tubes}


@recipe
def drone(shop: Workshop) -> Preset:
    """A steel-string guitar with four more strings, in D, that ring along as delay loops."""
    drones = [{"frequency": hz, "decay": 3, "damping": 3000, "strength": 6, "pan": pan}
              for hz, pan in [(73.42, 0), (110, -0.5), (146.83, 0.5), (196, -0.2)]]
    return steel_string(shop) | {"body.loop": drones}


@recipe
def swirl(shop: Workshop) -> Preset:
    """The electric guitar through a classic phaser of six stages."""
    return with_settings(electric(shop), {
        "phaser.type": "classic", "phaser.stages": 6, "phaser.frequency": 330, "phaser.spacing": 1.4,
        "phaser.sweep": 2, "phaser.rate": 0.45, "phaser.feedback": 0.4, "room.mix": 0.1})


@recipe
def shimmer(shop: Workshop) -> Preset:
    """The twelve-string through eight slow notches, spaced by the ear's critical bands."""
    return with_settings(twelve_string(shop), {
        "phaser.type": "notch", "phaser.stages": 8, "phaser.scale": "critical-band",
        "phaser.frequency": 500, "phaser.sweep": 1.2, "phaser.rate": 0.15, "phaser.stereo": 120,
        "room.mix": 0.14, "room.size": 16, "room.decay": 2})


# Through a driven amplifier, notes that overlap add less.
TRIMS_DB |= {"lead": 1.1, "driven-bass": 0.3}


@recipe
def clean(shop: Workshop) -> Preset:
    """The electric guitar through a clean amplifier with an open back."""
    return with_settings(electric(shop), {
        "amp.drive": 0.15, "amp.middle": 0.7, "amp.treble": 0.55, "amp.cabinet": "open", "room.mix": 0.14})


@recipe
def crunch(shop: Workshop) -> Preset:
    """The bridge pickup into an amplifier that breaks up on chords and hard notes."""
    return with_settings(electric(shop), {
        "pickup.on": "on", "pickup.blend": 0, "amp.drive": 0.5, "amp.middle": 0.8, "amp.treble": 0.4,
        "pluck.velocity_tone": 10, "room.mix": 0.1})


@recipe
def lead(shop: Workshop) -> Preset:
    """A saturated lead whose held notes feed back. Move amp.distance."""
    return with_settings(electric(shop), {
        "amp.drive": 0.82, "amp.bass": 0.4, "amp.middle": 1, "amp.treble": 0.35, "amp.feedback": 0.9,
        "room.mix": 0.16, "room.size": 14, "room.decay": 1.4})


@recipe
def driven_bass(shop: Workshop) -> Preset:
    """The electric bass, growling through a bass cabinet."""
    return with_settings(bass(shop), {
        "amp.drive": 0.55, "amp.bass": 0.6, "amp.middle": 0.8, "amp.cabinet": "bass"})
