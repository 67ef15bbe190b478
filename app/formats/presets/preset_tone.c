#include "app/formats/presets/preset_tone.h"

#include "app/formats/common/json_writer.h"
#include "engine/fitting/filters/tone_shape.h"

static const double MAX_GAIN_DB = 200, MIN_LIMIT_HZ = 50, MAX_LIMIT_HZ = 1e6;

static bool read_root(JsonNode node, double limit_hz, double least_bandwidth_hz, ToneRoot *root,
                      Error *error)
{
    static const char *const KEYS[] = {"frequency", "bandwidth", NULL};
    const JsonNode frequency = node_member(node, "frequency");
    const JsonNode bandwidth = node_member(node, "bandwidth");
    return node_object(node, KEYS, error) && node_require(frequency, error) &&
           node_require(bandwidth, error) &&
           node_number(frequency, 0, limit_hz > 0 ? limit_hz : MAX_TONE_ROOT_HZ,
                       &root->frequency_hz, error) &&
           node_number(bandwidth, least_bandwidth_hz, MAX_TONE_ROOT_HZ, &root->bandwidth_hz, error);
}

static bool read_roots(JsonNode node, double limit_hz, double least_bandwidth_hz, ToneRoots *roots,
                       Error *error)
{
    if (!node_array(node, MAX_TONE_ORDER, error)) {
        return false;
    }
    size_t order = 0;
    for (; roots->count < json_array_size(node.value); roots->count++) {
        ToneRoot *root = &roots->at[roots->count];
        if (!read_root(node_item(node, roots->count), limit_hz, least_bandwidth_hz, root, error)) {
            return false;
        }
        order += root->frequency_hz == 0 || root->frequency_hz == limit_hz ? 1 : 2;
    }
    return order <= MAX_TONE_ORDER ||
           node_fail(node, error, "these make an order of %zu, and the limit is %d", order,
                     MAX_TONE_ORDER);
}

bool preset_tone_read(JsonNode node, ToneFilter *filter, Error *error)
{
    static const char *const KEYS[] = {"gain", "reference", "limit", "zeros", "poles", NULL};
    *filter = (ToneFilter){.reference_hz = node.value ? 1000 : 0};
    return node_object(node, KEYS, error) &&
           node_number(node_member(node, "gain"), -MAX_GAIN_DB, MAX_GAIN_DB, &filter->gain_db,
                       error) &&
           node_number(node_member(node, "reference"), 1, 20000, &filter->reference_hz, error) &&
           node_number(node_member(node, "limit"), MIN_LIMIT_HZ, MAX_LIMIT_HZ, &filter->limit_hz,
                       error) &&
           read_roots(node_member(node, "zeros"), filter->limit_hz, 0, &filter->zeros, error) &&
           read_roots(node_member(node, "poles"), filter->limit_hz, MIN_TONE_BANDWIDTH_HZ,
                      &filter->poles, error);
}

static json_t *write_roots(const ToneRoots *roots)
{
    json_t *list = json_array();
    for (size_t i = 0; i < roots->count; i++) {
        json_array_append_new(
            list, json_pack("{soso}", "frequency", json_from_number(roots->at[i].frequency_hz),
                            "bandwidth", json_from_number(roots->at[i].bandwidth_hz)));
    }
    return list;
}

json_t *preset_tone_write(const ToneFilter *filter)
{
    if (tone_filter_is_empty(filter)) {
        return NULL;
    }
    return json_pack("{sososo*soso}", "gain", json_from_number(filter->gain_db), "reference",
                     json_from_number(filter->reference_hz), "limit",
                     filter->limit_hz > 0 ? json_from_number(filter->limit_hz) : NULL, "zeros",
                     write_roots(&filter->zeros), "poles", write_roots(&filter->poles));
}
