# The target `bank` rebuilds assets/presets from the recordings in SOUNDHOLE_TEST_DATA.

# It takes in every reader and writer, so that it fails to link if one needs more than its library
# has. The test fails if that library comes to have the window's or a driver's.
add_executable(level_preset tools/bank/level_preset.c $<TARGET_OBJECTS:soundhole_formats>)
target_link_libraries(level_preset PRIVATE soundhole_formats)
soundhole_strict(level_preset)
add_test(NAME formats_link_no_window_or_driver COMMAND ldd $<TARGET_FILE:level_preset>)
set_tests_properties(formats_link_no_window_or_driver PROPERTIES
    FAIL_REGULAR_EXPRESSION "lib(SDL|cairo|pango|X11|jack|asound|portmidi|pipewire)")

add_custom_target(bank
    COMMAND python3 -B ${PROJECT_SOURCE_DIR}/tools/bank/make_bank.py
            $<TARGET_FILE:soundhole> $<TARGET_FILE:level_preset> ${PROJECT_SOURCE_DIR}/assets/presets
    DEPENDS level_preset soundhole VERBATIM USES_TERMINAL)
