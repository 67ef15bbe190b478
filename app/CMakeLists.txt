pkg_check_modules(APP_LIBRARIES REQUIRED IMPORTED_TARGET jack alsa sndfile jansson glib-2.0)
find_library(PORTMIDI_LIBRARY portmidi REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(soundhole_app STATIC ${sources})
target_link_libraries(soundhole_app PUBLIC soundhole_ui PkgConfig::APP_LIBRARIES ${PORTMIDI_LIBRARY})
soundhole_strict(soundhole_app)

add_executable(soundhole main.c)
set_target_properties(soundhole PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(soundhole PRIVATE soundhole_app ${CMAKE_DL_LIBS})
soundhole_strict(soundhole)

target_compile_definitions(soundhole PRIVATE SOUNDHOLE_VERSION="${PROJECT_VERSION}")
set_property(SOURCE formats/common/paths.c APPEND PROPERTY COMPILE_DEFINITIONS
    SOUNDHOLE_INSTALLED_ASSETS="${CMAKE_INSTALL_FULL_DATADIR}/soundhole/factory")

# Where formats/common/paths.c finds the assets before they are installed.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/assets ${PROJECT_BINARY_DIR}/factory SYMBOLIC)
