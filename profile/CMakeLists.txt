install(FILES colorfilters dfilter_buttons preferences DESTINATION "${EMM_TAU_PROFILE_DIR}/EMM TAU")
