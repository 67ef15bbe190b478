#include "app/cli/options.h"

#include <glib.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "app/cli/console.h"
#include "engine/base/invariant.h"
#include "engine/base/text.h"

enum {
    MAX_OPTIONS = 96,
    HELP_WIDTH = 80,
    HELP_INDENT = 24,
    CHOICES_SIZE = 512,
};

/* A command's options with their groups opened. */
typedef struct {
    const Option *rows[MAX_OPTIONS];
    const char *names[MAX_OPTIONS + 1];
    bool is_given[MAX_OPTIONS];
    size_t count;
} Table;

static void table_add(Table *table, const Option *option)
{
    for (; option && (option->name || option->group); option++) {
        if (option->group) {
            table_add(table, option->group);
        } else {
            INVARIANT(table->count < MAX_OPTIONS);
            table->names[table->count] = option->name;
            table->rows[table->count++] = option;
        }
    }
}

/* What the option takes, to free(), or NULL if it takes anything. */
static char *describe_values(const Option *option)
{
    if (option->choice) {
        char choices[CHOICES_SIZE];
        return g_strdup(words_join(option->choices, choices, sizeof choices));
    }
    if (option->integer || option->number) {
        char low[NUMBER_TEXT_SIZE];
        char high[NUMBER_TEXT_SIZE];
        return g_strdup_printf("%s to %s", number_format(option->min, low),
                               number_format(option->max, high));
    }
    return NULL;
}

static const char *describe_default(const Option *option, char text[NUMBER_TEXT_SIZE])
{
    if (option->choice) {
        return *option->choice >= 0 ? option->choices[*option->choice] : NULL;
    }
    if (option->integer || option->number) {
        const double value = option->integer ? *option->integer : *option->number;
        return value >= option->min && value <= option->max ? number_format(value, text) : NULL;
    }
    return option->text ? *option->text : NULL;
}

/* Continues a line that has reached `indent`. */
static void print_wrapped(const char *text, int indent)
{
    int column = indent;
    while (*text) {
        const int length = (int)strcspn(text, " ");
        if (column > indent && column + 1 + length > HELP_WIDTH) {
            column = printf("\n%*s", indent, "") - 1;
        }
        column += printf("%s%.*s", column > indent ? " " : "", length, text);
        text += length;
        text += strspn(text, " ");
    }
    putchar('\n');
}

static void print_option(const Option *option)
{
    int column = option->letter ? printf("  -%c, ", option->letter) : printf("  ");
    column += printf("%s", option->name);
    column += option->flag ? 0 : printf(" %s", option->value_name);
    if (column + 2 > HELP_INDENT) {
        putchar('\n');
        column = 0;
    }
    printf("%*s", HELP_INDENT - column, "");

    char number[NUMBER_TEXT_SIZE];
    g_autofree char *values = describe_values(option);
    const char *initial = option->required ? NULL : describe_default(option, number);
    g_autoptr(GString) help = g_string_new(option->help);
    if (values && initial) {
        g_string_append_printf(help, " [%s; default %s]", values, initial);
    } else if (values || initial) {
        g_string_append_printf(help, " [%s%s]", values ? "" : "default ",
                               values ? values : initial);
    }
    print_wrapped(help->str, HELP_INDENT);
}

void usage_print_help(const Usage *usage)
{
    printf("Usage: soundhole %s %s%s[OPTIONS]\n\n", usage->command, usage->synopsis,
           *usage->synopsis ? " " : "");
    g_auto(GStrv) lines = g_strsplit(usage->description, "\n", -1);
    for (char **line = lines; *line && (**line || line[1]); line++) {
        if (**line == ' ') {
            puts(*line);
        } else {
            print_wrapped(*line, 0);
        }
    }
    puts("\nOptions:");
    Table table = {0};
    table_add(&table, usage->options);
    for (size_t i = 0; i < table.count; i++) {
        print_option(table.rows[i]);
    }
    print_option(&(Option){"--help", NULL, "Show this help.", .letter = 'h', .flag = &(bool){0}});
}

int usage_error(const Usage *usage, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    console_note("soundhole %s: %s\nTry 'soundhole %s --help'.", usage->command, message,
                 usage->command);
    return EXIT_USAGE;
}

