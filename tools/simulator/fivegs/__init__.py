"""A conforming UE that walks through 5GS and EPS, written from TS 24.501 and TS 23.502.

Its stories are scenarios, which callflow plays. Clauses are those of TS 24.501 unless they say otherwise.
"""
