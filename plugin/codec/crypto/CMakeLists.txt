add_library(emm_tau_crypto STATIC aes.c algorithms.c kdf.c key_text.c milenage.c)
target_include_directories(emm_tau_crypto PUBLIC "${PROJECT_SOURCE_DIR}/plugin")
target_link_libraries(emm_tau_crypto PUBLIC emm_tau_glib emm_tau_gcrypt)

if(TARGET emm_tau_ipsec_mb)
    target_sources(emm_tau_crypto PRIVATE ipsec_mb.c)
    target_compile_definitions(emm_tau_crypto PUBLIC HAVE_IPSEC_MB)
    target_link_libraries(emm_tau_crypto PRIVATE emm_tau_ipsec_mb)
endif()
