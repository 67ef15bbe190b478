#include "engine/midi/channels.h"

enum {
    LOWER_MASTER = 0,
    UPPER_MASTER = MIDI_CHANNELS - 1,
    SOURCES_PER_WORD = 64,
};

static int min_int(int a, int b)
{
    return a < b ? a : b;
}

/* The most members that fit beside a zone of `other` members. */
static int room_beside(int other)
{
    return other == 0 ? MIDI_CHANNELS - 1 : MIDI_CHANNELS - 2 - min_int(other, MIDI_CHANNELS - 2);
}

static bool follows_profile(const Channels *channels, size_t port)
{
    return port == 0 || channels->seats[port].is_taken;
}

static int string_of(const Channels *channels, const Port *port, int number)
{
    const Profile *profile = channels->profile;
    int first = profile->base_channel - 1;
    if (first == LOWER_MASTER && port->lower_zone > 0) {
        first++; /* A guitar that announces MPE has moved its strings up to the members. */
    }
    const int offset = number - first;
    if (!profile_has_strings(profile) || offset < 0 || offset >= profile->string_count) {
        return NO_STRING;
    }
    return profile->is_low_string_first ? profile->string_count - 1 - offset : offset;
}

static void assign_role(Channels *channels, size_t index)
{
    Channel *channel = &channels->at[index];
    channel->role = ROLE_KEYS;
    channel->master = CHANNEL_NEUTRAL;
    channel->string = NO_STRING;
    if (!channel_is_midi(index) || !follows_profile(channels, channel_port(index))) {
        if (index >= CHANNEL_FRETBOARD && index < CHANNEL_GUITAR) {
            channel->role = ROLE_NOTE;
            channel->string = (int)index - CHANNEL_FRETBOARD;
        }
        return;
    }
    const Port *port = &channels->ports[channel_port(index)];
    const int number = channel_number(index);
    const bool is_lower = port->lower_zone > 0 && number <= port->lower_zone;
    const bool is_upper = port->upper_zone > 0 && number >= UPPER_MASTER - port->upper_zone;
    if (number == (is_lower ? LOWER_MASTER : UPPER_MASTER) && (is_lower || is_upper)) {
        channel->role = ROLE_MASTER;
    } else if (is_lower || is_upper) {
        channel->role = ROLE_NOTE;
        channel->master =
            channel_index(channel_port(index), is_lower ? LOWER_MASTER : UPPER_MASTER);
        channel->string = string_of(channels, port, number);
    } else if (channels->profile->mode == PROFILE_GUITAR) {
        channel->string = string_of(channels, port, number);
        channel->role = channel->string == NO_STRING ? ROLE_CONTROLS : ROLE_NOTE;
        channel->master = CHANNEL_GUITAR;
    }
}

static bool is_member(const Channels *channels, const Channel *channel)
{
    return channel_master(channels, channel)->role == ROLE_MASTER;
}

static void reset_bend_range(Channels *channels, size_t index)
{
    const Profile *profile = channels->profile;
    Channel *channel = &channels->at[index];
    const bool is_mpe = profile->mode == PROFILE_MPE;
    if (!channel_is_midi(index) ||
        (profile->mode != PROFILE_KEYBOARD && !follows_profile(channels, channel_port(index)))) {
        channel->bend_range = channel->role == ROLE_NOTE ? 1 : KEYBOARD_BEND_RANGE;
    } else if (channel->role == ROLE_MASTER || (is_mpe && channel->role == ROLE_KEYS)) {
        channel->bend_range = KEYBOARD_BEND_RANGE;
    } else if (channel->string != NO_STRING && profile->string_bend_ranges[channel->string] > 0) {
        channel->bend_range = profile->string_bend_ranges[channel->string];
    } else {
        channel->bend_range = profile->bend_range;
    }
    channel->is_bend_range_received = false;
    channels->moved_pitch |= channel_bit(index);
}

static void reset_channel(Channels *channels, size_t index)
{
    channels->at[index] = (Channel){
        .volume = 1,
        .expression = 1,
        .entry = NO_DATA_ENTRY,
        .modulation_range = -1,
        .tuning = {.port = (uint8_t)channel_port(index)},
        .is_drums = channel_number(index) == DRUM_CHANNEL,
    };
    assign_role(channels, index);
    reset_bend_range(channels, index);
    channels->moved_touch |= channel_bit(index);
}

ChannelSet channels_reset_port(Channels *channels, size_t port)
{
    const Profile *profile = channels->profile;
    Port *own = &channels->ports[port];
    *own = (Port){.volume = 1};
    if (profile->mode == PROFILE_MPE && follows_profile(channels, port)) {
        own->upper_zone = profile->upper_zone;
        own->lower_zone = min_int(profile->lower_zone, room_beside(own->upper_zone));
    }
    key_tunings_forget(&channels->tunings, (TuningName){.port = (uint8_t)port});
    const size_t first = channel_index(port, 0), end = channel_index(port + 1, 0);
    for (size_t index = first; index < end; index++) {
        reset_channel(channels, index);
    }
    return (channel_bit(MIDI_CHANNELS) - 1) << first;
}

void channels_reset(Channels *channels)
{
    channels->tunings.count = 0;
    channels->is_reshaped_by_file = false;
    for (size_t port = 0; port < MAX_PORTS; port++) {
        channels_reset_port(channels, port);
    }
}

/* Devices take the first port and then the last ones, which leaves a file those that it is likely
 * to use. One that is plugged in again finds its bend range as it left it. */
