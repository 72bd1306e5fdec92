# A library of its own, since the wiretap plugin needs nothing else of the project.
add_library(emm_tau_modem_codec STATIC
    channel.c
    decode.c
    detect.c
    dlf.c
    export.c
    gsmtap3.c
    hdlc.c
    names.c
    reader.c
    rrc.c
    status.c
    window.c
)
target_include_directories(emm_tau_modem_codec PUBLIC "${PROJECT_SOURCE_DIR}/plugin")
target_link_libraries(emm_tau_modem_codec PUBLIC emm_tau_glib)
target_link_libraries(emm_tau_analysis PUBLIC emm_tau_modem_codec)
