pkg_check_modules(UI_LIBRARIES REQUIRED IMPORTED_TARGET sdl2 x11 wayland-client pangocairo)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(soundhole_ui STATIC ${sources})
target_link_libraries(soundhole_ui PUBLIC soundhole_engine PkgConfig::UI_LIBRARIES)
soundhole_strict(soundhole_ui)
