/* Prints docs/parameters.md from the parameter table. */
#include <stdio.h>
#include <string.h>

#include "engine/patch/param_text.h"

static const char INTRODUCTION[] =
    "<!-- Made from the parameter table by `cmake --build build --target reference`. -->\n"
    "# Parameters\n\n"
    "These keys serve `--set KEY=VALUE`, [preset files](presets.md) and MIDI mappings. A value "
    "may carry\nits unit or a multiple of it (`250ms`, `1.2kHz`, `30%`), and a decimal comma. "
    "The third column is the\nvalue in the preset `init`, which is also what a preset file means "
    "by leaving a key out.\n\n"
    "T60 is the time that a sound takes to fall by 60 dB. A parameter marked * is built into the "
    "tables\nthat pluck the strings, so a change is heard from the next note on.\n";

/* A heading stands over the group that it names, and over those that follow it. */
static const struct {
    const char *group;
    const char *title;
} HEADINGS[] = {
    {"voices", "Voices and level"},
    {"string.", "Strings and plucks"},
    {"body.", "Body and effects"},
    {"vibrato.", "Playing and tuning"},
};

static void print_table_head(void)
{
    puts("\n| Key | Range | In `init` | Meaning |\n|---|---|---|---|");
}

static void print_row(ParamId id)
{
    const ParamInfo *info = param_info(id);
    const ParamList *list = param_list_of(id);
    char range[PARAM_RANGE_SIZE];
    char initial[PARAM_TEXT_SIZE];
    printf("| `%s%s%s`%s | %s | %s | %s |\n", list ? list->prefix : "", list ? ".N." : "",
           info->key, info->in_tables ? " *" : "", param_format_range(id, range),
           param_format(id, info->initial, initial), info->help);
}

/* Whether their keys start with the same word. */
static bool is_same_group(ParamId a, ParamId b)
{
    const char *key = param_info(a)->key;
    return strncmp(key, param_info(b)->key, strcspn(key, ".") + 1) == 0;
}

static void print_any_heading(const char *key)
{
    for (size_t i = 0; i < sizeof HEADINGS / sizeof *HEADINGS; i++) {
        if (strncmp(key, HEADINGS[i].group, strlen(HEADINGS[i].group)) == 0) {
            printf("\n## %s\n", HEADINGS[i].title);
            print_table_head();
        }
    }
}

static void print_singles(void)
{
    bool is_printed[PARAM_SINGLES] = {false};
    for (ParamId first = 0; first < PARAM_SINGLES; first++) {
        if (is_printed[first]) {
            continue;
        }
        print_any_heading(param_info(first)->key);
        for (ParamId id = first; id < PARAM_SINGLES; id++) {
            if (is_same_group(first, id)) {
                print_row(id);
                is_printed[id] = true;
            }
        }
    }
}

static void print_lists(void)
{
    puts("\n## Numbered items\n\nN counts from 1. Setting a field of the item just past a list's "
         "end adds that item.\n");
    for (ParamListId id = 0; id < PARAM_LISTS; id++) {
        const ParamList *list = param_list(id);
        printf("- `%s.N`: up to %zu, and `%s` says how many are in use.\n", list->prefix,
               list->capacity, param_info(list->count_param)->key);
    }
    print_table_head();
    for (ParamListId id = 0; id < PARAM_LISTS; id++) {
        const ParamList *list = param_list(id);
        for (size_t field = 0; field < list->field_count; field++) {
            print_row(list->first + field);
        }
    }
}

int main(void)
{
    fputs(INTRODUCTION, stdout);
    print_singles();
    print_lists();
    return 0;
}
