# One libFuzzer program for each fuzz_NAME.c, in a build by Clang with the address sanitizer. In any
# other build they are only compiled, so that they stay in step with the parsers.

file(GLOB sources CONFIGURE_DEPENDS fuzz_*.c)
if(NOT (CMAKE_C_COMPILER_ID STREQUAL "Clang" AND SOUNDHOLE_SANITIZE MATCHES "address"))
    add_library(fuzzers OBJECT ${sources})
    target_link_libraries(fuzzers PRIVATE soundhole_formats test_support)
    return()
endif()

# Only what reads input reports its coverage; in the signal code that would just cost time.
file(GLOB parsers ../../app/cli/*.c ../../app/formats/*/*.c ../../engine/base/text.c
    ../../engine/patch/param_text.c ../../engine/midi/midi_stream.c)
set_property(SOURCE ${parsers} TARGET_DIRECTORY soundhole_formats soundhole_engine
    APPEND PROPERTY COMPILE_OPTIONS -fsanitize=fuzzer-no-link)

add_custom_target(fuzzers)
foreach(source ${sources})
    get_filename_component(program ${source} NAME_WE)
    string(REPLACE "fuzz_" "" parser ${program})
    add_executable(${program} ${source})
    target_link_libraries(${program} PRIVATE soundhole_formats test_support -fsanitize=fuzzer)
    add_dependencies(fuzzers ${program})
    add_test(NAME ${program} COMMAND
        ${PROJECT_SOURCE_DIR}/tools/fuzz ${PROJECT_BINARY_DIR} ${parser} -seed=1 -runs=3000)
endforeach()
