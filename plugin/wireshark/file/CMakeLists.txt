# The dissectors are part of the main plugin.
target_sources(emm_tau PRIVATE gsmtap.c modem.c)

# The file reader is a plugin of its own, since capinfos, editcap and mergecap load only those of wiretap.
add_library(emm_tau_modem MODULE wiretap.c)
target_link_libraries(emm_tau_modem PRIVATE emm_tau_modem_codec emm_tau_wiretap)
