/* One curve and one body, as many programs would export them. */
#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "app/formats/tables/curve_file.h"
#include "app/formats/tables/mode_table_file.h"
#include "engine/base/units.h"
#include "tests/support/program.h"
#include "tests/support/testing.h"

enum {
    POINTS = 61
};

typedef struct {
    const char *head, *row, *foot;
    const char *said; /* Part of the summary, a warning or the error. */
    const char *columns;
} Export;

static Error error;
static TableReading reading;

static double frequency_of(size_t point)
{
    return 20 * pow(10, (double)point / 20);
}

/* A pickup's resonance. */
static double complex response_at(double hz)
{
    const double complex s = complex_of(0, hz / 3500);
    return 1 / (s * s + s / 2.5 + 1);
}

/* In a row, "$" and a letter stand for a figure of the point. */
static char *write_export(Export export)
{
    static const char LETTERS[] = "nfkwdmepgri";
    GString *text = g_string_new(export.head);
    for (size_t point = 0; point < POINTS; point++) {
        const double hz = frequency_of(point);
        const double complex h = response_at(hz);
        const double figures[] = {(double)point,
                                  hz,
                                  hz / 1000,
                                  TWO_PI * hz,
                                  20 * log10(cabs(h)),
                                  cabs(h),
                                  pow(cabs(h), 2),
                                  carg(h) * 180 / M_PI,
                                  carg(h),
                                  creal(h),
                                  cimag(h)};
        for (const char *at = export.row; *at; at++) {
            if (*at == '$') {
                at++;
                g_string_append_printf(text, *at == 'n' ? "%.0f" : "%.7e",
                                       figures[strchr(LETTERS, *at) - LETTERS]);
            } else {
                g_string_append_c(text, *at);
            }
        }
    }
    g_string_append(text, export.foot ? export.foot : "");
    return g_string_free(text, FALSE);
}

static bool parse_export(Export export, Curve *curve)
{
    g_autofree char *text = write_export(export);
    reading = (TableReading){.columns = export.columns};
    return curve_parse((const uint8_t *)text, strlen(text), SCALE_BY_HEADER, &reading, curve,
                       &error);
}

static void assert_said(const char *part)
{
    g_autofree char *all = g_strconcat(reading.summary, reading.warnings.text[0], NULL);
    assert_contains(all, part ? part : "read ");
}

