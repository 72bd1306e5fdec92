target_sources(emm_tau_analysis PRIVATE
    record.c
    words.c
)
