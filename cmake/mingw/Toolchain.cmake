# Cross-compiles for 64-bit Windows with Debian's MinGW, against the SDK that scripts/build-windows puts together.

set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)

set(CMAKE_TRY_COMPILE_PLATFORM_VARIABLES Wireshark_DIR)
set(CMAKE_C_FLAGS_INIT "-D_UCRT \"-specs=${Wireshark_DIR}/ucrt.specs\"")

set(CMAKE_FIND_ROOT_PATH "${Wireshark_DIR}" /usr/x86_64-w64-mingw32)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_DISABLE_FIND_PACKAGE_PkgConfig ON)
