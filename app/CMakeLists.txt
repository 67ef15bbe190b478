pkg_check_modules(FORMAT_LIBRARIES REQUIRED IMPORTED_TARGET sndfile jansson glib-2.0)
pkg_check_modules(DRIVER_LIBRARIES REQUIRED IMPORTED_TARGET jack alsa libsystemd liblo)
# Only their headers: they are loaded when a file needs them.
pkg_check_modules(LIBAV REQUIRED libavformat>=58.76 libavcodec)
find_library(PORTMIDI_LIBRARY portmidi REQUIRED)

# Files and the command line are read without the window or a driver.
file(GLOB_RECURSE format_sources CONFIGURE_DEPENDS formats/*.c cli/*.c)
add_library(soundhole_formats STATIC ${format_sources})
target_link_libraries(soundhole_formats PUBLIC soundhole_engine PkgConfig::FORMAT_LIBRARIES)
target_include_directories(soundhole_formats SYSTEM PRIVATE ${LIBAV_INCLUDE_DIRS})
target_link_libraries(soundhole_formats PRIVATE ${CMAKE_DL_LIBS})
soundhole_strict(soundhole_formats)
soundhole_shareable(soundhole_formats)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(REMOVE_ITEM sources ${format_sources} ${CMAKE_CURRENT_SOURCE_DIR}/main.c)
list(FILTER sources EXCLUDE REGEX "/app/plugin/[^/]*$") # See cmake/Plugin.cmake.
add_library(soundhole_app STATIC ${sources})
target_link_libraries(soundhole_app
    PUBLIC soundhole_formats soundhole_ui PkgConfig::DRIVER_LIBRARIES ${PORTMIDI_LIBRARY})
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
