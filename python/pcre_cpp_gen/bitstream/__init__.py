"""From a bimachine to Boolean equations that run it on hundreds of characters at once.

`streams` picks the sets of states to track, `circuit` finds few gates for a Boolean function, and
`equations` puts both together.
"""
