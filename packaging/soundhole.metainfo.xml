<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.soundhole.soundhole</id>
  <name>Soundhole</name>
  <summary>Play modelled guitars from a MIDI guitar or a keyboard</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0-or-later</project_license>
  <description>
    <p>
      Soundhole is a realtime plucked-string synthesizer. Its strings ring through the modes of a
      real instrument's body, and follow every bend of a MIDI guitar, an MPE controller or a keyboard.
    </p>
    <ul>
      <li>Plays through JACK, PipeWire or ALSA, as an LV2 instrument, or in an NSM session</li>
      <li>Turns a few recorded notes, or a tap on a body, into an instrument</li>
      <li>Renders MIDI files to WAV or FLAC</li>
    </ul>
  </description>
  <launchable type="desktop-id">soundhole.desktop</launchable>
  <provides>
    <binary>soundhole</binary>
    <mediatype>audio/midi</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
