target_sources(emm_tau_analysis PRIVATE
    elements.c
    layout.c
    message.c
)
