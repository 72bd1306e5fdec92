find_library(GIO_LIBRARY gio-2.0 HINTS ${PC_GLIB_LIBRARY_DIRS} REQUIRED)
find_library(GOBJECT_LIBRARY gobject-2.0 HINTS ${PC_GLIB_LIBRARY_DIRS} REQUIRED)

if(PKG_CONFIG_FOUND)
    pkg_check_modules(PC_ARCHIVE QUIET libarchive)
endif()
find_path(ARCHIVE_INCLUDE_DIR archive.h HINTS ${PC_ARCHIVE_INCLUDE_DIRS})
find_library(ARCHIVE_LIBRARY archive HINTS ${PC_ARCHIVE_LIBRARY_DIRS})
if(NOT ARCHIVE_INCLUDE_DIR OR NOT ARCHIVE_LIBRARY)
    message(FATAL_ERROR "libarchive was not found. On Debian, install libarchive-dev.")
endif()
emm_tau_import(emm_tau_archive "${ARCHIVE_LIBRARY}" "${ARCHIVE_INCLUDE_DIR}")

# Joins files of the HTML report into a list of octets that html.c includes.
function(embed name)
    set(octets "")
    foreach(part ${ARGN})
        set(source "${CMAKE_CURRENT_SOURCE_DIR}/output/page/${part}")
        file(READ "${source}" hex HEX)
        string(REGEX REPLACE "(..)" "0x\\1," hex "${hex}")
        string(APPEND octets "${hex}\n")
        set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${source}")
    endforeach()
    file(CONFIGURE OUTPUT "${name}.inc" CONTENT "${octets}")
endfunction()
embed(page.html page.html)
embed(page.css page.css)
embed(page.js data.js elements.js problems.js chart.js timeline.js tables.js ladder.js page.js)

add_executable(emm-tau
    interrupt.c main.c options.c scratch.c terminal.c
    explain/cause.c explain/explain.c explain/message.c explain/question.c explain/values.c
    export/comments.c export/export.c
    input/archives.c input/content.c input/files.c input/inputs.c input/sum.c
    keys/columns.c keys/keys.c keys/objects.c keys/rows.c keys/sheet.c keys/table.c
    run/check.c run/collect.c run/devices.c run/installation.c run/jobs.c run/lines.c run/merge.c run/process.c
    run/rings.c run/relay.c run/span.c run/trail.c run/tshark.c run/ues.c
    results/headline.c results/lists.c results/pairing.c results/redact.c results/report.c results/spool.c results/summary.c
    results/tally.c results/troubles.c
    output/chart.c output/csv.c output/excerpt.c output/html.c output/json.c output/outputs.c output/problems.c
    output/sample.c output/sink.c output/verdict.c)
target_include_directories(emm-tau PRIVATE "${PROJECT_SOURCE_DIR}" "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(emm-tau PRIVATE emm_tau_analysis emm_tau_gcrypt emm_tau_wiretap emm_tau_archive
    "${GIO_LIBRARY}" "${GOBJECT_LIBRARY}")

configure_file(emm-tau.1.in emm-tau.1 @ONLY)
install(TARGETS emm-tau RUNTIME DESTINATION "${CMAKE_INSTALL_BINDIR}")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/emm-tau.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
if(NOT WIN32)
    install(FILES emm-tau.bash DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions" RENAME emm-tau)
endif()
