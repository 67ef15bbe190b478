# cmake --install, and the Debian package that cpack builds.

set(packaging ${PROJECT_SOURCE_DIR}/packaging)
set(share ${CMAKE_INSTALL_DATADIR})
set(documents ${share}/doc/soundhole)

install(TARGETS soundhole)
install(DIRECTORY assets/ DESTINATION ${share}/soundhole/factory)
install(FILES README.md DESTINATION ${documents})
install(DIRECTORY docs DESTINATION ${documents})
install(FILES ${packaging}/copyright DESTINATION ${documents})
install(FILES ${packaging}/soundhole.desktop DESTINATION ${share}/applications)
install(FILES ${packaging}/soundhole.metainfo.xml DESTINATION ${share}/metainfo
    RENAME org.soundhole.soundhole.metainfo.xml)
install(FILES ${packaging}/soundhole.svg DESTINATION ${share}/icons/hicolor/scalable/apps)
install(FILES ${packaging}/completion.bash DESTINATION ${share}/bash-completion/completions
    RENAME soundhole)

# These are made from the program's own help, so the program must be able to run here.
if(NOT CMAKE_CROSSCOMPILING)
    add_custom_command(OUTPUT soundhole.1.gz
        COMMAND ${PROJECT_SOURCE_DIR}/tools/command-page man $<TARGET_FILE:soundhole> > soundhole.1
        COMMAND gzip -9nf soundhole.1
        DEPENDS soundhole tools/command-page ${packaging}/manual-end.roff)
    foreach(shell zsh fish)
        add_custom_command(OUTPUT completion.${shell}
            COMMAND ${PROJECT_SOURCE_DIR}/tools/completion ${shell} $<TARGET_FILE:soundhole>
                    > completion.${shell}
            DEPENDS soundhole tools/completion ${packaging}/completion.${shell})
    endforeach()
    add_custom_target(from_help ALL DEPENDS soundhole.1.gz completion.zsh completion.fish)
    # Debian's zsh looks in the first below /usr, and every zsh in the second below /usr/local.
    foreach(folder vendor-completions site-functions)
        install(FILES ${PROJECT_BINARY_DIR}/completion.zsh DESTINATION ${share}/zsh/${folder}
            RENAME _soundhole)
    endforeach()
    install(FILES ${PROJECT_BINARY_DIR}/completion.fish
        DESTINATION ${share}/fish/vendor_completions.d RENAME soundhole.fish)
    install(FILES ${PROJECT_BINARY_DIR}/soundhole.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Soundhole project")
set(CPACK_PACKAGE_DESCRIPTION
"Waveguide strings that ring through a body's modes, for MIDI guitars and
keyboards, with JACK, PipeWire or ALSA. It also renders MIDI files, and turns
recorded taps and notes into playable instruments. An LV2 plug-in is included.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
string(REGEX MATCH "^[0-9]+" libavformat_major "${LIBAV_libavformat_VERSION}")
set(CPACK_DEBIAN_PACKAGE_DEPENDS libavformat${libavformat_major})
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "pipewire-jack, rtkit, fonts-inter")
include(CPack)
