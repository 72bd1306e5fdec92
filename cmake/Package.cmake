# The Debian package: cmake --build DIR --target package

if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
    return()
endif()

install(FILES "${PROJECT_SOURCE_DIR}/cmake/copyright" "${PROJECT_SOURCE_DIR}/CHANGELOG.md"
    DESTINATION "${CMAKE_INSTALL_DOCDIR}")

# A plugin loads only in the major.minor release that it was built for.
string(REGEX MATCH "^([0-9]+)\\.([0-9]+)" wireshark_release "${Wireshark_VERSION}")
math(EXPR next_minor "${CMAKE_MATCH_2} + 1")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "tshark (>= ${wireshark_release}), tshark (<< ${CMAKE_MATCH_1}.${next_minor})")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS wireshark)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The emm-tau project")
set(CPACK_PACKAGE_DESCRIPTION "Says what went wrong for each UE in LTE and 5G signalling, and flags violations.
Holds the plugin, its reader of modem logs, the emm-tau command and the Wireshark profile EMM TAU.")
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_RELEASE "wireshark${wireshark_release}")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_STRIP_FILES ON)

# Folders in the package are open to every user, whatever the builder's umask.
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
include(CPack)
