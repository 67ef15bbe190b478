pkg_check_modules(ENGINE_LIBRARIES REQUIRED IMPORTED_TARGET fftw3 lapacke soxr libebur128)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
file(GLOB_RECURSE kernels CONFIGURE_DEPENDS *_kernel.c)
list(FILTER sources EXCLUDE REGEX "_kernel\\.c$")

add_library(soundhole_engine STATIC ${sources})
target_link_libraries(soundhole_engine
    PUBLIC PkgConfig::ENGINE_LIBRARIES fftw3_threads Threads::Threads m)
soundhole_strict(soundhole_engine)
soundhole_shareable(soundhole_engine)

# Each kernel is built once per instruction set; dsp/simd/isa.h picks one at run time.
function(add_kernels isa vector_bytes)
    add_library(kernels_${isa} OBJECT ${kernels})
    target_compile_definitions(kernels_${isa} PRIVATE KERNEL_ISA=${isa} VECTOR_BYTES=${vector_bytes})
    target_compile_options(kernels_${isa} PRIVATE -ffp-contract=fast ${ARGN})
    soundhole_strict(kernels_${isa})
    soundhole_shareable(kernels_${isa})
    target_sources(soundhole_engine PRIVATE $<TARGET_OBJECTS:kernels_${isa}>)
endfunction()

if(kernels)
    add_kernels(baseline 16)
    if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
        add_kernels(avx2 32 -mavx2 -mfma)
        add_kernels(avx512 64 -mavx512f -mavx512dq -mavx512vl -mfma)
        # Else clang-tidy would read each kernel three times.
        set_target_properties(kernels_avx2 kernels_avx512 PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
    endif()
endif()
