"""A conforming UE and MME, written from TS 24.301, that tell random stories to test the plugin with.

It shares no code and no table with the plugin, so that the two are independent readings of the spec.
"""