TEST(every_export_of_a_curve_gives_the_same_points)
{
    static const Export EXPORTS[] = {
        {"error,frequency,raw\n", .row = "0,$f,$d\n", .said = "dB from column 3"},
        {"frequency,error,raw,target\n", .row = "$f,$m,$d,$m\n", .said = "not used: column 2, 4"},
        {"Frequency (Hz),Gain (V/V)\n", .row = "$f,$m\n", .said = "linear magnitude"},
        {"Pressure [Pa];f [kHz]\n", .row = "$m;$k\n"},
        {"Frequency (Hz),SPL (Pa)\n", .row = "$f,$m\n"},
        {"Frequency (Hz),Level (dB re 20 µPa)\n", .row = "$f,$d\n"},
        {"Freq,Displacement (m/s),Feedback\n", .row = "$f,$m,$n\n"},
        {"* Freq(Hz) Z(Ohms) Phase(degrees)\n", .row = "$f $m $p\n"},
        {"Frequency Hz Magnitude V/V\n", .row = "$f $m\n"},
        {"Frequency / kHz   Linear gain\n", .row = "$k   $m\n"},
        {"Frequency\tMagnitude\tPhase\n[kHz]\t[V]\t[rad]\n", .row = "$k\t$m\t$g\n"},
        {"# omega abs(H) angle\n# -----\n", .row = "$w $m $g\n", .said = "radians"},
        {"frequencyHz,gainDb,phaseDeg\n", .row = "$f,$d,$p\n"},
        {"Frequency,PSD (V^2/Hz)\n", .row = "$f,$e\n", .said = "power"},
        {"Frequency (kHz),Level\n", .row = "$k kHz,$d dB\n"},
        {"", .row = "$f Hz\t$m ohm\n"},
        {"Imag,Real,Hz\n", .row = "$i,$r,$f\n", .said = "imaginary part from column 1"},
        {"f,Re(H),Im(H)\n", .row = "$f,$r,$i\n"},
        {"f,H\n", .row = "$f,($r$ij)\n"},
        {"Freq.\tV(out)\n", .row = "$f\t($ddB,$p\xb0)\n"},
        {"Freq.\tV(out)\nStep Information: R=1K  (Run: 1/1)\n", .row = "$f\t($m,$p°)\n"},
        {"Freq.\tV(in)\tV(out)\n", .row = "$f\t(0.0e0dB,0.0e0°)\t($ddB,$p°)\n"},
        {"Freq.\tV(out)\n", .row = "$f\t$r,$i\n"},
        {"Freq. V(out)\n", .row = "$f ($ddB,$p°)\n"},
        {"  AC Analysis\n-----\nIndex   frequency       v(out)\n-----\n",
         .row = "$n\t$f\t$r,\t$i\t\n"},
        {"", .row = "Index   frequency       vdb(out)   vp(out)\n-----\n$n\t$f\t$d\t$g\t\n"},
        {" frequency  vm(2)  vp(2)\n", .row = " $f  $m  $g\n"},
        {"frequency;V(/out) (gain);V(/out) (phase);\n", .row = "$f;$d;$p;\n"},
        {"", .row = "$n,$f,$d\n", .said = "Hz from column 2"},
        {"\"freq\" \"db\"\n", .row = "\"$n\" $f $d\n"},
        {"\tfreq\tgain\n", .row = "$n\t$f\t$d\n"},
        {"#,Frequency,Gain\n", .row = "$n,$f,$d\n"},
        {"Sample rate,48000,24\nPoints,61,1\n\nHz,dB\n", .row = "$f,$d\n"},
        {"Frequency,0,30\n", .row = "$f,$d,$p\n", .columns = "Hz,dB,-"},
        {"| Hz | dB |\n|---|---|\n", .row = "| $f | $d |\n"},
        {"Frequency,Left (dB),Right (dB)\n", .row = "$f,$d,$p\n",
         .said = "column 3 holds a curve too"},
        {"GraphicEQ: ", .row = "$f $d; "},
        {"# mine\nPreamp: -6 dB\nGraphicEQ: ", .row = "$f $d;", "\n", .said = "preamplifier"},
        {"", .row = "$f $d; "},
        {"Frequency\tdB\n", .row = "$f\t$d\n", "overall dB\t3.1 dB\ndecay\tAverage\nsource\t1\t2\n",
         .said = "line 63 (\"overall dB 3.1 dB\") and 2 more as a footer"},
        {"", .row = "$f,$d\n", "\n2024-05-01 12:00\nMax,20000,8\n", .said = "left out"},
        {"", .row = "$f $r $i\n", .columns = "Hz,real,imaginary"},
        {"Hz,dB,dB\n", .row = "$k,$p,$m\n", .columns = "kHz,-,linear"},
    };
    for (size_t i = 0; i < COUNT_OF(EXPORTS); i++) {
        const Export export = EXPORTS[i];
        Curve curve;
        if (!parse_export(export, &curve)) {
            fail_msg("%s%s%s", export.head, export.row, error.message);
        }
        assert_int_equal(curve.count, POINTS);
        for (size_t point = 0; point < POINTS; point++) {
            const double complex wanted = response_at(frequency_of(point));
            if (fabs(curve.frequency_hz[point] / frequency_of(point) - 1) > 1e-6 ||
                fabs(curve.level_db[point] - 20 * log10(cabs(wanted))) > 1e-4 ||
                (curve.phase && fabs(curve.phase[point] - carg(wanted)) > 1e-4)) {
                fail_msg("%s%s%s", export.head, export.row, reading.summary);
            }
        }
        assert_true(curve.phase || !strstr(export.row, "$i"));
        assert_said(export.said);
        curve_free(&curve);
    }
}

