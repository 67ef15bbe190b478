/* plugin_bundle FOLDER
 * Writes the plug-in's Turtle into its bundle, from the parameter table and from the factory's
 * files, which must be there already. */
#include <glib.h>
#include <stdio.h>

#include "app/formats/common/atomic_file.h"
#include "app/formats/common/paths.h"
#include "app/formats/player/profile_file.h"
#include "app/formats/presets/preset_file.h"
#include "app/formats/presets/preset_library.h"
#include "app/plugin/knobs.h"
#include "app/plugin/ports.h"
#include "engine/base/text.h"

#define LV2_NS "http://lv2plug.in/ns/"

static const char PREFIXES[] = "@prefix atom: <" LV2_NS "ext/atom#> .\n"
                               "@prefix doap: <http://usefulinc.com/ns/doap#> .\n"
                               "@prefix log: <" LV2_NS "ext/log#> .\n"
                               "@prefix lv2: <" LV2_NS "lv2core#> .\n"
                               "@prefix midi: <" LV2_NS "ext/midi#> .\n"
                               "@prefix patch: <" LV2_NS "ext/patch#> .\n"
                               "@prefix pg: <" LV2_NS "ext/port-groups#> .\n"
                               "@prefix pprops: <" LV2_NS "ext/port-props#> .\n"
                               "@prefix pset: <" LV2_NS "ext/presets#> .\n"
                               "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\n"
                               "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
                               "@prefix rsz: <" LV2_NS "ext/resize-port#> .\n"
                               "@prefix state: <" LV2_NS "ext/state#> .\n"
                               "@prefix units: <" LV2_NS "extensions/units#> .\n"
                               "@prefix urid: <" LV2_NS "ext/urid#> .\n"
                               "@prefix work: <" LV2_NS "ext/worker#> .\n\n";

static const char PLUGIN[] =
    "<" PLUGIN_FILE_URI "> a lv2:Parameter ; rdfs:range atom:Path ; rdfs:label \"Preset file\" ;\n"
    "  rdfs:comment \"A preset, or a controller profile. The project keeps a copy.\" .\n"
    "<urn:soundhole:group:out> a pg:StereoGroup, pg:OutputGroup ; lv2:symbol \"out\" ;\n"
    "  lv2:name \"Out\" ; rdfs:label \"Out\" .\n"
    "<" PORT_CHANGE_URI "> a lv2:Feature .\n\n"
    "<" PLUGIN_URI "> a lv2:Plugin, lv2:InstrumentPlugin, doap:Project ;\n"
    "  doap:name \"Soundhole\" ; rdfs:comment \"A plucked-string synthesizer.\" ;\n"
    "  doap:license <https://spdx.org/licenses/GPL-3.0-or-later> ;\n"
    "  lv2:minorVersion 2 ; lv2:microVersion 0 ;\n"
    "  lv2:requiredFeature urid:map, work:schedule ;\n"
    "  lv2:optionalFeature lv2:hardRTCapable, state:threadSafeRestore, state:mapPath,\n"
    "    state:freePath, log:log, <" PORT_CHANGE_URI "> ;\n"
    "  lv2:extensionData state:interface, work:interface ;\n"
    "  patch:writable <" PLUGIN_FILE_URI "> ; pg:mainOutput <urn:soundhole:group:out> .\n\n";

