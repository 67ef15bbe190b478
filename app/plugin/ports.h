/* The plug-in's names and ports, for its code and for its Turtle. None of the names may change. */
#pragma once

#define PLUGIN_URI "urn:soundhole:instrument"
#define PLUGIN_FILE_URI "urn:soundhole:file"

/* The bundle's copy of the factory's presets and profiles. */
#define PLUGIN_FACTORY_FOLDER "factory"

/* An extension of KXStudio's, by which a plug-in asks its host to move a control. */
#define PORT_CHANGE_URI "http://kx.studio/ns/lv2ext/control-input-port-change-request"

enum {
    PLUGIN_MIDI_IN,
    PLUGIN_LEFT,
    PLUGIN_RIGHT,
    PLUGIN_NEWS,
    PLUGIN_LATENCY,
    PLUGIN_FREEWHEEL,
    PLUGIN_FIRST_KNOB,
};
