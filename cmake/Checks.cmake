# Checks that take minutes or need more tools. Plain ctest leaves them out; `ctest -C Sanitizers`,
# which is `./run test`, adds the first kind, and `ctest -C Everything`, which is .ci/run, the rest.
# `ctest -C Thorough` runs in full what those two cut short.

function(add_check name configurations)
    add_test(NAME ${name} COMMAND ${ARGN} CONFIGURATIONS ${configurations})
    set_tests_properties(${name} PROPERTIES LABELS check TIMEOUT 3600)
endfunction()

set(tools ${PROJECT_SOURCE_DIR}/tools)
set(build ${PROJECT_BINARY_DIR})

add_check(sanitizers Sanitizers ${tools}/sanitize ${build}/address address,undefined)
add_check(sanitizers_and_fuzzers Everything
    env CC=clang ${tools}/sanitize ${build}/fuzz address,undefined)
add_check(threads Everything ${tools}/sanitize ${build}/thread thread test_session test_driver_threads)
add_check(lint Everything nice -n 19 ${tools}/lint ${build})
set_tests_properties(lint PROPERTIES COST 1000) # First, to fill the time in which others wait.
add_check(arm64 Everything nice -n 19 ${tools}/arm64 ${build}/arm64)
add_check(installation Everything ${tools}/check-installation ${build})

add_check(plugin_threads Thorough ${tools}/sanitize ${build}/thread thread test_plugin)
add_check(lint_in_depth Thorough env SOUNDHOLE_LINT_STEPS=225000 ${tools}/lint ${build})
add_check(sanitizers_on_every_case Thorough
    env CC=clang SOUNDHOLE_TEST_STRIDE=1 ${tools}/sanitize ${build}/fuzz address,undefined)

add_executable(test_kernel_devices guest/test_kernel_devices.c guest/devices.c)
target_link_libraries(test_kernel_devices PRIVATE system_support)
add_check(kernel_devices "Sanitizers;Everything" ${tools}/boot-guest ${build})
set_tests_properties(kernel_devices PROPERTIES SKIP_RETURN_CODE 77)
