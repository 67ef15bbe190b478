#include "engine/midi/controls.h"

#include "engine/base/units.h"
#include "engine/midi/messages.h"

enum {
    DEFAULT_VOLUME = 100,
    BANK_GM2_DRUMS = 120,
    BANK_GM2_MELODY = 121,
    BANK_XG_EFFECTS = 126,
    BANK_XG_DRUMS = 127,
};

/* Each bend is still under way when the next comes, so that a stream of steps becomes a line. */
static const double GLIDE_OVER_INTERVAL = 1.1;
static const double LONGEST_GLIDE_S = 0.025;
static const double FIRST_GLIDE_S = 0.0025;
static const double PAUSE_S = 0.08;

static ChannelSet enter_registered(Channels *channels, size_t index, SourceId source)
{
    Channel *channel = &channels->at[index];
    const DataEntry entry = channel->entry;
    if (entry.number_high != 0 || entry.high < 0) {
        return 0;
    }
    channels->moved_pitch |= channel_bit(index);
    switch (entry.number_low) {
    case RPN_BEND_RANGE:
        channels_receive_bend_range(channels, index, entry.high + entry.low / 100.0);
        break;
    case RPN_FINE_TUNING:
        channel->fine_tuning = midi_signed(entry.high, entry.low);
        break;
    case RPN_COARSE_TUNING:
        channel->coarse_tuning = entry.high - MIDI_CENTER;
        break;
    case RPN_TUNING_PROGRAM:
        channel->tuning.bank = channel->next_tuning_bank;
        channel->tuning.program = (uint8_t)entry.high;
        break;
    case RPN_TUNING_BANK:
        channel->next_tuning_bank = (uint8_t)entry.high;
        break;
    case RPN_MODULATION_RANGE:
        channel->modulation_range = entry.high + entry.low / (double)MIDI_VALUES;
        break;
    case RPN_MPE_ZONE:
        channels->is_reshaped_by_file |= source == SOURCE_FILE;
        return channels_receive_zone(channels, index, entry.high);
    default:
        break;
    }
    return 0;
}

/* False if the CC has nothing to do with entering a parameter. */
static bool select_or_enter(DataEntry *entry, int cc, int value)
{
    switch (cc) {
    case CC_RPN:
        *entry = (DataEntry){value, entry->number_low, -1, 0};
        return true;
    case CC_RPN_LOW:
        *entry = (DataEntry){entry->number_high, value, -1, 0};
        return true;
    case CC_NRPN:
    case CC_NRPN_LOW:
        *entry = NO_DATA_ENTRY;
        return true;
    case CC_DATA: /* A new high byte clears the low one, unless that was sent ahead of it. */
        entry->low = entry->high < 0 ? entry->low : 0;
        entry->high = value;
        return true;
    case CC_DATA_LOW:
        entry->low = value;
        return true;
    default:
        return false;
    }
}

/* GS has instruments in the banks where XG has its kits, and General MIDI 1 has no banks. A file
 * that declares nothing may still use General MIDI 2's, which no other standard does. */
static void select_bank(Channel *channel, int bank, Standard standard)
{
    if (standard == STANDARD_XG) {
        channel->is_drums = bank == BANK_XG_DRUMS || bank == BANK_XG_EFFECTS;
    } else if ((standard == STANDARD_GM2 || standard == STANDARD_NONE) &&
               (bank == BANK_GM2_DRUMS || bank == BANK_GM2_MELODY)) {
        channel->is_drums = bank == BANK_GM2_DRUMS;
    }
}

static void set_control(Channel *channel, int cc, int value)
{
    const double fraction = value / (double)MIDI_MAX;
    const bool is_on = value >= MIDI_CENTER;
    switch (cc) {
    case CC_MODULATION:
        channel->wheels.modulation = (float)fraction;
        break;
    case CC_PORTAMENTO_TIME: /* Half a second in the middle, and four at the top. */
        channel->portamento_s = value == 0 ? 0 : 0.01 + 4 * fraction * fraction * fraction;
        break;
    case CC_VOLUME:
        channel->volume = controls_gain(value, DEFAULT_VOLUME);
        break;
    case CC_PAN: /* 0 and 1 are both hard left. */
        channel->pan = fmaxf(-1, (float)(value - MIDI_CENTER) / (MIDI_MAX - MIDI_CENTER));
        break;
    case CC_EXPRESSION:
        channel->expression = controls_gain(value, MIDI_MAX);
        break;
    case CC_SUSTAIN:
        channel->wheels.sustain = is_on;
        break;
    case CC_PORTAMENTO:
        channel->wheels.portamento = is_on;
        break;
    case CC_SOSTENUTO:
        channel->wheels.sostenuto = is_on;
        break;
    case CC_SOFT:
        channel->wheels.soft = is_on;
        break;
    case CC_LEGATO:
        channel->wheels.legato = is_on;
        break;
    case CC_BRIGHTNESS:
        channel->brightness = (float)(value - MIDI_CENTER) / MIDI_CENTER;
        break;
    case CC_PORTAMENTO_KEY:
        channel->wheels.has_portamento_key = true;
        channel->wheels.portamento_key = value;
        break;
    default:
        break;
    }
}

