# The language level, warnings and code generation of every target.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "The build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(EMM_TAU_VERSION="${PROJECT_VERSION}")

if(MSVC)
    add_compile_options(/W3 /utf-8 $<$<BOOL:${EMM_TAU_WERROR}>:/WX>)
else()
    add_compile_options(-Wall -Wextra $<$<BOOL:${EMM_TAU_WERROR}>:-Werror>)
endif()
