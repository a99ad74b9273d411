"""From a pattern to a minimal bimachine, which finds every match without going back.

`program` makes a graph of the tree, `context` tracks what lookbehind needs, `construct` builds the
bimachine of one stage, `compose` joins two stages, and `minimise` shrinks the result.
"""
