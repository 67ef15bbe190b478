#include "tests/bench/bench.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "engine/base/order.h"

enum {
    MAX_SECTIONS = 32
};

typedef struct {
    const char *name, *title;
    void (*run)(void);
    bool is_chosen;
} Section;

static Section sections[MAX_SECTIONS];
static size_t section_count;
static size_t missed_count, failed_count;

void bench_register(const char *name, const char *title, void (*run)(void))
{
    if (section_count == MAX_SECTIONS) {
        abort();
    }
    sections[section_count++] = (Section){name, title, run, false};
}

static double clock_s(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double bench_cpu_s(void)
{
    return clock_s(CLOCK_THREAD_CPUTIME_ID);
}

double bench_wall_s(void)
{
    return clock_s(CLOCK_MONOTONIC);
}

double bench_quantile(double *values, size_t count, double fraction)
{
    qsort(values, count, sizeof *values, compare_doubles);
    return values[(size_t)round(fraction * (double)(count - 1))];
}

void bench_figure(const char *label, double value, const char *unit)
{
    printf("  %-54s %9.4g %s\n", label, value, unit);
}

static void report(const char *label, double value, const char *unit, const char *relation,
                   double limit, bool is_met)
{
    printf("  %-54s %9.4g %-5s %-6s (%s %g)\n", label, value, unit, is_met ? "met" : "MISSED",
           relation, limit);
    missed_count += !is_met;
}

void bench_at_most(const char *label, double value, double limit, const char *unit)
{
    report(label, value, unit, "at most", limit, value <= limit);
}

void bench_at_least(const char *label, double value, double limit, const char *unit)
{
    report(label, value, unit, "at least", limit, value >= limit);
}

void bench_skip(const char *reason)
{
    printf("  skipped: %s\n", reason);
}

void bench_fail(const char *reason)
{
    printf("  FAILED: %s\n", reason);
    failed_count++;
}

static void print_usage(FILE *stream)
{
    fputs(
        "Usage: soundhole-bench [--check] [SECTION...]\n\n"
        "Runs the named sections, or all. With --check, a missed target makes it exit with 1.\n\n",
        stream);
    for (size_t index = 0; index < section_count; index++) {
        fprintf(stream, "  %-10s %s\n", sections[index].name, sections[index].title);
    }
}

static bool choose(const char *name)
{
    for (size_t index = 0; index < section_count; index++) {
        if (strcmp(name, sections[index].name) == 0) {
            sections[index].is_chosen = true;
            return true;
        }
    }
    return false;
}

int main(int argc, char **argv)
{
    bool must_meet_targets = false;
    bool runs_all = true;
    for (int index = 1; index < argc; index++) {
        if (strcmp(argv[index], "--help") == 0) {
            print_usage(stdout);
            return 0;
        }
        if (strcmp(argv[index], "--check") == 0) {
            must_meet_targets = true;
        } else if (choose(argv[index])) {
            runs_all = false;
        } else {
            fprintf(stderr, "There is no section '%s'.\n\n", argv[index]);
            print_usage(stderr);
            return 2;
        }
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (const Section *section = sections; section < sections + section_count; section++) {
        if (runs_all || section->is_chosen) {
            printf("%s: %s\n", section->name, section->title);
            section->run();
            putchar('\n');
        }
    }
    printf("Targets missed: %zu. Measurements failed: %zu.\n", missed_count, failed_count);
    return failed_count > 0 || (must_meet_targets && missed_count > 0);
}
