# Builds NAME.c, linked with the libraries that follow. test_unit.py runs the program of each test_*.c here.
function(add_unit_test name)
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} PRIVATE emm_tau_glib ${ARGN})
endfunction()

add_unit_test(test_crypto emm_tau_crypto)
add_unit_test(test_nas emm_tau_analysis)
add_unit_test(test_security emm_tau_analysis)
