/* The values of the parameters that are choices. Their rows give each its word. A pedal sweeps them
 * in this order, so a new one goes last. */
#pragma once

/* amp.cabinet */
typedef enum {
    CABINET_NONE,
    CABINET_OPEN,
    CABINET_CLOSED,
    CABINET_BASS,
    CABINET_OWN,
    CABINET_CHOICES
} CabinetChoice;

/* phaser.type */
typedef enum {
    PHASER_OFF,
    PHASER_CLASSIC,
    PHASER_NOTCH,
} PhaserType;

/* phaser.scale */
typedef enum {
    SCALE_EXPONENTIAL,
    SCALE_CRITICAL_BAND,
} PhaserScale;

/* body.loop.N.harmonics */
typedef enum {
    HARMONICS_ALL,
    HARMONICS_ODD,
} Harmonics;

/* play.harmonic */
typedef enum {
    HARMONIC_OFF,
    HARMONIC_NATURAL,
    HARMONIC_OCTAVE,
    HARMONIC_TWELFTH,
    HARMONIC_TWO_OCTAVES,
    HARMONIC_SEVENTEENTH,
} HarmonicChoice;

/* play.legato */
typedef enum {
    LEGATO_OFF,
    LEGATO_HAMMER,
    LEGATO_SLIDE,
} Legato;

/* play.strum */
typedef enum {
    STRUM_OFF,
    STRUM_DOWN,
    STRUM_UP,
    STRUM_ALTERNATE,
} Strum;

/* tuning.strings */
typedef enum {
    RETUNING_STANDARD,
    RETUNING_DROP_D,
    RETUNING_DOUBLE_DROP_D,
    RETUNING_DADGAD,
    RETUNING_OPEN_D,
    RETUNING_OPEN_E,
    RETUNING_OPEN_G,
    RETUNING_OPEN_A,
    RETUNING_OPEN_C,
    RETUNING_HALF_STEP_DOWN,
    RETUNING_WHOLE_STEP_DOWN,
    RETUNING_DROP_C,
    RETUNING_LUTE,
} Retuning;

/* stiffness.range */
typedef enum {
    STIFFNESS_USUAL,
    STIFFNESS_WIDE,
} StiffnessRange;
