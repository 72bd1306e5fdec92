cmake_minimum_required(VERSION 3.18)
project(emm-tau VERSION 0.2.0 LANGUAGES C
    DESCRIPTION "Wireshark plugin that explains and checks LTE tracking area updates")

option(EMM_TAU_WERROR "Treat compiler warnings as errors" OFF)
option(EMM_TAU_IPSEC_MB "Take SNOW 3G and ZUC from Intel IPsec-MB, where it is installed" ON)
option(BUILD_TESTING "Build the test programs" ON)

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Libraries.cmake)
include(cmake/Wireshark.cmake)

# The plugin and the programs land at the top of the build folder.
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
set(CMAKE_SHARED_MODULE_PREFIX "")

# Install rules use CMAKE_INSTALL_BINDIR, CMAKE_INSTALL_MANDIR, EMM_TAU_PLUGIN_DIR and EMM_TAU_PROFILE_DIR, so that
# scripts/install can point them at a user's own folders.
add_subdirectory(plugin)
add_subdirectory(cli)
add_subdirectory(profile)

if(BUILD_TESTING)
    add_subdirectory(tests/unit)
    add_subdirectory(tests/fuzz)
    add_subdirectory(tools/reference)
endif()

include(cmake/Package.cmake)