static const char *const FIXED_PORTS[PLUGIN_FIRST_KNOB] = {
    [PLUGIN_MIDI_IN] =
        "a lv2:InputPort, atom:AtomPort ; lv2:symbol \"midi_in\" ; lv2:name \"MIDI in\" ;"
        " atom:bufferType atom:Sequence ; atom:supports midi:MidiEvent, patch:Message ;"
        " lv2:designation lv2:control",
    [PLUGIN_LEFT] =
        "a lv2:OutputPort, lv2:AudioPort ; lv2:symbol \"out_left\" ; lv2:name \"Left\" ;"
        " pg:group <urn:soundhole:group:out> ; lv2:designation pg:left",
    [PLUGIN_RIGHT] =
        "a lv2:OutputPort, lv2:AudioPort ; lv2:symbol \"out_right\" ; lv2:name \"Right\" ;"
        " pg:group <urn:soundhole:group:out> ; lv2:designation pg:right",
    [PLUGIN_NEWS] =
        "a lv2:OutputPort, atom:AtomPort ; lv2:symbol \"notify\" ; lv2:name \"Notify\" ;"
        " atom:bufferType atom:Sequence ; atom:supports patch:Message ;"
        " lv2:designation lv2:control ; rsz:minimumSize 8192",
    [PLUGIN_LATENCY] =
        "a lv2:OutputPort, lv2:ControlPort ; lv2:symbol \"latency\" ;"
        " lv2:name \"Latency\" ; lv2:designation lv2:latency ; units:unit units:frame ;"
        " lv2:portProperty lv2:reportsLatency, lv2:integer, pprops:notOnGUI ;"
        " lv2:minimum 0 ; lv2:maximum 1024",
    [PLUGIN_FREEWHEEL] = "a lv2:InputPort, lv2:ControlPort ; lv2:symbol \"freewheel\" ;"
                         " lv2:name \"Freewheel\" ; lv2:designation lv2:freeWheeling ;"
                         " lv2:portProperty lv2:toggled, pprops:notOnGUI ;"
                         " lv2:default 0 ; lv2:minimum 0 ; lv2:maximum 1",
};

static void add_text(GString *turtle, const char *predicate, const char *text)
{
    g_string_append_printf(turtle, " %s \"", predicate);
    for (; *text; text++) {
        const bool is_special = *text == '"' || *text == '\\' || (unsigned char)*text < ' ';
        g_string_append_printf(turtle, is_special ? "\\u%04X" : "%c", *text);
    }
    g_string_append(turtle, "\" ;");
}

static void add_number(GString *turtle, const char *predicate, double value)
{
    char text[NUMBER_TEXT_SIZE];
    number_format(value, text);
    g_string_append_printf(turtle, " %s %s%s ;", predicate, text, strpbrk(text, ".e") ? "" : ".0");
}

static void add_symbol(GString *turtle, const char *key)
{
    g_autofree char *symbol = g_strdelimit(g_strdup(key), ".", '_');
    add_text(turtle, "lv2:symbol", symbol);
}

static void add_unit(GString *turtle, const char *unit)
{
    static const char *const OURS[] = {"s",   "Hz",     "dB", "cent", "semitone",
                                       "oct", "degree", "m",  NULL};
    static const char *const THEIRS[] = {"s",   "hz",     "db", "cent", "semitone12TET",
                                         "oct", "degree", "m"};
    const int known = word_find(unit, OURS);
    if (known >= 0) {
        g_string_append_printf(turtle, " units:unit units:%s ;", THEIRS[known]);
        return;
    }
    g_auto(GStrv) parts = g_strsplit(unit, "%", -1);
    g_autofree char *escaped = g_strjoinv("%%", parts), *format = g_strconcat("%f ", escaped, NULL);
    g_string_append(turtle, " units:unit [ a units:Unit ;");
    add_text(turtle, "rdfs:label", unit);
    add_text(turtle, "units:symbol", unit);
    add_text(turtle, "units:render", format);
    g_string_append(turtle, " ] ;");
}

static void add_scale(GString *turtle, const ParamInfo *info)
{
    const char *const *choices = info->choices;
    const bool is_switch = choices && info->max == 1 && strcmp(choices[1], "on") == 0;
    /* A port may be added to a plug-in only if a host can leave it out. */
    g_string_append_printf(turtle, "\n  lv2:portProperty lv2:connectionOptional%s ;",
                           is_switch                      ? ", lv2:integer, lv2:toggled"
                           : choices                      ? ", lv2:integer, lv2:enumeration"
                           : info->taper == TAPER_INTEGER ? ", lv2:integer"
                           : info->taper == TAPER_LOG     ? ", pprops:logarithmic"
                                                          : "");
    for (size_t choice = 0; choices && choices[choice]; choice++) {
        g_string_append(turtle, "\n  lv2:scalePoint [");
        add_text(turtle, "rdfs:label", choices[choice]);
        add_number(turtle, "rdf:value", (double)choice);
        g_string_append(turtle, " ] ;");
    }
}

