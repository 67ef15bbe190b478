# The LV2 instrument. Its bundle is whole in the build folder, for LV2_PATH=build/lv2.

pkg_check_modules(LV2 REQUIRED IMPORTED_TARGET lv2>=1.18)
set(bundle ${PROJECT_BINARY_DIR}/lv2/soundhole.lv2)
set(exports ${PROJECT_SOURCE_DIR}/app/plugin/exports.map)

file(GLOB sources CONFIGURE_DEPENDS app/plugin/*.c)
add_library(soundhole_plugin MODULE ${sources})
target_link_libraries(soundhole_plugin PRIVATE soundhole_formats PkgConfig::LV2)
# It is never unloaded, since FFTW goes on calling the lock that it has given to the planner.
target_link_options(soundhole_plugin PRIVATE
    LINKER:--version-script=${exports},--as-needed,-z,nodelete)
if(NOT SOUNDHOLE_SANITIZE) # A sanitizer's symbols come from the host.
    target_link_options(soundhole_plugin PRIVATE LINKER:--no-undefined)
endif()
set_target_properties(soundhole_plugin PROPERTIES PREFIX "" OUTPUT_NAME soundhole
    LIBRARY_OUTPUT_DIRECTORY ${bundle} LINK_DEPENDS ${exports})
soundhole_strict(soundhole_plugin)
soundhole_shareable(soundhole_plugin)

add_executable(plugin_bundle tools/plugin_bundle.c app/plugin/knobs.c)
target_link_libraries(plugin_bundle PRIVATE soundhole_formats)
soundhole_strict(plugin_bundle)

file(GLOB factory CONFIGURE_DEPENDS assets/presets/*.json assets/controllers/*.json)
add_custom_command(OUTPUT ${bundle}/manifest.ttl
    COMMAND sh -c [[rm -rf "$0"/factory "$0"/*.ttl]] ${bundle}
    COMMAND ${CMAKE_COMMAND} -E copy_directory assets/presets ${bundle}/factory/presets
    COMMAND ${CMAKE_COMMAND} -E copy_directory assets/controllers ${bundle}/factory/controllers
    COMMAND plugin_bundle ${bundle}
    DEPENDS plugin_bundle ${factory} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} VERBATIM)
add_custom_target(plugin ALL DEPENDS ${bundle}/manifest.ttl soundhole_plugin)

# Hosts look in lib/lv2, whatever the system calls its libraries' folder.
install(TARGETS soundhole_plugin DESTINATION lib/lv2/soundhole.lv2)
install(DIRECTORY ${bundle} DESTINATION lib/lv2 PATTERN *.so EXCLUDE)