TEST(a_curve_that_could_be_read_in_two_ways_is_refused_with_the_flag_that_settles_it)
{
    static const Export EXPORTS[] = {
        {"Frequency,Magnitude\n", .row = "$f,$m\n", .said = "--scale linear"},
        {"Frequency,Gain\n", .row = "$f,$m\n", .said = "--scale linear"},
        {"", .row = "$f $m\n", .said = "--scale linear"},
        {"", .row = "$f $r $i\n", .said = "--columns"},
        {"frequency,a,b\n", .row = "$f,$p,$d\n", .said = "--columns"},
        {"# Hz S RI R 50\n", .row = "$f $r $i\n", .said = "--columns"},
        {"Frequency,Gain,Q\n", .row = "$f,$d,1.4\n", .said = "modes or filters"},
        {"Time (s),Level (dB)\n", .row = "$f,$d\n", .said = "a column of frequencies"},
        {"Hz,dB\n", .row = "$f,$d\n", "Step Information: 2\n30,1\n", .said = "line 63"},
        {"Hz,dB\n", .row = "$f,$d\n", "21000,x\n", .said = "line 63"},
        {"GraphicEQ: ", .row = "$f $d; ", "21000", .said = "\"21000\" in its list"},
        {"GraphicEQ: ", .row = "$f $d; ", "\nGraphicEQ: 20 1; 30 2", .said = "more than one"},
        {"", .row = "$f,$d\n", .columns = "Hz,dB,phase", .said = "up to 2 columns"},
    };
    for (size_t i = 0; i < COUNT_OF(EXPORTS); i++) {
        Curve curve;
        if (parse_export(EXPORTS[i], &curve)) {
            fail_msg("%s%s%s", EXPORTS[i].head, EXPORTS[i].row, reading.summary);
        }
        assert_contains(error.message, EXPORTS[i].said);
    }
}

static BodyMode *parse_modes(const char *text, const char *columns, size_t *count)
{
    reading = (TableReading){.columns = columns};
    return mode_table_parse((const uint8_t *)text, strlen(text), &reading, count, &error);
}

TEST(every_table_of_three_modes_gives_just_those)
{
    /* The text, what is said of it, and the columns. */
    static const char *const TABLES[][3] = {
        {"Frequency (Hz),Damping (Hz)\n100,2\n200,4\n400,5\n", "half the bandwidth"},
        {"Damping (%),Damped frequency\n2,100\n2,200\n1.25,400\n"},
        {"Mode\tFrequency\tDamping\n1\t100 Hz\t2 %\n2\t200 Hz\t2 %\n3\t0.4 kHz\t1.25 %\n"},
        {"f,damping (%)\n100,2%\n200,2%\n400,1.25%\n"},
        {"Mode Natural frequency Damping ratio\n1 100 0.02\n2 200 0.02\n3 400 0.0125\n"},
        {"omega (rad/s),sigma (1/s)\n628.3185,12.5664\n1256.637,25.1327\n2513.274,31.4159\n"},
        {"freqHz,tauMs\n100,79.577\n200,39.789\n400,31.831\n"},
        {"f,decay (dB/s)\n100,109.15\n200,218.3\n400,272.88\n"},
        {"f,half-power bandwidth (%)\n100,4\n200,4\n400,2.5\n"},
        {"% Eigenfrequency (Hz),Mass\n100+2i,1\n200+4i,1\n400+5i,1\n"},
        {"Frequency error (Hz),Frequency (Hz),Q\n1,100,25\n1,200,25\n2,400,40\n"},
        {"name,frequency,bandwidth\nair,100,4\n1st top,200,8\n2nd top,400,10\n"},
        {"name,frequency,bandwidth\n1st,100,4\n2,200,8\n3 dB,400,10\n"},
        {"name,frequency,bandwidth\n#1,100,4\nmode #2,200,8\n*top,400,10\n"},
        {"name,frequency,bandwidth\nT(1,1),100,4\n12\" top,200,8\n\"a, \"\"b\"\"\",400,10\n"},
        {"name,frequency,bandwidth\n\"air\nmode\",100,4\ntop, lower,200,8\n,400,10\n"},
        {"name,frequency,bandwidth\nTotal,100,4\nf,200,8\nn/a,400,10\n"},
        {"name;frequency;bandwidth\n1 2;100;4\n(0,1);200;8\n-;400;10\n"},
        {"name\tfrequency\tbandwidth\nair\t100\t4\n\t200\t8\nF# 3\t400\t10\n"},
        {"name frequency bandwidth\nair 100 4\n1st top 200 8\nlower back plate 400 10\n"},
        {"name     frequency  bandwidth\nmode 1   100  4\nmode 2   200  8\nmode 3   400  10\n"},
        {"frequency,name,bandwidth\n100,1st,4\n200,#2,8\n400,(3),10\n"},
        {"frequency,bandwidth,name\n100,4,air\n200,8,2\n400,10\n"},
        {"name,f,q\nair,100,25\ntop,200,25\nback,400,40\nTotal,700,90\nMean,233,30\n",
         "line 5 (\"Total,700,90\") and 1 more as a summary"},
        {"name,f,q\nair,100,25\ntop,200,25\nback,400,40\nYhteensä,700,90\n", "summary"},
        {"no,f,q\n1,100,25\n2,200,25\n3,400,40\n,700,90\n", "summary"},
        {"name,f,q\nair,100,25\ntop,200,25\nback,400,40\nMax,400,40\n", "summary"},
        {"name,f,q\nair,100,25\n#rib,150,9\ntop,200,25\nback,400,40\n", "line 3"},
        {"name,f,q\nair,100,25\ntop,200,25\nback,400,40\n\nHumidity,45\n", "footer"},
        {"f,damping\n100,2\n200,2\n400,1.25\n", NULL, "Hz,damping%"},
        {"1,100,25\n2,200,25\n3,400,40\n", NULL, "-,Hz,q"},
    };
    for (size_t i = 0; i < COUNT_OF(TABLES); i++) {
        size_t count = 0;
        BodyMode *modes = parse_modes(TABLES[i][0], TABLES[i][2], &count);
        if (!modes || count != 3) {
            fail_msg("%s%s", TABLES[i][0], modes ? reading.summary : error.message);
            return;
        }
        for (size_t mode = 0; mode < count; mode++) {
            assert_near(modes[mode].pole.frequency_hz, ((double[]){100, 200, 400})[mode], 1e-3);
            assert_near(modes[mode].pole.bandwidth_hz, ((double[]){4, 8, 10})[mode], 1e-3);
        }
        assert_said(TABLES[i][1]);
        free(modes);
    }
}