/* "body.mode.3" is "Body mode 3". To free(). */
static char *title_of(const char *group)
{
    char *title = g_strdelimit(g_strdup(group), "._", ' ');
    title[0] = g_ascii_toupper(title[0]);
    return title;
}

static void add_group(GString *turtle, const char *group)
{
    g_autofree char *subject = g_strdup_printf("<urn:soundhole:group:%s> a", group);
    if (!strstr(turtle->str, subject)) {
        g_autofree char *title = title_of(group), *key = g_strconcat(group, ".group", NULL);
        g_string_append_printf(turtle, "%s pg:InputGroup ;", subject);
        add_symbol(turtle, key);
        add_text(turtle, "lv2:name", title);
        add_text(turtle, "rdfs:label", title);
        g_string_append(turtle, " .\n");
    }
}

static void add_knob(GString *turtle, size_t knob, const char *key, const ParamInfo *info)
{
    const char *dot = strrchr(key, '.');
    g_autofree char *group = dot ? g_strndup(key, (size_t)(dot - key)) : g_strdup(key);
    /* Many hosts show no groups, so a name says where it belongs. */
    g_autofree char *title = title_of(group);
    g_autofree char *name = g_str_has_prefix(info->label, title)
                                ? g_strdup(info->label)
                                : g_strdup_printf("%s: %s", title, info->label);
    add_group(turtle, group);
    g_string_append_printf(turtle,
                           "<" PLUGIN_URI "> lv2:port [ a lv2:InputPort, lv2:ControlPort ;"
                           " lv2:index %zu ; pg:group <urn:soundhole:group:%s> ;\n ",
                           PLUGIN_FIRST_KNOB + knob, group);
    add_symbol(turtle, key);
    add_text(turtle, "lv2:name", name);
    add_text(turtle, "rdfs:comment", info->help);
    g_string_append(turtle, "\n ");
    add_number(turtle, "lv2:default", info->initial);
    add_number(turtle, "lv2:minimum", info->min);
    add_number(turtle, "lv2:maximum", info->max);
    if (info->unit) {
        add_unit(turtle, info->unit);
    }
    add_scale(turtle, info);
    g_string_append(turtle, " ] .\n");
}

static ParamInfo info_of(const KnobList *knobs, size_t knob, const Patch *first)
{
    if (knob == KNOB_PROFILE) {
        ParamInfo info = {.label = "Controller",
                          .max = -1,
                          .taper = TAPER_CHOICE,
                          .choices = KNOB_PROFILES,
                          .help = "What the MIDI channels mean."};
        for (const char *const *name = KNOB_PROFILES; *name; name++) {
            info.max++;
        }
        return info;
    }
    if (knob == KNOB_BEND_RANGE) {
        return (ParamInfo){.label = "Bend range",
                           .unit = "semitone",
                           .max = MAX_BEND_RANGE,
                           .taper = TAPER_INTEGER,
                           .help = "0 leaves the controller's own."};
    }
    ParamInfo info = *param_info(knobs->params[knob]);
    info.initial = first->values.at[knobs->params[knob]];
    return info;
}

static bool save(const char *bundle, const char *name, const GString *turtle, Error *error)
{
    g_autofree char *path = g_build_filename(bundle, name, NULL);
    return atomic_file_save(path, turtle->str, turtle->len, error);
}

static bool write_plugin(const char *bundle, const KnobList *knobs, const Patch *first,
                         Error *error)
{
    g_autoptr(GString) turtle = g_string_new(PREFIXES);
    g_string_append(turtle, PLUGIN);
    for (size_t port = 0; port < PLUGIN_FIRST_KNOB; port++) {
        g_string_append_printf(turtle, "<" PLUGIN_URI "> lv2:port [ lv2:index %zu ; %s ] .\n", port,
                               FIXED_PORTS[port]);
    }
    for (size_t knob = 0; knob < knobs->count; knob++) {
        char key[PARAM_KEY_SIZE];
        const ParamInfo info = info_of(knobs, knob, first);
        add_knob(turtle, knob, knob_key(knobs, knob, key), &info);
    }
    return save(bundle, "soundhole.ttl", turtle, error);
}

