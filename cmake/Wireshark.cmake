# Finds Wireshark through pkg-config, or else through the CMake package of its SDK. Setting Wireshark_DIR chooses the
# SDK. Defines:
#   emm_tau_wsutil       libwsutil and GLib
#   emm_tau_epan         libwireshark as well
#   emm_tau_wiretap      libwiretap as well
#   Wireshark_VERSION
#   EMM_TAU_PLUGIN_DIR   where this Wireshark loads dissector plugins from
#   EMM_TAU_READER_DIR   the folder beside that one, for the plugins that read files
#   EMM_TAU_PROFILE_DIR  where it looks for global profiles

if(PKG_CONFIG_FOUND AND NOT Wireshark_DIR)
    pkg_check_modules(PC_WIRESHARK QUIET wireshark)
endif()

if(PC_WIRESHARK_FOUND AND NOT Wireshark_DIR)
    set(Wireshark_VERSION "${PC_WIRESHARK_VERSION}")
    set(Wireshark_INSTALL_PREFIX "${PC_WIRESHARK_PREFIX}")
    pkg_get_variable(Wireshark_PLUGIN_INSTALL_DIR wireshark plugindir)
    find_library(WSUTIL_LIBRARY wsutil HINTS ${PC_WIRESHARK_LIBRARY_DIRS} REQUIRED)
    find_library(EPAN_LIBRARY wireshark HINTS ${PC_WIRESHARK_LIBRARY_DIRS} REQUIRED)
    find_library(WIRETAP_LIBRARY wiretap HINTS ${PC_WIRESHARK_LIBRARY_DIRS} REQUIRED)
    emm_tau_import(emm_tau_wsutil "${WSUTIL_LIBRARY}" ${PC_WIRESHARK_INCLUDE_DIRS})
    emm_tau_import(emm_tau_epan "${EPAN_LIBRARY}")
    emm_tau_import(emm_tau_wiretap "${WIRETAP_LIBRARY}")
else()
    find_package(Wireshark CONFIG QUIET)
    if(NOT Wireshark_FOUND)
        message(FATAL_ERROR "Wireshark's development files were not found. On Debian, install libwireshark-dev and "
            "libwsutil-dev. With a Wireshark SDK, add its folder to CMAKE_PREFIX_PATH.")
    endif()
    emm_tau_import(emm_tau_wsutil wsutil "${Wireshark_INCLUDE_DIR}")
    emm_tau_import(emm_tau_epan epan)
    emm_tau_import(emm_tau_wiretap wiretap)
endif()
target_link_libraries(emm_tau_wsutil INTERFACE emm_tau_glib)
target_link_libraries(emm_tau_epan INTERFACE emm_tau_wsutil)
target_link_libraries(emm_tau_wiretap INTERFACE emm_tau_wsutil)

if(Wireshark_VERSION VERSION_LESS 4.0)
    message(FATAL_ERROR "Wireshark 4.0 or later is needed, and this is ${Wireshark_VERSION}.")
endif()
if(NOT Wireshark_PLUGIN_INSTALL_DIR)
    message(FATAL_ERROR "This Wireshark was built without support for plugins.")
endif()

# Wireshark's headers define ssize_t unless they are told that the platform has it.
include(CheckTypeSize)
check_type_size(ssize_t SSIZE_T)
if(HAVE_SSIZE_T)
    target_compile_definitions(emm_tau_wsutil INTERFACE HAVE_SSIZE_T)
endif()

# Not cached, so that they follow an upgrade of Wireshark. -D overrides them.
if(NOT EMM_TAU_PLUGIN_DIR)
    set(EMM_TAU_PLUGIN_DIR "${Wireshark_PLUGIN_INSTALL_DIR}/epan")
endif()
get_filename_component(plugins_of_release "${EMM_TAU_PLUGIN_DIR}" DIRECTORY)
set(EMM_TAU_READER_DIR "${plugins_of_release}/wiretap")
if(NOT EMM_TAU_PROFILE_DIR AND WIN32)
    set(EMM_TAU_PROFILE_DIR "${Wireshark_INSTALL_PREFIX}/profiles")
elseif(NOT EMM_TAU_PROFILE_DIR)
    set(EMM_TAU_PROFILE_DIR "${Wireshark_INSTALL_PREFIX}/share/wireshark/profiles")
endif()
message(STATUS "Wireshark ${Wireshark_VERSION}, with plugins in ${EMM_TAU_PLUGIN_DIR}")
