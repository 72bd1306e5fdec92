# Stands for the CMake package of a Wireshark SDK in the folder that scripts/build-windows puts together.

set(Wireshark_INSTALL_PREFIX "${CMAKE_CURRENT_LIST_DIR}")
set(Wireshark_INCLUDE_DIR "${Wireshark_INSTALL_PREFIX}/include/wireshark")

file(READ "${Wireshark_INCLUDE_DIR}/ws_version.h" header)
string(REGEX REPLACE ".*_MAJOR ([0-9]+).*_MINOR ([0-9]+).*" "\\1.\\2" Wireshark_VERSION "${header}")
set(Wireshark_PLUGIN_INSTALL_DIR "${Wireshark_INSTALL_PREFIX}/plugins/${Wireshark_VERSION}")

function(import target library)
    add_library(${target} UNKNOWN IMPORTED)
    set_target_properties(${target} PROPERTIES IMPORTED_LOCATION "${Wireshark_INSTALL_PREFIX}/lib/lib${library}.dll.a")
endfunction()
import(wsutil wsutil)
import(wiretap wiretap)
import(epan wireshark)