TEST(a_size_is_in_decibels_where_it_can_be_nothing_else)
{
    /* The second mode is half as strong as the first. */
    static const char *const TABLES[] = {
        "f,bw,gain\n100,4,0\n200,4,-6.02\n",      "f,bw,amplitude\n100,4,-3\n200,4,-9.02\n",
        "f,bw,gain\n100,4,1\n200,4,0.5\n",        "f,bw,gain\n100,4,0.8\n200,4,-0.4\n",
        "f,bw,amplitude\n100,4,8\n200,4,-4\n",    "f,bw,gain\n100,4,9.02 dB\n200,4,3 dB\n",
        "f,bw,level (linear)\n100,4,1\n200,4,.5", "f,bw,magnitude\n100,4,3\n200,4,-3.02\n",
    };
    for (size_t i = 0; i < COUNT_OF(TABLES); i++) {
        size_t count = 0;
        BodyMode *modes = parse_modes(TABLES[i], NULL, &count);
        assert_non_null(modes);
        assert_near(cabs(modes[1].amplitude / modes[0].amplitude), 0.5, 1e-3);
        free(modes);
    }
}

TEST(modes_in_a_doubtful_unit_or_with_a_broken_row_are_refused)
{
    static const char *const TABLES[][2] = {
        {"f,damping\n100,2\n200,4\n", "--columns"},
        {"f,damping\n100,0.6\n200,0.8\n", "\"damping %\""},
        {"f,decay\n100,550\n200,270\n", "\"t60 ms\""},
        {"f,decay rate\n100,12\n200,25\n", "\"decay dB/s\""},
        {"f,q,gain\n100,9,3\n200,9,-6\n", "\"gain dB\""},
        {"f,q,level\n100,9,1\n200,9,0.5\n", "\"level linear\""},
        {"name,f,q\nair,100,9\ntop,200,\n", "line 3"},
        {"name,f,q\nair,100,9\ntop,2OO,9\n", "line 3"},
        {"name,f,q\nair,100,9\ntop,?,9\n", "line 3"},
        {"name,f,q\nair,1OO,9\ntop,200,9\n", "line 2"},
        {"name,f,q\nair,,\ntop,200,\nback,400,9\n", "line 3"},
    };
    for (size_t i = 0; i < COUNT_OF(TABLES); i++) {
        size_t count = 0;
        if (parse_modes(TABLES[i][0], NULL, &count)) {
            fail_msg("%s%s", TABLES[i][0], reading.summary);
        }
        assert_contains(error.message, TABLES[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_export_of_a_curve_gives_the_same_points),
        cmocka_unit_test(
            a_curve_that_could_be_read_in_two_ways_is_refused_with_the_flag_that_settles_it),
        cmocka_unit_test(every_table_of_three_modes_gives_just_those),
        cmocka_unit_test(a_size_is_in_decibels_where_it_can_be_nothing_else),
        cmocka_unit_test(modes_in_a_doubtful_unit_or_with_a_broken_row_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