/* A guitar has one volume and one set of pedals, on whichever of its channels they come. */
static size_t channel_for(const Channels *channels, size_t index, int cc)
{
    const Channel *channel = &channels->at[index];
    const bool is_one_strings =
        cc == CC_EXPRESSION || cc == CC_BRIGHTNESS || cc == CC_PORTAMENTO_KEY;
    const bool is_shared =
        channel->role == ROLE_CONTROLS || (channel->string != NO_STRING && !is_one_strings);
    return is_shared ? channel->master : index;
}

static void reset_controllers(Channels *channels, size_t index)
{
    ChannelSet set = channels_reached_by(channels, index);
    set |= channel_bit(channel_for(channels, index, CC_SUSTAIN));
    channels_rest_wheels(channels, set);
    for (size_t other = 0; other < CHANNEL_COUNT; other++) {
        if (set & channel_bit(other)) {
            channels->at[other].expression = 1;
            channels->at[other].entry = NO_DATA_ENTRY;
        }
    }
}

ChannelSet controls_receive_cc(Channels *channels, size_t channel, int cc, int value,
                               SourceId source)
{
    Channel *receiver = &channels->at[channel];
    channel_note_source(receiver, source);
    channels->moved_touch |= channel_bit(channel);
    if (select_or_enter(&receiver->entry, cc, value)) {
        return enter_registered(channels, channel, source);
    }
    if (cc == CC_RESET) {
        reset_controllers(channels, channel);
    } else if (cc == CC_BANK) {
        if (source == SOURCE_FILE) {
            select_bank(receiver, value, channels->ports[channel_port(channel)].standard);
        }
    } else {
        const size_t target = channel_for(channels, channel, cc);
        set_control(&channels->at[target], cc, value);
        channel_note_source(&channels->at[target], source);
        channels->moved_touch |= channel_bit(target);
    }
    return 0;
}

void controls_withdraw(Channels *channels, Control control)
{
    const int cc = control.number;
    const int at_rest = cc == CC_VOLUME                       ? DEFAULT_VOLUME
                        : cc == CC_EXPRESSION                 ? MIDI_MAX
                        : cc == CC_BRIGHTNESS || cc == CC_PAN ? MIDI_CENTER
                                                              : 0;
    for (size_t index = 0; index < CHANNEL_COUNT; index++) {
        if (control.kind == CONTROL_PRESSURE) {
            channels->at[index].wheels.pressure = 0;
        } else if (control.kind == CONTROL_CC && cc != CC_PORTAMENTO_KEY) {
            set_control(&channels->at[index], cc, at_rest);
        }
    }
    channels->moved_touch = ALL_CHANNELS;
}

void controls_receive_bend(Channels *channels, size_t channel, double position, uint64_t frame,
                           double rate_hz)
{
    Channel *receiver = &channels->at[channel];
    if (frame != receiver->bend_frame || receiver->glide_s == 0) {
        const double interval_s = (double)(frame - receiver->bend_frame) / rate_hz;
        /* Two bends that a driver delivers back to back must not shorten the glide at once. */
        const double glide_s =
            clamp(GLIDE_OVER_INTERVAL * interval_s, receiver->glide_s / 2, LONGEST_GLIDE_S);
        const bool is_first = interval_s > PAUSE_S || receiver->glide_s == 0;
        receiver->glide_s = is_first ? FIRST_GLIDE_S : glide_s;
    }
    receiver->bend_frame = frame;
    receiver->wheels.bend = position;
    channels->moved_pitch |= channel_bit(channel);
}

static const int LENT_PEDALS[] = {CC_SUSTAIN, CC_SOSTENUTO, CC_SOFT, CC_EXPRESSION};
enum {
    LENT_PEDAL_COUNT = sizeof LENT_PEDALS / sizeof LENT_PEDALS[0]
};

void controls_lend_pedal(Channels *channels, size_t channel, int cc, int value, SourceId source)
{
    const size_t number = (size_t)channel_number(channel);
    for (size_t pedal = 0; pedal < LENT_PEDAL_COUNT; pedal++) {
        for (size_t port = 0; cc == LENT_PEDALS[pedal] && port < MAX_PORTS; port++) {
            if (channels->seats[port].is_taken && port != channel_port(channel)) {
                controls_receive_cc(channels, channel_index(port, number), cc, value, source);
            }
        }
    }
}

void controls_take_back_pedals(Channels *channels, size_t port)
{
    for (size_t index = 0; index < CHANNEL_COUNT; index++) {
        Channel *channel = &channels->at[index];
        if (channel_is_midi(index) && channel_port(index) != port &&
            channel_forget_source(channel, channels->seats[port].source)) {
            for (size_t pedal = 0; pedal < LENT_PEDAL_COUNT; pedal++) {
                set_control(channel, LENT_PEDALS[pedal],
                            LENT_PEDALS[pedal] == CC_EXPRESSION ? MIDI_MAX : 0);
            }
            channels->moved_touch |= channel_bit(index);
        }
    }
}
