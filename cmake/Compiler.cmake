# Flags for everything, and the strict warnings that the source (not the tests) is held to.

include_directories(${PROJECT_SOURCE_DIR})
add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -fno-math-errno)

if(SOUNDHOLE_SANITIZE)
    add_compile_options(-fsanitize=${SOUNDHOLE_SANITIZE} -fno-sanitize-recover=all -g1 -O1)
    add_link_options(-fsanitize=${SOUNDHOLE_SANITIZE})
    add_compile_definitions(SANITIZED)
    # Each of a hundred programs takes in the sanitizer's library, which is slow with GNU's linker.
    include(CheckLinkerFlag)
    check_linker_flag(C -fuse-ld=mold HAS_MOLD)
    if(HAS_MOLD)
        add_link_options(-fuse-ld=mold)
    endif()
endif()

if(SOUNDHOLE_SANITIZE OR SOUNDHOLE_INVARIANTS)
    add_compile_definitions(SOUNDHOLE_INVARIANTS)
endif()

# For code that also goes into the plug-in. Hidden symbols keep its calls as direct as a program's.
function(soundhole_shareable target)
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
endfunction()

function(soundhole_strict target)
    target_compile_options(${target} PRIVATE
        -Wconversion -Wsign-conversion -Wdouble-promotion -Wshadow -Wstrict-prototypes
        -Wmissing-prototypes -Wcast-qual -Wformat=2 -Wundef -Wvla
        $<$<BOOL:${SOUNDHOLE_WERROR}>:-Werror>)
endfunction()