static bool arguments_add(Arguments *arguments, const char *item, Error *error)
{
    if (arguments->count == MAX_ARGUMENTS) {
        return error_set(error, "more than %d arguments of one kind", MAX_ARGUMENTS);
    }
    arguments->items[arguments->count++] = item;
    return true;
}

static bool store(const Option *option, const char *value, Error *error)
{
    if (option->repeated) {
        return arguments_add(option->repeated, value, error);
    }
    if (option->text) {
        *option->text = value;
        return *value || error_set(error, "%s needs its %s", option->name, option->value_name);
    }
    double number = 0;
    const bool is_in_range =
        number_parse(value, &number) && number >= option->min && number <= option->max;
    if (option->choice && word_find(value, option->choices) >= 0) {
        *option->choice = word_find(value, option->choices);
    } else if (option->integer && is_in_range && number == round(number)) {
        *option->integer = (int)number;
    } else if (option->number && is_in_range) {
        *option->number = number;
    } else {
        g_autofree char *values = describe_values(option);
        const char *kind = option->integer ? "a whole number from " : "a number from ";
        return error_set(error, "%s must be %s%s, not \"%.100s\"", option->name,
                         option->choice ? "" : kind, values, value);
    }
    return true;
}

/* Reads the option at argv[*next], and its value. */
static bool parse_option(Table *table, int argc, char **argv, int *next, Error *error)
{
    const char *word = argv[(*next)++];
    const bool is_long = word[1] == '-';
    const size_t length = is_long ? strcspn(word, "=") : 2;
    g_autofree char *name = g_strndup(word, length);
    const char *value = word[length] ? word + length + (word[length] == '=') : NULL;
    for (size_t i = 0; i < table->count; i++) {
        const Option *option = table->rows[i];
        if (is_long ? strcmp(name, option->name) != 0 : word[1] != option->letter) {
            continue;
        }
        table->is_given[i] = true;
        if (option->flag) {
            *option->flag = true;
            return !value || error_set(error, "%s takes no value", name);
        }
        if (!value && *next < argc && !g_str_has_prefix(argv[*next], "--")) {
            value = argv[(*next)++];
        }
        return value ? store(option, value, error)
                     : error_set(error, "%s needs its %s", name, option->value_name);
    }
    const char *typed = is_long ? name : word;
    return error_set(error, "there is no option %.100s; the nearest is %s", typed,
                     table->count > 0 ? word_nearest(typed, table->names) : "--help");
}

static bool parse(const Usage *usage, int argc, char **argv, Arguments *operands, Error *error)
{
    Table table = {0};
    table_add(&table, usage->options);
    bool options_have_ended = false;
    for (int next = 1; next < argc;) {
        if (options_have_ended || argv[next][0] != '-' || argv[next][1] == '\0') {
            if (operands->count == usage->max_operands) {
                return error_set(error, "\"%.200s\" is one argument too many", argv[next]);
            }
            if (!arguments_add(operands, argv[next++], error)) {
                return false;
            }
        } else if (strcmp(argv[next], "--") == 0) {
            options_have_ended = true;
            next++;
        } else if (!parse_option(&table, argc, argv, &next, error)) {
            return false;
        }
    }
    if (operands->count < usage->min_operands) {
        return error_set(error, "an argument is missing; it takes %s", usage->synopsis);
    }
    for (size_t i = 0; i < table.count; i++) {
        if (table.rows[i]->required && !table.is_given[i]) {
            return error_set(error, "%s %s is missing", table.names[i], table.rows[i]->value_name);
        }
    }
    return true;
}

bool options_parse(const Usage *usage, int argc, char **argv, Arguments *operands, int *status)
{
    /* Before anything is stored, so that the help shows the defaults. */
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) {
            usage_print_help(usage);
            *status = EXIT_SUCCESS;
            return false;
        }
    }
    Error error;
    operands->count = 0;
    if (!parse(usage, argc, argv, operands, &error)) {
        *status = usage_error(usage, "%s", error.message);
        return false;
    }
    *status = EXIT_SUCCESS;
    return true;
}
