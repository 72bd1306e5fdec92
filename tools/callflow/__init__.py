"""Turns scenarios, short texts that read like call flows, into captures. docs/scenarios.md describes the language.

    script    text -> stories
    verbs     a story's lines -> events, with `world` keeping each UE's state
    carriers  events -> packets
    capture   stories -> a pcap file, and which frames each line wrote
    verdict   what the plugin found on those frames -> where it differs from the story
    wire      the encoders under all of these
"""
