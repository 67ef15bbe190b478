#include "app/formats/tables/column_name.h"

#include <glib.h>
#include <string.h>

#include "engine/base/units.h"

char *name_fold(const char *name)
{
    GString *folded = g_string_new(NULL);
    for (const char *at = name; *at; at++) {
        const bool is_unit = g_str_has_prefix(at, "dB") || g_str_has_prefix(at, "kHz");
        const bool starts_word =
            at - name >= 2 && g_ascii_isalpha(at[-2]) && g_ascii_islower(at[-1]) &&
            (is_unit || (g_ascii_isupper(*at) && !g_str_has_prefix(at - 1, "dB") &&
                         !g_str_has_prefix(at - 1, "kHz")));
        if (starts_word) {
            g_string_append_c(folded, ' ');
        }
        g_string_append_c(folded, g_ascii_tolower(*at));
    }
    return g_string_free(folded, FALSE);
}

static bool has_word(const char *name, const char *word)
{
    const bool may_follow = *word == '*', may_go_on = g_str_has_suffix(word, "*");
    word += may_follow;
    const size_t length = strlen(word) - may_go_on;
    for (const char *at = name; *at; at++) {
        if (strncmp(at, word, length) == 0 &&
            (may_follow || at == name || !g_ascii_isalnum(at[-1])) &&
            (may_go_on || !g_ascii_isalnum(at[length]))) {
            return true;
        }
    }
    return false;
}

bool name_has(const char *name, const char *const *words)
{
    while (*words && !has_word(name, *words)) {
        words++;
    }
    return *words;
}

int name_says_frequency(const char *name)
{
    if (name_has(name, WORDS("*/hz", "*/√hz", "sqrt*")) || name_says_decibels(name)) {
        return 0;
    }
    if (name_has(name, WORDS("*freq*", "fréq*", "frek*", "frec*", "frq", "частота", "Частота",
                             "*周波数*", "*频率*"))) {
        return 2;
    }
    /* "H(f)" is a function of it. */
    return name_has(name, WORDS("*hz", "hertz", "rad/s*")) ||
           (name_has(name, WORDS("f", "fn", "f0", "omega", "ω")) &&
            !name_has(name, WORDS("*(f)*", "*(omega)*", "*ω)*")));
}

double name_hz_per_unit(const char *name)
{
    return name_has(name, WORDS("*khz", "kilohertz"))               ? 1e3
           : name_has(name, WORDS("mhz"))                           ? 1e6
           : name_has(name, WORDS("ghz"))                           ? 1e9
           : name_has(name, WORDS("*hz", "hertz"))                  ? 1
           : name_has(name, WORDS("rad*", "angular", "omega", "ω")) ? 1 / TWO_PI
                                                                    : 1;
}

bool name_says_linear(const char *name)
{
    return name_has(name,
                    WORDS("linear", "lin", "v/v", "*(v)*", "*[v]*", "*/v", "*/ v", "*_v", "* v",
                          "mv", "volt", "volts", "vrms", "vpp", "pa", "mpa", "pascal*", "*ohm",
                          "*ohms", "*\u03a9*", "*\u2126*", "m/s*", "mm/s*", "*/n", "s/kg", "*(g)*",
                          "*[g]*", "*(w)*", "*[w]*", "watt*", "*²*", "*^2*", "*(x)*", "times")) &&
           !name_has(name, WORDS("db*", "*db", "decibel*"));
}

bool name_says_decibels(const char *name)
{
    return name_has(name, WORDS("db*", "*db", "decibel*", "spl", "*20log*", "*20*log*")) &&
           !name_says_linear(name);
}

bool name_says_degrees(const char *name)
{
    /* "Grad" is German for degrees. */
    return name_has(name, WORDS("deg*", "grad", "*°*"));
}

bool name_says_radians(const char *name)
{
    return name_has(name, WORDS("rad", "rads", "radian*"));
}

bool name_says_phase(const char *name)
{
    /* A level may be named for the angle of its microphone. */
    return !name_says_decibels(name) && !name_says_frequency(name) &&
           (name_has(name, WORDS("*phas*", "fase", "angle", "arg", "ph", "cph", "phi", "φ", "vp",
                                 "ip", "p(v*", "p(i*")) ||
            name_says_degrees(name) || name_says_radians(name));
}

bool name_says_per_cent(const char *name)
{
    return name_has(name, WORDS("*%*", "percent*", "per cent", "pct"));
}

bool name_says_real(const char *name)
{
    /* "dB re 1 V" gives a reference. */
    return name_has(name, WORDS("re", "real*", "vr", "r(v*", "resistance")) &&
           !name_says_decibels(name);
}

bool name_says_imaginary(const char *name)
{
    return name_has(name, WORDS("im", "imag*", "img", "vi", "reactance"));
}

bool name_is_aside(const char *name)
{
    return name_has(name,
                    WORDS("index", "idx", "bin", "row", "no", "nr", "id", "unnamed", "name",
                          "label", "comment*", "remark*", "error", "err", "std*", "sd", "deviation",
                          "uncertainty", "variance", "coh*", "delay", "thd", "snr", "resolution"));
}
