#include "app/formats/presets/preset_table.h"

#include "app/formats/common/json_writer.h"
#include "app/formats/presets/preset_signal.h"

/* Limits of a file, wider than any sound needs. */
static const double HIGHEST_BAND_HZ = 5e6;
static const double LOWEST_LEVEL_DB = -600;
static const double HIGHEST_LEVEL_DB = 120;
static const double SHORTEST_DECAY_S = 1e-6;
static const double LONGEST_DECAY_S = 1000;

static bool read_band(JsonNode node, NoiseBand *band, Error *error)
{
    static const char *const keys[] = {"frequency", "level", "decay", NULL};
    const JsonNode frequency = node_member(node, "frequency");
    const JsonNode level = node_member(node, "level");
    const JsonNode decay = node_member(node, "decay");
    return node_object(node, keys, error) && node_require(frequency, error) &&
           node_require(level, error) && node_require(decay, error) &&
           node_number(frequency, 1, HIGHEST_BAND_HZ, &band->frequency_hz, error) &&
           node_number(level, LOWEST_LEVEL_DB, HIGHEST_LEVEL_DB, &band->level_db, error) &&
           node_number(decay, SHORTEST_DECAY_S, LONGEST_DECAY_S, &band->t60_s, error);
}

static bool read_noise(JsonNode node, NoiseBurst *noise, Error *error)
{
    if (!node_array(node, MAX_NOISE_BANDS, error)) {
        return false;
    }
    noise->band_count = json_array_size(node.value);
    for (size_t i = 0; i < noise->band_count; i++) {
        if (!read_band(node_item(node, i), &noise->bands[i], error)) {
            return false;
        }
        if (i > 0 && noise->bands[i].frequency_hz <= noise->bands[i - 1].frequency_hz) {
            return node_fail(node_item(node, i), error, "the bands must rise in frequency");
        }
    }
    return true;
}

bool preset_table_read(JsonNode node, BodyTable *table, Error *error)
{
    static const char *const keys[] = {"noise", "sampled", NULL};
    const bool is_read = node_object(node, keys, error) &&
                         read_noise(node_member(node, "noise"), &table->noise, error) &&
                         preset_signal_read(node_member(node, "sampled"), &table->sampled, error);
    table->kind = table->sampled.length > 0     ? TABLE_SAMPLED
                  : table->noise.band_count > 0 ? TABLE_NOISE
                                                : TABLE_IMPULSE;
    return is_read;
}

static json_t *write_noise(const NoiseBurst *noise)
{
    json_t *bands = json_array();
    for (size_t i = 0; i < noise->band_count; i++) {
        const NoiseBand *band = &noise->bands[i];
        json_array_append_new(bands, json_pack("{so so so}", "frequency",
                                               json_from_number(band->frequency_hz), "level",
                                               json_from_number(band->level_db), "decay",
                                               json_from_number(band->t60_s)));
    }
    return bands;
}

json_t *preset_table_write(const BodyTable *table)
{
    if (body_table_is_empty(table)) {
        return NULL;
    }
    json_t *object = json_object();
    if (table->noise.band_count > 0) {
        json_object_set_new(object, "noise", write_noise(&table->noise));
    }
    if (table->sampled.length > 0) {
        json_object_set_new(object, "sampled", preset_signal_write(&table->sampled));
    }
    return object;
}