size_t channels_seat(Channels *channels, SourceId source)
{
    size_t vacated = MAX_PORTS;
    size_t unused = MAX_PORTS;
    for (size_t turn = MAX_PORTS; turn-- > 0;) {
        const size_t port = (MAX_PORTS - turn) % MAX_PORTS;
        Seat *seat = &channels->seats[port];
        if (seat->is_taken && seat->source == source) {
            seat->is_lost = false;
            return port;
        }
        vacated = seat->is_lost ? port : vacated;
        unused = seat->is_taken ? unused : port;
    }
    const size_t port = vacated < MAX_PORTS ? vacated : unused;
    if (port < MAX_PORTS) {
        channels->seats[port] = (Seat){source, .is_taken = true};
    }
    if (port == unused && port % MAX_PORTS > 0) {
        channels_reset_port(channels, port);
    }
    return port % MAX_PORTS;
}

bool channels_are_laid_out_alike(const Profile *a, const Profile *b)
{
    return a->mode == b->mode && a->base_channel == b->base_channel &&
           a->string_count == b->string_count && a->is_low_string_first == b->is_low_string_first &&
           a->lower_zone == b->lower_zone && a->upper_zone == b->upper_zone &&
           a->has_string_channels == b->has_string_channels;
}

bool channels_have_like_ranges(const Profile *a, const Profile *b)
{
    bool is_alike = a->bend_range == b->bend_range && (a->locks_bend_range || !b->locks_bend_range);
    for (size_t string = 0; string < MAX_STRINGS; string++) {
        is_alike &= a->string_bend_ranges[string] == b->string_bend_ranges[string];
    }
    return is_alike;
}

void channels_reset_bend_ranges(Channels *channels)
{
    for (size_t index = 0; index < CHANNEL_COUNT; index++) {
        if (channel_is_midi(index)) {
            reset_bend_range(channels, index);
        }
    }
}

void channels_receive_bend_range(Channels *channels, size_t channel, double semitones)
{
    if (channels->profile->locks_bend_range) {
        return;
    }
    const Channel *receiver = &channels->at[channel];
    for (size_t index = 0; index < CHANNEL_COUNT; index++) {
        Channel *other = &channels->at[index];
        if (index == channel ||
            (is_member(channels, receiver) && other->master == receiver->master)) {
            other->bend_range = semitones;
            other->is_bend_range_received = true;
            channels->moved_pitch |= channel_bit(index);
        }
    }
}

ChannelSet channels_receive_zone(Channels *channels, size_t master, int member_count)
{
    const size_t port = channel_port(master);
    const bool is_lower = channel_number(master) == LOWER_MASTER;
    if (!channel_is_midi(master) || !follows_profile(channels, port) ||
        (!is_lower && channel_number(master) != UPPER_MASTER)) {
        return 0;
    }
    Port *own = &channels->ports[port];
    int *zone = is_lower ? &own->lower_zone : &own->upper_zone;
    int *other = is_lower ? &own->upper_zone : &own->lower_zone;
    *zone = min_int(member_count, MIDI_CHANNELS - 1);
    *other = min_int(*other, room_beside(*zone));

    ChannelSet changed = 0;
    for (size_t number = 0; number < MIDI_CHANNELS; number++) {
        const size_t index = channel_index(port, number);
        Channel *channel = &channels->at[index];
        const Channel before = *channel;
        assign_role(channels, index);
        if (channel->role != before.role || channel->master != before.master ||
            channel->string != before.string) {
            changed |= channel_bit(index);
            reset_bend_range(channels, index);
        }
    }
    channels_rest_wheels(channels, changed);
    if (*zone > 0) {
        channels_receive_bend_range(channels, master, KEYBOARD_BEND_RANGE);
        channels_receive_bend_range(channels, is_lower ? master + 1 : master - 1, MPE_BEND_RANGE);
    }
    return changed;
}

ChannelSet channels_reached_by(const Channels *channels, size_t channel)
{
    const Channel *receiver = &channels->at[channel];
    const size_t leader = receiver->role == ROLE_CONTROLS ? receiver->master : channel;
    ChannelSet set = channel_bit(leader);
    for (size_t index = 0; index < CHANNEL_COUNT; index++) {
        set |= channels->at[index].master == leader ? channel_bit(index) : 0;
    }
    return set;
}

void channels_rest_wheels(Channels *channels, ChannelSet set)
{
    for (size_t index = 0; index < CHANNEL_COUNT; index++) {
        if (set & channel_bit(index)) {
            channels->at[index].wheels = (Wheels){0};
        }
    }
    channels->moved_pitch |= set;
    channels->moved_touch |= set;
}

void channel_note_source(Channel *channel, SourceId source)
{
    channel->sources[source / SOURCES_PER_WORD] |= (uint64_t)1 << source % SOURCES_PER_WORD;
}

bool channel_forget_source(Channel *channel, SourceId source)
{
    const uint64_t bit = (uint64_t)1 << source % SOURCES_PER_WORD;
    uint64_t *word = &channel->sources[source / SOURCES_PER_WORD];
    const bool was_noted = *word & bit;
    *word &= ~bit;
    return was_noted;
}

void channels_lose_source(Channels *channels, SourceId source)
{
    for (size_t index = 0; index < CHANNEL_COUNT; index++) {
        if (channel_forget_source(&channels->at[index], source)) {
            if (source == SOURCE_FILE) {
                reset_channel(channels, index);
            } else {
                channels_rest_wheels(channels, channel_bit(index));
            }
        }
    }
    if (source == SOURCE_FILE && channels->is_reshaped_by_file) {
        channels_reset(channels);
    }
    for (size_t port = 0; port < MAX_PORTS; port++) {
        Seat *seat = &channels->seats[port];
        seat->is_lost |= seat->is_taken && seat->source == source;
        if (source == SOURCE_FILE) {
            channels->ports[port].standard = STANDARD_NONE;
        }
    }
}
