target_sources(emm_tau_analysis PRIVATE
    elements.c
    envelope.c
    esm.c
    identity.c
    keyring.c
    layout.c
    message.c
    reader.c
    security.c
    timer_values.c
)