/* The player's knobs, such as the capo, are left where they are. */
static bool write_preset(const char *bundle, const KnobList *knobs, const char *name,
                         const Patch *patch, GString *manifest, Error *error)
{
    g_autofree char *file = g_strdup_printf("preset-%s.ttl", name);
    g_autoptr(GString) head = g_string_new(NULL), turtle = g_string_new(PREFIXES);
    g_string_printf(
        head, "<urn:soundhole:preset:%s> a pset:Preset ; lv2:appliesTo <" PLUGIN_URI "> ;", name);
    add_text(head, "rdfs:label", patch->name);
    g_string_append_printf(manifest, "%s rdfs:seeAlso <%s> .\n", head->str, file);
    g_string_append(turtle, head->str);
    add_text(turtle, "rdfs:comment", patch->description);
    for (size_t knob = KNOB_FIRST_PARAM; knob < knobs->count; knob++) {
        char key[PARAM_KEY_SIZE];
        const ParamInfo *info = param_info(knobs->params[knob]);
        const double value = patch->values.at[knobs->params[knob]];
        if (!info->is_the_players || value != info->initial) {
            g_string_append(turtle, "\n  lv2:port [");
            add_symbol(turtle, knob_key(knobs, knob, key));
            add_number(turtle, "pset:value", value);
            g_string_append(turtle, " ] ;");
        }
    }
    g_string_append_printf(turtle,
                           "\n  state:state [ <" PLUGIN_FILE_URI "> <" PLUGIN_FACTORY_FOLDER
                           "/%s/%s.json> ] .\n",
                           PRESET_CATALOG.subfolder, name);
    return save(bundle, file, turtle, error);
}

static bool check_profiles(Error *error)
{
    Catalog catalog = catalog_list(&PROFILE_CATALOG);
    bool is_whole = true;
    for (size_t i = 0; is_whole && i < catalog.count; i++) {
        const char *name = catalog.entries[i].name;
        is_whole = word_find(name, KNOB_PROFILES) >= 0 ||
                   error_set(error, "add the profile %s to the end of KNOB_PROFILES", name);
    }
    catalog_free(&catalog);
    return is_whole;
}

static bool write_bundle(const char *bundle, Error *error)
{
    static KnobList knobs;
    knob_list_make(&knobs);
    g_autoptr(GString) manifest = g_string_new(PREFIXES);
    g_string_append(manifest, "<" PLUGIN_URI "> a lv2:Plugin ; lv2:binary <soundhole.so> ;"
                              " rdfs:seeAlso <soundhole.ttl> .\n");
    Catalog catalog = catalog_list(&PRESET_CATALOG);
    bool is_written = check_profiles(error);
    for (size_t i = 0; is_written && i < catalog.count; i++) {
        const char *name = catalog.entries[i].name;
        Patch *patch = preset_read(catalog.entries[i].path, error);
        is_written =
            patch && write_preset(bundle, &knobs, name, patch, manifest, error) &&
            (strcmp(name, DEFAULT_PRESET) != 0 || write_plugin(bundle, &knobs, patch, error));
        patch_destroy(patch);
    }
    catalog_free(&catalog);
    return is_written && save(bundle, "manifest.ttl", manifest, error);
}

int main(int argc, char **argv)
{
    Error error = {"name the bundle's folder"};
    if (argc == 2) {
        g_autofree char *factory = g_build_filename(argv[1], PLUGIN_FACTORY_FOLDER, NULL);
        path_move_folder(FOLDER_FACTORY, factory);
        /* Nothing is there, so nothing of the user who builds it gets in. */
        path_move_folder(FOLDER_CONFIG, argv[1]);
        path_move_folder(FOLDER_DATA, argv[1]);
        if (write_bundle(argv[1], &error)) {
            return EXIT_SUCCESS;
        }
    }
    fprintf(stderr, "plugin_bundle: %s\n", error.message);
    return EXIT_FAILURE;
}
