# Finds the libraries besides Wireshark's, as the targets emm_tau_glib, emm_tau_gcrypt and, where it is installed,
# emm_tau_ipsec_mb. pkg-config only gives hints, since a Wireshark SDK comes without it.

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
    pkg_check_modules(PC_GLIB QUIET glib-2.0)
    pkg_check_modules(PC_GCRYPT QUIET libgcrypt)
endif()

# Defines a target that links a library and includes its folders as system headers.
function(emm_tau_import target library)
    add_library(${target} INTERFACE)
    target_link_libraries(${target} INTERFACE "${library}")
    target_include_directories(${target} SYSTEM INTERFACE ${ARGN})
endfunction()

find_path(GLIB_INCLUDE_DIR glib.h HINTS ${PC_GLIB_INCLUDE_DIRS} PATH_SUFFIXES glib-2.0)
find_path(GLIB_CONFIG_DIR glibconfig.h HINTS ${PC_GLIB_INCLUDE_DIRS} PATH_SUFFIXES lib/glib-2.0/include)
find_library(GLIB_LIBRARY glib-2.0 HINTS ${PC_GLIB_LIBRARY_DIRS})
if(NOT GLIB_INCLUDE_DIR OR NOT GLIB_CONFIG_DIR OR NOT GLIB_LIBRARY)
    message(FATAL_ERROR "GLib was not found. On Debian, install pkgconf and libglib2.0-dev.")
endif()
emm_tau_import(emm_tau_glib "${GLIB_LIBRARY}" "${GLIB_INCLUDE_DIR}" "${GLIB_CONFIG_DIR}")

find_path(GCRYPT_INCLUDE_DIR gcrypt.h HINTS ${PC_GCRYPT_INCLUDE_DIRS})
find_library(GCRYPT_LIBRARY NAMES gcrypt libgcrypt-20 HINTS ${PC_GCRYPT_LIBRARY_DIRS})
if(NOT GCRYPT_INCLUDE_DIR OR NOT GCRYPT_LIBRARY)
    message(FATAL_ERROR "libgcrypt was not found. On Debian, install libgcrypt20-dev.")
endif()
emm_tau_import(emm_tau_gcrypt "${GCRYPT_LIBRARY}" "${GCRYPT_INCLUDE_DIR}" ${PC_GCRYPT_INCLUDE_DIRS})

if(EMM_TAU_IPSEC_MB)
    find_path(IPSEC_MB_INCLUDE_DIR intel-ipsec-mb.h)
    find_library(IPSEC_MB_LIBRARY NAMES IPSec_MB libIPSec_MB)
endif()
if(EMM_TAU_IPSEC_MB AND IPSEC_MB_INCLUDE_DIR AND IPSEC_MB_LIBRARY)
    emm_tau_import(emm_tau_ipsec_mb "${IPSEC_MB_LIBRARY}" "${IPSEC_MB_INCLUDE_DIR}")
    message(STATUS "SNOW 3G and ZUC: ${IPSEC_MB_LIBRARY}")
else()
    message(STATUS "SNOW 3G and ZUC: left out, since they need Intel IPsec-MB")
endif()
