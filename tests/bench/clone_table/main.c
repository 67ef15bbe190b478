/* soundhole-clone-table FOLDER...: the table in docs/cloning.md, for clones of figures only. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "tests/unit/app/cloning/tells.h"

typedef struct {
    Tells fitted, left_out;
    double sampler_sum_db;
} Totals;

static double mean_from(const Sample *sample, size_t first)
{
    double sum = 0;
    for (size_t i = first; i < sample->count; i++) {
        sum += sample->at[i];
    }
    return sum / (double)(sample->count - first);
}

static void judge(Tells *tells, const RecordedNotes *notes, Selection given, Selection judged)
{
    Patch *patch = recorded_notes_clone(notes, given, true);
    tells_add(tells, notes, judged, patch);
    patch_destroy(patch);
}

static void measure(const char *folder, Totals *totals)
{
    RecordedNotes notes = recorded_notes_read(folder);
    const Selection all = {0, 1};
    const size_t first = totals->fitted.distance_db.count;
    judge(&totals->fitted, &notes, all, all);
    judge(&totals->left_out, &notes, (Selection){0, 2}, (Selection){1, 2});
    judge(&totals->left_out, &notes, (Selection){1, 2}, (Selection){0, 2});
    const double sampler_db = sampler_distance_db(&notes, all);
    totals->sampler_sum_db += sampler_db * (double)notes.count;
    printf("%-14s fitted %.2f, left out %.2f, sampler %.2f dB\n", basename(folder),
           mean_from(&totals->fitted.distance_db, first),
           mean_from(&totals->left_out.distance_db, first), sampler_db);
    fflush(stdout);
    recorded_notes_free(&notes);
}

static void print_tells(const char *name, const Tells *tells)
{
    printf("%s: distance %.2f dB, hiss %.1f and %.1f dB, beating %.2f, scatter %.2f, stretch %.1f "
           "cents\n",
           name, mean_from(&tells->distance_db, 0), sample_quantile(&tells->hiss_db, 0.5),
           sample_quantile(&tells->hiss_db, 0.9), tells_beating_share(tells),
           tells_scatter_share(tells), sample_quantile(&tells->stretch_cents, 0.5));
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        fputs("Usage: soundhole-clone-table FOLDER...\n", stderr);
        return 2;
    }
    Totals *totals = ALLOCATE(Totals, 1);
    for (int i = 1; i < argc; i++) {
        measure(argv[i], totals);
    }
    print_tells("Fitted", &totals->fitted);
    print_tells("Left out", &totals->left_out);
    printf("Sampler: distance %.2f dB\n",
           totals->sampler_sum_db / (double)totals->fitted.distance_db.count);
    free(totals);
    return EXIT_SUCCESS;
}
